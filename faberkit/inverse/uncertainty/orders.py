"""Choosing the order. A higher one truncates less, and reads entries that the data's errors have spoilt more."""

import math
from typing import Any

import numpy as np

from faberkit.arithmetic.logs import log10, log_sum
from faberkit.errors import NoAnswer
from faberkit.inverse.direct import scheme
from faberkit.inverse.problem import Problem, Spread
from faberkit.inverse.uncertainty.sensitivity import Derivative

_SWAMPED = 0.5  # a relative error in N⁽²⁾, or an error in G, of this size leaves nothing
_BOUND = 10  # stated digits are only a bound: rounding is often this much smaller
_MOST_TRIED = 24
UNSEEN = 0.06  # the share of λ that order 2 may miss and not know it: half of what it misses of the starfish


def combined(problem: Problem, from_data: Any, systematic: Any) -> Any:
    """Two errors as one. A systematic error has a margin of its own, so it joins random noise in quadrature."""
    power = 2 if problem.noise.random else 1
    return log_sum(power * from_data, power * systematic) / power


def data_error(problem: Problem, spread: Spread) -> np.ndarray:
    """log10 of the error in each value: at 95% for noise, and three deviations for rounding."""
    errors = log10(np.linalg.norm(spread.modes, axis=0) * (1.96 if problem.noise.random else 3)) + spread.unit
    errors[0] = combined(problem, errors[0], spread.bias)
    return errors


def noise_levels(problem: Problem) -> np.ndarray:
    """At each order, log10 of the noise relative to the tensors, in the basis that makes N⁽²⁾ the identity."""
    modes, unit = problem.orthonormal_modes
    lam = problem.equation.start if problem.lam is None else problem.lam
    squares = (abs(modes) ** 2).sum(axis=0).cumsum(axis=1).cumsum(axis=2).diagonal(axis1=1, axis2=2)
    return np.maximum(log10(squares[0]) / 2 + log10(2 * complex(lam)), log10(squares[1]) / 2) + unit


def usable_order(problem: Problem) -> int:
    """The highest order that the data's errors do not swamp; 2, if they swamp all."""
    most = _SWAMPED * (1 if problem.noise.random else _BOUND)
    return max(int((noise_levels(problem) < math.log10(most)).sum()), min(problem.order, 2))


def plainly_indefinite(problem: Problem) -> bool:
    """Whether N⁽²⁾ stops being definite at an order where the data are still good."""
    levels = noise_levels(problem)
    return 1 < len(levels) == problem.equation.order < problem.order and 2 * levels[-1] - levels[-2] < -2


def highest_order(problem: Problem) -> tuple[int, str]:
    """The order that the user chose, or the highest that the data bear; and the reason for it."""
    given, definite = problem.order, problem.equation.order
    if problem.fixed_order:
        if min(definite, len(noise_levels(problem))) < given:
            raise NoAnswer(
                f"these data cannot bear order {given}: past order {usable_order(problem)}, their errors swamp them, "
                "or N2 is not definite as that of any inclusion is. Leave the order to be chosen"
            )
        return given, "as asked"
    top = usable_order(problem)
    why = "all that the data hold" if top == given else f"past it, the data's errors swamp them (they go to {given})"
    if top == definite < given:
        why = f"past it, N2 is not definite (the data go to {given})"
    return top, why


def choose_order(problem: Problem) -> tuple[int, str]:
    """The best order for the formula, and the reason for it."""
    (top, why), levels = highest_order(problem), noise_levels(problem)
    if problem.fixed_order or problem.lam is not None or top == 2 or 2 * levels[top - 1] < levels[1] - 1:
        return top, why
    best = _balanced_order(problem, top)
    if best < top:
        why = f"past it, λ loses more to the data's errors than it gains (they go to {problem.order})"
    return best, why


def _balanced_order(problem: Problem, top: int) -> int:
    """The highest order whose error in λ is near the least. Each is judged by those above it: Lepski's principle."""
    ar, found = problem.ar, {}
    for order in sorted({*range(top, 1, -(1 + top // _MOST_TRIED)), 2}):
        equation = problem.equation.section(order)
        try:
            lam = scheme.find_lambda(equation)
        except NoAnswer:
            continue
        spread = Derivative(problem, equation, complex(lam).real).of_lambda()
        found[order] = lam, data_error(problem, spread)[0]

    def error(order: int) -> float:
        lam, own = found[order]
        gaps = ((ar.log10_abs(lam - other), noise) for n, (other, noise) in found.items() if n > order)
        unseen = ar.log10_abs(lam * (2 * UNSEEN)) if order == 2 else -math.inf
        return float(log_sum(own, max([unseen, *(gap for gap, noise in gaps if gap > noise)])))

    errors = {order: error(order) for order in found}
    return max((order for order in errors if errors[order] < min(errors.values()) + math.log10(1.5)), default=top)
