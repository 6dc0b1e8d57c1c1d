"""One routine decides that a discretisation is resolved, and "not resolved" is a legal answer.

Errors are kept as their log10, since 1e-500 is no float. Two sizes n < n′ whose results differ by d give the
estimate d·n/(n′ − n) for the finer one. That is exact for an error that falls like 1/n, and generous for
anything faster; for geometric convergence it is the error of the *coarser* result.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar

T = TypeVar("T")
History: TypeAlias = Sequence[tuple[int, float]]  # sizes, each with the log10 of its measured error


def safety(coarse: int, fine: int) -> float:
    """log10 of the factor that turns the difference of two sizes into an error estimate."""
    return max(0.0, math.log10(coarse / (fine - coarse))) + math.log10(2)


def rate(history: History) -> float | None:
    """Digits gained per unit of size, over the last stretch on which the error fell by a clear margin."""
    if not history:
        return None
    size, error = history[-1]
    for earlier, earlier_error in reversed(history[:-1]):
        if math.isfinite(error) and error + 0.5 < earlier_error < math.inf and earlier < size:
            return (earlier_error - error) / (size - earlier)
    return None


def predict(history: History, goal: float) -> int | None:
    """The size at which the error should be 10^−goal."""
    if (slope := rate(history)) is None:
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


def converge(
    compute: Callable[[int], T],
    distance: Callable[[T, T], float],
    goal: float,
    *,
    least: int,
    most: int,
    finer: Callable[[int], int],
    history: History = (),
    leap: Callable[[float], float] = lambda error: 2,
    affordable: Callable[[int], bool] = lambda size: True,
    noise: float = -math.inf,
) -> Converged[T]:
    """Raise the size until the estimate is below 10^−goal, or until `most` or `affordable` stops it.

    `distance` is the log10 of a relative difference, and `finer` gives the size to compare a size with.
    `history` may hold a pilot's measurements; a prediction is trusted up to `leap(last error)` times the last size.
    A difference below 10^noise that has stopped falling is rounding, and ends the search.
    """
    history = list(history)
    last_coarse = next((n for n in range(most, 1, -1) if finer(n) <= most), 1)

    def next_size(reached: int) -> int:
        wanted = predict(history, goal + safety(reached, finer(reached)) + 0.5)
        guess = (
            3 * reached // 2
            if wanted is None
            else min(wanted + wanted // 50, int(max(1.5, 1.5 * leap(history[-1][1])) * reached))
        )
        return min(max(guess, reached), last_coarse)

    size = max(least, next_size(history[-1][0])) if history else least
    size = min(size, last_coarse)
    coarse = compute(size)
    while True:
        fine_size = finer(size)
        fine = compute(fine_size)
        difference = distance(coarse, fine)
        history = [*(point for point in history if point[0] < size), (size, difference)]
        result = Converged(coarse, fine, (size, fine_size), difference + safety(size, fine_size), history)
        stalled = len(history) > 1 and history[-2][1] - 0.1 < difference < noise
        if result.error <= -goal or stalled or fine_size > last_coarse:
            return result
        size = max(next_size(size), fine_size)
        while size > fine_size and not affordable(finer(size)):
            size = max(fine_size, 9 * size // 10)
        if not affordable(finer(size)):
            return result
        coarse = fine if size == fine_size else compute(size)
