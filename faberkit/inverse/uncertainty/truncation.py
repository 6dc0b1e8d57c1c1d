"""The error that the finite section leaves. Sizes here are relative, and are kept as log10.

At the true λ, the section's Ñ⁽²⁾ grows with the order towards the true one. So its first two pivots fall short, by
shares δ₁, δ₂ ≥ 0, and to first order (34) makes |λ| too large by 2δ₁ − δ₂ ≤ 2δ₁. The bias is mostly to that side.
By Lemma 4.1 and a Schur complement, δ₁ ≈ (1 − 1/4λ²) Σ k|a_k|² / (1 − ‖G‖²), over k > N at capacity 1. The estimate
has three parts:

- the bias that a bootstrap measures, if its shape has the data's defects in Lemma 4.3;
- δ₁ of the tail that this shape leaves out, or that noise hides;
- the defects that are left. A hollow hardly shows in the coefficients, since the map crowds it into a short arc; but
  it shows there, at any order from 3.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Scalar
from faberkit.arithmetic.logs import log10, log_sum
from faberkit.errors import NoAnswer
from faberkit.inverse import prediction
from faberkit.inverse.direct import scheme
from faberkit.inverse.direct.equation import Equation
from faberkit.inverse.problem import Estimate, Problem, Truncation
from faberkit.inverse.uncertainty.bootstrap import Bootstrap, bootstraps
from faberkit.inverse.uncertainty.orders import data_error
from faberkit.inverse.uncertainty.sensitivity import Derivative
from faberkit.inverse.uncertainty.tail import DETECTED, Tail, beyond_noise


class Factors(NamedTuple):
    """From a cause to the relative errors that it can make. `above` is for a true |λ| above the estimate."""

    lam: float
    above: float
    gamma: float
    a: float

    def times(self, cause: float, order: int) -> Array:
        """For `above`, λ, γ, a₀, …, a_N."""
        return cause + np.log10([self.above, self.lam, self.gamma, *[self.a] * (order + 1)])


# A bias b joins noise σ in quadrature. sqrt((2b)² + (1.96σ)²) ≥ b + 1.69σ for every b, so twice the bias keeps 95%.
_BIAS_MARGIN = math.log10(2)
# For λ this is the bound 2δ₁, and γ² moves by λ's error less δ₁. The other two are empirical.
PER_SHORTFALL = Factors(lam=2, above=1.5, gamma=1.5, a=2)

# These are empirical, from the calibration shapes of tests/study_shapes.py.
_PER_DEFECT = Factors(lam=4, above=1, gamma=0.7, a=1)  # the worst slot needs 2.4 for λ
_HIDDEN_SHARE = math.log10(0.375)  # of the defect (1,3), which counts even where noise could explain it
_BY_CHANCE = 5  # the χ² of the four defects that is put down to noise, which gives 4 on average
_USUAL_DEFECT = math.log10(0.035)  # of a shallow hollow
_LARGEST_NORM = 0.78  # past it, ‖G‖ comes from noise or from parts that the tail hardly meets
# The next four are in units of 1 − 1/4λ².
_DEEPEST = math.log10(0.5)  # the largest defect
_HOLLOW = math.log10(0.09)  # a defect (1,3) that shows a hollow, where a bootstrap is right only by chance
_MOUTH = math.log10(2)  # the largest defect over τ²: a hollow's mouth shows in the coefficients
_MOST_ABOVE = math.log10(0.2)  # only convex corners make |λ| too small, and by at most this over min(N, 6)²
FAR_MORE = 1  # digits by which a defect must exceed what is explained, for a warning
FAINT = -8  # a defect too small to warn of

_HALF = math.log10(0.5)
_WEIGHTS = np.log10([0.5, 1, 1, 1, 1])  # the first defect is λ's own error, which is about twice the others

WRONG_LAMBDA = (
    "the λ given does not satisfy (34) for these data: either it is wrong, or the order is too low to show it"
)
NOT_ONE_INCLUSION = (
    "the data may not be those of one simply connected inclusion: Lemma 4.3 fails by more than the recovered shape "
    "explains. There may be a hole, a coating, a second inclusion, or a hollow or detail that this order cannot show"
)


@dataclass(frozen=True)
class Evidence:
    """What the data show of the truncation, as far as a bootstrap does not account for it."""

    problem: Problem
    found: Estimate
    equation: Equation
    lambda_noise: float
    coefficients: Array  # |a₀|, …, |a_(2N−1)|
    coefficient_noise: Array
    defects: Array  # the numbers themselves
    defect_noise: Array
    bootstrap: Bootstrap | None = None
    unchecked: Bootstrap | None = None  # one whose defects, like the data's, are lost in the noise

    def given(self, bootstrap: Bootstrap) -> "Evidence":
        sizes = _unit_sizes(self.problem, bootstrap.shape)
        sizes = np.where(np.isneginf(sizes), self.coefficients, sizes)
        return replace(self, coefficients=sizes, defects=self.defects - bootstrap.defects, bootstrap=bootstrap)

    @cached_property
    def contrast(self) -> float:
        return contrast_factor(self.problem.ar, self.found.lam, self.lambda_noise)

    @cached_property
    def tail(self) -> Tail:
        return Tail.of(self.coefficients, self.coefficient_noise)

    @cached_property
    def shortfall(self) -> float:
        """δ₁."""
        shape, order = self.bootstrap and self.bootstrap.shape, self.found.order
        energy = self.tail.energy(less=_unit_sizes(self.problem, shape)[order + 1 :] if shape else None)
        norm = abs(complex(self.found.lam)) / self.equation.pole  # of the section's G
        return self.contrast + energy - math.log10(1 - min(norm, _LARGEST_NORM) ** 2)

    @property
    def corner_shortfall(self) -> float:
        """What a sharp convex corner adds to δ₁: its coefficients fall faster than its field converges.

        That shows as growth of Ñ⁽²⁾₁₁ from order N/2 to N, well beyond what those coefficients give. At such a
        corner δ₁ falls like N⁻² or faster, so at most a third as much is still to come.
        """
        ar, n = self.problem.ar, self.found.order
        if n < 3 or self.bootstrap is not None:
            return -math.inf
        low, high = (self.equation.section(size).modifier(self.found.lam, 1)[0, 0] for size in (n // 2, n))
        k = np.arange(n // 2 + 1, n + 1)
        usual = self.contrast + log_sum(*2 * self.coefficients[k] + np.log10(k))
        return float(beyond_noise(ar.log10_abs(high / low - 1), usual)) - math.log10(3)

    @cached_property
    def clear_defects(self) -> Array:
        return beyond_noise(self.problem.ar.log10_abs(self.defects), self.defect_noise) + _WEIGHTS

    @property
    def defect(self) -> float:
        return _norm(self.clear_defects)

    @property
    def detected_defects(self) -> Array:
        """Those that noise all but never gives."""
        return np.where(self.clear_defects > self.defect_noise + DETECTED, self.clear_defects, -np.inf)

    @property
    def reach(self) -> float:
        """How far the unseen part can move the boundary. A defect grows with a hollow's area, so take its root."""
        area = min(_norm(self.detected_defects) - self.contrast, 0) if self.contrast > -math.inf else -math.inf
        return float(log_sum(self.tail.reach, area / 2))

    @property
    def first_row_defect(self) -> float:
        """The entry (1,3), with its noise. It is the best measured, and a hollow moves it most."""
        return float(self.problem.ar.log10_abs(self.defects[2]))

    @property
    def hidden_defect(self) -> float:
        """What a hollow may have, and not stand clear of the noise."""
        if self.found.order < 3:
            return self.contrast + _DEEPEST
        if not self.problem.noise.random:
            return -math.inf
        # Wiener's filter: an entry that is far noisier than a hollow's defect, and than λ, says nothing.
        noisiness = self.defect_noise[2] - max(_USUAL_DEFECT, self.lambda_noise + math.log10(1.5))
        filtered = self.first_row_defect - log_sum(0, 2 * noisiness)
        largest = self.contrast + min(_DEEPEST, _MOUTH + 2 * self.tail.tau)
        return min(max(filtered + _HIDDEN_SHARE, min(self.pooled_defect, self.shortfall)), largest)

    @property
    def pooled_defect(self) -> float:
        """The four defects may show together, though none does alone: their norm, if they have one common size."""
        noise = self.defect_noise[1:]
        chi_square = 10 ** min(2 * _norm(self.problem.ar.log10_abs(self.defects[1:]) - noise), 100)
        return float(log10(max(chi_square - _BY_CHANCE, 0) * len(noise))) / 2 - _norm(-noise)

    @cached_property
    def measured(self) -> Array:
        """For `above`, λ, γ, a₀, …, a_N. A value's bias may be small by chance, and that of its neighbours is not."""
        bootstrap = self.bootstrap or self.unchecked
        if bootstrap is None:
            return np.full(self.found.order + 4, -np.inf)
        bias = bootstrap.bias
        neighbours = sliding_window_view(np.pad(bias, 2, "edge"), 5).max(axis=1) - 0.5
        errors = np.append(bias[0] if bootstrap.lowers_lambda else -np.inf, log_sum(bias, neighbours))
        if self.unchecked:
            errors[1] = -np.inf  # the bound 2δ₁ holds it already
        return errors + _BIAS_MARGIN

    @cached_property
    def unmodelled(self) -> Array:
        """For the same values."""
        order = self.found.order
        from_tail, from_defects = PER_SHORTFALL.times(self.shortfall, order), _PER_DEFECT.times(self.defect, order)
        from_tail[1] = log_sum(from_tail[1], 2 * self.shortfall + math.log10(3))  # of 1/(1 − δ₁)², to second order
        from_tail[2:] = log_sum(from_tail, PER_SHORTFALL.times(self.corner_shortfall, order))[2:]
        from_defects[1:] = np.maximum(from_defects, _PER_DEFECT.times(self.hidden_defect, order))[1:]
        if self.bootstrap is not None and not self.problem.noise.random:
            # With no hollow and no noise, both measure the same far coefficients. But the bootstrap's shape has no
            # corners, which show only in the defects that it leaves, and move γ and the a_m as much as λ.
            from_defects[2:] = from_defects[1]
            errors = np.maximum(from_tail, from_defects)
        else:
            errors = log_sum(from_tail, from_defects)
        return np.append(min(errors[0], self.most_above), errors[1:])

    @property
    def most_above(self) -> float:
        """The bias b from convex corners, with its margin. For noise e = 1.96σ, b² + 1.73be + e² ≥ (b + 1.69σ)²."""
        bias = self.contrast + _MOST_ABOVE - 2 * math.log10(min(self.found.order, 6))
        return min(bias + _BIAS_MARGIN, float(bias + log_sum(bias, self.lambda_noise + math.log10(1.73))) / 2)

    def truncation(self) -> Truncation:
        relative, sizes = log_sum(self.measured, self.unmodelled), self.found.log_sizes(self.problem.ar)
        if self.unchecked:  # it measures a part of what the tail bounds
            relative[0] = max(self.measured[0], self.unmodelled[0])
        relative[1] -= log_sum(0, relative[1])  # the bias is a share of the true λ
        unmodelled = self.unmodelled[1:4].copy()
        if self.problem.lam is not None:
            relative[:2] = unmodelled[0] = -np.inf
        return Truncation(relative[1:] + sizes, relative[0] + sizes[0], self.reach, self.tail.energy(), unmodelled)

    def warnings(self) -> tuple[str, ...]:
        """Of defects that stand clear of their noise, and far above what the coefficients explain."""
        explained = max(log_sum(self.measured.max(), self.shortfall) + FAR_MORE, FAINT)
        clear = self.detected_defects
        removable = max(self.defect - FAR_MORE, _norm(self.defect_noise[1:]) + DETECTED)
        if clear[0] > explained and _defect_at_root(self.equation) < removable:
            return (WRONG_LAMBDA,)
        return (NOT_ONE_INCLUSION,) if _norm(clear) > explained else ()


