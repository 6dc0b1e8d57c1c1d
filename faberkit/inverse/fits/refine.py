"""Beyond the paper: fit λ, γ and a₀, …, a_(2N−1) to all the GPTs of order N, through the factorization.

Later coefficients touch these GPTs only through their products with others. Where that is what the fit still lacks,
and there are data to spare, some of them are fitted too. They are too loosely held to report, but λ gains much.
"""

import math
from dataclasses import replace

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Arithmetic, Array
from faberkit.arithmetic.logs import log10, log_sum
from faberkit.errors import NoAnswer
from faberkit.inverse import prediction
from faberkit.inverse.direct import estimators, scheme
from faberkit.inverse.fits.gauss_newton import GaussNewton, Residuals
from faberkit.inverse.problem import Estimate, Problem, Truncation
from faberkit.inverse.uncertainty.orders import highest_order
from faberkit.inverse.uncertainty.tail import DECAY, Tail
from faberkit.inverse.uncertainty.truncation import NOT_ONE_INCLUSION, PER_SHORTFALL, contrast_factor

_WORTHWHILE = math.log10(1.5)  # more coefficients must lower the model error by this factor


def refine(problem: Problem) -> Estimate:
    order, why = highest_order(problem)
    if order > limits.REFINE_ORDER and not problem.fixed_order:
        order, why = limits.REFINE_ORDER, f"the most that refine takes (the data go to {problem.order})"
    limits.whole_number("the order for refine", order, 2, limits.REFINE_ORDER)
    first = _first_guess(problem, order)
    doubts = tuple(text for text in first.warnings if text == NOT_ONE_INCLUSION)
    start = Estimate(first.lam, first.gamma, _padded(problem.ar, first.a, 2 * order), order, why, warnings=doubts)
    try:
        with np.errstate(all="ignore"):
            found, errors = _fit_in_stages(problem, start)
    except (ZeroDivisionError, np.linalg.LinAlgError):
        raise NoAnswer("the fit broke down: these data are too far from those of any one inclusion") from None
    assert found.spread is not None and first.truncation is not None
    shown = 2 * order + 2
    found = replace(found, a=found.a[: 2 * order], spread=replace(found.spread, modes=found.spread.modes[:, :shown]))
    return replace(found, truncation=_truncation(problem, found, errors[:shown], first.truncation))


def _truncation(problem: Problem, found: Estimate, errors: Array, formula: Truncation) -> Truncation:
    """The fit's residual shows its model error, but for two parts.

    Coefficients past those fitted act as a shift of the boundary, which the fit absorbs. And noise may hide the model
    error: the formula's bound then says how much.
    """
    assert found.spread is not None
    sizes = found.log_sizes(problem.ar)
    deviations = log10(np.linalg.norm(found.spread.modes[:, 2:], axis=0)) + found.spread.unit - sizes[2:]
    tail = Tail.of(problem.ar.log10_abs(found.a) - sizes[2:], deviations)
    hidden = PER_SHORTFALL.times(contrast_factor(problem.ar, found.lam) + 2 * tail.far, len(found.a) - 1)[1:]
    hidden[0], above = -np.inf, errors[0]
    if problem.noise.random:
        hidden = np.maximum(hidden, np.pad(formula.unmodelled, (0, len(errors) - 3), "edge"))
        above = max(above, formula.above)
    return replace(formula, errors=np.maximum(errors, hidden + sizes), above=above, reach=tail.far_reach)


def _first_guess(problem: Problem, order: int) -> Estimate:
    try:
        return estimators.formula(problem.section(order))
    except NoAnswer:  # a section with no root still has a best fit
        equation = problem.equation.section(order)
        size = max(0.5, min(abs(complex(equation.start)), 0.8 * equation.pole))
        guess = scheme.estimate_at(equation, problem.ar(problem.lam or equation.sign * size))
        return estimators.with_errors(problem, equation, guess)


def _padded(ar: Arithmetic, a: Array, count: int) -> Array:
    return np.append(a, ar.zeros(count))[:count]


def _moduli(ar: Arithmetic, found: Estimate) -> Array:
    return np.abs(ar.floats(prediction.unit_map(ar, found.gamma, found.a)))


def _fit_in_stages(problem: Problem, start: Estimate) -> tuple[Estimate, Array]:
    """The estimate, and the log10 of its systematic errors."""
    ar, order, known = problem.ar, start.order, problem.lam is not None
    k = np.arange(4 * order)
    prior = np.where(k > 1, k.clip(1) ** -DECAY, np.inf)
    residuals = Residuals(problem, start)
    fit = GaussNewton(residuals, start, known, prior[: 2 * order])
    settled, (found, errors) = fit.run(40), fit.estimate()
    if not settled:
        return replace(found, warnings=(*start.warnings, "the fit did not settle")), errors
    prior[2 * order :] *= max((_moduli(ar, found) / prior[: 2 * order])[order:].max(), 1e-150)
    for count in (2 * order + stage * min(order, 12) for stage in (1, 2)):
        if fit.step.model_error == -math.inf or 2 * count > len(fit.step.J) / 2:
            break
        shorter, fit = fit, GaussNewton(residuals, replace(found, a=_padded(ar, found.a, count)), known, prior[:count])
        fit.run(10)  # if it stops short, its residual says so
        if not fit.step.model_error < shorter.step.model_error - _WORTHWHILE:
            break
        # The longer fit is no further off than the shorter's error and the way between them.
        longer, own = fit.estimate()
        by_way = log_sum(errors, ar.log10_abs(longer.values[: len(errors)] - found.values))
        found, errors = longer, np.minimum(own, np.append(by_way, own[len(errors) :]))
    return found, errors
