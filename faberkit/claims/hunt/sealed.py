"""Balls for a check that was written for rounded numbers.

Such a check may call `float`, or branch on `a < b`, and flint would answer from the midpoints. A sealed ball has no
conversion, and compares only when the answer is certain. So a check that runs to its end has kept every radius.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit.arithmetic import Array, Matrix, Scalar
from faberkit.arithmetic.balls import Balls
from faberkit.arithmetic.base import Ring, each


class TooWide(ArithmeticError):
    """The balls do not decide a comparison."""


def _arithmetic(operation: Callable[[Any, Any], Any]) -> Callable[["Ball", Any], Any]:
    def method(self: "Ball", other: Any) -> Any:
        if not isinstance(other, Ball | int | float | complex | Fraction | np.number):
            return NotImplemented
        return Ball(self.balls, operation(self.value, other if type(other) is int else self.balls(opened(other))))

    return method


class Ball:
    def __init__(self, balls: Balls, value: Any) -> None:
        self.balls, self.value = balls, balls(value)

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(lambda a, b: b - a)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(lambda a, b: b / a)
    __pow__, __rpow__ = _arithmetic(operator.pow), _arithmetic(lambda a, b: b**a)

    def __neg__(self) -> "Ball":
        return Ball(self.balls, -self.value)

    def __abs__(self) -> "Ball":
        return Ball(self.balls, abs(self.value))

    @property
    def real(self) -> "Ball":
        return Ball(self.balls, self.value.real)

    @property
    def imag(self) -> "Ball":
        return Ball(self.balls, self.value.imag)

    def conjugate(self) -> "Ball":
        return Ball(self.balls, self.balls.conj(self.value))

    def sqrt(self) -> "Ball":
        return Ball(self.balls, self.balls.sqrt(self.value))

    def _sign_against(self, other: Any) -> int:
        """Of the real parts. It is 0 only for two exact numbers."""
        difference = self.value - self.balls(opened(other))
        if self.balls.less(difference, 0) or self.balls.less(0, difference):
            return -1 if self.balls.less(difference, 0) else 1
        if self.balls.nonzero(np.array([difference]))[0]:
            raise TooWide("the balls are too wide to decide one of its comparisons")
        return 0

    def __lt__(self, other: Any) -> bool:
        return self._sign_against(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._sign_against(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._sign_against(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._sign_against(other) >= 0

    def __eq__(self, other: object) -> bool:
        return abs(self - other)._sign_against(0) == 0

    def __bool__(self) -> bool:
        return self != 0


def opened(x: Any) -> Any:
    """The same with flint's own balls."""
    x = x.entries if isinstance(x, Matrix) else x
    if isinstance(x, list | tuple):
        return [opened(part) for part in x]
    return each(lambda value: value.value if isinstance(value, Ball) else value, x)


class SealedBalls(Ring):
    """The `x.ar` of such a check. It has the functions of an arithmetic, and none that gives a float."""

    def __init__(self, balls: Balls) -> None:
        self._balls = balls

    def sealed(self, x: Any) -> Any:
        if isinstance(x, Matrix):
            return Matrix(self, self.sealed(x.entries))
        return each(lambda value: Ball(self._balls, value), x)

    def __call__(self, value: Any) -> Scalar:
        return Ball(self._balls, Fraction(value) if isinstance(value, str) else opened(value))

    @property
    def pi(self) -> Scalar:
        return self(self._balls.pi)

    @property
    def i(self) -> Scalar:
        return self(1j)

    def conj(self, x: Any) -> Any:
        return each(lambda value: self(value).conjugate(), x)

    def real(self, x: Any) -> Any:
        return each(lambda value: self(value).real, x)

    def imag(self, x: Any) -> Any:
        return each(lambda value: self(value).imag, x)

    def abs(self, x: Any) -> Any:
        return each(lambda value: abs(self(value)), x)

    def function(self, name: str, x: Any) -> Any:
        return self.sealed(self._balls.function(name, opened(x)))

    def sqrt(self, x: Any) -> Any:
        return self.function("sqrt", x)

    def exp(self, x: Any) -> Any:
        return self.function("exp", x)

    def nonzero(self, x: Array) -> Array:
        return self._balls.nonzero(opened(x))

    def dot(self, A: Array, B: Array) -> Array:
        return self.sealed(self._balls.dot(opened(A), opened(B)))

    def solve(self, A: Array, B: Array) -> Array:
        return self.sealed(self._balls.solve(opened(A), opened(B)))
