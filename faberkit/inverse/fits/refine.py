"""Beyond the paper: fit λ, γ and a₀, …, a_(2N−1) to all the GPTs of order N, through the factorization.

Later coefficients touch these GPTs only through their products with others. Where that is what the fit still lacks,
and there are data to spare, some of them are fitted too. They are too loosely held to report, but λ gains much.
"""

import math
from dataclasses import replace

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Arithmetic, Array
from faberkit.arithmetic.logs import log_sum
from faberkit.errors import NoAnswer
from faberkit.inverse import prediction
from faberkit.inverse.direct import estimators, scheme
from faberkit.inverse.fits.gauss_newton import GaussNewton, Residuals
from faberkit.inverse.problem import Estimate, Problem
from faberkit.inverse.uncertainty.orders import highest_order
from faberkit.inverse.uncertainty.truncation import NOT_ONE_INCLUSION, ORDER_TWO

_SAFETY = 4  # empirical; docs/recover.md gives the study that tests it
_DECAY = 1.5  # a_k falls like k^−3/2 at a right-angled notch, and faster on milder shapes


def refine(problem: Problem) -> Estimate:
    order, why = highest_order(problem)
    if order > limits.REFINE_ORDER and not problem.fixed_order:
        order, why = limits.REFINE_ORDER, f"the most that refine takes (the data go to {problem.order})"
    limits.whole_number("the order for refine", order, 2, limits.REFINE_ORDER)
    first = _first_guess(problem, order)
    doubts = (ORDER_TWO,) if order == 2 else tuple(text for text in first.warnings if text == NOT_ONE_INCLUSION)
    start = Estimate(first.lam, first.gamma, _padded(problem.ar, first.a, 2 * order), order, why, warnings=doubts)
    try:
        with np.errstate(all="ignore"):
            found = _fit_in_stages(problem, start)
    except (ZeroDivisionError, np.linalg.LinAlgError):
        raise NoAnswer("the fit broke down: these data are too far from those of any one inclusion") from None
    assert found.spread is not None and found.truncation is not None
    shown = 2 * order + 2
    return replace(
        found,
        a=found.a[: 2 * order],
        spread=replace(found.spread, modes=found.spread.modes[:, :shown]),
        truncation=found.truncation[:shown],
        tail=float(_moduli(problem.ar, found)[2 * order :].sum()),
    )


def _first_guess(problem: Problem, order: int) -> Estimate:
    try:
        return estimators.formula(
            replace(problem, pair=problem.pair.section(order)) if order < problem.order else problem
        )
    except NoAnswer:  # a section with no root still has a best fit
        equation = problem.equation.section(order)
        size = max(0.5, min(abs(complex(equation.start)), 0.8 * equation.pole))
        return scheme.estimate_at(equation, problem.ar(problem.lam or equation.sign * size))


def _padded(ar: Arithmetic, a: Array, count: int) -> Array:
    return np.append(a, ar.zeros(count))[:count]


def _moduli(ar: Arithmetic, found: Estimate) -> Array:
    return np.abs(ar.floats(prediction.unit_map(ar, found.gamma, found.a)))


def _fit_in_stages(problem: Problem, start: Estimate) -> Estimate:
    ar, order, known = problem.ar, start.order, problem.lam is not None
    k = np.arange(4 * order)
    prior = np.where(k > 1, k.clip(1) ** -_DECAY, np.inf)
    residuals = Residuals(problem, start)
    fit = GaussNewton(residuals, start, known, prior[: 2 * order])
    if not fit.run(40):
        return replace(fit.estimate(_SAFETY), warnings=(*start.warnings, "the fit did not settle"))
    found = fit.estimate(_SAFETY)
    prior[2 * order :] *= max((_moduli(ar, found) / prior[: 2 * order])[order:].max(), 1e-150)
    for count in (2 * order + stage * min(order, 12) for stage in (1, 2)):
        if fit.step.model_error == -math.inf or 2 * count > len(fit.step.J) / 2:
            break
        shorter, fit = fit, GaussNewton(residuals, replace(found, a=_padded(ar, found.a, count)), known, prior[:count])
        fit.run(10)  # if it stops short, its residual says so
        if not fit.step.model_error < shorter.step.model_error - math.log10(1.5):
            break
        found = _with_both_errors(ar, found, fit.estimate(_SAFETY))
    return found


def _with_both_errors(ar: Arithmetic, shorter: Estimate, longer: Estimate) -> Estimate:
    """The longer fit is no further off than the shorter's error and the way between them."""
    assert shorter.truncation is not None and longer.truncation is not None
    count, truncation = len(shorter.values), longer.truncation.copy()
    by_way = log_sum(shorter.truncation, ar.log10_abs(longer.values[:count] - shorter.values))
    truncation[:count] = np.minimum(truncation[:count], by_way)
    return replace(longer, truncation=truncation)
