"""Reading decimal text exactly, and writing only the digits that are right."""

import math
import re
import unicodedata
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import Any

import mpmath
from mpmath import libmp

from faberkit import limits
from faberkit.errors import InputError, PrecisionWarning, excerpt

LONGEST_NUMBER = 50_000  # characters: room for the guard digits of a far-off shape
_WIDEST_EXPONENT = 2 * limits.ORDER * limits.EXPONENT  # an entry grows like a length to twice the order

# Fortran writes 1.0D-3; Mathematica writes 0.25`30 and 1.5*^-3.
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:``?[\d.]*)?(?:(?:[ed]|\*\^)[+-]?\d+)?"
_TERM = re.compile(
    rf"(?P<signs>[+-]{{0,2}})(?:(?P<before>[ij])\*?)?"
    rf"(?:(?P<top>{_DECIMAL})(?:/(?P<bottom>{_DECIMAL}))?)?(?P<after>\*?[ij])?"
)


@dataclass(frozen=True)
class ComplexFraction:
    """An exact complex number, which any arithmetic can read."""

    real: Fraction
    imag: Fraction

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __abs__(self) -> float:
        return abs(complex(self))

    def __add__(self, other: "ComplexFraction | Fraction | int") -> "ComplexFraction":
        return ComplexFraction(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: "ComplexFraction | Fraction | int") -> "ComplexFraction":
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return ComplexFraction(a * c - b * d, a * d + b * c)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "ComplexFraction":
        return self * -1

    def __sub__(self, other: "ComplexFraction | Fraction | int") -> "ComplexFraction":
        return self + other * -1

    def __truediv__(self, other: "ComplexFraction | Fraction | int") -> "ComplexFraction":
        square = Fraction(other.real**2 + other.imag**2)
        return self * ComplexFraction(other.real / square, -other.imag / square)

    def conjugate(self) -> "ComplexFraction":
        return ComplexFraction(self.real, -self.imag)

    def __str__(self) -> str:
        real, imag = self.texts()
        return f"{real} {'-' if self.imag < 0 else '+'} {imag.lstrip('-')}*i"

    def texts(self, digits: int = 60) -> list[str]:
        """The two parts: exactly if they are short, or else to so many digits."""
        place = math.floor(math.log10(abs(self))) - digits
        return [fraction_text(x) if x.denominator < 10**digits else decimal(x, place) for x in (self.real, self.imag)]


class Irrational(Fraction):
    """A real constant such as √2. As a fraction it is rounded, far past any digit that can be asked for.

    It prints as its `text`. `value(ar)` evaluates that afresh, so that a ball holds the constant itself.
    """

    text: str
    value: Callable[[Any], Any]

    def __new__(cls, rounded: Fraction, text: str, value: Callable[[Any], Any]) -> "Irrational":
        self = super().__new__(cls, rounded)
        self.text, self.value = text, value
        return self

    @classmethod
    def from_float(cls, f: Any) -> Any:
        """Fraction compares itself with a float through this."""
        return Fraction.from_float(f)

    def __reduce__(self) -> tuple[Any, ...]:
        return Irrational, (Fraction(self), self.text, self.value)

    def __copy__(self) -> "Irrational":
        return self

    def __deepcopy__(self, memo: Any) -> "Irrational":
        return self

    def __str__(self) -> str:
        return self.text

    __repr__ = __str__


def plain(text: str) -> str:
    """Text as typed or pasted, with the minus signs and spaces of word processors made ordinary."""
    return unicodedata.normalize("NFKC", text).translate({0x2212: "-", 0x2013: "-", 0xFEFF: "", 0x200B: ""})


def read_decimal(text: str, widest_exponent: int = limits.EXPONENT) -> Fraction:
    """An unsigned decimal, exactly."""
    mantissa, _, exponent = re.sub(r"`[`\d.]*", "", text.lower()).replace("*^", "e").replace("d", "e").partition("e")
    if len(exponent) > 12 or abs(int(exponent or 0)) > widest_exponent:
        raise InputError(f"the number {excerpt(text)} is out of range: exponents go up to ±{widest_exponent}")
    return Fraction(Decimal(mantissa)) * Fraction(10) ** int(exponent or 0)


def read_complex(text: str) -> tuple[Fraction, Fraction]:
    """The real and imaginary parts of a number as any common program writes it, exactly.

    >>> read_complex("(1+-2j)"), read_complex("1.5*^-3")[0]
    ((Fraction(1, 1), Fraction(-2, 1)), Fraction(3, 2000))
    """
    if len(text) > LONGEST_NUMBER:
        raise InputError(f"a number may have at most {LONGEST_NUMBER} characters")
    rest = plain(text).strip().lower()
    if rest.startswith("(") and rest.endswith(")"):
        rest = rest[1:-1]
    rest = re.sub(r" (?!\d)|(?<![\d.]) ", "", " ".join(rest.split()))  # "1 000" stays ambiguous
    parts: dict[bool, Fraction] = {}
    while rest or not parts:
        term = _TERM.match(rest)
        assert term is not None  # every part of it is optional
        imaginary = bool(term["before"] or term["after"])
        empty, twice = not (term["top"] or imaginary), term["before"] and term["after"]
        if empty or twice or imaginary in parts or (parts and not term["signs"]):
            hint = "; write the decimal comma as a point" if re.search(r"\d,\d", rest + text) else ""
            raise InputError(f"{excerpt(text)} is not a number{hint}")
        top, bottom = (read_decimal(term[part] or "1", _WIDEST_EXPONENT) for part in ("top", "bottom"))
        if not bottom:
            raise InputError(f"{excerpt(text)} divides by zero")
        parts[imaginary] = (-1) ** term["signs"].count("-") * top / bottom
        rest = rest[term.end() :]
    return parts.get(False, Fraction(0)), parts.get(True, Fraction(0))


