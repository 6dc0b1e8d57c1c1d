"""The paper's two ways to λ, each with its order chosen and its errors measured."""

from dataclasses import replace

from faberkit import progress
from faberkit.errors import InputError, NoAnswer
from faberkit.inverse.direct import scheme
from faberkit.inverse.direct.equation import Equation
from faberkit.inverse.problem import Estimate, Problem
from faberkit.inverse.uncertainty.orders import choose_order
from faberkit.inverse.uncertainty.sensitivity import Derivative
from faberkit.inverse.uncertainty.truncation import with_truncation


def formula(problem: Problem) -> Estimate:
    """Theorem 4.4, with λ from a bracketed search that rejects false roots."""
    order, why = choose_order(problem)
    progress.doing(f"solving at order {order}")
    equation = problem.equation.section(order)
    found = scheme.solve(equation, None if problem.lam is None else problem.ar(problem.lam))
    return with_errors(problem, equation, replace(found, why=why))


def iteration(problem: Problem) -> Estimate:
    """Section 6.1 as printed: λ is the limit of t ← f(t)."""
    if problem.lam is not None:
        raise InputError("the iteration is a search for λ: leave out either it or the contrast")
    ar, (order, why) = problem.ar, choose_order(problem)
    equation = problem.equation.section(order)
    run, roots = equation.iterate(), equation.roots()
    if not run.converged:
        steps = ", ".join(f"{complex(t).real:.6g}" for t in run.history[:6])
        raise NoAnswer(
            f"the paper's iteration does not converge at order {order}: it goes {steps}, … for "
            f"{len(run.history) - 1} steps. The default method brackets the root instead"
        )
    lam = run.history[-1]
    limit = equation.polish(complex(lam).real)
    reached = min(roots, key=lambda root: abs(root.value - complex(lam)), default=None)
    if reached and reached is not scheme.accepted(roots):
        raise NoAnswer(
            f"the paper's iteration reaches a false root at order {order}, {reached.value:.6g}: {reached.rejected}. "
            "The default method rejects such roots"
        )
    found = replace(scheme.estimate_at(equation, lam), why=why, roots=tuple(roots), history=run.history)
    found = with_errors(problem, equation, found)
    assert found.truncation is not None
    stopped = ar.log10_abs(found.values - scheme.estimate_at(equation, limit).values)
    return replace(found, truncation=found.truncation.widened(stopped))


def with_errors(problem: Problem, equation: Equation, found: Estimate) -> Estimate:
    derivative = Derivative(problem, equation, complex(found.lam).real)
    progress.doing("measuring the truncation error")
    return with_truncation(problem, derivative, replace(found, spread=derivative.of_map(found)))
