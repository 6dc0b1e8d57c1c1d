"""Numbers and dense linear algebra, exact or at any precision. The only layer that knows flint."""

from faberkit.arithmetic.base import Arithmetic, Array, Ring, Scalar
from faberkit.arithmetic.double import DOUBLE
from faberkit.arithmetic.engines import ENGINES, precision
from faberkit.arithmetic.matrix import Matrix, MatrixLike
from faberkit.arithmetic.tables import Table

__all__ = [
    "DOUBLE",
    "ENGINES",
    "Arithmetic",
    "Array",
    "Matrix",
    "MatrixLike",
    "Ring",
    "Scalar",
    "Table",
    "precision",
]
