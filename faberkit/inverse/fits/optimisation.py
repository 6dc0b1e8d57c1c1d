"""Shape optimisation, as Section 3.2 reviews it: descend the cost J along the shape derivative (20).

A trial boundary is z(t) = γ e^{it} + Σ b_k e^{−ikt}, for k = 0, …, N. If that is a simple curve, it is the image of
its own exterior map. Its GPTs come from the boundary integral equation, so the factorization plays no part. J sums
over m + n ≤ N + 1, in the harmonic polynomials that the data make orthonormal. SciPy's trust-region
least squares starts from the equivalent ellipse, and N rises by stages so that the coarse shape settles first.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from faberkit import progress
from faberkit.arithmetic import DOUBLE, Array
from faberkit.boundary.shape_derivative import shape_derivative
from faberkit.boundary.tensors import monomials, tensors
from faberkit.inverse.fits.fourier_curve import MOST_NODES, FourierCurve, bearable_order, waves
from faberkit.inverse.fits.perturbation import equivalent_ellipse
from faberkit.inverse.problem import Estimate, Problem

_MOST_STEPS = 60
_RESOLVED = 1e-8  # of a trial's GPTs: half of float64's digits, since J is a square
_UNRESOLVED = 1e-4  # a quadrature error that would show in a picture


def boundary(x: Array) -> FourierCurve:
    """`x` holds γ, and then the real and imaginary parts of each b_k."""
    b = x[1::2] + 1j * x[2::2]
    return FourierCurve(1 - np.arange(len(b) + 1), np.append(x[0], b))


@dataclass(frozen=True)
class Cost:
    """J = ½ Σ weights² |N − target|², for the polynomials Σ_k basis[m, k] z^(k+1). Arrays are [tensor, m, n]."""

    basis: Array
    target: Array
    weights: Array
    lam: Fraction

    def flat(self, X: Array) -> Array:
        picked = (X * self.weights)[..., self.weights > 0]
        return np.concatenate([picked.real, picked.imag], axis=-1)


class State:
    """A trial, solved on so many nodes."""

    def __init__(self, cost: Cost, x: Array, nodes: int) -> None:
        self.cost, self.x, self.system = cost, x, boundary(x).system(nodes)
        values, self._derivatives = (p @ cost.basis.T for p in monomials(DOUBLE, self.system.z, len(cost.basis)))
        self.tensors = np.array([N.entries for N in tensors(self.system, values, self._derivatives, cost.lam)])
        self.residual = cost.flat(self.tensors - cost.target)
        self.J = float(self.residual @ self.residual) / 2

    @cached_property
    def jacobian(self) -> Array:
        """Of the residual in x, by (20). The gradient of J is `jacobian.T @ residual`."""
        rows = waves(boundary(self.x).modes, self.system.n)
        moves = np.stack([rows, 1j * rows], axis=1).reshape(-1, self.system.n)
        moves = np.delete(moves, 1, axis=0)  # γ is real
        return self.cost.flat(shape_derivative(self.system, self._derivatives, moves, self.cost.lam)).T


def resolved(cost: Cost, x: Array, nodes: int) -> tuple[State, float]:
    """On at least so many nodes, and as many more as it needs; with the quadrature error that is left."""
    state = State(cost, x, nodes)
    while True:
        finer = State(cost, x, 3 * state.system.n // 2)
        error = float(np.abs(finer.tensors - state.tensors).max())
        if error < _RESOLVED or finer.system.n > MOST_NODES:
            return state, error
        state = finer


def descend(state: State, tolerance: float) -> tuple[State, bool]:
    """Until a full step would lower J by less than this share of it. Also says whether that point was reached."""
    from scipy.optimize import least_squares

    @lru_cache(maxsize=2)
    def solved(x: tuple[float, ...]) -> State:
        return State(state.cost, np.array(x), state.system.n)

    def residual(x: Array) -> Array:
        if x[0] > 0 and boundary(x).is_simple():
            return solved(tuple(x)).residual
        return np.full_like(state.residual, np.inf)  # SciPy then shortens its step

    options = {"x_scale": "jac", "ftol": tolerance / 10, "xtol": _RESOLVED / 10, "gtol": None, "max_nfev": _MOST_STEPS}
    best = solved(tuple(least_squares(residual, state.x, lambda x: solved(tuple(x)).jacobian, **options).x))
    gain = best.jacobian @ np.linalg.lstsq(best.jacobian, best.residual, rcond=_RESOLVED)[0]
    return best, bool(gain @ gain <= 2 * tolerance * best.J + _RESOLVED**2)


def optimised(problem: Problem) -> Estimate:
    """The shape at which J is least, near the equivalent ellipse."""
    assert problem.lam is not None
    order, why = bearable_order(problem)
    first, second = (complex(N[0, 0]) for N in problem.pair)
    gamma, q = equivalent_ellipse(first, second.real, float(problem.lam))
    x, nodes = np.array([gamma, 0, 0, gamma * q.real, gamma * q.imag]), 32
    for stage in sorted({order, *(n for n in (2, 3, 5, 8, 12, 18) if n < order)}):
        progress.doing(f"optimising the shape at order {stage}")
        cost, x = cost_of(problem, stage), np.pad(x, (0, 2 * stage + 3 - len(x)))
        nodes = max(nodes, 8 * stage + 16)
        for _ in range(3):  # the shape that a descent reaches may need more nodes than it was given
            state, error = resolved(cost, x, nodes)
            state, settled = descend(state, 1e-6 if stage == order else 1e-2)
            x, nodes = state.x, state.system.n
            if stage == order:
                nodes = resolved(cost, x, nodes)[0].system.n
            if nodes == state.system.n:
                break
    doubts = []
    if not settled:
        doubts.append("the optimisation stopped short of a minimum of J, as it does against a cusp")
    if error > _UNRESOLVED:
        doubts.append(f"the last trial shape was resolved only to {error:.0e}")
    a = boundary(x).coefficients[1:] * x[0] ** np.arange(order + 1)
    return Estimate(problem.lam, x[0], a, order, why, warnings=tuple(doubts))


def cost_of(problem: Problem, order: int) -> Cost:
    assert problem.lam is not None
    ar, equation, m = problem.ar, problem.equation.section(order), np.arange(1, order + 1)
    target = np.array([ar.floats(equation.A.entries), equation.sign * np.eye(order)])
    # N⁽¹⁾ is smaller than N⁽²⁾ by 2λ, and holds as much of the shape.
    weights = np.array([2 * abs(float(problem.lam)), 1])[:, None, None]
    return Cost(ar.floats(equation.Q.entries), target, weights * (m[:, None] + m <= order + 1), problem.lam)
