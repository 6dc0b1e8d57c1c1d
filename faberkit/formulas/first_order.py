"""The standard quantities of any shape, as numbers: the formulas of `standard` on the boundary solver's GPTs."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Arithmetic, Array, Scalar, precision
from faberkit.arithmetic.logs import log10_fraction
from faberkit.arithmetic.numbers import complex_text, decimal, log10_abs
from faberkit.boundary.resolution import GUARD, Values, resolve
from faberkit.formulas.standard import ellipse_of, ratios
from faberkit.forward.common import digits_reached, read_job
from faberkit.forward.tensors import gpts
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import boundary_of

_SPARE_DIGITS = 4  # asked of the data, for what the formulas lose on a shape that is not thin. The loss is measured
_COMPLEX = ("a0_e", "a1_e")


@dataclass(frozen=True)
class Polarization:
    """`values` holds M_1_1, M_1_2, M_2_2, area, gam_e, a0_e, a1_e, the semi-axes major and minor, HS_1, HS_2 and PS.

    Each is an mpmath number within 10^−digits of its `scales`: the trace of M, the area, the ellipse's size, or 1.
    """

    values: dict[str, Any]
    scales: dict[str, Any]
    digits: int
    notes: tuple[str, ...] = ()

    def texts(self, pairs: bool = False) -> dict[str, Any]:
        """Each to the digits that are right. A complex one is one text, or the pair of its parts."""
        texts: dict[str, Any] = {}
        for label, x in self.values.items():
            place = math.floor(log10_abs(self.scales[label])) - self.digits
            is_pair = pairs and label in _COMPLEX
            texts[label] = [decimal(x.real, place), decimal(x.imag, place)] if is_pair else complex_text(x, place)
        return texts


def _area(ar: Arithmetic, curve: Curve, digits: int) -> tuple[Scalar, float]:
    """∮ conj(z) dz / 2i, and the log10 of its relative error."""

    def job(system: Any) -> Values:
        area = system.ar.imag((system.ar.conj(system.z) * system.dz).sum()) / 2
        return Values(system.ar, system.ar.array([area]), system.ar.log10_abs(area))

    solved = resolve(ar, curve, job, digits, degree=2)
    return solved.fine.values[0] * ar(curve.frame.scale) ** 2, solved.error


def _quantities(ar: Arithmetic, data: Array, lam: Scalar) -> dict[str, tuple[Scalar, Scalar]]:
    """Each with its scale, from N⁽¹⁾₁₁, N⁽²⁾₁₁, N⁽²⁾₁₂ and the area."""
    A, p, next_to_p, area = data[0], ar.real(data[1]), data[2], ar.real(data[3])
    square = ar.real(A * ar.conj(A))
    gamma_2, q = ellipse_of(A, square, p, lam, ar.pi)
    gamma, centre = ar.sqrt(gamma_2), next_to_p / (2 * p)
    M = {"M_1_1": (p + ar.real(A)) / 2, "M_1_2": ar.imag(A) / 2, "M_2_2": (p - ar.real(A)) / 2}
    bounds = ratios("hashin-shtrikman", square, p, lam, area) | ratios("polya-szego", square, p, lam, area)
    return {
        **{label: (x, p) for label, x in M.items()},
        "area": (area, area),
        "gam_e": (gamma, gamma),
        "a0_e": (centre, ar.abs(centre) + gamma),
        "a1_e": (q * gamma_2, gamma_2),
        "major": (gamma * (1 + ar.abs(q)), gamma),
        "minor": (gamma * (1 - ar.abs(q)), gamma),
        **{label: (x, ar(1)) for label, x in bounds.items()},
    }


def polarization(
    shape: Any, lam: Any = None, digits: int = 15, *, sigma: Any = None, gamma: Any = None, engine: str = "flint"
) -> Polarization:
    """The polarization tensor, the equivalent ellipse, and the ratios of Hashin–Shtrikman and Pólya–Szegő.

    >>> polarization("2*cos(t), sin(t)", sigma=3, digits=6).texts()["major"]
    '2.000000'
    """
    lam = read_contrast(lam, sigma)
    shape, digits = read_job(shape, gamma, digits, engine)
    curve = boundary_of(shape)
    asked = digits + _SPARE_DIGITS + max(0, math.ceil(log10_fraction(lam)))  # a₁ is read from λN⁽¹⁾
    asked = min(asked, limits.CORNER_DIGITS if curve.corners else limits.DIGITS)
    found = gpts(shape, lam, 2, asked, engine=engine)
    with precision(asked + curve.frame.offset_digits + GUARD, engine) as ar:
        pair, (area, area_error) = found.pair(ar), _area(ar, curve, asked)
        data = ar.array([pair.first[0, 0], pair.second[0, 0], pair.second[0, 1], area])
        errors = [*(pair.log_scale()[0, [0, 0, 1]] - found.digits), ar.log10_abs(area) + area_error]
        quantities = _quantities(ar, data, ar(lam))
        values, scales = map(ar.array, zip(*quantities.values(), strict=True))
        change = ar.zeros(len(values))
        for at, error in enumerate(errors):  # to first order, the errors of the data add up
            for direction in ar(1), ar.i:
                moved = data.copy()
                moved[at] += direction * ar(10) ** math.ceil(max(error, ar.log10_abs(data[at]) - asked - 1))
                change += ar.abs(ar.array(x for x, _ in _quantities(ar, moved, ar(lam)).values()) - values)
        worst = float(np.max(ar.log10_abs(change) - ar.log10_abs(scales)))
        reached = digits_reached(worst + 1, digits)  # the last place printed may be a tenth of the promise
        numbers = {label: ar.to_mpmath(x) for label, (x, _) in quantities.items()}
        return Polarization(
            {label: x if label in _COMPLEX else x.real for label, x in numbers.items()},
            {label: ar.to_mpmath(ar.abs(scale)).real for label, (_, scale) in quantities.items()},
            min(reached, digits),
            found.notes,
        )
