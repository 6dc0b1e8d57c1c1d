"""Radii that still hold once the numbers are written down: each grows by the rounding of its own midpoint."""

import math
from fractions import Fraction
from typing import Any

from faberkit.arithmetic.numbers import decimal, exact, read_complex


def rounded_up(x: Fraction) -> str:
    """A bound x ≥ 0, to two or three digits.

    >>> rounded_up(Fraction(1, 3000))
    '0.00034'
    """
    if not x:
        return "0"
    place = math.floor(math.log10(x.numerator) - math.log10(x.denominator)) - 1
    return outward(x, place, math.ceil)


def outward(x: Fraction, place: int, direction: Any) -> str:
    """x rounded to a multiple of 10^place, by `math.floor` or `math.ceil`."""
    unit = Fraction(10) ** place
    return decimal(direction(x / unit) * unit, place)


def covering(written: str | list[str], midpoint: Any, radius: Any) -> str:
    """The radius of a disk about the written number, one text or a pair, that holds the disk about `midpoint`."""
    real, imag = read_complex(written) if isinstance(written, str) else (read_complex(part)[0] for part in written)
    return rounded_up(exact(radius) + abs(real - exact(midpoint.real)) + abs(imag - exact(midpoint.imag)))


def covering_matrix(written: list[list[Any]], midpoints: Any, radii: Any) -> list[list[str]]:
    return [[covering(x, midpoints[m, n], radii[m, n]) for n, x in enumerate(row)] for m, row in enumerate(written)]