def with_truncation(problem: Problem, noise: Derivative, found: Estimate) -> Estimate:
    """`found`, which has its spread already, with its truncation error."""
    assert found.spread is not None
    from_data = data_error(problem, found.spread) - found.log_sizes(problem.ar)
    longer = replace(found, a=scheme.longer_map(noise.equation, found))
    coefficients = _unit_sizes(problem, longer), noise.of_longer_map(found)
    defects = scheme.defects(noise.equation, found), noise.of_defects(found)
    evidence = Evidence(problem, found, noise.equation, from_data[0], *coefficients, *defects)
    undetected = (np.arange(len(longer.a)) > found.order) & (coefficients[0] < coefficients[1] + DETECTED)
    longer.a[undetected] = problem.ar(0)
    evidence = _with_best_bootstrap(evidence, longer, from_data[1])
    warnings = (*found.warnings, *evidence.warnings())
    return replace(found, truncation=evidence.truncation(), warnings=warnings)


def _with_best_bootstrap(plain: Evidence, longer: Estimate, floor: float) -> Evidence:
    """A bootstrap counts if it explains half of the defects. Its shape is corrected while that halves what is left."""
    problem, best, before = plain.problem, plain, math.inf
    rough, unchecked = problem.ar is DOUBLE, plain.defect == -math.inf
    if longer.order < 3 or plain.first_row_defect > plain.contrast + _HOLLOW or plain.contrast < floor:
        return plain
    for bootstrap in bootstraps(problem.ar, longer, problem.lam is not None, floor):
        now = plain.given(bootstrap)
        if rough and unchecked:  # its bias is added, but it accounts for nothing
            return replace(plain, unchecked=bootstrap) if now.defect == -math.inf else plain
        left = now.unmodelled[1]
        if now.defect <= plain.defect + _HALF and (best is plain or left < best.unmodelled[1]):
            best = now
        if rough or left > before + _HALF or (best is now and left < max(now.measured[1], floor)):
            break
        before = left
    return best


def _norm(logs: Array) -> float:
    return float(log_sum(*2 * logs)) / 2


def contrast_factor(ar: Arithmetic, lam: Scalar, error: float = -math.inf) -> float:
    """1 − 1/4λ², at the largest λ that its relative data error allows. At λ = ±1/2 nothing is truncated."""
    largest = lam * (1 + ar(10.0 ** min(error, 50)))
    return float(ar.log10_abs(1 - 1 / (4 * largest * largest)))


def _unit_sizes(problem: Problem, found: Estimate) -> Array:
    return problem.ar.log10_abs(prediction.unit_map(problem.ar, found.gamma, found.a))


def _defect_at_root(equation: Equation) -> float:
    """What is left of them if λ is found from the data."""
    try:
        return _norm(equation.ar.log10_abs(scheme.defects(equation, scheme.solve(equation))))
    except NoAnswer:
        return -math.inf  # then the order is too low
