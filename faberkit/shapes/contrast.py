"""The contrast, as λ = (σc + σm) / (2(σc − σm)) or as the ratio σ = σc/σm."""

import math
import re
from contextlib import suppress
from fractions import Fraction
from functools import partial, reduce
from typing import Any, TypeAlias

from faberkit import limits
from faberkit.arithmetic import precision
from faberkit.arithmetic.logs import log10_fraction
from faberkit.arithmetic.numbers import ComplexFraction, Irrational, as_text, exact, read_complex
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import OPERATORS, Expression, evaluate, number
from faberkit.shapes.parser import parse_value

Contrast: TypeAlias = Fraction | ComplexFraction

HALF = Fraction(1, 2)
_KEPT_DIGITS = limits.DIGITS + 2 * limits.CONTRAST_EXPONENT  # of a contrast that is not rational
_SPARE_DIGITS = 50  # for the rounding errors of a formula
_WORKING_DIGITS = _KEPT_DIGITS + 2 * limits.EXPONENT + _SPARE_DIGITS  # a formula may cancel from 1e1000 to 1e-1000
_SHORT = 10 ** (_KEPT_DIGITS // 4)  # the largest denominator that is recognised from so many digits
_PLAIN_COMPLEX = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,30})? ?[+-] ?[0-9]{1,20}(\.[0-9]{1,30})?[ij]")
_EXACT_LENGTH = 200  # characters: the fractions of such a formula stay small


class Contrasts(tuple[Contrast, ...]):
    """One λ for each curve of a scene. Where one number is asked about, the most telling of them answers."""

    @property
    def imag(self) -> Fraction:
        return max((Fraction(lam.imag) for lam in self), key=abs)

    def __abs__(self) -> float:
        """That of the strongest contrast."""
        return min(abs(complex(lam)) for lam in self)

    def __neg__(self) -> "Contrasts":
        """Those of the reciprocal conductivities."""
        return Contrasts(-lam for lam in self)


AnyContrast: TypeAlias = Contrast | Contrasts


def lambda_of(sigma: Any) -> Any:
    """λ, from the ratio σc/σm."""
    return (sigma + 1) / (2 * (sigma - 1))


def sigma_of(lam: Any) -> Any:
    """The ratio σc/σm, from λ."""
    return (2 * lam + 1) / (2 * lam - 1)


def read_contrast(lam: Any = None, sigma: Any = None) -> Fraction:
    """The paper's λ, which is real with |λ| ≥ ½, from one of its two spellings: exactly, or as an `Irrational`.

    >>> read_contrast(sigma="0.8"), read_contrast(sigma="inf")
    (Fraction(-9, 2), Fraction(1, 2))
    >>> read_contrast("sqrt(2)"), round(float(read_contrast(sigma="pi")), 6)
    (sqrt(2), 0.966942)
    """
    value = _real_contrast(lam, sigma)
    if sigma is not None and abs(value) < HALF:
        raise InputError(f"sigma = σc/σm must lie from 0 to inf and differ from 1, not {excerpt(sigma)}")
    if not HALF <= abs(value) <= 10**limits.CONTRAST_EXPONENT:
        given = _quoted(lam, sigma)
        raise InputError(f"lambda must satisfy 1/2 ≤ |λ| ≤ 1e{limits.CONTRAST_EXPONENT}, not {given}")
    return value


def read_any_contrast(lam: Any = None, sigma: Any = None) -> Contrast:
    """Any real or complex λ. A loss makes it complex, and |λ| < ½ says that Re σ < 0, as in a metal.

    >>> print(read_any_contrast(sigma="2 + i"), read_any_contrast(sigma=-3))
    1 - 0.5*i 1/4
    """
    name, given = ("lambda", lam) if sigma is None else ("sigma", sigma)
    value: Contrast
    if (lam is None) == (sigma is None) or _infinity(given) or isinstance(given, int | Fraction):
        value = _real_contrast(lam, sigma)
    else:
        found = given if isinstance(given, ComplexFraction) else _complex(as_text(given, name), name)
        if found.imag:
            value = found if sigma is None else lambda_of(found)
        else:
            text = found.real if isinstance(given, ComplexFraction) else as_text(given, name)
            value = _real_contrast(*((text, None) if sigma is None else (None, text)))
    if value.real**2 + value.imag**2 > 100**limits.CONTRAST_EXPONENT:
        raise InputError(f"lambda must satisfy |λ| ≤ 1e{limits.CONTRAST_EXPONENT}, not {_quoted(lam, sigma)}")
    return value


