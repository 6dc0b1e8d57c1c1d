"""Boundary curves, and polygons that sample them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array
from faberkit.shapes import geometry
from faberkit.shapes.arc import Frame
from faberkit.shapes.curve import Curve, Survey
from faberkit.shapes.expression import Jet
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.shapes.symmetry import NO_SYMMETRY
from faberkit.shapes.tails import Tail

_VERTICES = 2048  # of the outline of a Fourier series
_ROUNDING = 1e-15  # float64 cannot tell a smaller mode from 0, on a curve whose size is near 1


def read_curve(shape: Any) -> Curve:
    """The boundary of a shape as you would type it: what a check knows as `x.curve`."""
    return boundary_of(read_shape(shape))


class FourierCurve(Curve):
    symmetry = NO_SYMMETRY  # float64 coefficients hold none to more digits

    def __init__(self, coefficients: Array, frame: Frame, text: str) -> None:
        self.coefficients, self._frame, self.text = coefficients, frame, text

    def sample(self, ar: Arithmetic, n: int) -> Jet:
        modes, folded = 1 - np.arange(len(self.coefficients)), np.zeros((3, n), dtype=complex)
        for power, row in enumerate(folded):
            np.add.at(row, modes % n, self.coefficients * (1j * modes) ** power)
        return Jet(*ar.array(np.fft.ifft(folded) * n))

    def require_closed(self, digits: float) -> float:
        """It is periodic."""
        return -np.inf

    def tail(self, digits: float, enough: int, most: int, data: Any = ()) -> Tail:
        return Tail.of_series(np.arange(len(self.survey.spectrum)), self.survey.spectrum)

    @cached_property
    def survey(self) -> Survey:
        spectrum = np.append(np.abs(self.coefficients[1:]), 0)
        spectrum[1] += abs(self.coefficients[0])
        outline = self.sample(DOUBLE, _VERTICES).value
        return Survey(self._frame, 1, outline, np.where(spectrum > _ROUNDING, spectrum, 0))


def fourier_curve(coefficients: Array, beside: Curve, name: str) -> Curve:
    """The curve Σ c_k exp(i(1 − k)t), in float64 and in the frame of the curve `beside`. It serves as a shape.

    It must be simple and run counterclockwise, as the image of a circle under an exterior map does.
    """
    return FourierCurve(coefficients, beside.frame, name)


@dataclass(frozen=True)
class Polygon:
    """A closed polygon, in float64."""

    vertices: Array

    @classmethod
    def on(cls, curve: Curve) -> "Polygon":
        """A fine polygon on a curve, in the curve's frame. It passes through every corner."""
        return cls(curve.survey.outline)

    def contains(self, points: Array) -> Array:
        """For each point, whether a ray to the right crosses the polygon an odd number of times."""
        starts, ends = self.vertices, np.roll(self.vertices, -1)
        row, edge = np.nonzero((starts.imag > points.imag[:, None]) != (ends.imag > points.imag[:, None]))
        a, b, z = starts[edge], ends[edge], points[row]
        to_the_right = (a + (b - a) * (z - a).imag / (b - a).imag).real > z.real
        return np.bincount(row[to_the_right], minlength=len(points)) % 2 == 1

    def distances(self, points: Array) -> Array:
        """From each point to the nearest edge."""
        return geometry.distances(points, self.vertices, np.roll(self.vertices, -1)).min(axis=1)

    def is_simple(self) -> bool:
        """Whether it keeps from crossing itself."""
        return geometry.crossing(self.vertices) is None
