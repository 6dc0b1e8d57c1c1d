"""The paper's mathematics, for those who write checks. Each formula runs on symbols, on float64 and in balls.

A ring, such as `x.ar`, `DOUBLE` or `EXPRESSIONS`, makes numbers when it is called and arrays by `array`. An `Array` is
a NumPy array of such numbers, and a `Scalar` is one of them. Matrices are indexed from 0.

>>> ellipse = Sections(DOUBLE, DOUBLE.array([0, 0.25, 0, 0]), DOUBLE(1), 2)
>>> round(complex(Scheme(ellipse.fpts(DOUBLE(1.5))).find_lambda()).real, 9)
1.5
"""

from faberkit.algebra.faber import faber_coefficients, faber_matrix
from faberkit.algebra.factorization import Sections, factorized_fpts, resolvent
from faberkit.algebra.generating import GeneratingFunction, Powers
from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.algebra.modified import modified_gpts, modifier, n_half
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix, Scalar
from faberkit.arithmetic.exact import EXPRESSIONS, polynomials
from faberkit.boundary.conformal import boundary_correspondence
from faberkit.boundary.tensors import power_columns
from faberkit.forward.singular_values import grunsky_modes
from faberkit.inverse.direct.formulas import constraint, map_coefficients
from faberkit.proving.free import FreeAlgebra
from faberkit.proving.sequences import Coefficients, indices
from faberkit.shapes.arc import equal_steps
from faberkit.shapes.contrast import lambda_of, sigma_of
from faberkit.tensors.pair import Pair, binomial_matrix
from faberkit.theory.curves import Polygon, fourier_curve, read_curve
from faberkit.theory.discretization import Solver
from faberkit.theory.enclosures import EnclosedMap, balls, enclose_recovery
from faberkit.theory.inversion import Scheme, ellipse_derivative, shape_cost
from faberkit.theory.limits import limit_at_corners, limit_at_zero

__all__ = [
    "DOUBLE",
    "EXPRESSIONS",
    "Arithmetic",
    "Array",
    "Coefficients",
    "EnclosedMap",
    "FreeAlgebra",
    "GeneratingFunction",
    "Matrix",
    "Pair",
    "Polygon",
    "Powers",
    "Scalar",
    "Scheme",
    "Sections",
    "Solver",
    "balls",
    "binomial_matrix",
    "boundary_correspondence",
    "constraint",
    "ellipse_derivative",
    "enclose_recovery",
    "equal_steps",
    "faber_coefficients",
    "faber_matrix",
    "factorized_fpts",
    "fourier_curve",
    "grunsky_coefficients",
    "grunsky_modes",
    "indices",
    "lambda_of",
    "limit_at_corners",
    "limit_at_zero",
    "map_coefficients",
    "modified_gpts",
    "modifier",
    "n_half",
    "polynomials",
    "power_columns",
    "read_curve",
    "resolvent",
    "shape_cost",
    "sigma_of",
]
