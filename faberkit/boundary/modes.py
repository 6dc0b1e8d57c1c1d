"""Eigenvalues of the discrete Neumann–Poincaré operator."""

from fractions import Fraction

import numpy as np

from faberkit.arithmetic import DOUBLE, Array
from faberkit.arithmetic.eigen import outermost
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.nystrom import Nystrom, System
from faberkit.boundary.planning import plan
from faberkit.shapes.contrast import AnyContrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.piecewise import PiecewiseCurve
from faberkit.tensors.modes import Modes

_POLE_DIGITS = 14
_ITERATIONS = 12  # of the inverse iteration, and of the secant method
_NEAR_POLE = 1e-3  # a pole further off costs fewer digits than the guard holds


def all_eigenvalues(system: Nystrom) -> Array:
    """Of a smooth curve, in float64, with 0 in the place of ½."""
    return np.linalg.eigvals(system.operator.floats)


def modes(system: Nystrom, count: int) -> Modes:
    """The outermost `count` on each side of 0, of a smooth curve. M(λ) is ∫ x (λ − K*)⁻¹ ν dσ."""
    ar = system.ar
    x, normal = (
        np.stack([ar.real(system.z), ar.imag(system.z)], 1),
        np.stack([ar.imag(system.dz), -ar.real(system.dz)], 1),
    )
    return Modes.of(ar, outermost(ar, system.operator, 2 * count), count, normal / (x[:, 0] * normal[:, 0]).sum(), x)


def least_magnitude(system: System, lam: AnyContrast) -> float:
    """About the least |eigenvalue| of λ − K* on charges of total zero, by inverse iteration in float64."""
    charges, growth = np.random.default_rng(0).standard_normal((system.n, 1)) + 0j, []
    for _ in range(_ITERATIONS):
        for span in system.spans:
            charges[span] -= charges[span].mean()
        charges = system.charges(charges / np.linalg.norm(charges), lam)
        growth.append(np.linalg.norm(charges))
    # Two steps together: eigenvalues of one size and opposite signs make single steps alternate.
    return float(np.nan_to_num((growth[-1] * growth[-2]) ** -0.5))


def pole_near(curve: Curve, lam: Fraction, edge: float) -> float | None:
    """The eigenvalue of a curve with corners that is close to a real λ beyond the essential spectrum, if there is one.

    The compressed λ − K* is not linear in λ. Its smallest eigenvalue vanishes at the pole, by the secant method.
    """
    assert isinstance(curve, PiecewiseCurve)
    system = Cornered(curve, DOUBLE, *plan(curve, _POLE_DIGITS, 8))

    def smallest(t: float) -> float:
        charges = np.random.default_rng(0).standard_normal((system.n, 1))
        for _ in range(_ITERATIONS):
            last = charges / np.linalg.norm(charges)
            charges = system.charges(last, Fraction(t)).real
        return float(np.sign(np.vdot(last, charges)) / np.linalg.norm(charges))

    t = float(lam)
    value = smallest(t)
    if abs(value) > _NEAR_POLE:
        return None
    step = -value
    for _ in range(_ITERATIONS):
        if abs(t + step) <= edge:
            return None
        if abs(step) < 10.0**-_POLE_DIGITS:
            break
        t, last = t + step, value
        value = smallest(t)
        step *= value / (last - value) if last != value else 0
    return t + step
