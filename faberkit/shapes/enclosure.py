"""A formula in t, continued to complex t and enclosed on rectangles.

It is kept as a sum of terms of unlike sizes. A faint ripple then has a bound of its own, which is as faint, however
deep in the formula it sits.
"""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.boxes import Box
from faberkit.arithmetic.mpmath_engine import Mpmath

# These two make a bound sharper or quicker. It holds whatever they are.
_FAINT = math.log(1e-2)  # a term so much smaller than another is kept apart from it
_MOST_TERMS = 4


@dataclass(frozen=True, repr=False)
class Terms:
    """constant + Σ boxes, with the largest on the real line first. Each box encloses a function of t."""

    ar: "Enclosures"
    constant: Any
    boxes: tuple[Box, ...]

    def _height(self, box: Box, end: int = 1) -> float:
        """The logarithm of the largest modulus on the real line; or, at `end` 0, of the smallest."""
        moduli = box.log_abs[end] if box.log_abs.shape[1] == 1 else box.log_abs[end, self.ar.on_line]
        return float(moduli.max() if end else moduli.min())

    def _grouped(self, constant: Any, boxes: Iterable[Box]) -> "Terms":
        groups: list[Box] = []
        leader = math.inf
        for height, box in sorted(((self._height(box), box) for box in boxes), key=lambda pair: -pair[0]):
            if groups and (height >= leader + _FAINT or len(groups) == _MOST_TERMS):
                groups[-1] += box
            else:
                groups.append(box)
                leader = height
        return Terms(self.ar, constant, tuple(groups))

    def _all_boxes(self) -> tuple[Box, ...]:
        return self._grouped(0, (Box.constant(self.constant), *self.boxes)).boxes if self.constant else self.boxes

    def __add__(self, other: Any) -> "Terms":
        if isinstance(other, Terms):
            return self._grouped(self.constant + other.constant, self.boxes + other.boxes)
        return Terms(self.ar, self.constant + other, self.boxes)

    def __mul__(self, other: Any) -> "Terms":
        if isinstance(other, Terms):
            return self._grouped(0, (a * b for a in self._all_boxes() for b in other._all_boxes()))
        if other == 1:
            return self
        return Terms(
            self.ar, self.constant * other, tuple(box.times(self.ar(other)) for box in self.boxes) if other else ()
        )

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, k: int) -> "Terms":
        if k in (0, 1):
            return self if k else self * 0 + 1
        return self.composed(lambda x: x**k, lambda x: (x ** (k - 1)).times(self.ar(k)), self.unit(singular=k < 0))

    def unit(self, singular: bool) -> float:
        """The logarithm of the size on which a power or a logarithm of this changes."""
        boxes = self._all_boxes()
        return self._height(reduce(operator.add, boxes), end=0 if singular else 1) if boxes else -math.inf

    def composed(self, f: Callable[[Any], Any], slope: Callable[[Box], Box], log_unit: float) -> "Terms":
        """f of this. A term h that is faint beside the unit gives f(g + h) − f(g), which lies in h·f′(g + [0, 1]·h)."""
        faint = [box for box in self.boxes if self._height(box) < log_unit + _FAINT]
        main = [box for box in self.boxes if not self._height(box) < log_unit + _FAINT]
        if self.constant or not main:
            reach = reduce(operator.add, main, Box.constant(self.ar(self.constant)))
        else:
            reach = reduce(operator.add, main)
        boxes = [f(reach)] if main else []
        for box in faint:
            reach += box.with_zero()
            change, smooth = box * slope(reach), f(reach).analytic | ~np.asarray(reach.analytic)
            # Where f itself may jump, nothing bounds the change.
            x, y, log_abs = (
                np.where(smooth, part, [[-np.inf], [np.inf]]) for part in (change.x, change.y, change.log_abs)
            )
            boxes.append(Box(x, y, change.exponent, log_abs, change.analytic & smooth))
        return self._grouped(0 if main else f(self.ar(self.constant)), boxes)


class Enclosures(Mpmath):
    """Numbers, and `Terms` on the rectangles of `t`. With `conj`, these must be their own mirror image, reversed."""

    def __init__(self, digits: int, x: Array, y: Array) -> None:
        super().__init__(digits)
        self.on_line = np.flatnonzero((y[0] == 0) & (y[1] == 0))
        self.t = Terms(self, 0, (Box.of(x, y),))

    def function(self, name: str, x: Any) -> Any:
        if isinstance(x, Box):
            return getattr(x, name)()
        if not isinstance(x, Terms):
            return super().function(name, x)
        if name in _COMPOSITIONS:
            return _COMPOSITIONS[name](self.function, x, self.i)
        if name == "log" and self._is_negative(x):  # it runs along the cut, and stays on the upper side
            return self.function(name, x * -1) + self.i * self.pi
        slopes = {
            "exp": Box.exp,
            "log": lambda box: box**-1,
            "sin": Box.cos,
            "cos": lambda box: box.sin().times(self(-1)),
        }
        log_unit = x.unit(singular=True) if name == "log" else 0
        return x.composed(lambda value: self.function(name, value), slopes[name], log_unit)

    def _is_negative(self, x: Terms) -> bool:
        total = reduce(operator.add, x.boxes, Box.constant(self(x.constant)))
        if not x.boxes:
            return False
        return bool((np.abs(total.y[:, self.on_line]) < total.x[1, self.on_line] * -_VANISHING).all())

    def conj(self, x: Any) -> Any:
        """conj f(conj t), which is analytic, and is conj f(t) on the real line."""
        if not isinstance(x, Terms):
            return super().conj(x)
        return Terms(self, super().conj(x.constant), tuple(box.reflected() for box in x.boxes))

    def real(self, x: Any) -> Any:
        return (x + self.conj(x)) * self(0.5)

    def imag(self, x: Any) -> Any:
        return self.real(x * -self.i)


_VANISHING = 1e-100  # what outward rounding makes of an imaginary part that is exactly 0

# The other functions, with their principal branches, from exp, log, sin and cos.
_COMPOSITIONS: dict[str, Callable[[Any, Any, Any], Any]] = {
    "sqrt": lambda f, x, i: f("exp", f("log", x) * 0.5),
    "tan": lambda f, x, i: f("sin", x) * f("cos", x) ** -1,
    "cosh": lambda f, x, i: f("cos", x * i),
    "sinh": lambda f, x, i: f("sin", x * i) * -i,
    "tanh": lambda f, x, i: f("tan", x * i) * -i,
    "asinh": lambda f, x, i: f("log", x + f("sqrt", x**2 + 1)),
    "asin": lambda f, x, i: f("asinh", x * i) * -i,
    "acos": lambda f, x, i: f("asin", x) * -1 + f("asin", 1),
    "atan": lambda f, x, i: (f("log", x * i + 1) + f("log", x * -i + 1) * -1) * (-i / 2),
}
