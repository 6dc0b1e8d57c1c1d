"""The errors of a lossy recovery, as log10, in λ, γ, a₀, a₁, … and in the problem's frame."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.logs import log_sum
from faberkit.inverse.lossy.equation import Solution

_RADIUS = 2.2  # root mean squares: 95% of a Gaussian in the plane lies within 1.96 at most, and a sample may fall short

# Empirical: calibrated and validated on separate shapes by tests/benchmarks/test_lossy_coverage.py.
_DEFECT_MARGIN = 2
_CHANGE_MARGIN = 2
_WINDOW = 3  # orders below, or a third of them: symmetry makes an error stand still for some
_CREDIT = 0.5  # the share of the defect's fall, in digits, that the error is trusted to follow


def sizes(found: Solution) -> Array:
    """log10 of the natural size of each value: |λ|, γ, and γ^(m+1) for a_m."""
    ar = found.ar
    return np.append(ar.log10_abs(found.lam), np.append(1, np.arange(1, len(found.a) + 1)) * ar.log10_abs(found.gamma))


def from_data(found: Solution, redo: Callable[[int], Solution | None], draws: int) -> Array:
    """From repeating the solve on data with fresh errors of their own size. A draw that loses the root counts fully."""
    moves = []
    for draw in range(draws):
        other = redo(draw)
        moves.append(sizes(found) + 1 if other is None else found.ar.log10_abs(other.values - found.values))
    return np.maximum(
        (log_sum(*(2 * np.array(moves))) - math.log10(draws)) / 2 + math.log10(_RADIUS), sizes(found) - found.ar.digits
    )


def from_truncation(found: Solution, lower: Sequence[Solution]) -> Array:
    """From the entries of Lemma 4.3 that the formulas do not use, and from how the answer moves with the order."""
    ar, n, size = found.ar, found.order, sizes(found)
    if n < 3:  # nothing is left over to check it by
        return size
    defects, leading = found.defects, found.defect - min(math.log10(found.slope or 1e-16), 0)
    # What a section leaves out of rows m and 1 together is at most the geometric mean of what it does of each.
    rows = log_sum(defects[:, 0], defects[0], (defects.diagonal() + leading) / 2, leading)
    errors = size + np.append([leading] * 3, rows) + math.log10(_DEFECT_MARGIN)
    for other in lower:
        if max(n - max(_WINDOW, n // 3), 2) <= other.order < n:
            credit = _CREDIT * min(found.defect - other.defect, 0) if other.order > 2 else 0
            change = (
                ar.log10_abs(found.values[: len(other.values)] - other.values) + credit + math.log10(_CHANGE_MARGIN)
            )
            errors[: len(change)] = np.maximum(errors[: len(change)], change)
    return errors


def determined(found: Solution, errors: Array) -> int:
    """How many of a₀, a₁, … these errors leave standing. An error of γ^(m+1)/m in a_m could fold the curve."""
    m = np.arange(1, len(found.a))
    is_swamped = (errors - sizes(found))[3:] + np.log10(m) > 0
    return max(2, 1 + int(np.argmax(np.append(is_swamped, True))))


def band(found: Solution, errors: Array) -> float:
    """The error of the boundary, over γ: those of the coefficients, and their last half for the ones left out."""
    relative = errors - sizes(found)
    moduli = found.ar.log10_abs(found.a) - sizes(found)[2:]
    return float(10.0 ** min(log_sum(*relative[1:], *moduli[len(moduli) // 2 :]), 1))
