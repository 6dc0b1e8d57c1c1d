"""The finite-section scheme of Section 6.1, at one order: λ from (34), and then the map from (35)."""

from dataclasses import replace

from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import Array, Matrix, Scalar
from faberkit.errors import NoAnswer
from faberkit.inverse.direct.equation import TOO_SMALL, Equation, Root, sign_of
from faberkit.inverse.direct.formulas import map_coefficients
from faberkit.inverse.problem import Estimate
from faberkit.tensors.pair import Pair


def accepted(roots: list[Root]) -> Root | None:
    """Noise can push the root of an extreme contrast just inside (−1/2, 1/2), so such a root still counts."""
    return next((root for root in roots if root.rejected in (None, TOO_SMALL)), None)


def find_lambda(equation: Equation) -> Scalar:
    root = accepted(equation.roots(past_pole=False))
    if root is None:
        false = "".join(f"; {root.value:.6g} is a false one, as {root.rejected}" for root in equation.roots()[:2])
        raise NoAnswer(
            f"the equation for λ has no root at order {equation.order}{false}. Try a higher order, or give λ"
        )
    return equation.polish(root.value)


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


def solve(equation: Equation, lam: Scalar | None = None) -> Estimate:
    """Both steps; or, for a known λ, the second."""
    if lam is not None:
        return estimate_at(equation, lam)
    return replace(estimate_at(equation, find_lambda(equation)), roots=tuple(equation.roots()))
