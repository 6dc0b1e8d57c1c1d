"""Complex intervals in NumPy, rounded outwards: a few digits, at thousands of places at once, with either engine.

A box is a rectangle and an annulus, and holds only what lies in both. The rectangle is sharp for sums and
exponentials. The annulus is sharp for products and powers, and is kept in logarithms, which never overflow.
An interval is an array whose first axis holds its two ends. Call all this under `np.errstate(all="ignore")`.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import mpmath
import numpy as np

from faberkit.arithmetic.base import Array

_ROUNDING = 2.0**-48  # 32 units of rounding: NumPy's elementary functions are within 4 units in the last place
_UNDERFLOW = 1e-140  # far more than an underflow loses: its square is still a normal number, and those are quicker
_OUTWARD = np.array([[-1.0], [1.0]])
_LOG2 = math.log(2)
_STRIDE = 64  # of a constant's exponent: most are then 0, and need no shift


def _outward(x: Array, slack: float = _UNDERFLOW) -> Array:
    """An end that is not a number becomes infinite."""
    moved = x + (np.abs(x) * _ROUNDING + slack) * _OUTWARD
    np.fmax(moved[0], -np.inf, out=moved[0])
    np.fmin(moved[1], np.inf, out=moved[1])
    return moved


def _outward_log(x: Array) -> Array:
    return np.where(np.isinf(x), x, _outward(x, _ROUNDING))


def _negated(x: Array) -> Array:
    return -x[::-1]


def _times(a: Array, b: Array) -> Array:
    products = (a[:, None] * b).reshape(4, -1)
    return _outward(np.array([products.min(axis=0), products.max(axis=0)]))


def _abs(x: Array) -> Array:
    return np.array([np.maximum(np.maximum(x[0], -x[1]), 0), np.maximum(-x[0], x[1])])


def _shifted(x: Array, exponent: Any) -> Array:
    return _outward(np.ldexp(x, np.minimum(np.maximum(exponent, -5000), 5000))) if np.count_nonzero(exponent) else x


def _log_of_power(exponent: Any) -> Array:
    return _outward(np.ones((2, 1)) * exponent * _LOG2)


def _radius(x: float) -> float:
    return abs(x) * _ROUNDING + _UNDERFLOW


def _split(value: Any) -> tuple[complex, int, Array]:
    """An mpmath number as z·2^exponent, rounded; and an interval for the logarithm of its modulus."""
    if not value:
        return 0j, 0, np.full((2, 1), -np.inf)
    exponent = _STRIDE * round(int(mpmath.mag(value)) / _STRIDE)
    z = complex(*(float(mpmath.ldexp(part, -exponent)) for part in (value.real, value.imag)))
    log_abs = math.log(abs(z)) + exponent * _LOG2
    return z, exponent, log_abs + _OUTWARD * ((abs(log_abs) + 1) * _ROUNDING)


def _cos_and_sin(x: Array) -> tuple[Array, Array]:
    """Between the ends, each is extreme only at a whole number of quarter turns."""
    quarters = _outward(x * (2 / np.pi))
    last = np.floor(quarters[1])
    peak = [~(last - (last - k) % 4 < quarters[0]) for k in range(4)]
    cos, sin = np.cos(x), np.sin(x)
    return (
        _outward(np.where([peak[2], peak[0]], _OUTWARD, [np.minimum(*cos), np.maximum(*cos)])),
        _outward(np.where([peak[3], peak[1]], _OUTWARD, [np.minimum(*sin), np.maximum(*sin)])),
    )


@dataclass(frozen=True)
class Box:
    """At each place, the numbers 2^exponent·(x + iy) whose modulus has its natural logarithm in `log_abs`.

    `analytic` is false wherever a pole or a branch cut may have been met on the way.

    >>> with np.errstate(all="ignore"):
    ...     t = Box.of(np.array([[0.0], [7.0]]), np.array([[-1.0], [1.0]]))
    ...     f = ((t * Box.constant(mpmath.mpc(0, 1))).exp() + Box.constant(mpmath.mpf(3))) ** -1
    >>> f.analytic.tolist(), np.exp(f.log_abs[1]).round(4).tolist()  # 1/(3 − e)
    ([True], [3.5496])
    """

    x: Array
    y: Array
    exponent: Any  # whole numbers: one for all places, or one for each
    log_abs: Array
    analytic: Any

    @classmethod
    def of(cls, x: Array, y: Array, exponent: Any = 0, analytic: Any = True) -> "Box":
        """The rectangles with these sides."""
        modulus = _outward_log(np.log(np.hypot(_abs(x), _abs(y))))
        if np.count_nonzero(exponent):
            modulus = _outward_log(modulus + _log_of_power(exponent))
        return cls(x, y, exponent, modulus, analytic)

    @classmethod
    def constant(cls, value: Any) -> "Box":
        """An mpmath number of any size."""
        z, exponent, log_abs = _split(value)
        x, y = (np.array([[part - _radius(part)], [part + _radius(part)]]) for part in (z.real, z.imag))
        return cls(x, y, exponent, log_abs, True)

    def times(self, value: Any) -> "Box":
        """The product with an mpmath number, which is quicker for one that is real or imaginary."""
        z, exponent, log_abs = _split(value)
        if value.real and value.imag:
            return self * Box.constant(value)
        sides = (_negated(self.y), self.x) if value.imag else (self.x, self.y)
        factor = z.imag or z.real
        x, y = (_outward((side if factor > 0 else side[::-1]) * factor) for side in sides)
        return Box(x, y, self.exponent + exponent, _outward_log(self.log_abs + log_abs), self.analytic)

    def sides(self, exponent: Any = 0) -> tuple[Array, Array]:
        """The real and the imaginary parts, in units of 2^exponent."""
        return _shifted(self.x, self.exponent - exponent), _shifted(self.y, self.exponent - exponent)

    def __add__(self, other: "Box") -> "Box":
        exponent = np.maximum(self.exponent, other.exponent)
        (a, b), (c, d) = self.sides(exponent), other.sides(exponent)
        total = Box.of(_outward(a + c), _outward(b + d), exponent, self.analytic & other.analytic)
        (low, high), (other_low, other_high) = self.log_abs, other.log_abs
        excess = np.maximum(low - other_high, other_low - high)  # the triangle inequality, both ways
        least = np.maximum(low, other_low) + np.log(-np.expm1(-excess))
        return total._within(_outward_log(np.array([least, np.logaddexp(high, other_high)])))

    def _within(self, log_abs: Array) -> "Box":
        ends = np.fmax(self.log_abs[0], log_abs[0]), np.fmin(self.log_abs[1], log_abs[1])
        return replace(self, log_abs=np.array(ends))

    def __mul__(self, other: "Box") -> "Box":
        x = _outward(_times(self.x, other.x) + _negated(_times(self.y, other.y)))
        y = _outward(_times(self.x, other.y) + _times(self.y, other.x))
        log_abs = _outward_log(self.log_abs + other.log_abs)
        return Box(x, y, self.exponent + other.exponent, log_abs, self.analytic & other.analytic)

    def __pow__(self, k: int) -> "Box":
        """For a whole number k other than 0."""
        if k < 0:
            return self._inverse() ** -k
        if k == 1:
            return self
        if k % 2:
            return self ** (k - 1) * self
        size = np.frexp(np.abs([self.x, self.y]).max(axis=(0, 1)))[1].astype(np.int64)
        exponent = self.exponent + np.where(np.abs(size) > _STRIDE, size, 0)
        x, y = self.sides(exponent)  # of a moderate size, whose square cannot overflow
        real = _outward(_outward(_abs(x) ** 2) + _negated(_outward(_abs(y) ** 2)))
        return Box(real, _times(x, y) * 2, 2 * exponent, self.log_abs * 2, self.analytic) ** (k // 2)

    def _inverse(self) -> "Box":
        log_abs = _negated(self.log_abs)
        radius = _outward(np.exp(_outward_log(log_abs + _log_of_power(self.exponent))))
        squared, disk = _outward(np.maximum(radius, 0) ** 2), radius[1]
        x, y = (np.clip(_times(side, squared), -disk, disk) for side in (self.x, _negated(self.y)))
        return Box(x, y, -self.exponent, log_abs, self.analytic & (log_abs[1] < np.inf))

    def exp(self) -> "Box":
        x, y = self.sides()
        radius, (cos, sin) = _outward(np.exp(x)), _cos_and_sin(y)
        return Box(_times(radius, cos), _times(radius, sin), 0, x, self.analytic)

    def cos(self) -> "Box":
        return self._wave(sine=False)

    def sin(self) -> "Box":
        return self._wave(sine=True)

    def _wave(self, sine: bool) -> "Box":
        """f(x + iy) = f(x) cosh y + i f′(x) sinh y, whose modulus lies between sinh|y| and cosh y."""
        x, y = self.sides()
        (cos, sin), (low, high) = _cos_and_sin(x), _abs(y)
        value, slope = (sin, cos) if sine else (cos, _negated(sin))
        cosh, sinh = _outward(np.cosh([low, high])), _outward(np.sinh(y))
        annulus = np.array([low + np.log(-np.expm1(-2 * low)), np.logaddexp(high, -high)]) - _LOG2
        return Box.of(_times(value, cosh), _times(slope, sinh), 0, self.analytic)._within(_outward_log(annulus))

    def log(self) -> "Box":
        """The principal branch. Off its cut, the argument of a rectangle is extreme at the corners."""
        clear = (self.x[0] > 0) | (self.y[0] > 0) | (self.y[1] < 0)
        angles = np.arctan2(self.y[:, None], self.x).reshape(4, -1)
        argument = _outward(np.where(clear, [angles.min(axis=0), angles.max(axis=0)], _OUTWARD * np.pi))
        return Box.of(self.log_abs, argument, 0, self.analytic & clear)

    def with_zero(self) -> "Box":
        """The multiples of this by all numbers from 0 to 1."""
        x, y = (np.array([np.minimum(side[0], 0), np.maximum(side[1], 0)]) for side in (self.x, self.y))
        return Box(x, y, self.exponent, np.where(_OUTWARD < 0, -np.inf, self.log_abs), self.analytic)

    def reflected(self) -> "Box":
        """The conjugates, with the places in the reverse order."""
        x, y, log_abs = self.x[:, ::-1], _negated(self.y)[:, ::-1], self.log_abs[:, ::-1]
        return Box(x, y, np.flip(self.exponent), log_abs, np.flip(self.analytic))
