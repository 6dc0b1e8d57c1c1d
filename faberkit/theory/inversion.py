"""The finite-section scheme of Section 6.1, and the derivatives behind the older methods of Section 3.2."""

import copy
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import DOUBLE, Array, Matrix, Scalar
from faberkit.boundary.resolution import resolve
from faberkit.forward.maps import numeric_map
from faberkit.forward.tensors import at_capacity, unit_fpts
from faberkit.inverse.direct import scheme
from faberkit.inverse.direct.equation import NEGATIVE_RADIUS, Equation
from faberkit.inverse.fits.optimisation import Cost, State
from faberkit.inverse.fits.perturbation import linearisation
from faberkit.tensors.pair import Pair
from faberkit.theory.curves import read_curve


class Scheme:
    """The equation t = f(t) of (64), and the map (35), for one finite section of the tensors.

    The tensors are those of any monic polynomials, whose coefficients are the rows of `P`. Only the map depends on
    that basis. The GPTs themselves are never formed: at order 25 their rounding would cost many digits.
    """

    def __init__(self, tensors: Pair, P: Matrix | None = None) -> None:
        equation = Equation.of(tensors)
        self._equation = equation if P is None else Equation(equation.sign, equation.Q @ P, equation.A)

    @classmethod
    def on_two_grids(cls, shape: Any, lam: Fraction, order: int, digits: int) -> tuple["Scheme", "Scheme"]:
        """For a shape's own tensors in float64: from a grid that gives so many digits, and from a coarser one."""
        curve = read_curve(shape)
        psi, _ = numeric_map(DOUBLE, curve, order, digits)
        framed, P = psi.in_frame(curve.frame), faber_matrix(DOUBLE, psi.a, order)
        solved = resolve(DOUBLE, curve, lambda system: unit_fpts(system, framed, order, lam), digits, degree=order)
        return cls(at_capacity(solved.fine, psi.gamma), P), cls(at_capacity(solved.coarse, psi.gamma), P)

    def section(self, order: int) -> "Scheme":
        """The same at a lower order."""
        shorter = copy.copy(self)
        shorter._equation = self._equation.section(order)
        return shorter

    @property
    def order(self) -> int:
        """The size of the section."""
        return self._equation.order

    @property
    def start(self) -> Scalar:
        """The first guess λ₀ = f(1/2)."""
        return self._equation.start

    @property
    def pole(self) -> float:
        """The least t > 0 at which M(t) is singular."""
        return self._equation.pole

    def f(self, t: Scalar) -> Scalar:
        """The right side of (64)."""
        return self._equation.f(t)

    def iterate(self, tolerance: float = 1e-10, most: int = 500) -> tuple[tuple[Scalar, ...], bool]:
        """Step 1 as printed: the iterates λ₀, λ₁, …, and whether they met the tolerance within `most` steps."""
        run = self._equation.iterate(tolerance, most)
        return run.history, run.converged

    def roots(self) -> list[float]:
        """The real roots that make γ² positive, by rising modulus."""
        return [root.value for root in self._equation.roots() if root.rejected != NEGATIVE_RADIUS]

    def find_lambda(self) -> Scalar:
        """The root that `faberkit.recover` takes, by a bracketing search. If there is none it raises `NoAnswer`."""
        return scheme.find_lambda(self._equation)

    def map(self, lam: Scalar) -> tuple[Scalar, Array]:
        """Step 2: γ and a₀, …, a_order."""
        found = scheme.estimate_at(self._equation, lam)
        return found.gamma, found.a


def shape_cost(trial: Array, target: Array, weights: Array, lam: Fraction, nodes: int) -> tuple[float, Array]:
    """J = ½ Σ weights² |N − target|², and its gradient by the shape derivative (20), in float64.

    N holds the GPTs of the curve γ exp(it) + Σ b_k exp(−ikt), on so many nodes. `trial` holds γ, and then the real and
    imaginary parts of b₀, b₁, …. The other arrays are indexed [tensor, m, n].
    """
    state = State(Cost(np.eye(target.shape[-1]), target, weights, lam), trial, nodes)
    return state.J, state.jacobian.T @ state.residual


def ellipse_derivative(q: complex, lam: float, order: int) -> Array:
    """The derivative of the FPTs of the ellipse w + q/w, as its boundary moves by g|Ψ′| along the normal.

    It is indexed [g, tensor, m, n], for g = 1, cos θ, sin θ, cos 2θ, …, sin (order + 1)θ.
    """
    return linearisation(q, lam, order)
