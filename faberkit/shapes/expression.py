"""Formulas as trees, and their values and derivatives in any arithmetic."""

import operator
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from faberkit.arithmetic import Arithmetic


@dataclass(frozen=True)
class Expression:
    """`head` is "number", "name", one of + * / ^, or a function. Sums and products take many `args`."""

    head: str
    args: tuple[Any, ...]

    @property
    def rational(self) -> Fraction | None:
        return self.args[0] if self.head == "number" else None

    @property
    def integer(self) -> int | None:
        return int(self.args[0]) if self.head == "number" and self.args[0].denominator == 1 else None

    @property
    def names(self) -> frozenset[str]:
        """The variables and symbols in it."""
        if self.head in ("number", "name"):
            return frozenset(self.args if self.head == "name" else ()) - CONSTANTS.keys()
        return frozenset().union(*(arg.names for arg in self.args))

    def fold(self, leaf: Callable[[Any], Any], apply: Callable[["Expression", list[Any]], Any]) -> Any:
        """`leaf` gives the value of a number or a name; `apply` that of a node, from its arguments'.

        A part that was substituted in several places is one object, and is folded once.
        """
        uses, kept = Counter[int](), dict[int, Any]()

        def count(node: Expression) -> None:
            uses[id(node)] += 1
            if uses[id(node)] == 1 and node.head not in ("number", "name"):
                for arg in node.args:
                    count(arg)

        def visit(node: Expression) -> Any:
            if node.head in ("number", "name"):
                return leaf(node.args[0])
            value = kept.pop(id(node)) if id(node) in kept else apply(node, list(map(visit, node.args)))
            uses[id(node)] -= 1
            if uses[id(node)]:
                kept[id(node)] = value
            return value

        count(self)
        return visit(self)


def number(value: Fraction | int) -> Expression:
    return Expression("number", (Fraction(value),))


def name(text: str) -> Expression:
    return Expression("name", (text,))


def point(x: Expression | Fraction, y: Expression | Fraction) -> Expression:
    """x + iy."""
    x, y = (part if isinstance(part, Expression) else number(part) for part in (x, y))
    return Expression("+", (x, Expression("*", (name("i"), y))))


def blend(start: Expression, end: Expression, share: Expression) -> Expression:
    """start + share·(end − start)."""
    step = Expression("+", (end, Expression("*", (number(-1), start))))
    return Expression("+", (start, Expression("*", (share, step))))


CONSTANTS: dict[str, Callable[[Arithmetic], Any]] = {
    "i": lambda ar: ar.i,
    "pi": lambda ar: ar.pi,
    "e": lambda ar: ar.exp(ar(1)),
}
OPERATORS = {"+": operator.add, "*": operator.mul, "/": operator.truediv}

# For y = g(x): g′, from x, y and the other functions `f`; and g″, from x, y and d = g′.
DERIVATIVES: dict[str, tuple[Callable[[Any, Any, Any], Any], Callable[[Any, Any, Any], Any]]] = {
    "exp": (lambda f, x, y: y, lambda d, x, y: y),
    "log": (lambda f, x, y: 1 / x, lambda d, x, y: -d * d),
    "sqrt": (lambda f, x, y: 1 / (y * 2), lambda d, x, y: d * d * d * -2),
    "sin": (lambda f, x, y: f("cos", x), lambda d, x, y: -y),
    "cos": (lambda f, x, y: -f("sin", x), lambda d, x, y: -y),
    "tan": (lambda f, x, y: 1 + y * y, lambda d, x, y: y * d * 2),
    "sinh": (lambda f, x, y: f("cosh", x), lambda d, x, y: y),
    "cosh": (lambda f, x, y: f("sinh", x), lambda d, x, y: y),
    "tanh": (lambda f, x, y: 1 - y * y, lambda d, x, y: y * d * -2),
    "asin": (lambda f, x, y: 1 / f("cos", y), lambda d, x, y: x * d * d * d),
    "acos": (lambda f, x, y: -1 / f("sin", y), lambda d, x, y: x * d * d * d),
    "atan": (lambda f, x, y: 1 / (1 + x * x), lambda d, x, y: x * d * d * -2),
    "asinh": (lambda f, x, y: 1 / f("cosh", y), lambda d, x, y: -x * d * d * d),
}
REAL_LINEAR = {"conj": "conj", "re": "real", "im": "imag"}  # these commute with d/dt, for real t


