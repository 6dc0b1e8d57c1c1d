"""Choosing the order. A higher one truncates less, and reads entries that the data's errors have spoilt more."""

import math
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, Scalar
from faberkit.arithmetic.logs import log10, log_sum
from faberkit.errors import NoAnswer
from faberkit.inverse.direct import scheme
from faberkit.inverse.direct.equation import sign_of
from faberkit.inverse.problem import Problem, Spread
from faberkit.inverse.uncertainty.sensitivity import Derivative
from faberkit.shapes.contrast import HALF

_SWAMPED = 0.5  # a relative error in N⁽²⁾, or an error in G, of this size leaves nothing
_BOUND = 10  # stated digits are only a bound: rounding is often this much smaller
_MOST_TRIED = 24
_NEAR = 1.5  # a higher order shows more of the shape, and is worth this factor in the error of λ
ROUGH = 0.25  # past this relative error, errors found by linearising are themselves rough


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
    if problem.fixed_order or problem.lam is not None or (top > 2 and 2 * levels[top - 1] < levels[1] - 1):
        return top, why
    best = _balanced_order(problem, top)
    if best is None:
        return (top + 1, "no lower one has a root") if top < len(levels) else (top, why)
    if best < top:
        why = f"past it, λ loses more to the data's errors than it gains (they go to {problem.order})"
    return best, why


def is_extreme(problem: Problem, lam: Scalar, error: float) -> bool:
    """Whether a root inside (−1/2, 1/2) shows a perfect conductor or insulator. `error` is log10 of its data error.

    Half of all roots of such data fall inside, and nothing is truncated there. So the data's errors must explain the
    way to ±1/2, and be small enough to tell ±1/2 from other contrasts.
    """
    gap = problem.ar.log10_abs(lam - problem.ar(problem.sign * HALF))
    return bool(gap < error + math.log10(2) and error < math.log10(ROUGH / 2))


def is_physical(problem: Problem, lam: Scalar) -> bool:
    """Whether |λ| ≥ 1/2, with the data's sign."""
    return sign_of(problem.ar, lam * problem.sign - problem.ar(HALF)) >= 0


def _balanced_order(problem: Problem, top: int) -> int | None:
    """The highest order whose error in λ is near the least. Each is judged by those above it: Lepski's principle."""
    ar, found = problem.ar, {}
    for order in sorted({*range(top, 1, -(1 + top // _MOST_TRIED)), 2}):
        equation = problem.equation.section(order)
        try:
            lam = scheme.find_lambda(equation, polish=ar is not DOUBLE)
        except NoAnswer:
            continue
        own = data_error(problem, Derivative(problem, equation, complex(lam).real).of_lambda())[0]
        if is_physical(problem, lam) or is_extreme(problem, lam, own):
            found[order] = lam, own

    def error(order: int) -> float:
        lam, own = found[order]
        gaps = ((ar.log10_abs(lam - other), noise) for n, (other, noise) in found.items() if n > order)
        unchecked = ar.log10_abs(lam) if order == 2 else -math.inf
        return float(log_sum(own, max([unchecked, *(gap for gap, noise in gaps if gap > noise)])))

    errors = {order: error(order) for order in found}
    return max((order for order in errors if errors[order] < min(errors.values()) + math.log10(_NEAR)), default=None)
