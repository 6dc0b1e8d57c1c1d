"""What the sides of a relation may be. Anything else is refused, since Python would find a truth in it."""

import traceback
from fractions import Fraction
from numbers import Rational
from typing import Any

import mpmath
import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Matrix
from faberkit.arithmetic.numbers import ComplexFraction
from faberkit.errors import InputError

_LONG_MANTISSA = range(41, 54)  # bits: a float of this length was rounded, and 0.5 or 3.0 was not


class Malformed(Exception):
    """The check yielded something that cannot be judged."""


def describe(error: BaseException, file: str) -> str:
    """An error in a claim's own code, in one line."""
    if isinstance(error, Malformed | InputError):
        return str(error)
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f"{type(error).__name__}{f' at line {lines[-1]}' if lines else ''}: {error}"


def entries(side: Any) -> Array:
    side = side.entries if isinstance(side, Matrix) else side
    side = side.tolist() if hasattr(side, "rows") else side  # mpmath's or SymPy's
    return np.atleast_1d(side if isinstance(side, np.ndarray) else np.array(side, dtype=object))


def is_ball(x: Any) -> bool:
    return type(x).__name__ in ("arb", "acb")  # by name, since the mpmath engine must not load flint


def radii(side: Any) -> Array:
    """Of its balls, and 0 for any other number."""
    values = entries(side)
    found = [float(x.rad()) if is_ball(x) else 0.0 for x in values.flat] if values.dtype == object else 0.0
    return np.resize(found, values.shape)


def is_truth_value(x: Any) -> bool:
    return isinstance(x, bool | np.bool_) or type(x).__name__ in ("BooleanTrue", "BooleanFalse")


def truth(fact: Any) -> bool:
    """Of a truth value, or of all in a list, which must not be empty."""
    facts = [getattr(each, "holds", each) for each in entries(fact).flat]  # a test's result, with its reason
    if not facts:
        raise Malformed("Holds was given an empty list, which tests nothing")
    for each in facts:
        if not is_truth_value(each):
            raise Malformed(f"Holds takes True or False, or a list of them, not {type(each).__name__}")
    return all(facts)


def numbers(ar: Arithmetic, side: Any) -> Array:
    values = entries(side)
    if values.dtype == object and any(x is None for x in values.flat):  # flint would take it for 0
        raise Malformed("a side is None: does a function lack its `return`?")
    if values.dtype == object and any(hasattr(x, "evalf") for x in values.flat):
        values = np.frompyfunc(lambda x: _from_sympy(x, ar.digits) if hasattr(x, "evalf") else x, 1, 1)(values)
    return ar.array(values)


def ties(ar: Arithmetic, digits: float, left: Any, right: Any) -> Any:
    """Where two numbers, or arrays, agree to so many digits. Exact ones, and anything else, have no ties."""
    if all(isinstance(side, Rational) for side in (left, right)):
        return False
    try:
        a, b = numbers(ar, left), numbers(ar, right)
        near = ar.log10_abs(a - b) <= np.maximum(ar.log10_abs(a), ar.log10_abs(b)) - digits
    except (Malformed, TypeError, ValueError):
        return False
    return near if any(isinstance(side, np.ndarray) for side in (left, right)) else near.all()


def _from_sympy(x: Any, digits: int) -> ComplexFraction:
    import sympy

    if not (x.is_number and x.is_finite):
        raise Malformed(f"{x} is not a number; compare formulas with Identical")
    return ComplexFraction(*(Fraction(str(sympy.Rational(part))) for part in x.evalf(digits + 10).as_real_imag()))


def has_floats(side: Any) -> bool:
    """Whether it passed through float64, which no rerun would show."""
    parts = (part for x in entries(side).flat if _may_be_float(x) for part in (x.real, x.imag))
    return any(_mantissa_bits(part) in _LONG_MANTISSA for part in parts)


def _may_be_float(x: Any) -> bool:
    """The engine's own numbers are not: theirs is another context of mpmath."""
    return isinstance(x, float | complex | np.inexact | mpmath.mpf | mpmath.mpc)


def is_long_dyadic(x: Any) -> bool:
    """Whether a fraction is what float64 makes of a number that it cannot hold."""
    top, bottom = abs(int(x.numerator)), int(x.denominator)
    return bottom > 1 and bottom.bit_count() == 1 and top.bit_length() in _LONG_MANTISSA


def _mantissa_bits(x: Any) -> int:
    if hasattr(x, "_mpf_"):
        return int(x._mpf_[3])
    top = abs(float(x).as_integer_ratio()[0]) if np.isfinite(x) else 0
    return (top // (top & -top)).bit_length() if top else 0
