"""Limits of tensors on domains that close in on a shape."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, Array
from faberkit.extrapolation.exponents import level_exponents
from faberkit.extrapolation.limit import extrapolate, power_rules
from faberkit.forward.section_limits import wedges

_MARGIN = 2  # the steps span a shorter range than sections do


def limit_at_zero(values: Sequence[Array]) -> tuple[Array, float]:
    """An analytic function at 0, from float64 values at steps that halve; and its error, twice the last change.

    >>> limit, error = limit_at_zero([np.array(1 + h + h**2) for h in (1, 0.5, 0.25, 0.125)])
    >>> round(float(limit), 9), error < 1e-9
    (1.0, True)
    """
    column, before = np.array(values), values[-1]
    for p in range(1, len(values)):
        before, column = column[-1], (2**p * column[1:] - column[:-1]) / (2**p - 1)
    return column[-1], 2 * float(np.abs(column[-1] - before).max())


def limit_at_corners(
    values: Sequence[Array], sizes: Sequence[int], curve: Any, lam: float, order: int
) -> tuple[Array, float]:
    """The limit of float64 tensors on the level curves ε = 1/size of a shape with corners, and its error."""
    terms, ns = np.array(values), np.array(sizes)
    rules = power_rules(DOUBLE, ns, level_exponents(DOUBLE, wedges(DOUBLE, curve), lam), order, False)
    found = extrapolate(DOUBLE, ns, terms.reshape(len(ns), -1), rules)
    return found.values.reshape(terms.shape[1:]), _MARGIN * 10**found.error
