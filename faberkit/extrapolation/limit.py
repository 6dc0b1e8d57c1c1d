"""The limit of a sequence of sections, and its error.

Each rule of extrapolation is applied to all the sizes, and again as if they had ended earlier. How far its answer moves
is the measure of its error, and the rule that moves least is taken.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Scalar
from faberkit.extrapolation.weights import leja_order, recurrence_weights, richardson_weights

# These are empirical, and set how many digits are reached. The error that is reported does not rest on them.
_RATIOS = (1.5, 4)  # the term of power p is taken to have the size (ratio·order/size)^p
_PLAIN_WINDOWS = ((0.3, 0), (0.55, 0))  # where the fit starts, as a share of the longest size; and its taper
_SMOOTH_WINDOWS = ((0.1, 16), (0.22, 8))  # for errors that oscillate
_MOST_TERMS, _MOST_FLOAT_TERMS = 44, 12

# These set the error. They were chosen on the gallery, and tests/benchmarks/test_limit_errors.py validates them.
_EARLIER = (0.9, 0.8)  # the shares of the longest size at which the rule is applied again
_EARLIER_GEOMETRIC = (0.95, 0.9)
_MARGIN = 4  # an error that falls like 1/size moves by a quarter of itself, so even one that no rule expects is covered
_SLOWEST_POWER = 1.0  # at which an error is taken to fall, on a smooth curve


@dataclass(frozen=True)
class Rule:
    """Weights for the first so many sections. Once k terms are removed, the error falls like size^−rates[k]."""

    weights: Callable[[int], Array]
    rates: Sequence[float]
    earlier: Sequence[float]


@dataclass(frozen=True)
class Extrapolated:
    values: Array
    errors: Array  # log10, for each entry
    weights: Array  # of the sections
    removed: int  # terms of the error

    @property
    def error(self) -> float:
        return float(self.errors.max())


def _most_terms(ar: Arithmetic) -> int:
    return _MOST_FLOAT_TERMS if ar is DOUBLE else min(_MOST_TERMS, ar.digits)


def power_rules(ar: Arithmetic, sizes: Array, powers: Sequence[Scalar], order: int, wavering: bool) -> Iterator[Rule]:
    """For errors with these known powers of the size, in entries up to this order."""

    def weights(chosen: Sequence[Scalar], share: float, taper: int, count: int) -> Array:
        first = int(np.searchsorted(sizes, share * sizes[count - 1]))
        found = richardson_weights(ar, sizes[first:count], chosen, taper)
        return np.hstack([ar.zeros(len(found), first), found])

    for ratio in _RATIOS:
        chosen = leja_order(ar, powers, min(ratio * order / sizes[-1], 0.5), _most_terms(ar))
        left = [
            [complex(p).real for p in powers if all(p is not q for q in chosen[:k])] for k in range(len(chosen) + 1)
        ]
        for share, taper in _SMOOTH_WINDOWS if wavering else _PLAIN_WINDOWS:
            yield Rule(partial(weights, chosen, share, taper), [min(rest) for rest in left], _EARLIER)


def geometric_rules(ar: Arithmetic, terms: Array) -> Iterator[Rule]:
    """For errors that fall geometrically. Where they fall slowly, sections that lie far apart show more."""
    most = _most_terms(ar)

    def weights(stride: int, count: int) -> Array:
        used = np.arange(count)[::-stride][::-1]
        found = recurrence_weights(ar, terms[used], most)
        spread = ar.zeros(len(found), count)
        spread[:, used] = found
        return spread

    for stride in {1, max(len(terms) // (2 * most), 1)}:
        yield Rule(partial(weights, stride), [_SLOWEST_POWER] * most, _EARLIER_GEOMETRIC)


def _apply(ar: Arithmetic, rule: Rule, sizes: Array, terms: Array) -> Extrapolated:
    counts = [len(sizes)]
    for share in rule.earlier:
        counts.append(max(1, min(int(np.searchsorted(sizes, share * sizes[-1], "right")), counts[-1] - 1)))
    weights = [rule.weights(count) for count in counts]
    usable = min(map(len, weights))
    tails = ar.settle(terms - terms[-1])
    limits = [ar.dot(w[:usable], tails[: w.shape[1]]) for w in weights]
    moved = np.maximum(*(ar.log10_abs(limits[0] - earlier) for earlier in limits[1:]))
    # An error c/size^p moves by (size/earlier size)^p − 1 times itself.
    growth = (sizes[-1] / sizes[counts[-1] - 1]) ** np.array(rule.rates[:usable]) - 1
    errors = moved + np.log10(_MARGIN / np.minimum(growth, 1))[:, None]
    # It may also stand still by chance, at a turning point. One term more then moves it.
    errors[:-1] = np.maximum(errors[:-1], ar.log10_abs(np.diff(limits[0], axis=0)))
    rounding = np.log10(np.abs(ar.floats(weights[0][:usable])).sum(axis=1)) + ar.log10_abs(terms[-1]).max() - ar.digits
    errors = np.maximum(errors, rounding[:, None])
    worst = errors.max(axis=1)
    k = int(worst[: max(usable - 1, 1)].argmin())
    return Extrapolated(ar.settle(limits[0][k] + terms[-1]), errors[k], weights[0][k], k)


def extrapolate(ar: Arithmetic, sizes: Array, terms: Array, rules: Iterator[Rule]) -> Extrapolated:
    """`terms` has a row of numbers for each size. With fewer than three sizes, the error is infinite."""
    if len(sizes) < 3:
        return Extrapolated(terms[-1], np.full(terms.shape[1], math.inf), ar.array(np.eye(len(sizes))[-1]), 0)
    with np.errstate(all="ignore"):
        return min((_apply(ar, rule, sizes, terms) for rule in rules), key=lambda found: found.error)