@dataclass(frozen=True)
class Jet:
    """A function of one variable, with its first two derivatives, at one point or many."""

    value: Any
    first: Any
    second: Any

    def map(self, linear: Callable[[Any], Any]) -> "Jet":
        return Jet(linear(self.value), linear(self.first), linear(self.second))

    def chain(self, y: Any, dy: Any, ddy: Any) -> "Jet":
        return Jet(y, dy * self.first, ddy * (self.first * self.first) + dy * self.second)

    def __add__(self, other: Any) -> "Jet":
        if isinstance(other, Jet):
            return Jet(self.value + other.value, self.first + other.first, self.second + other.second)
        return Jet(self.value + other, self.first, self.second)

    def __mul__(self, other: Any) -> "Jet":
        if not isinstance(other, Jet):
            return self.map(lambda x: x * other)
        return Jet(
            self.value * other.value,
            self.first * other.value + self.value * other.first,
            self.second * other.value + self.first * other.first * 2 + self.value * other.second,
        )

    def __pow__(self, k: int) -> Any:
        if k in (0, 1):
            return self if k else self * 0 + 1
        x = self.value
        lower = x ** (k - 2)
        return self.chain(lower * x * x, lower * x * k, lower * (k * (k - 1)))


def _call(ar: Arithmetic, function: str, x: Any) -> Any:
    if function in REAL_LINEAR:
        linear = getattr(ar, REAL_LINEAR[function])
        return x.map(linear) if isinstance(x, Jet) else linear(x)
    if not isinstance(x, Jet):
        return ar.function(function, x)
    y = ar.function(function, x.value)
    first, second = DERIVATIVES[function]
    d = first(ar.function, x.value, y)
    return x.chain(y, d, second(d, x.value, y))


def _jets_first(args: list[Any]) -> list[Any]:
    return sorted(args, key=lambda arg: not isinstance(arg, Jet))


def apply(ar: Arithmetic, node: Expression, args: list[Any]) -> Any:
    """One node of a formula, on numbers or jets."""
    match node.head:
        case "+" | "*":
            return reduce(OPERATORS[node.head], _jets_first(args))
        case "/":
            return operator.mul(*_jets_first([args[0], args[1] ** -1]))
        case "^" if node.args[1].integer is not None:
            return args[0] ** node.args[1].integer
        case "^":
            return _call(ar, "exp", operator.mul(*_jets_first([_call(ar, "log", args[0]), args[1]])))
    return _call(ar, node.head, args[0])


def evaluate(
    formula: Expression,
    ar: Arithmetic,
    variables: Mapping[str, Any] | None = None,
    watch: Callable[[Any], None] = lambda value: None,
) -> Any:
    """The value of a formula, or its jet if a variable is one. `watch` sees every value on the way."""

    def leaf(item: Any) -> Any:
        if isinstance(item, Fraction):
            value = ar(item)
            watch(value)  # two numbers may cancel within one sum, or be too large for a float
            return value
        return CONSTANTS[item](ar) if item in CONSTANTS else (variables or {})[item]

    def step(node: Expression, args: list[Any]) -> Any:
        result = apply(ar, node, args)
        watch(result.value if isinstance(result, Jet) else result)
        return result

    return formula.fold(leaf, step)


def jet(formula: Expression, ar: Arithmetic, variable: str, at: Any, **options: Any) -> Jet:
    """A formula in one variable, and its two derivatives, at an array of points."""
    x = Jet(at, ar.array([1]), ar.array([0]))  # a derivative that is constant stays one number
    result = evaluate(formula, ar, {variable: x}, **options)
    result = result if isinstance(result, Jet) else x * 0 + result
    return result.map(lambda part: part if len(part) == len(at) else part.repeat(len(at)))


def is_affine(formula: Expression) -> bool:
    """Whether it is written as a polynomial of degree 1 at most."""

    def degree(node: Expression, args: list[int]) -> int:
        if node.head == "*":
            return sum(args)
        if node.head == "+" or node.head in REAL_LINEAR or (node.head == "/" and not args[1]):
            return max(args)
        return 2 * max(args)

    return bool(formula.fold(lambda leaf: 0 if isinstance(leaf, Fraction) or leaf in CONSTANTS else 1, degree) <= 1)


def substitute(formula: Expression, variable: str, value: Expression) -> Expression:
    def leaf(item: Any) -> Expression:
        return number(item) if isinstance(item, Fraction) else value if item == variable else name(item)

    return formula.fold(leaf, lambda node, args: Expression(node.head, tuple(args)))