def as_text(value: Any, name: str) -> str:
    """A number from a Python caller, as text that means exactly what the caller most likely meant."""
    if isinstance(value, str):
        return value
    if isinstance(value, complex) or (hasattr(value, "_mpc_") and not hasattr(value, "is_number")):
        return f"({as_text(value.real, name)}) + ({as_text(value.imag, name)})*i"
    if isinstance(value, float) or (getattr(value, "dtype", None) is not None and value.dtype.kind == "f"):
        if math.isfinite(value) and Fraction(str(value)) != Fraction(float(value)):
            _warn_of_float(name, str(value))
    elif hasattr(value, "_mpf_") and not getattr(value, "is_Rational", False) and mpmath.isfinite(value):
        raw = value._mpf_
        if not 40 < raw[3] <= 53:  # only a mantissa of float64's length is likely to be a rounded decimal
            return str(exact(value))
        text = repr(libmp.to_float(raw))
        _warn_of_float(name, text)
        return text
    return str(value)


def _warn_of_float(name: str, text: str) -> None:
    warnings.warn(
        f'{name} = {text} is a binary float with 16 digits. It is read as the exact decimal; write "{text}", '
        "in quotes, to say so",
        PrecisionWarning,
        stacklevel=5,
    )


def log10_abs(x: Any) -> float:
    """log10|x| of an mpmath number of any size: −inf for zero, +inf if it is not finite."""
    sizes = [-math.inf]
    for _, mantissa, exponent, _ in getattr(x, "_mpc_", None) or (x._mpf_,):
        if mantissa:
            sizes.append(math.log10(int(mantissa)) + int(exponent) * math.log10(2))
        elif exponent:
            return math.inf
    if len(sizes) < 3:
        return sizes[-1]
    return max(sizes) + math.log10(1 + 100 ** -abs(sizes[1] - sizes[2])) / 2


def exact(x: Any) -> Fraction:
    """A real mpmath number as a fraction."""
    return Fraction(*map(int, libmp.to_rational(x._mpf_)))


def decimal(x: Any, place: int) -> str:
    """A real number rounded to a multiple of 10^place. What lies below that place is not shown.

    >>> decimal(Fraction(2, 3), -4), decimal(Fraction(1, 10**9), -4), decimal(Fraction(123456), 3)
    ('0.6667', '0', '1.23e+5')
    """
    count = round((x if isinstance(x, Fraction) else exact(x)) / Fraction(10) ** place)
    sign, digits, _ = Decimal(count).as_tuple()
    return str(Decimal((sign, digits, place))).lower() if count else "0"


def shown_place(log_scale: float, digits: int) -> int:
    """The last decimal place to show: a number is within one unit there."""
    return math.ceil(log_scale - 1e-9) - digits


def outward(x: Fraction, place: int, direction: Any) -> str:
    """x rounded to a multiple of 10^place, by `math.floor` or `math.ceil`."""
    unit = Fraction(10) ** place
    return decimal(direction(x / unit) * unit, place)


def rounded_up(x: Any) -> str:
    """An error or a bound x ≥ 0, to two digits.

    >>> rounded_up(Fraction(1, 3000)), rounded_up(Fraction(10**30 + 1, 10**530))
    ('3.4e-4', '1.1e-500')
    """
    if not x or x == math.inf:
        return "inf" if x else "0"
    bound = x if isinstance(x, Fraction) else exact(x)
    upward = Context(prec=2, rounding=ROUND_CEILING)
    return f"{upward.divide(bound.numerator, bound.denominator):.1e}".replace("+", "")


def significant(x: Any, digits: int) -> str:
    """A real mpmath number to so many significant digits."""
    return decimal(x, math.floor(log10_abs(x)) + 1 - digits) if x else "0"


def fraction_text(x: Fraction | ComplexFraction) -> str:
    """A fraction as a decimal if it has one that ends, and otherwise as p/q."""
    if isinstance(x, ComplexFraction | Irrational):
        return str(x)
    places = x.denominator.bit_length()
    if 10**places % x.denominator:
        return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}"
    return trimmed(format(Decimal(decimal(x, -places)), "f"))


def trimmed(text: str) -> str:
    """A decimal that has no exponent, without the zeros that end its fraction."""
    return text.rstrip("0").rstrip(".") if "." in text else text


def complex_text(x: Any, place: int) -> str:
    """A complex mpmath number rounded to a multiple of 10^place, for people."""
    real, imag = decimal(x.real, place), decimal(x.imag, place)
    if imag == "0":
        return real
    return f"{imag}i" if real == "0" else f"{real} {'-' if imag[0] == '-' else '+'} {imag.lstrip('-')}i"
