"""The two direct methods of Section 3.2: the inclusion as a small perturbation of a disk, or of an ellipse.

Scale the ellipse to Ψ₀(w) = w + q/w on |w| = 1; a disk has q = 0. Its Faber polynomials are w^m + q^m w^−m on the
boundary, and K* takes w^m dθ to ½ q^m w^−m dθ, so every density in (20) is known in closed form. With the normal
displacement f = |Ψ₀′| Σ g_k w^k, the entry (m, n) of the FPTs then moves with g_(m+n) and g_(m−n) alone. The first
column gives g₀, …, g_(N+1), and so the boundary (19). Its exterior map is what is reported.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

import numpy as np

from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import DOUBLE, Array
from faberkit.boundary.conformal import exterior_map
from faberkit.boundary.shape_derivative import changes
from faberkit.errors import NoAnswer
from faberkit.inverse.fits.fourier_curve import MOST_NODES, FourierCurve, bearable_order
from faberkit.inverse.prediction import distance_to, section_size, unit_fpts
from faberkit.inverse.problem import Estimate, Problem
from faberkit.tensors.pair import binomial_matrix

_ORDERS = (2, 3, 4, 5, 6, 8, 10, 12, 16, 22)  # that are tried, when the order is left to be chosen


def perturbed_disk(problem: Problem) -> Estimate:
    """About the disk that has the same N⁽²⁾₁₁ and centre."""
    return _perturbed(problem, equivalent_disk)


def perturbed_ellipse(problem: Problem) -> Estimate:
    """About the ellipse that has the same GPTs of order 1, and the same centre."""
    return _perturbed(problem, equivalent_ellipse)


def equivalent_disk(N1: complex, N2: float, lam: float) -> tuple[float, complex]:
    """γ and q = 0, from the entries (1, 1)."""
    return math.sqrt(lam * N2 / (2 * math.pi)), 0


def equivalent_ellipse(N1: complex, N2: float, lam: float) -> tuple[float, complex]:
    """γ and q = a₁/γ², from the entries (1, 1)."""
    q = 2 * lam * N1 / N2
    if not abs(q) < 1:
        raise NoAnswer(f"no ellipse with λ = {lam:g} has these GPTs of order 1: |N1_11| is too large for that contrast")
    return math.sqrt(N2 * (4 * lam**2 - abs(q) ** 2) / (8 * math.pi * lam * (1 - abs(q) ** 2))), q


def ellipse_densities(q: complex, lam: float, w: Array, order: int) -> Array:
    """(λ − K*)⁻¹ ∂F_m/∂ν dσ/dθ, in column m − 1."""
    m = np.arange(1, order + 1)
    c, powers = q**m, w[:, None] ** m
    return m * ((lam - abs(c) ** 2 / 2) * powers + (0.5 - lam) * c / powers) / (lam**2 - abs(c) ** 2 / 4)


def linearisation(q: complex, lam: float, order: int) -> Array:
    """δF at [k, tensor, m, n], for g = 1, cos θ, sin θ, cos 2θ, sin 2θ, …, sin (N + 1)θ."""
    n = 3 * order + 2  # so that the trapezoidal rule is exact
    w = np.exp(2j * np.pi * np.arange(n) / n)
    waves = (w[:, None] ** np.arange(1, order + 2)).view(float)
    g = np.column_stack([np.ones(n), waves]).T
    charges, opposite = (ellipse_densities(q, t, w, order) for t in (lam, -lam))
    return changes(charges, opposite, g * (2 * np.pi / n), lam)


def displacement(F: Array, q: complex, lam: float) -> Array:
    """g₀ and 2g_−k for k = 1, …, N + 1, from the tensors [tensor, m, n] of the ellipse's Faber polynomials."""
    order = F.shape[-1]
    own = np.array([part.entries for part in unit_fpts(DOUBLE, lam, np.array([0, q]), order, order)])

    def equations(X: Array) -> Array:
        # F⁽¹⁾_m1 holds g_(m+1), and is 2λ times smaller than F⁽²⁾, which adds g₀ and g₁.
        picked = np.concatenate([X[..., 0, :, 0] * (2 * lam), X[..., 1, :2, 0]], axis=-1)
        return np.concatenate([picked.real, picked.imag], axis=-1)

    g = np.linalg.lstsq(equations(linearisation(q, lam, order)).T, equations(F - own), rcond=None)[0]
    return np.append(g[0], g[1::2] + 1j * g[2::2])


def displaced(q: complex, series: Array) -> FourierCurve:
    """The boundary (19): Ψ₀ + w Ψ₀′ Re Σ series[k] w^−k."""
    g = np.concatenate([series[:0:-1].conj() / 2, series[:1], series[1:] / 2])
    coefficients = np.convolve([1, 0, -q], g)
    coefficients[len(series) - 1 : len(series) + 2] += [1, 0, q]
    return FourierCurve(len(series) - np.arange(len(coefficients)), coefficients)


def _map_of(trial: FourierCurve, order: int) -> Array:
    """γ and a_k/γ^(k+1), on as many nodes as they need."""
    nodes = 4 * len(trial.modes)
    values = exterior_map(trial.system(nodes), order + 1).values
    while nodes < MOST_NODES:
        coarse, nodes = values, 2 * nodes
        values = exterior_map(trial.system(nodes), order + 1).values
        if np.abs(values - coarse).max() < 1e-7:  # the finer grid then has twice the digits
            break
    return values


def _at_order(problem: Problem, radius: float, q: complex, order: int) -> Estimate | None:
    assert problem.lam is not None
    ar = problem.ar
    P = faber_matrix(ar, ar.array([0, q] + [0] * order), order) @ binomial_matrix(ar, ar(0), 1 / ar(radius), order)
    F = np.array([ar.floats(part.entries) for part in problem.pair.section(order).in_basis(P)])
    trial = displaced(q, displacement(F, q, float(problem.lam)))
    if not trial.is_simple():
        return None
    values = _map_of(trial, order)
    gamma = values[0].real * radius
    return Estimate(ar(problem.lam), ar(gamma), ar.array(values[1:] * gamma ** np.arange(1, order + 2)), order)


def _perturbed(problem: Problem, equivalent: Callable[[complex, float, float], tuple[float, complex]]) -> Estimate:
    assert problem.lam is not None
    ar, (top, why) = problem.ar, bearable_order(problem)
    N1, N2 = (complex(N[0, 0]) for N in problem.pair)
    radius, q = equivalent(N1, N2.real, float(problem.lam))
    orders = [top] if problem.fixed_order else sorted({top, *(n for n in _ORDERS if n < top)})
    found = list(takewhile(bool, (_at_order(problem, radius, q, order) for order in orders)))

    def misfit(estimate: Estimate) -> float:
        return distance_to(ar, problem.pair, replace(estimate, order=top), section_size(top, DOUBLE), DOUBLE)

    # What is of second order in the perturbation grows with the degree, so a higher order can do worse.
    best = min(filter(None, found), key=misfit, default=None)
    if best is None:
        raise NoAnswer(
            f"at order {orders[0]} the perturbed boundary crosses itself: the shape is too far from its equivalent "
            f"{'disk' if equivalent is equivalent_disk else 'ellipse'}. Try a lower order, or another method"
        )
    return replace(best, why=why if best.order == top else "a higher one fits the data no better, to first order")
