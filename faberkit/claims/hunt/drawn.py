"""A candidate's map as a shape, without the cost of reading it.

Parsing a formula and surveying its curve take several times as long as a solve in float64. A candidate is already
known to be univalent, and its coefficients are its Fourier series.
"""

from functools import cached_property
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Scalar, precision
from faberkit.claims.hunt.candidates import Candidate
from faberkit.shapes.arc import equal_steps, frame_at
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Jet
from faberkit.shapes.rational import RationalMap
from faberkit.shapes.reading import read_shape
from faberkit.theory.curves import FourierCurve

_OUTLINE = 64  # points, which place the frame


class DrawnMap(RationalMap):
    """Whatever it does not give itself comes from the map that its text reads as."""

    def __init__(self, candidate: Candidate) -> None:
        self._text, self._radius = candidate.shape_text, candidate.radius
        self._unit = np.zeros(candidate.degree + 1, dtype=complex)
        for k, a in candidate.coefficients.items():
            self._unit[k] = a / self._radius ** (k + 1)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(read_shape(self._text), name)

    @property
    def text(self) -> str:
        return self._text

    @property
    def is_laurent_polynomial(self) -> bool:
        return True

    @property
    def degree(self) -> int:
        return len(self._unit) - 1

    def numbers(self, ar: Arithmetic, count: int) -> tuple[Scalar, Array]:
        unit = ar.zeros(count)
        unit[: len(self._unit)] = ar.array(self._unit[:count])
        return ar(self._radius), unit

    @cached_property
    def curve(self) -> Curve:
        return _DrawnCurve(self._radius * np.append(1, self._unit), self._text)


class _DrawnCurve(FourierCurve):
    def __init__(self, coefficients: Array, text: str) -> None:
        self._modes = 1 - np.arange(len(coefficients))
        outline = self._waves(_OUTLINE) @ coefficients
        with precision(20, "mpmath") as ar:
            frame = frame_at(ar(coefficients[1]), np.log10(np.abs(outline - coefficients[1]).max()))
        coefficients[1] -= frame.centre(DOUBLE)
        super().__init__(coefficients / float(frame.scale), frame, text)

    def __getattr__(self, name: str) -> Any:
        if name != "formula":
            raise AttributeError(name)
        return getattr(read_shape(self.text), "curve").formula  # noqa: B009 (it is a map)

    def _waves(self, n: int) -> Array:
        return np.exp(1j * np.outer(equal_steps(DOUBLE, n).real, self._modes))

    def sample(self, ar: Arithmetic, n: int) -> Jet:
        """At the very nodes of a curve that was read, since a check may know their t."""
        waves = self._waves(n)
        return Jet(*(ar.array(waves @ (self.coefficients * (1j * self._modes) ** power)) for power in range(3)))
