"""The contrast, as λ = (σc + σm) / (2(σc − σm)) or as the ratio σ = σc/σm."""

import math
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from faberkit import limits
from faberkit.arithmetic import precision
from faberkit.arithmetic.logs import log10_fraction
from faberkit.arithmetic.numbers import ComplexFraction, Irrational, as_text, exact
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import Expression, evaluate, number
from faberkit.shapes.parser import parse_value

Contrast: TypeAlias = Fraction | ComplexFraction

HALF = Fraction(1, 2)
_KEPT_DIGITS = limits.DIGITS + 2 * limits.CONTRAST_EXPONENT  # of a contrast that is not rational
_SPARE_DIGITS = 50  # for the rounding errors of a formula
_WORKING_DIGITS = _KEPT_DIGITS + 2 * limits.EXPONENT + _SPARE_DIGITS  # a formula may cancel from 1e1000 to 1e-1000
_SHORT = 10 ** (_KEPT_DIGITS // 4)  # the largest denominator that is recognised from so many digits


def lambda_of(sigma: Any) -> Any:
    """λ, from the ratio σc/σm."""
    return (sigma + 1) / (2 * (sigma - 1))


def sigma_of(lam: Any) -> Any:
    """The ratio σc/σm, from λ."""
    return (2 * lam + 1) / (2 * lam - 1)


def read_contrast(lam: Any = None, sigma: Any = None) -> Fraction:
    """λ, from one of its two spellings: exactly, or as an `Irrational`.

    >>> read_contrast(sigma="0.8"), read_contrast(sigma="inf")
    (Fraction(-9, 2), Fraction(1, 2))
    >>> read_contrast("sqrt(2)"), round(float(read_contrast(sigma="pi")), 6)
    (sqrt(2), 0.966942)
    """
    if (lam is None) == (sigma is None):
        raise InputError("give the contrast once: either lambda (|λ| ≥ 1/2) or sigma (σc/σm, from 0 to inf)")
    if sigma is None:
        value = _real(lam, "lambda")
    elif _infinity(sigma) > 0:
        value = HALF
    else:
        ratio = None if _infinity(sigma) else _real(sigma, "sigma")
        if ratio is None or ratio < 0 or ratio == 1:
            raise InputError(f"sigma = σc/σm must lie from 0 to inf and differ from 1, not {excerpt(sigma)}")
        value = lambda_of(ratio)
        if isinstance(ratio, Irrational):
            value = _irrational(value, lambda_of(as_sympy(ratio)))
    if not HALF <= abs(value) <= 10**limits.CONTRAST_EXPONENT:
        given = excerpt(lam) if sigma is None else f"that of sigma = {excerpt(sigma)}"
        raise InputError(f"lambda must satisfy 1/2 ≤ |λ| ≤ 1e{limits.CONTRAST_EXPONENT}, not {given}")
    return value


def read_any_contrast(lam: Any = None, sigma: Any = None) -> Contrast:
    """The same, or the complex λ of a lossy inclusion. There |λ| ≥ ½ says that Re σ ≥ 0.

    >>> print(read_any_contrast(sigma="2 + i"))
    1 - 0.5*i
    """
    name, given = ("lambda", lam) if sigma is None else ("sigma", sigma)
    if (lam is None) == (sigma is None) or _infinity(given) or isinstance(given, int | Fraction):
        return read_contrast(lam, sigma)
    if isinstance(given, ComplexFraction) and sigma is None:
        return given
    text = as_text(given, name)
    formula = parse_value(text, name)
    with precision(_KEPT_DIGITS, "mpmath") as ar:
        value = evaluate(formula, ar)
        if not value.imag:
            return read_contrast(*((text, None) if sigma is None else (None, text)))
        value = value if sigma is None else lambda_of(value)
        found = ComplexFraction(_shortest(exact(value.real)), _shortest(exact(value.imag)))
        if abs(value) < 0.5 - ar(10) ** (20 - ar.digits) or abs(value) > 10**limits.CONTRAST_EXPONENT:
            raise InputError(
                f"a complex contrast needs 1/2 ≤ |λ| ≤ 1e{limits.CONTRAST_EXPONENT}, that is Re σ ≥ 0 and σ not 1; "
                f"{name} = {excerpt(given)} does not meet that"
            )
    return found if found.imag else found.real


def _shortest(x: Fraction) -> Fraction:
    """The short fraction of which x is the rounding, if there is one."""
    short = x.limit_denominator(_SHORT)
    return short if abs(short - x) * 10 ** (_KEPT_DIGITS - _SPARE_DIGITS) <= max(abs(x), 1) else x


def _real(given: Any, name: str) -> Fraction:
    if isinstance(given, Fraction):
        return given
    if _infinity(given):
        raise InputError("an infinite lambda is no inclusion at all; a perfect conductor has lambda 1/2, or sigma inf")
    formula = parse_value(given, name)
    if formula.rational is not None:
        return formula.rational
    with precision(_WORKING_DIGITS, "mpmath") as ar:
        value = evaluate(formula, ar)
    real, unseen = exact(value.real), Fraction(1, 10 ** (_WORKING_DIGITS - limits.EXPONENT - _SPARE_DIGITS))
    if abs(exact(value.imag)) > unseen:
        raise InputError(f"{name} must be real here, not {excerpt(given)}")
    short = real.limit_denominator(_SHORT)
    if abs(short - real) <= unseen:  # as sqrt(4) is
        return short
    # What matters of λ near ±½ is its distance from there.
    scale = abs(real) - HALF if name == "lambda" and abs(real) > HALF else abs(real)
    unit = Fraction(10) ** (math.floor(log10_fraction(scale)) - _KEPT_DIGITS)
    return _irrational(round(real / unit) * unit, _symbolic(formula))


def _symbolic(formula: Expression) -> Any:
    from faberkit.shapes.symbolic import to_sympy  # only an irrational contrast needs SymPy

    return to_sympy(formula)


def _irrational(rounded: Fraction, constant: Any) -> Irrational:
    """Its text has no spaces, so that it is one word in a command or in the header of a file."""
    text = str(constant).replace(" ", "").replace("**", "^")
    return Irrational(rounded, text, partial(evaluate, parse_value(text, "the contrast")))


def as_sympy(lam: Fraction) -> Any:
    """A contrast that was read here, as a SymPy number."""
    return _symbolic(parse_value(lam.text, "the contrast") if isinstance(lam, Irrational) else number(lam))


def _infinity(given: Any) -> int:
    """Its sign, or 0 for anything finite."""
    text = "" if isinstance(given, int | Fraction) else str(given).strip().lower()
    if text.lstrip("+-") not in ("inf", "infinity", "oo", "∞"):
        return 0
    return -1 if text.startswith("-") else 1