def read_conductivity(sigma: Any) -> Contrast | None:
    """The λ of a conductivity against the background's, or None if the two are equal."""
    if isinstance(sigma, bool) or sigma is None:
        raise InputError(f"sigma must be a number or a formula in quotes, not {sigma}")
    if isinstance(sigma, int | Fraction):
        return None if sigma == 1 else read_any_contrast(sigma=sigma)
    text = "inf" if _infinity(sigma) > 0 else as_text(sigma, "sigma")
    if not _infinity(text) and _complex(text, "sigma") == ComplexFraction(Fraction(1), Fraction(0)):
        return None
    return read_any_contrast(sigma=text)


def relative_contrast(inner: Contrast | None, outer: Contrast | None) -> Contrast | None:
    """The λ between two materials, from that of each against the background. None stands for no contrast.

    >>> print(relative_contrast(read_conductivity("11/4"), read_conductivity("3/4")), lambda_of(Fraction(11, 3)))
    7/8 7/8
    """
    if inner == outer:
        return None
    if inner is None or outer is None:
        return inner if outer is None else -outer
    a, b = (ComplexFraction(Fraction(lam.real), Fraction(lam.imag)) for lam in (inner, outer))
    found = (a * b - Fraction(1, 4)) / (b - a)
    return found if found.imag else found.real


def is_plasmonic(lam: Any) -> bool:
    """Whether |λ| < ½, the disk that holds every spectrum."""
    return bool(4 * (lam.real**2 + lam.imag**2) < 1)


def _quoted(lam: Any, sigma: Any) -> str:
    return excerpt(lam) if sigma is None else f"that of sigma = {excerpt(sigma)}"


def _real_contrast(lam: Any, sigma: Any) -> Fraction:
    if (lam is None) == (sigma is None):
        raise InputError("give the contrast once: either lambda or sigma (σc/σm)")
    if sigma is None:
        return _real(lam, "lambda")
    if _infinity(sigma) > 0:
        return HALF
    ratio = None if _infinity(sigma) else _real(sigma, "sigma")
    if ratio is None or ratio == 1:
        raise InputError(f"sigma = σc/σm must be finite or inf, and differ from 1, not {excerpt(sigma)}")
    value: Fraction = lambda_of(ratio)
    return _irrational(value, lambda_of(as_sympy(ratio))) if isinstance(ratio, Irrational) else value


def exact_complex(text: str, name: str = "the contrast") -> ComplexFraction | None:
    """The value of a short formula of rationals and i; None for any other."""
    if _PLAIN_COMPLEX.fullmatch(text):  # a sweep has hundreds of these, and the parser is slower than their solves
        return ComplexFraction(*read_complex(text))
    if len(text) <= _EXACT_LENGTH:
        formula = parse_value(text, name)
        with suppress(KeyError, ZeroDivisionError):  # another constant or a function; or an error to report later
            found: ComplexFraction = formula.fold(_exact_leaf, lambda node, args: reduce(OPERATORS[node.head], args))
            return found
    return None


def _complex(text: str, name: str) -> ComplexFraction:
    """Exactly, or to the digits that are kept."""
    found = exact_complex(text, name)
    if found is not None:
        return found
    formula = parse_value(text, name)
    with precision(_KEPT_DIGITS, "mpmath") as ar:
        value = evaluate(formula, ar)
    return ComplexFraction(_shortest(exact(value.real)), _shortest(exact(value.imag)))


def _exact_leaf(leaf: Fraction | str) -> ComplexFraction:
    zero = Fraction(0)
    return {"i": ComplexFraction(zero, zero + 1)}[leaf] if isinstance(leaf, str) else ComplexFraction(leaf, zero)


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
