"""A formula in t on [0, 2π], evaluated to full accuracy wherever and however large its curve is."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from typing import Any, NoReturn

import numpy as np

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Scalar, precision
from faberkit.arithmetic.logs import log10_fraction
from faberkit.arithmetic.numbers import complex_text, decimal
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import Expression, Jet, evaluate, is_affine, jet, name, number, substitute
from faberkit.shapes.tails import NO_TAIL, Tail, bound_tail

OFFSET = Fraction(381_966_011, 10**9)  # of a step: no node falls on a point that a user would name
CUSP_SPEED = limits.FINEST_FEATURE  # |z′|, relative to its usual size, below which it counts as zero
_LONGEST = 1e8  # of a boundary, over its width: far more than any number of nodes could follow
_CONSTANT_DIGITS = 100
_FLOAT_LOSS = 3  # digits that a formula may cancel and still be evaluated in float64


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

    def to_plane(self, ar: Arithmetic, z: Any) -> Any:
        return z * ar(self.scale) + self.centre(ar)

    def from_plane(self, ar: Arithmetic, z: Any) -> Any:
        return (z - self.centre(ar)) / ar(self.scale)

    @property
    def offset_digits(self) -> float:
        """log10(1 + |centre|/scale), near enough."""
        return log10_fraction(1 + (abs(self.x) + abs(self.y)) / self.scale)


def equal_steps(ar: Arithmetic, n: int) -> Array:
    """n equally spaced values of t."""
    return (ar.array(np.arange(n)) + ar(OFFSET)) * (2 * ar.pi / n)


class Arc:
    """z(t) for 0 ≤ t ≤ 2π: a whole boundary, or one piece of it. `text` names that boundary."""

    def __init__(self, formula: Expression, text: str) -> None:
        self.formula, self.text = formula, text

    def refuse(self, reason: str, kind: type[InputError] = InputError) -> NoReturn:
        raise kind(f"the boundary {excerpt(self.text)} is refused: {reason}")

    def jet(self, ar: Arithmetic, t: Array) -> Jet:
        """z, z′ and z″ as the formula gives them."""
        found: Jet = self._watched(ar, partial(jet, self.formula, ar, "t", t), [])
        return found

    def _watched(self, ar: Arithmetic, evaluation: Callable[..., Any], sizes: list[float]) -> Any:
        """An evaluation of the formula, refused if it is not finite. `sizes` collects the sizes of its parts."""

        def watch(value: Any) -> None:
            # mpmath never overflows, so it would toil for ever on a tower of exponentials.
            size = ar.log10_abs(value).max()
            if size > limits.EXPONENT + 1:
                self.refuse(f"it is infinite, or larger than 1e{limits.EXPONENT}, for some t")
            sizes.append(size)

        options = {} if ar.engine == "flint" else {"watch": watch}
        try:
            with np.errstate(all="ignore"):
                return evaluation(**options)
        except ZeroDivisionError:
            raise InputError(f"the boundary {excerpt(self.text)} divides by zero, or has an infinite slope") from None

    def in_frame(self, ar: Arithmetic, t: int | Array | Callable[[Arithmetic], Array], frame: Frame) -> Jet:
        """The jet in a frame: at so many equal steps, at these values, or at those that `t` gives with more digits."""
        lost, is_segment = self.probe[2], ar is DOUBLE and self.is_straight
        in_floats = ar is DOUBLE and (is_segment or self.probe[1])
        with precision(0, DOUBLE.engine) if in_floats else ar.raised(lost + 3) as high:
            at = equal_steps(high, t) if isinstance(t, int) else t(high) if callable(t) else high.array(t)
            if is_segment:
                middle, slope = self._segment(frame)
                return Jet(middle + slope * (at - np.pi), np.full_like(at, slope), np.zeros_like(at))
            return self._placed(high, at, frame).map(lambda part: ar.settle(ar.array(part)))

    def _placed(self, ar: Arithmetic, t: Array, frame: Frame) -> Jet:
        return (self.jet(ar, t) + -frame.centre(ar)) * ar(1 / frame.scale)

    @lru_cache(maxsize=1024)  # noqa: B019 (the shapes that were read last are kept anyway)
    def _segment(self, frame: Frame) -> tuple[complex, complex]:
        """z and z′ at the middle of a straight arc, each rounded once."""
        with DOUBLE.raised(self.probe[2] + 3) as high:
            z = self._placed(high, high.array([high.pi]), frame)
            return complex(z.value[0]), complex(z.first[0])

    @cached_property
    def probe(self) -> tuple[Frame, bool, int]:
        """A rough frame; whether float64 can evaluate the formula; and how many digits the formula cancels."""
        sizes = [0.0]
        with precision(30, "mpmath") as rough:
            values = partial(evaluate, self.formula, rough, {"t": equal_steps(rough, 7)})
            z = rough.zeros(7) + self._watched(rough, values, sizes)
            span = math.ceil(max(sizes))
            with rough.raised(2 * span + 10) as ar:
                exact = self.jet(ar, equal_steps(ar, 7))
                size = max(ar.log10_abs(exact.value - exact.value[0]).max(), ar.log10_abs(exact.first).max() - 2)
                if not -limits.EXPONENT - 10 < size < math.inf:
                    self.refuse("it is a single point")
                offset = ar.log10_abs(exact.value).max() - size
                error = ar.log10_abs(ar.array(z) - exact.value).max() - size
                lost = max(0, offset, error + rough.digits if error < -3 else 2 * span + 10)
                frame = frame_at(ar(exact.value.mean()), size)
        return frame, lost <= _FLOAT_LOSS and span < 100 and size > -100, math.ceil(lost)

    @lru_cache(maxsize=1024)  # noqa: B019 (the shapes that were read last are kept anyway)
    def _tail(
        self, t: Expression, frame: Frame, digits: float, enough: int, most: int, data: tuple[Expression, ...]
    ) -> Tail:
        z, log_scale = substitute(self.formula, "t", t), log10_fraction(frame.scale)
        formulas = z, *(substitute(formula, "z", z) for formula in data)
        # Constants keep more digits than the solve has. In steps, so that jobs on one curve share their work.
        working = _CONSTANT_DIGITS * math.ceil((digits + 20) / _CONSTANT_DIGITS) + self.probe[2]
        return bound_tail(formulas, digits - log_scale, enough, most, working).scaled(-log_scale)

    def tail_on(
        self, start: Fraction, end: Fraction, frame: Frame, digits: float, degree: int, data: tuple[Expression, ...]
    ) -> Tail:
        """The tail of the Chebyshev series between two shares of the arc, in a frame. See `Curve.tail`."""
        if self.is_straight and all(is_affine(formula) for formula in data):
            return NO_TAIL
        middle, half = (Expression("*", (number(share), name("pi"))) for share in (start + end, end - start))
        t = Expression("+", (middle, Expression("*", (half, Expression("cos", (name("t"),))))))
        return self._tail(t, frame, digits, degree, degree, data)

    @cached_property
    def is_straight(self) -> bool:
        """By the form of its formula: samples could not tell."""
        return is_affine(self.formula)

    def _require_length(self, speed: float, size: float) -> None:
        if not speed < _LONGEST * size:
            self.refuse(f"it runs more than {_LONGEST:g} times as far as it is wide: is the range of t right?")

    def tangents(self, t: Array, z: Jet, frame: Frame) -> Array:
        """z′ at the steps `t` of `z`, and where it is slowest between them. Refuses a cusp."""
        speed, steps = np.abs(z.first), np.gradient(t)
        dips = np.flatnonzero((speed < np.roll(speed, 1)) & (speed <= np.roll(speed, -1)))
        dips = dips[speed[dips] < 4 * steps[dips] * np.abs(z.second[dips])][:200]  # a few steps could bring it to 0
        slowest, tangents = t[dips], z.first
        if len(dips):
            for _ in range(25):  # Gauss–Newton, to the least speed
                there = self.in_frame(DOUBLE, slowest, frame)
                step = (there.first * there.second.conj()).real / (np.abs(there.second) ** 2 + 1e-300)
                slowest = self._within(slowest - np.clip(step, -steps[dips], steps[dips]))
            for value, velocity in zip(there.value, there.first, strict=True):
                if abs(velocity) < CUSP_SPEED * speed.max():
                    self.refuse(f"it has a cusp (z′ = 0) near z = {place_text(value, frame)}", Cusp)
            tangents = np.append(z.first, there.first)[np.argsort(np.append(t, slowest))]
        return tangents

    def _within(self, t: Array) -> Array:
        return np.clip(t, 0, 2 * np.pi)


def frame_at(centre: Scalar, log_scale: float) -> Frame:
    """A frame in short decimals."""
    place = math.floor(log_scale) - 2
    x, y = (Fraction(decimal(part, place)) for part in (centre.real, centre.imag))
    return Frame(x, y, math.ceil(10 ** (log_scale - place) - 1e-3) * Fraction(10) ** place)


def place_text(z: complex, frame: Frame) -> str:
    with precision(frame.offset_digits + 10, "mpmath") as ar:
        return complex_text(frame.centre(ar) + ar(frame.scale) * z, math.floor(ar.log10_abs(ar(frame.scale))) - 2)
