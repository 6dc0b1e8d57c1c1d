"""The contrast, as λ = (σc + σm) / (2(σc − σm)) or as the ratio σ = σc/σm."""

from fractions import Fraction
from typing import Any

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.shapes.parser import parse_rational

HALF = Fraction(1, 2)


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
    elif not isinstance(sigma, int) and str(sigma).strip().lower().lstrip("+") in ("inf", "infinity", "oo", "∞"):
        value = HALF
    elif (ratio := parse_rational(sigma, "sigma")) < 0 or ratio == 1:
        raise InputError(f"sigma = σc/σm must lie from 0 to inf and differ from 1, not {excerpt(sigma)}")
    else:
        value = lambda_of(ratio)
    if not HALF <= abs(value) <= 10**limits.CONTRAST_EXPONENT:
        given = excerpt(lam) if sigma is None else f"that of sigma = {excerpt(sigma)}"
        raise InputError(f"lambda must satisfy 1/2 ≤ |λ| ≤ 1e{limits.CONTRAST_EXPONENT}, not {given}")
    return value
