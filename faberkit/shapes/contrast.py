"""The contrast, as λ = (σc + σm) / (2(σc − σm)) or as the ratio σ = σc/σm."""

from fractions import Fraction
from typing import Any, TypeAlias

from faberkit import limits
from faberkit.arithmetic import precision
from faberkit.arithmetic.numbers import ComplexFraction, as_text, exact
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import evaluate
from faberkit.shapes.parser import parse_rational, parse_value

Contrast: TypeAlias = Fraction | ComplexFraction

HALF = Fraction(1, 2)
_LOSSY_DIGITS = limits.DIGITS + 2 * limits.CONTRAST_EXPONENT  # kept of a complex λ that is not rational


def lambda_of(sigma: Any) -> Any:
    return (sigma + 1) / (2 * (sigma - 1))


def sigma_of(lam: Any) -> Any:
    return (2 * lam + 1) / (2 * lam - 1)


def read_contrast(lam: Any = None, sigma: Any = None) -> Fraction:
    """λ, exactly, from one of its two spellings.

    >>> read_contrast(sigma="0.8"), read_contrast(sigma="inf")
    (Fraction(-9, 2), Fraction(1, 2))
    """
    if (lam is None) == (sigma is None):
        raise InputError("give the contrast once: either lambda (|λ| ≥ 1/2) or sigma (σc/σm, from 0 to inf)")
    if sigma is None:
        value = parse_rational(lam, "lambda")
    elif _is_infinite(sigma):
        value = HALF
    elif (ratio := parse_rational(sigma, "sigma")) < 0 or ratio == 1:
        raise InputError(f"sigma = σc/σm must lie from 0 to inf and differ from 1, not {excerpt(sigma)}")
    else:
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
    if (lam is None) == (sigma is None) or _is_infinite(given) or isinstance(given, int | Fraction):
        return read_contrast(lam, sigma)
    if isinstance(given, ComplexFraction) and sigma is None:
        return given
    formula = parse_value(text := as_text(given, name), name)
    if formula.rational is not None:
        return read_contrast(*((text, None) if sigma is None else (None, text)))
    with precision(_LOSSY_DIGITS, "mpmath") as ar:
        value = evaluate(formula, ar)
        if not value.imag:
            real = _shortest(exact(value.real))
            return read_contrast(*((real, None) if sigma is None else (None, real)))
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
    short = x.limit_denominator(10 ** (_LOSSY_DIGITS // 4))
    return short if abs(short - x) * 10 ** (_LOSSY_DIGITS - 50) <= max(abs(x), 1) else x


def _is_infinite(ratio: Any) -> bool:
    return not isinstance(ratio, int) and str(ratio).strip().lower().lstrip("+") in ("inf", "infinity", "oo", "∞")
