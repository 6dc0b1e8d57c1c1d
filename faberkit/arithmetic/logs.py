"""Sizes kept as their log10, since 1e-500 is no float."""

import math
from fractions import Fraction
from typing import Any

import numpy as np


def log10(x: Any) -> Any:
    """log10|x|, with −inf for zero."""
    with np.errstate(divide="ignore"):
        return np.log10(np.abs(x))


def log_sum(*logs: Any) -> Any:
    """log10 of a sum, from the log10 of its terms.

    >>> float(log_sum(-500, -500).round(3)), float(log_sum())
    (-499.699, -inf)
    """
    return np.logaddexp.reduce(np.array(np.broadcast_arrays(*logs)) * math.log(10)) / math.log(10)


def log10_fraction(x: Fraction) -> float:
    """log10|x| of a nonzero fraction of any size.

    >>> round(log10_fraction(Fraction(-1, 10**500)))
    -500
    """
    return math.log10(abs(x.numerator)) - math.log10(x.denominator)


def power(log: float) -> str:
    """10^log to two digits, however small.

    >>> power(-500.3), power(-4.001)
    ('5.0e-501', '1.0e-4')
    """
    if math.isinf(log):
        return "0" if log < 0 else "inf"
    mantissa, exponent = f"{10 ** (log % 1):.1e}".split("e")
    return f"{mantissa}e{int(log // 1) + int(exponent)}"
