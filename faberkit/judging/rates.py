"""The rate at which a residual falls with the size of the sections."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from faberkit.arithmetic import Array

_LEAST_GAIN = 0.1  # digits, from the shortest section to the longest, that make a rate
_STEEPEST_POWER = 8  # a steeper one is a geometric rate, seen over a short range


def measured_rate(history: Sequence[tuple[int, float]], floor: float = -math.inf) -> str:
    """Geometric or algebraic, whichever keeps the steadier slope. Below `floor` the other errors hide it."""
    if len(history) > 1 and history[0][1] > floor >= max(residual for _, residual in history[1:]) > -math.inf:
        least = math.floor(10 * (history[0][1] - floor) / (history[1][0] - history[0][0])) / 10
        return f"at least {least:g} digits per order" if least else ""
    history = [point for point in history if point[1] > floor]
    if len(history) < 2 or not -math.inf < history[-1][1] < history[0][1] - _LEAST_GAIN < math.inf:
        return ""
    sizes, residuals = np.transpose(history)

    def fit(x: Array) -> tuple[float, float]:
        slopes = [(r0 - r1) / (x1 - x0) for (x0, r0), (x1, r1) in pairwise(zip(x, residuals, strict=True))]
        mean = (residuals[0] - residuals[-1]) / (x[-1] - x[0])
        return float(np.ptp(slopes) / mean), float(mean)

    geometric, algebraic = fit(sizes), fit(np.log10(sizes))
    if algebraic[0] < geometric[0] and algebraic[1] < _STEEPEST_POWER:
        return f"size^−{algebraic[1]:.1f}"
    return f"{geometric[1]:.2g} digits per order"
