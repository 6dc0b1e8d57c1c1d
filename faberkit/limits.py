"""The stated limits of size. Input past one of them is refused before any work starts."""

import os
from collections.abc import Iterable
from itertools import islice
from numbers import Integral
from typing import Any

from faberkit.errors import InputError, excerpt

ORDER = 200
REAL_ORDER = 20
REFINE_ORDER = 30
VERTICES = 16  # of a polygon that is recovered
DIGITS = 1000
GUARD_DIGITS = 5000
FORMULA_LENGTH = 100_000
NESTING = 50
EXPONENT = 1000  # numbers lie between 1e-1000 and 1e1000
CONTRAST_EXPONENT = 100  # |λ| ≤ 1e100
NEAREST_RESONANCE = 1e-12  # from λ to the spectrum: any nearer, and a float64 solve gains too little to refine
MAP_DEGREE = 200
NODES = 4096  # on a smooth curve
PANEL_NODES = 8192  # on a curve with corners
CORNERS = 200
CORNER_DIGITS = 120
SHARPEST_DEGREES = 1
FINEST_FEATURE = 1e-10  # of a curve with corners, relative to its size
BODIES = 64  # in one scene, whose curves share the limits of PANEL_NODES and CORNERS
SMALLEST_BODY = 1e-6  # of a scene, relative to its size
NARROWEST_GAP = 1e-8  # between two curves, relative to the larger
SECTION = 512
POINTS = 10_000
CASES = 100_000  # in a sweep
TRIALS = 1_000_000  # in a hunt on one claim
SWEEP_ENTRIES = 2_000_000
TERMS = 300_000  # in one symbolic result
CELLS = 1_000_000  # in one table or matrix
TABLE_DIGITS = 100_000_000  # in all the cells of a table, with their exponents written out
VARIABLES = 10_000  # in one .mat or .npz file
SENSORS = 1000  # sources, and receivers
FORMULA_TERMS = 50_000  # in one printed formula
FILE_BYTES = 200_000_000


class Unasked(int):
    """A number of digits that is a default, and not a demand. A fitted outline then gives what its points know."""


DEFAULT_DIGITS: int = Unasked(30)


def whole_number(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        shown = "a huge number" if isinstance(value, int) and abs(value) > 10**60 else excerpt(value)
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {shown}")
    return int(value)


def listed(values: Any, what: str) -> list[Any]:
    """One value, or several, as a list that is not empty."""
    if isinstance(values, str | os.PathLike) or not isinstance(values, Iterable):
        return [values]
    several = list(islice(values, CASES + 1))
    if not several:
        raise InputError(f"the number of {what} is 0: give at least one")
    whole_number(f"the number of {what}", len(several), 1, CASES)
    return several


def order(value: object, least: int = 1) -> int:
    return whole_number("the order", value, least, ORDER)


class Usual(int):
    """A default, which can be told from the same number when it is asked for."""


USUAL_DIGITS = Usual(50)  # of `verify`


def digits(value: object) -> int:
    return whole_number("digits", value, 1, DIGITS)


def seed(value: object) -> int:
    return whole_number("the seed", value, 0, 2**64)
