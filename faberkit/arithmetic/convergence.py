"""One routine decides that a discretisation is resolved, and "not resolved" is a legal answer.

A size is a number of nodes, or the length of a section. Errors are kept as their log10, since 1e-500 is no float.
"""

import math
import time
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar

from faberkit import progress

T = TypeVar("T")
History: TypeAlias = Sequence[tuple[int, float]]  # sizes, each with the log10 of its measured error

# These four are empirical. They set the cost of a search, and never the error that it reports.
_CLEAR_FALL = 0.5  # digits by which an error must fall to show a rate; a prediction aims as far past the goal
_STALL = 0.1  # digits: a smaller gain is none
_GROWTH = 1.5  # of the size, while no rate is known
_TRUSTED_DIGITS = 4  # a rate is extrapolated freely once it has been followed down to so many digits

_TELLING_SECONDS = 1  # a shorter step says little about the time of the next


def extrapolation(coarse: int, fine: int) -> float:
    """log10 of the factor that turns the difference of two sizes into an estimate for the finer.

    An error c/n^s has the difference d = c/n^s − c/n′^s. For s = 1 the finer error is d·n/(n′ − n); twice that
    covers every s ≥ 1/2. For geometric convergence d is the error of the *coarser* result, which is generous.
    """
    return max(0.0, math.log10(coarse / (fine - coarse))) + math.log10(2)


def rate(history: History) -> float | None:
    """Digits gained per unit of size, over the last stretch on which the error fell by a clear margin."""
    if not history:
        return None
    size, error = history[-1]
    for earlier, earlier_error in reversed(history[:-1]):
        if math.isfinite(error) and error + _CLEAR_FALL < earlier_error < math.inf and earlier < size:
            return (earlier_error - error) / (size - earlier)
    return None


def predict(history: History, goal: float) -> int | None:
    """The size at which the error should be 10^−goal."""
    slope = rate(history)
    if slope is None:
        return None
    size, error = history[-1]
    return math.ceil(size + (error + goal) / slope)


@dataclass(frozen=True)
class Converged(Generic[T]):
    coarse: T
    fine: T
    sizes: tuple[int, int]
    error: float  # log10 of the estimate for `fine`
    history: History
    unseen: float = -math.inf  # the part of `error` that the difference of the two results does not show


def converge(
    compute: Callable[[int], T],
    distance: Callable[[T, T], float],
    goal: float,
    *,
    least: int,
    most: int,
    finer: Callable[[int], int],
    unseen: Callable[[int], float] = lambda size: -math.inf,
    history: History = (),
    amplification: float = 0,
    noise: float = -math.inf,
    leaps: bool = True,
    multiple: int = 1,
) -> Converged[T]:
    """Raise the size from `least` until the estimated error is below 10^−goal, or until `most` stops it.

    `distance` is the log10 of a relative difference, and `finer` gives the size to compare a size with. `unseen` is
    the log10 of the error from whatever a size cannot represent. `history` may hold a pilot's measurements.
    The errors include a known factor 10^amplification, and below 10^noise they may be rounding. Without
    `leaps`, no size is skipped. Sizes are multiples of `multiple`, if `finer` keeps them so.

    Two partial sums of Σ 2^−k agree long before the term 1e-6 that comes at k = 100, unless they are told of it:

    >>> def partial_sum(n):
    ...     return 1 - 0.5**n + (1e-6 if n >= 100 else 0)
    >>> def run(**options):
    ...     def distance(a, b):
    ...         return math.log10(abs(a - b) + 1e-16)
    ...     return converge(partial_sum, distance, 9, least=8, most=500, finer=lambda n: n + 8, **options)
    >>> round(run().fine, 9), round(run(unseen=lambda n: -6 if n < 100 else -99).fine, 9)
    (1.0, 1.000001)
    """
    history = list(history)
    last_coarse = multiple * max(bisect_right(range(multiple, most + 1, multiple), most, key=finer), 1)

    unit_cost = 0.0  # the seconds of the last size, over its cube

    def timed(size: int, count: int) -> T:
        """So many sizes like this one are still to come."""
        nonlocal unit_cost
        progress.expect(count * unit_cost * size**3)
        start, found = time.monotonic(), compute(size)
        seconds = time.monotonic() - start
        unit_cost = seconds / size**3 if seconds > _TELLING_SECONDS else 0
        return found

    def allowed(size: int) -> int:
        return min(size + -size % multiple, last_coarse)

    def predicted(reached: int) -> int:
        wanted = predict(history, goal + extrapolation(reached, finer(reached)) + _CLEAR_FALL)
        if wanted is None:
            return int(_GROWTH * reached)
        known = amplification - history[-1][1]  # digits. If they grow like the size, their ratio bounds the leap.
        leap = max(1, (goal + amplification) / known) if known > _TRUSTED_DIGITS else 2
        return max(reached, int(min(wanted + wanted // 50, _GROWTH * leap * reached)))

    # 1. Start where the pilot's rate points, if there was a pilot.
    size = allowed(max(least, predicted(history[-1][0])) if history else least)
    coarse = timed(size, 2)
    while True:
        # 2. Compare with the next size. Their difference measures all that the finer one sees.
        fine_size = finer(size)
        fine = timed(fine_size, 1)
        difference, factor = distance(coarse, fine), extrapolation(size, fine_size)
        earlier = [point for point in history if point[0] < size]
        error = difference + factor

        # 3. Two sizes agree whenever both miss the same thing, so what the finer one cannot see is counted apart.
        missed = unseen(fine_size)
        history = [*earlier, (size, max(difference, missed - factor))]
        result = Converged(coarse, fine, (size, fine_size), max(error, missed), history, missed)

        # 4. Stop at the goal, at the limit of size, or where rounding ends all gain. The error says which it was.
        stalled = bool(earlier) and earlier[-1][1] - _STALL < history[-1][1] < noise
        if result.error <= -goal or stalled or fine_size > last_coarse:
            return result

        # 5. Otherwise leap to where the rate so far predicts the goal.
        size = max(allowed(predicted(size)), fine_size) if leaps else fine_size
        coarse = fine if size == fine_size else timed(size, 2)
