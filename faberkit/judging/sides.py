"""What the sides of a relation may be. Anything else is refused, since Python would find a truth in it."""

from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Matrix
from faberkit.arithmetic.numbers import ComplexFraction

_LONG_MANTISSA = range(41, 54)  # bits: a float of this length was rounded, and 0.5 or 3.0 was not


class Malformed(Exception):
    """The check yielded something that cannot be judged."""


def _entries(side: Any) -> Array:
    side = side.entries if isinstance(side, Matrix) else side
    side = side.tolist() if hasattr(side, "rows") else side  # mpmath's or SymPy's
    return np.atleast_1d(side if isinstance(side, np.ndarray) else np.array(side, dtype=object))


def truth(fact: Any) -> bool:
    """Of a truth value, or of all in a list, which must not be empty."""
    facts = [getattr(each, "holds", each) for each in _entries(fact).flat]  # a test's result, with its reason
    for each in facts:
        if not isinstance(each, bool | np.bool_) and type(each).__name__ not in ("BooleanTrue", "BooleanFalse"):
            raise Malformed(f"Holds takes True or False, or a list of them, not {type(each).__name__}")
    return bool(facts and all(facts))


def identical(left: Any, right: Any) -> bool | None:
    """None if SymPy can neither prove nor refute it."""
    if not any(isinstance(side, Matrix | np.ndarray | list | tuple) or hasattr(side, "rows") for side in (left, right)):
        return _is_zero(left - right)
    left, right = _entries(left), _entries(right)
    if not left.size or not right.size or (left.shape != right.shape and (1,) not in (left.shape, right.shape)):
        raise Malformed(f"the sides of an identity have the sizes {left.shape} and {right.shape}")
    answer: bool | None = True
    for zero in map(_is_zero, (left - right).flat):
        if zero is False:
            return False
        answer = answer and zero
    return answer


def _is_zero(x: Any) -> bool | None:
    import sympy

    if isinstance(x, sympy.Expr) and not x.has(sympy.Float):
        return True if sympy.expand(x) == 0 else False if _has_counterexample(x) else x.equals(0)
    rounded = isinstance(x, float | complex | np.inexact | sympy.Basic)
    if rounded or any(hasattr(x, mark) for mark in ("_mpf_", "_mpc_", "mid")):
        raise Malformed("Identical takes exact objects; compare rounded numbers with Equal")
    return bool(x.is_zero()) if callable(getattr(x, "is_zero", None)) else not x


def _has_counterexample(x: Any) -> bool:
    """A value that is surely not zero, at a point that its symbols' assumptions allow. SymPy gives up on conjugates."""
    import sympy

    point = {}
    for k, symbol in enumerate(sorted(x.free_symbols, key=str)):
        part, whole = sympy.Rational(k + 2, k * k + 7), sympy.Integer(k + 2)
        values = (part + sympy.I / (k + 3), part, -part, whole, whole + 1, -whole)
        if not (allowed := [value for value in values if sympy.check_assumptions(value, **symbol.assumptions0)]):
            return False
        point[symbol] = allowed[0]
    rough, fine = (x.subs(point).evalf(digits) for digits in (30, 300))  # a rounded zero does not repeat
    return bool(fine.is_number and fine.is_finite and abs(fine - rough) * 10**10 < abs(fine))


def numbers(ar: Arithmetic, side: Any) -> Array:
    entries = _entries(side)
    if entries.dtype == object and any(hasattr(x, "evalf") for x in entries.flat):
        entries = np.frompyfunc(lambda x: _from_sympy(x, ar.digits) if hasattr(x, "evalf") else x, 1, 1)(entries)
    return ar.array(entries)


def _from_sympy(x: Any, digits: int) -> ComplexFraction:
    import sympy

    if not (x.is_number and x.is_finite):
        raise Malformed(f"{x} is not a number; compare formulas with Identical")
    return ComplexFraction(*(Fraction(str(sympy.Rational(part))) for part in x.evalf(digits + 10).as_real_imag()))


def has_floats(side: Any) -> bool:
    """Whether it passed through float64, which no shadow would show."""
    entries = _entries(side)
    parts = (part for x in entries.flat if _may_be_float(x) for part in (x.real, x.imag))
    return any(_mantissa_bits(part) in _LONG_MANTISSA for part in parts)


def _may_be_float(x: Any) -> bool:
    """The engine's own numbers are not: theirs is another context of mpmath."""
    return isinstance(x, float | complex | np.inexact | mpmath.mpf | mpmath.mpc)


def _mantissa_bits(x: Any) -> int:
    if hasattr(x, "_mpf_"):
        return int(x._mpf_[3])
    top = abs(float(x).as_integer_ratio()[0]) if np.isfinite(x) else 0
    return (top // (top & -top)).bit_length() if top else 0
