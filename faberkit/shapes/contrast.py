"""The contrast, as λ = (σc + σm) / (2(σc − σm)) or as the ratio σ = σc/σm."""

from fractions import Fraction
from typing import Any, TypeAlias

from faberkit import limits
from faberkit.arithmetic import precision
from faberkit.arithmetic.numbers import ComplexFraction, as_text, exact, significant
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import evaluate
from faberkit.shapes.parser import parse_value

Contrast: TypeAlias = Fraction | ComplexFraction

HALF = Fraction(1, 2)
_LOSSY_DIGITS = limits.DIGITS + 2 * limits.CONTRAST_EXPONENT  # kept of a complex λ that is not rational
_SHORT = 10 ** (_LOSSY_DIGITS // 4)  # the largest denominator that is recognised from so many digits


def lambda_of(sigma: Any) -> Any:
    """λ, from the ratio σc/σm."""
    return (sigma + 1) / (2 * (sigma - 1))


def sigma_of(lam: Any) -> Any:
    """The ratio σc/σm, from λ."""
    return (2 * lam + 1) / (2 * lam - 1)


def read_contrast(lam: Any = None, sigma: Any = None) -> Fraction:
    """λ, exactly, from one of its two spellings.

    >>> read_contrast(sigma="0.8"), read_contrast(sigma="inf")
    (Fraction(-9, 2), Fraction(1, 2))
    """
    if (lam is None) == (sigma is None):
        raise InputError("give the contrast once: either lambda (|λ| ≥ 1/2) or sigma (σc/σm, from 0 to inf)")
    if sigma is None:
        value = _rational(lam, "lambda")
    elif _infinity(sigma) > 0:
        value = HALF
    else:
        ratio = None if _infinity(sigma) else _rational(sigma, "sigma")
        if ratio is None or ratio < 0 or ratio == 1:
            raise InputError(f"sigma = σc/σm must lie from 0 to inf and differ from 1, not {excerpt(sigma)}")
        value = lambda_of(ratio)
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
    with precision(_LOSSY_DIGITS, "mpmath") as ar:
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
    return short if abs(short - x) * 10 ** (_LOSSY_DIGITS - 50) <= max(abs(x), 1) else x


def _rational(given: Any, name: str) -> Fraction:
    if isinstance(given, Fraction):
        return given
    if _infinity(given):
        raise InputError("an infinite lambda is no inclusion at all; a perfect conductor has lambda 1/2, or sigma inf")
    formula = parse_value(given, name)
    if formula.rational is not None:
        return formula.rational
    with precision(_LOSSY_DIGITS, "mpmath") as ar:
        value = evaluate(formula, ar)
    if value.imag:
        raise InputError(f"{name} must be real here, not {excerpt(given)}")
    short = _shortest(exact(value.real))
    if short.denominator > _SHORT or not short:
        raise InputError(
            f"{name} must be a decimal or a fraction, and {excerpt(given)} is neither: "
            f"write as many of its digits as you need, as in {significant(value.real, 20)}"
        )
    return short


def _infinity(given: Any) -> int:
    """Its sign, or 0 for anything finite."""
    text = "" if isinstance(given, int | Fraction) else str(given).strip().lower()
    if text.lstrip("+-") not in ("inf", "infinity", "oo", "∞"):
        return 0
    return -1 if text.startswith("-") else 1
