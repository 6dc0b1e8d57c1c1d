"""One cell of a table: its exact value, and how many digits it shows."""

import re
from fractions import Fraction
from typing import NamedTuple

from faberkit.arithmetic.numbers import LONGEST_NUMBER, plain, read_complex
from faberkit.errors import InputError, excerpt

_PLAIN = re.compile(r"([+-]?)([0-9]{1,900})(?:\.([0-9]{0,900}))?(?:[eE]([+-]?[0-9]{1,3}))?")
_MANTISSA = re.compile(r"(?=\.?\d)(\d*)\.?(\d*)(?:`[`\d.]*)?(?:(?:[ed]|\*\^)([+-]?\d+))?")
_PAIR = re.compile(r"\(([^,()]+),([^,()]+)\)")  # Octave, Fortran and C++ write (re,im)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([,.'’\xa0\u202f])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d*)?")
_MISSING = re.compile(
    r"(?:.*[\W\d])?(?:nan|inf)[ij]?(?:\W.*)?|[+-]?(?:infinity|∞)|n/?a|null|none|missing|indeterminate"
    r"|#[\w/]+[!?]|#n/a|#+|[-–—?.]+",
    re.IGNORECASE,
)
_WRAPPED = re.compile(r"(?:(?:np|numpy)\.(?:float|complex|u?int)\d+|mpf|Decimal)\(['\"]?([^()'\"]*)['\"]?\)")  # by repr
_NUMERAL = re.compile(r"\W{0,3}\d")
_NUMBER_LIKE = re.compile(r"(?=.*[\dij])[-+\d.,eEdDijIJ*^`/()\s'’]+")


class Cell(NamedTuple):
    """real + i·imag, as written: with `digits` significant digits, of which the last stands for 10^place."""

    real: Fraction
    imag: Fraction
    digits: int
    place: int

    def shifted(self, places: int) -> "Cell":
        """Times a power of ten."""
        factor = Fraction(10) ** places
        return Cell(self.real * factor, self.imag * factor, self.digits, self.place + places)


def read_cell(text: str, decimal_comma: bool = False) -> Cell:
    """A number as any common program writes it, exactly.

    >>> read_cell("1.50D-3")
    Cell(real=Fraction(3, 2000), imag=Fraction(0, 1), digits=3, place=-5)
    >>> read_cell("1 - 2,5i", decimal_comma=True).imag
    Fraction(-5, 2)
    """
    found = _PLAIN.fullmatch(text)
    if found:
        sign, whole, decimals, exponent = found.groups("")
        place, count = int(exponent or 0) - len(decimals), int(sign + whole + decimals)
        value = Fraction(count, 10**-place) if place < 0 else Fraction(count * 10**place)
        return Cell(value, Fraction(0), len((whole + decimals).lstrip("0")), place)
    if len(text) > LONGEST_NUMBER:
        raise InputError(f"a number may have at most {LONGEST_NUMBER} characters")
    text = _unwrapped(text.strip())
    if not text:
        raise InputError("the cell is empty")
    if is_missing(text):
        raise InputError(f"{excerpt(text)} is not a finite number")
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[3] or grouped[2] not in ".,"):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "").replace(",", ".")
    text = plain(text)
    pair = _PAIR.fullmatch(text)
    if pair:
        (real, stray), (imag, other) = read_complex(pair[1]), read_complex(pair[2])
        if stray or other:
            raise InputError(f"{excerpt(text)} is not a pair of real numbers")
    else:
        real, imag = read_complex(text.replace(",", ".") if decimal_comma else text)
        if re.fullmatch(r"\(\s*[\d.,]+\s*\)", text):
            raise InputError(f"{excerpt(text)} may be an accountant's negative number: write it with a sign")
        text = text.replace(",", ".")
    parts = [match.groups("") for match in _MANTISSA.finditer(text.lower())] or [("1", "", "")]
    digits, place = max((len((a + b).lstrip("0")), int(exponent or 0) - len(b)) for a, b, exponent in parts)
    return Cell(real, imag, digits, place)


def _unwrapped(text: str) -> str:
    found = _WRAPPED.fullmatch(text)
    return found[1] if found else text


def is_missing(text: str) -> bool:
    """Whether a program wrote this where it had no number."""
    return len(text) < 100 and bool(_MISSING.fullmatch(text))


def is_number(text: str) -> bool:
    """Whether the cell is made of what numbers are made of. It is quick, and `read_cell` has the last word."""
    if _PLAIN.fullmatch(text):
        return True
    text = plain(_unwrapped(text)).lower()
    separated = re.search(r"\d,\s|,[-+]|\.\d*,\d*\.|\d\s+[-+]?[\d.]+(?:e[-+]?\d+)?(?:\s|$|,)", text)
    return bool(_PAIR.fullmatch(text) or _GROUPED.fullmatch(text) or (_NUMBER_LIKE.fullmatch(text) and not separated))


def is_word(text: str) -> bool:
    """Whether the cell is a label, and no attempt at a number."""
    return bool(text) and not (_NUMERAL.match(text) or is_missing(text) or is_number(text))


def decimal_mark(text: str) -> str:
    """The point or the comma that the cell shows, if any. A question mark follows one that might part thousands."""
    text = _unwrapped(text)
    if "," in text and not _PAIR.fullmatch(text):
        mark = "," if text.rfind(",") > text.rfind(".") else "."
    elif "." in text:
        mark = "."
    else:
        return ""
    grouped = _GROUPED.fullmatch(text.replace("−", "-"))
    return mark + "?" if grouped and grouped[2] == mark else mark
