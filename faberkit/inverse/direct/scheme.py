"""The finite-section scheme of Section 6.1, at one order: λ from (34), and then the map from (35)."""

from dataclasses import replace

import numpy as np

from faberkit.algebra.faber import faber_matrix
from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.arithmetic import Array, Matrix, Scalar
from faberkit.errors import NoAnswer
from faberkit.inverse.direct.equation import TOO_SMALL, Equation, Root, sign_of
from faberkit.inverse.direct.formulas import map_coefficients
from faberkit.inverse.problem import Estimate
from faberkit.tensors.pair import Pair

DEFECTS = 5


def accepted(roots: list[Root]) -> Root | None:
    """Noise can push the root of an extreme contrast just inside (−1/2, 1/2). `recover` decides on such a root."""
    return next((root for root in roots if root.rejected in (None, TOO_SMALL)), None)


def find_lambda(equation: Equation, polish: bool = True) -> Scalar:
    root = accepted(equation.roots(past_pole=False))
    if root is None:
        false = "".join(f"; {root.value:.6g} is a false one, as {root.rejected}" for root in equation.roots()[:2])
        raise NoAnswer(
            f"the equation for λ has no root at order {equation.order}{false}. Try a higher order, or give λ"
        )
    return equation.polish(root.value) if polish else equation.ar(root.value)


def estimate_at(equation: Equation, lam: Scalar) -> Estimate:
    """Step 2. It reads two columns of the modified GPTs, and only those are made."""
    ar, order = equation.ar, equation.order
    back, columns = equation.Q_inverse, min(order, 2)
    M = Matrix(ar, equation.modifier(lam, columns)) @ back.section(columns).T
    gamma_squared, a = map_coefficients(Pair(back @ (equation.A @ M), back.conj() @ M * equation.sign), lam)
    if sign_of(ar, gamma_squared) <= 0:
        raise NoAnswer(f"λ = {complex(lam).real:.6g} does not fit these data: it makes γ² negative")
    return Estimate(lam, ar.sqrt(ar.real(gamma_squared)), ar.settle(a), order)


def faber_basis(equation: Equation, a: Array) -> Matrix:
    """Row m is F_m, in the equation's orthonormal polynomials."""
    return faber_matrix(equation.ar, a, equation.order) @ equation.Q_inverse


def longer_map(equation: Equation, found: Estimate) -> Array:
    """a₀, …, a_(2N−1), from the last row of C as (32) gives it: F_N(Ψ(w)) = w^N + Σ c_Nn w^−n fixes Ψ."""
    ar, n = equation.ar, equation.order
    a = np.append(found.a, ar.zeros(n - 1))
    W = faber_basis(equation, a)
    last = (Matrix(ar, W[-1:]) @ equation.A @ W.conj().inv())[0]
    weights = ar.powers(found.gamma**2, n + 1)[1:] * (2 * equation.sign * found.lam)
    gaps = ar.settle(last * weights - grunsky_coefficients(ar, a, n, n)[-1])
    derivative = np.append(ar.array([1, 0]), -found.a[1:] * ar.array(range(1, n + 1)))
    a[n + 1 :] = ar.convolve(derivative, gaps[1:] / n, n - 1)
    return a


def defects(equation: Equation, found: Estimate) -> Array:
    """How far the modified GPTs, in the Faber basis and at capacity 1, are from Lemma 4.3; 0 past the order.

    These are the entries (2,2), (3,3), (1,3) and (2,3) of the second tensor, and (2,2) of the first. The scheme solves
    the first of them for λ, and does not read the others.
    """
    ar, n = equation.ar, min(equation.order, 3)
    rows = (faber_matrix(ar, found.a, n) @ equation.Q_inverse.section(n)).entries
    W = Matrix(ar, rows / (ar.powers(found.gamma, n + 1)[1:] * ar.sqrt(ar.array(range(1, n + 1))))[:, None])
    M = Matrix(ar, equation.modifier(found.lam, n))
    T = Pair(Matrix(ar, equation.A[:n]) @ M * (2 * found.lam), Matrix(ar, M[:n]) * equation.sign).in_basis(W)
    G, E = (part * (found.lam / (2 * ar.pi)) for part in T)
    gaps = ar.zeros(DEFECTS)
    if n > 1:
        gaps[0] = E[1, 1] - 1
    if n > 2:
        a1, _, a3 = found.a[1:4] / ar.powers(found.gamma, 5)[2:]
        gaps[1:] = E[2, 2] - 2 * E[1, 1] + 1, E[0, 2], E[1, 2], G[1, 1] - 2 * a3 - a1 * a1
    return ar.settle(gaps)


def solve(equation: Equation, lam: Scalar | None = None) -> Estimate:
    """Both steps; or, for a known λ, the second."""
    if lam is not None:
        return estimate_at(equation, lam)
    return replace(estimate_at(equation, find_lambda(equation)), roots=tuple(equation.roots()))
