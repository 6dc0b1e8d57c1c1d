"""What the form of a formula in t shows, with no number evaluated. Where it shows nothing, the callers compute."""

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from faberkit.arithmetic.numbers import ComplexFraction
from faberkit.shapes.expression import REAL_LINEAR, Expression

_ZERO, _ONE, _I = (ComplexFraction(Fraction(x), Fraction(y)) for x, y in ((0, 0), (1, 0), (0, 1)))
_KEEP_REAL = {"+", "*", "/", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "asinh", *REAL_LINEAR}


@dataclass(frozen=True)
class _Form:
    """Each part is None if it is not known."""

    modes: tuple[int, int] | None = None  # the lowest and the highest, of a finite Fourier series
    slope: ComplexFraction | None = None  # of slope·t + a constant
    value: ComplexFraction | None = None  # of a constant

    def __add__(self, other: "_Form") -> "_Form":
        ends = self.modes and other.modes and (*self.modes, *other.modes)
        slope = None if self.slope is None or other.slope is None else self.slope + other.slope
        value = None if self.value is None or other.value is None else self.value + other.value
        return _Form(ends and (min(ends), max(ends)), slope, value)

    def __mul__(self, other: "_Form") -> "_Form":
        modes = self.modes and other.modes and (self.modes[0] + other.modes[0], self.modes[1] + other.modes[1])
        for a, b in (self, other), (other, self):
            if a.slope is not None and b.value is not None:
                return _Form(modes, a.slope * b.value, None if a.value is None else a.value * b.value)
        return _Form(modes, _ZERO if modes == (0, 0) else None)

    def __pow__(self, k: int) -> "_Form":
        if self.modes == (0, 0):
            return _Form((0, 0), _ZERO, _ONE / self.value if k == -1 and self.value not in (None, _ZERO) else None)
        if not self.modes or (k < 0 and self.modes[0] != self.modes[1]):
            return _Form()
        return _Form((k * self.modes[0], k * self.modes[1]))


def _leaf(item: Any) -> _Form:
    if item == "t":
        return _Form(slope=_ONE)
    return _Form((0, 0), _ZERO, _ONE * item if isinstance(item, Fraction) else _I if item == "i" else None)


def _node(node: Expression, args: list[_Form]) -> _Form:
    x = args[0]
    match node.head:
        case "+":
            return reduce(_Form.__add__, args)
        case "*":
            return reduce(_Form.__mul__, args)
        case "/":
            return x * args[1] ** -1
        case _ if all(arg.modes == (0, 0) for arg in args):
            return _Form((0, 0), _ZERO)
        case "^" if node.args[1].integer is not None:
            return x ** node.args[1].integer
        case "exp" if x.slope is not None and not x.slope.real and x.slope.imag.denominator == 1:
            return _Form((int(x.slope.imag), int(x.slope.imag)))
        case "sin" | "cos" if x.slope is not None and not x.slope.imag and x.slope.real.denominator == 1:
            return _Form((-abs(int(x.slope.real)), abs(int(x.slope.real))))
        case head if head in REAL_LINEAR and x.modes:
            return _Form(x.modes) + _Form((-x.modes[1], -x.modes[0]))
    return _Form()


def fourier_degree(formula: Expression) -> int | None:
    """A bound on the degree, if it is written as a trigonometric polynomial.

    >>> from faberkit.shapes.parser import parse
    >>> [fourier_degree(parse(text, "t")) for text in ("(2 + cos(5t + 1))/exp(i*t)", "cos(t/2)", "1/(2 + cos(t))")]
    [6, None, None]
    """
    modes = formula.fold(_leaf, _node).modes
    return modes and max(map(abs, modes))


def is_plainly_real(formula: Expression) -> bool:
    """Whether it has no i, and nothing that could make one."""

    def is_real(node: Expression, args: list[bool]) -> bool:
        return all(args) and (node.args[1].integer is not None if node.head == "^" else node.head in _KEEP_REAL)

    return bool(formula.fold(lambda leaf: leaf != "i", is_real))
