"""Smooth closed curves: a formula in t, surveyed once, and then sampled in its own frame."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Scalar, precision
from faberkit.arithmetic.numbers import complex_text, decimal, significant
from faberkit.errors import InputError, excerpt
from faberkit.shapes import geometry
from faberkit.shapes.expression import Expression, Jet, jet

_OFFSET = Fraction(381_966_011, 10**9)  # of a step: no node falls on a point that a user would name
_FLOAT_LOSS = 3  # digits that a formula may cancel and still be evaluated in float64
_MOST_SAMPLES = 2**16


class Cusp(InputError):
    """The boundary has a cusp."""


@dataclass(frozen=True)
class Frame:
    """The solver works on (z − centre)/scale, which has size 1 wherever and however large the shape is."""

    x: Fraction
    y: Fraction
    scale: Fraction

    def centre(self, ar: Arithmetic) -> Scalar:
        return ar(self.x) + ar.i * ar(self.y)

    @property
    def offset_digits(self) -> float:
        """log10(1 + |centre|/scale), near enough."""
        ratio = 1 + (abs(self.x) + abs(self.y)) / self.scale
        return math.log10(ratio.numerator) - math.log10(ratio.denominator)


@dataclass(frozen=True)
class Survey:
    frame: Frame
    direction: int  # −1 if the formula runs clockwise
    outline: Array  # float64 samples, in the frame
    spectrum: Array  # at k: the Fourier coefficients of z at ±k, with rounding noise set to zero

    def tail(self, mode: int) -> float:
        """log10 of the largest Fourier coefficient of z′ from this mode on."""
        k = np.arange(len(self.spectrum))
        return float(DOUBLE.log10_abs((k * self.spectrum)[min(mode, k[-1]) :].max()))

    def modes(self, digits: float) -> int:
        """The last Fourier mode of z′ that matters at so many digits."""
        weighted = np.arange(len(self.spectrum)) * self.spectrum
        return int(np.flatnonzero(weighted > 10.0 ** -min(max(digits, 2), 20)).max(initial=1))

    @property
    def period(self) -> int:
        """At least the order of any rotational symmetry: so many coefficients in a row may vanish."""
        return int(np.diff(np.flatnonzero(self.spectrum), prepend=0).max()) + 2


def equal_steps(ar: Arithmetic, n: int) -> Array:
    """n equally spaced values of t."""
    return (ar.array(np.arange(n)) + ar(_OFFSET)) * (2 * ar.pi / n)


class Curve:
    """A smooth Jordan curve z(t), 0 ≤ t ≤ 2π."""

    corners: tuple[Any, ...] = ()

    def __init__(self, formula: Expression, text: str) -> None:
        self.formula, self.text = formula, text

    def __repr__(self) -> str:
        return f"Curve({self.text!r})"

    @property
    def frame(self) -> Frame:
        return self.survey.frame

    @property
    def notes(self) -> tuple[str, ...]:
        return ("the curve runs clockwise, so it was reversed",) * (self.survey.direction < 0)

    def sample(self, ar: Arithmetic, n: int) -> Jet:
        """z, z′ and z″ at n equal steps of t: counterclockwise, in the curve's frame."""
        z = self._in_frame(ar, lambda high: equal_steps(high, n), self.frame)
        return z if self.survey.direction > 0 else Jet(z.value[::-1], -z.first[::-1], z.second[::-1])

    def require_closed(self, digits: float) -> None:
        """Refuse a gap or a corner between the two ends that would show at so many digits."""
        with precision(digits + self._probe[2] + 15, "mpmath") as ar:
            ends = self.jet(ar, ar.array([0, 2 * ar.pi]))
            unit = ar.log10_abs(ar(self._probe[0].scale))
            gap, kink = (abs(part[1] - part[0]) for part in (ends.value, ends.first))
            if ar.log10_abs(gap) > unit - digits - 2:
                self._refuse(f"it is not closed: the gap between t = 0 and t = 2π is {significant(gap, 3)}")
            if ar.log10_abs(kink) > unit - digits - 2:
                self._refuse("it is not smooth: z′ jumps between t = 2π and t = 0, as it does at a corner")

    def _refuse(self, reason: str, kind: type[InputError] = InputError) -> None:
        raise kind(f"the boundary {excerpt(self.text)} is refused: {reason}")

    def jet(self, ar: Arithmetic, t: Array, sizes: list[float] | None = None) -> Jet:
        """z, z′ and z″ as the formula gives them. `sizes` collects the sizes of its parts."""

        def watch(value: Any) -> None:
            # mpmath never overflows, so it would toil for ever on a tower of exponentials.
            size = np.max(ar.log10_abs(value))
            if size > limits.EXPONENT + 1:
                self._refuse(f"it is infinite, or larger than 1e{limits.EXPONENT}, for some t")
            if sizes is not None:
                sizes.append(size)

        options = {} if ar.engine == "flint" else {"watch": watch}
        try:
            with np.errstate(all="ignore"):
                return jet(self.formula, ar, "t", t, **options)
        except ZeroDivisionError:
            raise InputError(f"the boundary {excerpt(self.text)} divides by zero, or has an infinite slope") from None

    def _in_frame(self, ar: Arithmetic, parameters: Any, frame: Frame) -> Jet:
        lost = self._probe[2]
        with precision(0, DOUBLE.engine) if ar is DOUBLE and self._probe[1] else ar.raised(lost + 3) as high:
            z = self.jet(high, parameters(high)) + -frame.centre(high)
            return (z * high(1 / frame.scale)).map(lambda part: ar.settle(ar.array(part)))

    @cached_property
    def _probe(self) -> tuple[Frame, bool, int]:
        """A rough frame; whether float64 can evaluate the formula; and how many digits the formula cancels."""
        sizes = [0.0]
        with precision(30, "mpmath") as rough:
            z = self.jet(rough, equal_steps(rough, 7), sizes).value
            span = math.ceil(max(sizes))
            with rough.raised(2 * span + 10) as ar:
                exact = self.jet(ar, equal_steps(ar, 7))
                size = max(ar.log10_abs(exact.value - exact.value[0]).max(), ar.log10_abs(exact.first).max() - 2)
                if not -limits.EXPONENT - 10 < size < math.inf:
                    self._refuse("it is a single point")
                offset = ar.log10_abs(exact.value).max() - size
                error = ar.log10_abs(ar.array(z) - exact.value).max() - size
                lost = max(0, offset, error + rough.digits if error < -3 else 2 * span + 10)
                frame = _frame(ar(exact.value.mean()), size)
        return frame, lost <= _FLOAT_LOSS and span < 100 and size > -100, math.ceil(lost)

    @cached_property
    def survey(self) -> Survey:
        """Where the curve is and how wiggly; refuses it unless it is a smooth Jordan curve."""
        self.require_closed(12)
        rough, in_floats, lost = self._probe
        n, most = (4096, _MOST_SAMPLES) if in_floats else (512, 8192)
        while True:
            z = self._in_frame(DOUBLE, lambda ar, n=n: equal_steps(ar, n), rough)
            if not np.isfinite(z.second).all():
                self._refuse("it is not smooth: its derivatives are infinite for some t")
            spectrum = _spectrum(z, noise=10.0 ** (lost * in_floats - 14))
            if not spectrum[n // 8 :].any() or n >= most:
                break
            n *= 4
        direction = self._require_simple(z, rough)
        middle = geometry.centroid(z.value)
        radius = np.abs(z.value - middle).max()
        with precision(lost + 20, "mpmath") as ar:
            scale = ar(rough.scale)
            frame = _frame(rough.centre(ar) + scale * middle, ar.log10_abs(scale * radius))
            shift = complex((frame.centre(ar) - rough.centre(ar)) / scale)
        ratio = float(rough.scale / frame.scale)
        return Survey(frame, direction, ((z.value - shift) * ratio)[::direction], spectrum * ratio)

    def _require_simple(self, z: Jet, frame: Frame) -> int:
        """The direction of travel, of a curve that has no cusp and does not cross itself."""
        t, speed = equal_steps(DOUBLE, len(z.value)), np.abs(z.first)
        dips = np.flatnonzero((speed < np.roll(speed, 1)) & (speed <= np.roll(speed, -1)))
        dips = dips[speed[dips] < 4 * t[1].real * np.abs(z.second[dips])][:200]
        slowest, tangents = t[dips], z.first
        if len(dips):
            for _ in range(25):  # Gauss–Newton, to the least speed
                there = self._in_frame(DOUBLE, lambda ar, t=slowest: ar.array(t), frame)
                step = (there.first * there.second.conj()).real / (np.abs(there.second) ** 2 + 1e-300)
                slowest = slowest - np.clip(step, -t[1].real, t[1].real)
            for value, velocity in zip(there.value, there.first, strict=True):
                if abs(velocity) < 1e-10 * speed.max():
                    self._refuse(f"it has a cusp (z′ = 0) near z = {_place(value, frame)}", Cusp)
            tangents = np.append(z.first, there.first)[np.argsort(np.append(t.real, slowest.real % (2 * np.pi)))]
        if (point := geometry.crossing(z.value)) is not None:
            self._refuse(f"it is not a simple curve: it crosses itself near z = {_place(point, frame)}")
        if abs(turns := geometry.turning_number(tangents)) != 1:
            self._refuse(f"it is not a simple curve: its tangent goes round {abs(turns)} times")
        return turns


def _spectrum(z: Jet, noise: float) -> Array:
    n = len(z.value)
    k = np.fft.fftfreq(n, 1 / n)
    c, dc = np.fft.fft(z.value) / n, np.fft.fft(z.first) / n
    size = np.where(np.abs(c) > noise * np.abs(z.value).max(), np.abs(c), 0)
    spectrum = np.maximum(size[: n // 2], size[-np.arange(n // 2)])
    # A mode too fast for the grid poses as a slow one, but its derivative gives it away.
    aliased = np.abs(dc - 1j * k * c).max() / n
    if aliased > noise * np.abs(z.first).max():
        spectrum[-1] = max(spectrum[-1], aliased)
    return spectrum


def _frame(centre: Scalar, log_scale: float) -> Frame:
    """A frame in short decimals."""
    place = math.floor(log_scale) - 2
    x, y = (Fraction(decimal(part, place)) for part in (centre.real, centre.imag))
    return Frame(x, y, math.ceil(10 ** (log_scale - place) - 1e-3) * Fraction(10) ** place)


def _place(z: complex, frame: Frame) -> str:
    with precision(frame.offset_digits + 10, "mpmath") as ar:
        return complex_text(frame.centre(ar) + ar(frame.scale) * z, math.floor(ar.log10_abs(ar(frame.scale))) - 2)
