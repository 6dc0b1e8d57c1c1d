"""The error that the finite section leaves, by a rehearsal on a shape whose answer is known.

GPTs of order N show a₁, …, a_(2N−1), and the scheme's error comes from those past a_N. So the scheme is run again
on the GPTs of the longer map, and its miss there is measured. What lies past a_(2N−1) shows only as a defect in
Lemma 4.3: a far coefficient moves λ by the same fraction as it moves the (3,3) entry.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix, Scalar
from faberkit.errors import NoAnswer
from faberkit.inverse import model, scheme
from faberkit.inverse.equation import Equation
from faberkit.inverse.noise import log_sum
from faberkit.inverse.orders import data_error
from faberkit.inverse.problem import Estimate, Problem
from faberkit.inverse.sensitivity import Derivative

_SAFETY = 2.5  # empirical; docs/recover.md gives the study that tests it
_FAINT = -8  # log10 of a defect too small to warn of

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


def longer_map(equation: Equation, found: Estimate, noise: Derivative | None = None) -> Array:
    """a₀, …, a_(2N−1), from the last row of C as (32) gives it: F_N(Ψ(w)) = w^N + Σ c_Nn w^−n fixes Ψ.

    What the `noise` could explain is left out.
    """
    ar, n = equation.ar, equation.order
    a = np.append(found.a, ar.zeros(n - 1))
    W = scheme.faber_basis(equation, a)
    last = (Matrix(ar, W[-1:]) @ equation.A @ W.conj().inv())[0]
    weights = ar.powers(found.gamma**2, n + 1)[1:] * (2 * equation.sign * found.lam)
    gaps = ar.settle(last * weights - grunsky_coefficients(ar, a, n, n)[-1])
    if noise is not None:
        gaps[ar.log10_abs(gaps / weights) < noise.of_last_row(ar.floats(W.entries)) + math.log10(3)] = ar(0)
    derivative = np.append(ar.array([1, 0]), -found.a[1:] * ar.array(range(1, n + 1)))
    a[n + 1 :] = ar.convolve(derivative, gaps[1:] / n, n - 1)
    return a


@dataclass(frozen=True)
class _Rehearsal:
    shape: Estimate
    equation: Equation
    result: Estimate

    @classmethod
    def of(cls, ar: Arithmetic, shape: Estimate, known: bool, floor: float) -> "_Rehearsal":
        for using in (DOUBLE, ar):
            equation = Equation.of(model.predicted(ar, shape, model.section_size(shape.order, using), using))
            result = scheme.estimate_at(equation, shape.lam if known else scheme.find_lambda(equation))
            rehearsal = cls(shape, equation, result)
            if max(rehearsal.miss[int(known)], floor) > model.FLOAT_FLOOR:
                break
        return rehearsal

    @property
    def miss(self) -> Array:
        """log10 of the relative errors of the result."""
        values, ar = self.result.values, self.equation.ar
        return ar.log10_abs(values - self.shape.values[: len(values)]) - self.result.log_sizes(ar)

    @cached_property
    def defect(self) -> Scalar:
        return self.equation.defect(self.result.lam)

    def corrected(self, target: Estimate, noise: Derivative) -> Estimate:
        """A shape on which the scheme gives more nearly `target`."""
        again = replace(self.result, a=longer_map(self.equation, self.result, noise))
        lam, gamma, *a = self.equation.ar.settle(self.shape.values + target.values - again.values)
        return replace(self.shape, lam=lam, gamma=gamma, a=self.equation.ar.array(a))


def _rehearse(noise: Derivative, found: Estimate, known: bool, floor: float, defect: float) -> _Rehearsal | None:
    """`defect` is the log10 of the most that the data's own defect may be."""
    ar, last = noise.equation.ar, None
    longer = replace(found, a=longer_map(noise.equation, found, noise))
    for shape in (longer, found):  # the longer map may be no inclusion's
        with suppress(NoAnswer, ZeroDivisionError):
            last = _Rehearsal.of(ar, shape, known, floor)
            # On a thin shape the last coefficients are spurious: they give a larger defect than the data have.
            for _ in range(3 if shape is longer and found.order > 2 else 0):
                if ar.log10_abs(last.defect) < max(defect, floor) + 0.5:
                    break
                last = _Rehearsal.of(ar, last.corrected(longer, noise), known, floor)
        if last:
            break
    return last


def with_truncation(problem: Problem, noise: Derivative, found: Estimate) -> Estimate:
    """`found`, which has its spread already, with its truncation error."""
    assert found.spread is not None
    ar, n, known = problem.ar, found.order, problem.lam is not None
    floor = data_error(problem, found.spread)[1]  # nothing smaller is worth measuring
    defect, blur = (noise.equation.defect(found.lam), noise.of_defect()) if n > 2 else (ar(0), -math.inf)
    rehearsal = _rehearse(noise, found, known, floor, log_sum(ar.log10_abs(defect), blur))
    if rehearsal is None:
        return replace(found, truncation=found.log_sizes(ar), warnings=(*found.warnings, UNMEASURED))
    miss, far, gap = rehearsal.miss, -math.inf, -math.inf
    if n > 2:
        far = _beyond(ar.log10_abs(defect - rehearsal.defect), blur)
    if known and n > 1:  # then (34) is one more check
        gap = _beyond(
            ar.log10_abs((noise.equation.f(found.lam) - rehearsal.equation.f(found.lam)) / found.lam), noise.of_f()
        )
    warnings, explained = found.warnings, max(miss.max() + 1, _FAINT)
    if gap > max(explained, far + 0.5, noise.of_f() + 0.5 if n > 1 else 0):
        warnings += (WRONG_LAMBDA,)
    elif far > max(explained, blur + 0.5):
        warnings += (NOT_ONE_INCLUSION,)
    elif n == 2 and not known:
        warnings += (ORDER_TWO,)
    # A value's miss may be small by chance, and that of its neighbours is not.
    miss = log_sum(miss, sliding_window_view(np.pad(miss, 2, "edge"), 5).max(axis=1) - 0.5)
    truncation = log_sum(miss, far, gap) + math.log10(_SAFETY) + found.log_sizes(ar)
    if known:
        truncation[0] = -math.inf
    tail = np.abs(ar.floats(model.unit_map(ar, found.gamma, rehearsal.shape.a)[n + 1 :])).sum()
    return replace(found, truncation=truncation, tail=float(tail), warnings=warnings)


def _beyond(size: float, deviation: float) -> float:
    """The part of a size that two deviations do not explain; all as log10."""
    share = 1 - 4 * 100.0 ** min(deviation - size, 0) if size > -math.inf else 0
    return size + math.log10(share) / 2 if share > 0 else -math.inf
