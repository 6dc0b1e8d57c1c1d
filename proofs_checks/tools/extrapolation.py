"""Limits that are approached slowly, each with an error estimate from its own terms."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from faberkit.theory import (
    Array,
)

_STEP = 2**0.25  # between the sizes at which means are taken
_MOST_POWERS = 3  # each takes one more mean, and so reaches back to shorter sections
_MEANS = _MOST_POWERS + 4  # three limits, each from two more means than there are powers
_SCATTER_MARGIN = 3  # two steps show a third of an error that falls like size^−0.83; what is left falls faster
_HALVING_MARGIN = 4  # an error like size^−1/2 is 1/(√2 − 1) = 2.4 times its change since half the size


class Limit(NamedTuple):
    value: Array
    error: float  # in the largest entry
    powers: int = 0  # of the size or the step, that were removed


def first_size(last: int) -> int:
    """The shortest section that `algebraic_limit` reads."""
    return math.floor(last / _STEP ** (_MEANS - 1) / 2)


def _largest(x: Array) -> float:
    return float(np.abs(x).max())


def _mean(terms: Array, sizes: Array, end: float) -> Array:
    """A smooth mean from end/2 to end. It keeps powers of the size, and damps the beats between two corners."""
    weights = np.sin(np.pi * np.clip((2 * sizes + 1) / end - 1, 0, 1)) ** 4
    return weights @ terms / weights.sum()


def _without_powers(means: Array) -> Array:
    """Minimal polynomial extrapolation: k + 2 means at sizes in one ratio remove k unknown powers."""
    steps = np.diff(np.hstack([means.real, means.imag]), axis=0).T
    weights = np.append(1, np.linalg.lstsq(steps[:, 1:], -steps[:, 0], rcond=None)[0])
    return weights @ means[:-1] / weights.sum()


def last_term(terms: Array, last: int) -> Limit:
    """No extrapolation. The error covers any rate down to 1/√size."""
    return Limit(terms[-1], _HALVING_MARGIN * _largest(terms[-1 - last // 2 :] - terms[-1]))


def algebraic_limit(terms: Array, last: int) -> Limit:
    """Of a row of numbers for each size from `first_size(last)` to `last`, whose errors are unknown powers of it.

    The extrapolation is repeated from two earlier stretches. Where the rate is steady the means close in on
    the limit, the three agree, and their scatter is the error. Where it is not, the last term is returned.
    """
    sizes = np.arange(first_size(last), last + 1)
    means = np.array([_mean(terms, sizes, last / _STEP**k) for k in range(_MEANS)])
    found = [last_term(terms, last)]
    for powers in range(1, _MOST_POWERS + 1):
        with np.errstate(all="ignore"):
            limits = np.array([_without_powers(means[k : k + powers + 2]) for k in range(3)])
        if np.isfinite(limits).all() and (np.diff(np.abs(means - limits[0]).max(axis=1)) > 0).all():
            found.append(Limit(limits[0], _SCATTER_MARGIN * _largest(limits - limits[0]), powers))
    return min(found, key=lambda limit: limit.error)


def richardson(terms: Sequence[Array]) -> Limit:
    """An analytic function at 0, from its values at steps that halve. The error is twice the last change."""
    column, before = np.array(terms), terms[-1]
    for k in range(1, len(terms)):
        before, column = column[-1], (2**k * column[1:] - column[:-1]) / (2**k - 1)
    return Limit(column[0], 2 * _largest(column[0] - before), len(terms) - 1)


def exponent(x: Sequence[float], y: Sequence[float] | Array) -> float:
    """p, if |y| goes like x^p between the last two points."""
    with np.errstate(all="ignore"):
        return float(np.log(np.abs(y[-1]) / np.abs(y[-2])) / math.log(x[-1] / x[-2]))
