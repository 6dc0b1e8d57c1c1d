"""The error that the finite section leaves. Sizes here are relative, and are kept as log10.

It has three parts: the miss of a rehearsal; what lies too far out for the rehearsal, and shows only as a defect in
Lemma 4.3, since a far coefficient moves λ by the same fraction as it moves the (3,3) entry; and what noise may hide.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from faberkit.arithmetic.logs import log10, log_sum
from faberkit.inverse import prediction
from faberkit.inverse.problem import Estimate, Problem
from faberkit.inverse.uncertainty.orders import UNSEEN, data_error
from faberkit.inverse.uncertainty.rehearsal import rehearse
from faberkit.inverse.uncertainty.sensitivity import Derivative

# These are empirical. docs/recover.md gives the studies that test them.
_SAFETY = 2.5
_FAINT = -8  # a defect too small to warn of

WRONG_LAMBDA = (
    "the λ given does not satisfy (34) for these data: either it is wrong, or the order is too low to show it"
)
UNMEASURED = "the truncation error could not be measured: the recovered map has no GPTs like these"
ORDER_TWO = (
    "order 2 cannot check itself: a starfish has a disk's GPTs at this order, so the true error may be far larger"
)
NOT_ONE_INCLUSION = (
    "the data do not look like one simply connected inclusion: Lemma 4.3 fails by more than the recovered shape "
    "explains. There may be a hole, a coating, a second inclusion, or detail too fine for this order"
)


def with_truncation(problem: Problem, noise: Derivative, found: Estimate) -> Estimate:
    """`found`, which has its spread already, with its truncation error."""
    assert found.spread is not None
    ar, n, known, equation = problem.ar, found.order, problem.lam is not None, noise.equation
    floor = data_error(problem, found.spread)[1]  # nothing smaller is worth measuring
    defect, blur = (equation.defect(found.lam), noise.of_defect()) if n > 2 else (ar(0), math.inf)
    rehearsal = rehearse(noise, found, known, floor, defect)
    if rehearsal is None:
        return replace(found, truncation=found.log_sizes(ar), warnings=(*found.warnings, UNMEASURED))
    miss, far, gap = rehearsal.miss, -math.inf, -math.inf
    if n > 2:
        far = _beyond(ar.log10_abs(defect - rehearsal.defect), blur)
    if known and n > 1:  # then (34) is one more check
        gap = _beyond(ar.log10_abs((equation.f(found.lam) - rehearsal.equation.f(found.lam)) / found.lam), noise.of_f())
    warnings, explained = found.warnings, max(miss.max() + 1, _FAINT)
    if gap > max(explained, far + 0.5) and gap > noise.of_f() + 0.5:
        warnings += (WRONG_LAMBDA,)
    elif far > max(explained, blur + 0.5):
        warnings += (NOT_ONE_INCLUSION,)
    elif n == 2 and not known:
        warnings += (ORDER_TWO,)
    # A value's miss may be small by chance, and that of its neighbours is not.
    miss = log_sum(miss, sliding_window_view(np.pad(miss, 2, "edge"), 5).max(axis=1) - 0.5)
    truncation = np.maximum(log_sum(miss, far, gap), min(blur, expected_tail(problem, found)))
    truncation += math.log10(_SAFETY) + found.log_sizes(ar)
    if known:
        truncation[0] = -math.inf
    tail = np.abs(ar.floats(prediction.unit_map(ar, found.gamma, rehearsal.shape.a)[n + 1 :])).sum()
    return replace(found, truncation=truncation, tail=float(tail), warnings=warnings)


def expected_tail(problem: Problem, found: Estimate) -> float:
    """The error to expect if noise hides the next coefficients, judged by the last two that it does not.

    By Lemma 4.1, a small a_k just past the section moves λ by 2k|a_k|²(1 − 1/4λ²), at capacity 1.
    """
    assert found.spread is not None
    ar, n = problem.ar, found.order
    if not problem.noise.random or problem.lam is not None:
        return -math.inf
    contrast = float(log10(1 - 1 / (4 * complex(found.lam).real ** 2)))
    if n == 2:
        return contrast + math.log10(UNSEEN)
    units = found.log_sizes(ar)[n + 1 : n + 3]
    deviations = log10(np.linalg.norm(found.spread.modes[:, n + 1 : n + 3], axis=0)) + found.spread.unit
    before, last = np.array(list(map(_beyond, ar.log10_abs(found.a[n - 1 : n + 1]), deviations))) - units
    return contrast + math.log10(n / 2) + 2 * max(last, before - math.log10(2))  # each is half the one before


def _beyond(size: float, deviation: float) -> float:
    """The part of a size that two deviations do not explain."""
    share = 1 - 4 * 100.0 ** min(deviation - size, 0) if size > -math.inf else 0
    return size + math.log10(share) / 2 if share > 0 else -math.inf
