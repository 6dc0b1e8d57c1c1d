"""The domains around and inside a shape: its level curves Ω_ε, and its shrunken copies Ω^δ."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array
from faberkit.claims import Inclusion
from faberkit.shapes.arc import Frame
from faberkit.shapes.curve import Curve, Survey
from faberkit.shapes.expression import Jet
from faberkit.tensors.pair import Pair, binomial_matrix
from proofs_checks.tools.lipschitz import section_size

EPSILONS = tuple(Fraction(2, 5) / 2**k for k in range(4))  # as small as the series of a shape with corners allows
_OUTLINE = 2048


class LevelCurve(Curve):
    """Σ c_k e^(i(1 − k)t), in a frame and in float64. The solver treats it as any other curve."""

    def __init__(self, coefficients: Array, frame: Frame, text: str) -> None:
        self.coefficients, self._frame, self.text = coefficients, frame, text

    def sample(self, ar: Arithmetic, n: int) -> Jet:
        modes, folded = 1 - np.arange(len(self.coefficients)), np.zeros((3, n), dtype=complex)
        for power, row in enumerate(folded):
            np.add.at(row, modes % n, self.coefficients * (1j * modes) ** power)
        return Jet(*ar.array(np.fft.ifft(folded) * n))

    def require_closed(self, digits: float) -> None:
        """It is periodic."""

    @cached_property
    def survey(self) -> Survey:
        spectrum = np.append(np.abs(self.coefficients[1:]), 0)
        spectrum[1] += abs(self.coefficients[0])
        return Survey(self._frame, 1, self.sample(DOUBLE, _OUTLINE).value, spectrum * (spectrum > 1e-15))


def level_curve(x: Inclusion, epsilon: Any, delta: Any = 0) -> LevelCurve:
    """∂Ω_ε^δ: the image of |w| = γ(1 + ε), shrunk by 1 − δ towards a₀. The series of Ψ is cut: see `series_error`."""

    def make() -> LevelCurve:
        psi, radius = x.exterior_map(2 * section_size(x)).in_frame(x.frame), 1 + float(epsilon)
        coefficients = (
            np.append(radius, psi.unit * radius ** -np.arange(len(psi.unit))) * psi.gamma * (1 - float(delta))
        )
        coefficients[1] = psi.a0
        return LevelCurve(coefficients, x.curve.frame, f"a level curve of {x.curve.text}")

    return x.once(("level curve", x.shape, epsilon, delta), make)


def level(x: Inclusion, epsilon: Any, delta: Any = 0) -> Inclusion:
    """Ω_ε^δ, whose tensors and whose map are solved for anew."""
    return x.beside(level_curve(x, epsilon, delta))


def series_error(x: Inclusion, epsilon: Any) -> float:
    """How far the cut moves the tensors of Ω_ε: at most what the last half of the terms kept add to G_ε.

    Each a_k enters at second order, but for those that the leading block holds. They are the solver's, to the aim.
    """
    unit = x.exterior_map(2 * section_size(x)).unit
    k = np.arange(len(unit) // 2, len(unit))
    return float(((k * np.abs(unit[k]) * (1 + float(epsilon)) ** -k) ** 2).sum()) + 10.0**-x.digits


def shrunken_gpts(x: Inclusion, delta: Any) -> Pair:
    """The GPTs of Ω^δ, by a change of variable in their definition."""
    return x.gpts.in_basis(binomial_matrix(x.ar, x.a[0] * x.ar(delta), x.ar(1 - delta), x.order))


def outline(curve: Curve) -> Array:
    """A polygon on the boundary, in its frame. A shape's level curves have the same frame."""
    return curve.survey.outline


def shrunken_outline(x: Inclusion, delta: Any) -> Array:
    centre = x.in_frame(x.a[0])
    return centre + (outline(x.curve) - centre) * (1 - float(delta))


def some(points: Array, count: int = 128) -> Array:
    return points[:: len(points) // count + 1]


def inside(points: Array, polygon: Array) -> Array:
    """Whether the polygon winds round each point: a ray to the right crosses it an odd number of times."""
    ends = np.roll(polygon, -1)
    row, edge = np.nonzero((polygon.imag > points.imag[:, None]) != (ends.imag > points.imag[:, None]))
    a, b, z = polygon[edge], ends[edge], points[row]
    to_the_right = (a + (b - a) * (z - a).imag / (b - a).imag).real > z.real
    return np.bincount(row[to_the_right], minlength=len(points)) % 2 == 1
