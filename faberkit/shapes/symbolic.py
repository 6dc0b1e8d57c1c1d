"""Between our formulas and SymPy's, node by node: no text passes through SymPy's parser."""

import math
from fractions import Fraction
from typing import Any

import sympy

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import DERIVATIVES, Expression, name, number

_CONSTANTS = {"i": sympy.I, "pi": sympy.pi, "e": sympy.E}
_HEADS = {"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "conj": sympy.conjugate, "re": sympy.re, "im": sympy.im}
_HEADS |= {function: getattr(sympy, function) for function in DERIVATIVES}

GAMMA = sympy.Symbol("gam", positive=True)
LAMBDA = sympy.Symbol("lam", real=True)
Z, W = sympy.Symbol("z"), sympy.Symbol("w")


def _terms(formula: Expression) -> float:
    """A bound on the number of terms, once multiplied out."""

    def count(node: Expression, args: list[float]) -> float:
        if node.head == "^":
            k = abs(node.args[1].integer or 1)
            return min(math.comb(int(args[0]) + k - 1, k), 10**9)
        return min(math.prod(args) if node.head == "*" else sum(args), 10**9)

    return formula.fold(lambda leaf: 1, count)


def to_sympy(formula: Expression, positive: bool = False) -> Any:
    """Symbols are complex, except for `gam`, and for all of them if `positive`."""
    if _terms(formula) > limits.MAP_DEGREE * 5:
        raise InputError("a coefficient has too many terms when multiplied out")

    def leaf(item: Any) -> Any:
        if isinstance(item, Fraction):
            return sympy.Rational(item.numerator, item.denominator)
        if item in _CONSTANTS:
            return _CONSTANTS[item]
        return sympy.Symbol(item, positive=True) if positive or item == GAMMA.name else sympy.Symbol(item)

    result = formula.fold(leaf, lambda node, args: args[0] / args[1] if node.head == "/" else _HEADS[node.head](*args))
    if result.has(sympy.zoo, sympy.nan, sympy.oo):
        raise InputError("it divides by zero")
    return result


def from_sympy(constant: Any) -> Expression:
    if constant.is_Rational:
        return number(Fraction(int(constant.p), int(constant.q)))
    for text, known in _CONSTANTS.items():
        if constant == known:
            return name(text)
    for head, function in _HEADS.items():
        if constant.func is function:
            return Expression(head, tuple(map(from_sympy, constant.args)))
    raise InputError(f"cannot evaluate the constant {excerpt(constant)}")
