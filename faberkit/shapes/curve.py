"""Smooth closed curves: a formula in t, surveyed once, and then sampled in its own frame."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, precision
from faberkit.arithmetic.numbers import exact, significant
from faberkit.errors import InputError
from faberkit.shapes import geometry
from faberkit.shapes.arc import OFFSET, Arc, Frame, equal_steps, frame_at, place_text
from faberkit.shapes.expression import Expression, Jet, blend, name, number, point, substitute
from faberkit.shapes.forms import fourier_degree
from faberkit.shapes.parser import parse_value
from faberkit.shapes.symmetry import Symmetry, guess
from faberkit.shapes.tails import Tail

if TYPE_CHECKING:
    from faberkit.shapes.outlines.fitting import Outline

# The outline is a polygon with so many vertices, at least and at most, and so many on the curve's shortest wave.
_SAMPLES, _SLOW_SAMPLES = (2**12, 2**16), (2**9, 2**13)  # the second where float64 cannot evaluate the formula
_SAMPLES_PER_MODE = 8
_SURVEY_DIGITS = 12
_LOW_DEGREE = 12  # so few modes are resolved more cheaply than they are weighed


@dataclass(frozen=True)
class Survey:
    frame: Frame
    direction: int  # −1 if the formula runs clockwise
    outline: Array  # float64 samples, in the frame
    spectrum: Array  # at k: the Fourier coefficients of z at ±k, with rounding noise set to zero

    @property
    def period(self) -> int:
        """At least the order of any rotational symmetry: so many coefficients in a row may vanish."""
        return int(np.diff(np.flatnonzero(self.spectrum), prepend=0).max()) + 2


class Curve(Arc):
    """A smooth Jordan curve z(t), 0 ≤ t ≤ 2π."""

    corners: tuple[Any, ...] = ()
    remarks: tuple[str, ...] = ()  # on how it was read
    given_points: Array | None = None  # of a file, in float64
    fit: "Outline | None" = None  # if the curve was fitted to them

    def __repr__(self) -> str:
        return f"Curve({self.text!r})"

    @property
    def frame(self) -> Frame:
        return self.survey.frame

    @property
    def contour(self) -> Array:
        """Many points along the curve, in its frame."""
        return self.survey.outline

    @property
    def narrow_digits(self) -> float:
        """Among several curves, narrow gaps and small bodies cost so many digits."""
        return 0

    @property
    def notes(self) -> tuple[str, ...]:
        if self.survey.direction < 0:
            return (*self.remarks, "the curve runs clockwise, so it was reversed")
        return self.remarks

    @property
    def notes_if_exact(self) -> tuple[str, ...]:
        """For a result that does not allow for the distance between a fitted curve and the true outline."""
        if self.fit is None:
            return self.notes
        return (*self.notes, "the fitted curve is taken to be exact: the digits are its own, not those of the points")

    @cached_property
    def pieces(self) -> list[Arc]:
        """Counterclockwise. A smooth curve is one piece."""
        if self.survey.direction > 0:
            return [self]
        return [Arc(substitute(self.formula, "t", Expression("*", (number(-1), name("t")))), self.text)]

    @cached_property
    def inner_point(self) -> complex:
        """A point well inside, in the curve's frame."""
        return geometry.deepest_point(self.survey.outline)

    @cached_property
    def symmetry(self) -> Symmetry:
        """A guess."""
        return guess(self.survey.outline[:: self.survey.direction], OFFSET, self.survey.direction)

    def sample(self, ar: Arithmetic, n: int) -> Jet:
        """z, z′ and z″ at n equal steps of t: counterclockwise, in the curve's frame."""
        return self._counterclockwise(self.in_frame(ar, n, self.frame))

    def sample_about(self, axis: Fraction, ar: Arithmetic, n: int) -> Jet:
        """The same, with t = 2π·axis halfway between the last node and the first."""

        def steps(high: Arithmetic) -> Array:
            return (high.array((np.arange(n) + math.floor(first)) % n) + high(first % 1)) * (2 * high.pi / n)

        first = axis * n + Fraction(1, 2)
        return self._counterclockwise(self.in_frame(ar, steps, self.frame))

    def _counterclockwise(self, z: Jet) -> Jet:
        return z if self.survey.direction > 0 else Jet(z.value[::-1], -z.first[::-1], z.second[::-1])

    def points(self, n: int) -> tuple[Array, Array]:
        """n points in the plane, counterclockwise, and the unit outward normal at each; in float64."""
        z = self.sample(DOUBLE, n)
        return self.frame.to_plane(DOUBLE, z.value), -1j * z.first / np.abs(z.first)

    def scaled(self, factor: Fraction, centre: Any = 0) -> "Curve":
        """The copy centre + factor·(z − centre). The centre is text or any kind of number, read exactly."""
        return Curve(scaled_formula(self.formula, factor, centre), f"{self.text}, scaled by {factor}")

    @cached_property
    def _degree(self) -> int | None:
        return fourier_degree(self.formula)

    @property
    def is_periodic(self) -> bool:
        """Whether z′ goes on past t = 2π as it began at t = 0. If not, the ends meet at a corner of some order."""
        if self._degree is not None:
            return True
        with precision(limits.CORNER_DIGITS + self.probe[2] + 10, "mpmath") as ar:
            t = ar(Fraction(1, 97))
            try:
                start, end = self.jet(ar, ar.array([t, t + 2 * ar.pi])).first
            except InputError:
                return False
            return bool(ar.log10_abs((end - start) / ar(self.probe[0].scale)) < -limits.CORNER_DIGITS)

    def _within(self, t: Array) -> Array:
        return t % (2 * np.pi)

    def tail(self, digits: float, enough: int, most: int, data: tuple[Expression, ...] = ()) -> Tail:
        """A bound on the Fourier tail of z in the frame, together with that of any `data`, which are formulas in z.

        It is sharpened until it reaches so many digits at `enough` modes, or is as good as it can be up to `most`.
        """
        return self._fourier_tail(self.frame, digits, enough, most, data)

    def _fourier_tail(self, frame: Frame, digits: float, enough: int, most: int, data: tuple[Expression, ...]) -> Tail:
        if not data and self._degree is not None and self._degree <= _LOW_DEGREE:
            return Tail.of_degree(self._degree)
        return self._tail(name("t"), frame, digits, enough, most, data)

    def require_closed(self, digits: float) -> float:
        """Refuse a gap or a corner between the two ends that would show at so many digits. Gives its log10."""
        return self._gap(digits) if self._degree is None else -math.inf

    @lru_cache(maxsize=32)  # noqa: B019 (the shapes that were read last are kept anyway)
    def _gap(self, digits: float) -> float:
        for spare in 15, limits.EXPONENT:  # a narrow feature at t = 0 magnifies the rounding of 2π
            with precision(digits + self.probe[2] + spare, "mpmath") as ar:
                ends = self.jet(ar, ar.array([0, 2 * ar.pi]))
                unit = ar.log10_abs(ar(self.probe[0].scale))
                gap, kink = (abs(part[1] - part[0]) for part in (ends.value, ends.first))
                if ar.log10_abs(max(gap, kink)) <= unit - digits - 2:
                    return float(ar.log10_abs(max(gap, kink)) - unit)
        if ar.log10_abs(gap) > unit - digits - 2:
            self.refuse(f"it is not closed: the gap between t = 0 and t = 2π is {significant(gap, 3)}")
        self.refuse("it is not smooth: z′ jumps between t = 2π and t = 0, as it does at a corner")

    @cached_property
    def survey(self) -> Survey:
        """Where the curve is and how wiggly; refuses it unless it is a smooth Jordan curve."""
        self.require_closed(_SURVEY_DIGITS)
        rough, in_floats, lost = self.probe
        n, most = _SAMPLES if in_floats else _SLOW_SAMPLES
        tail = self._fourier_tail(rough, _SURVEY_DIGITS, n // _SAMPLES_PER_MODE, most // _SAMPLES_PER_MODE, ())
        modes = tail.modes(_SURVEY_DIGITS)
        while n < min(most, _SAMPLES_PER_MODE * modes) and modes < most:  # past that, no outline would do
            n *= 2
        z = self.in_frame(DOUBLE, n, rough)
        if np.isfinite(z.first).all():
            self._require_length(np.abs(z.first).mean(), np.abs(z.value - z.value[0]).max())
        if not np.isfinite(z.second).all():
            self.refuse("it is not smooth: its derivatives are infinite for some t")
        spectrum = _spectrum(z.value, noise=10.0 ** ((lost if in_floats else 0) - 14))
        tangents = self.tangents(equal_steps(DOUBLE, n).real, z, rough)
        return surveyed(z.value, rough, self._require_simple(z.value, tangents, rough), spectrum)

    def _require_simple(self, outline: Array, tangents: Array, frame: Frame) -> int:
        """The direction of travel, of a curve that does not cross itself."""
        place, turns = geometry.crossing(outline), geometry.turning_number(tangents)
        if place is not None:
            self.refuse(f"it is not a simple curve: it crosses itself near z = {place_text(place, frame)}")
        if abs(turns) != 1:
            self.refuse(f"it is not a simple curve: its tangent goes round {abs(turns)} times")
        return turns


def scaled_formula(formula: Expression, factor: Fraction, centre: Any) -> Expression:
    if hasattr(centre, "imag") and not isinstance(centre, int | Fraction):  # a computed point, with all its bits
        x, y = (Fraction(part) if isinstance(part, float) else exact(part) for part in (centre.real, centre.imag))
        fixed = point(x, y)
    else:
        fixed = parse_value(centre, "the centre")
    return blend(fixed, formula, number(factor))


def surveyed(outline: Array, rough: Frame, direction: int, spectrum: Array) -> Survey:
    """The survey of an outline, moved from a rough frame to one about its centroid."""
    middle = geometry.centroid(outline)
    radius = np.abs(outline - middle).max()
    with precision(rough.offset_digits + 20, "mpmath") as ar:
        scale = ar(rough.scale)
        frame = frame_at(rough.centre(ar) + scale * middle, ar.log10_abs(scale * radius))
        shift = complex((frame.centre(ar) - rough.centre(ar)) / scale)
    ratio = float(rough.scale / frame.scale)
    return Survey(frame, direction, ((outline - shift) * ratio)[::direction], spectrum * ratio)


def _spectrum(z: Array, noise: float) -> Array:
    n, c = len(z), np.abs(np.fft.fft(z)) / len(z)
    size = np.where(c > noise * np.abs(z).max(), c, 0)
    return np.maximum(size[: n // 2], size[-np.arange(n // 2)])
