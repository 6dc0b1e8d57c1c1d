"""(λ − K*)⁻¹ at many λ at once, on a smooth curve: Newton's interpolation of 1/(λ − t) at the eigenvalues of K*.

For any nodes θ, with q₀ = b and q_(k+1) = (K* − θ_k) q_k,

    (λ − K*)⁻¹ b = Σ_(k<m) q_k / ((λ − θ₀) ⋯ (λ − θ_k)) + (λ − K*)⁻¹ q_m / ((λ − θ₀) ⋯ (λ − θ_(m−1))).

No q depends on λ. The eigenvalues fall to 0 geometrically, so with them as nodes the last term falls faster than any
geometric series. The identity is exact, and float64 eigenvalues serve at every precision.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeGuard

import numpy as np

from faberkit.arithmetic import DOUBLE, Array
from faberkit.boundary.modes import all_eigenvalues
from faberkit.boundary.nystrom import Nystrom, System

_FLOAT_ERROR = 1e-14  # of an eigenvalue: so much of its mode is left when it has served as a node
_GROWTH = 3  # digits by which a term may exceed the first. That rounding differs from grid to grid
# Empirical, and a matter of speed alone.
_FEWEST = 12  # contrasts
_STEPS_PER_SOLVE = 3


def is_worth_expanding(system: System, lams: Sequence[Any]) -> TypeGuard[Nystrom]:
    return len(lams) >= _FEWEST and isinstance(system, Nystrom) and not system.curve.corners


def expanded_moments(system: Nystrom, flux: Array, values: Array, lams: Sequence[Any]) -> Array | None:
    """As `system.moments`; or None, where a solve for each λ is quicker or more accurate."""
    ar, rough = system.ar, np.array([complex(lam) for lam in lams])
    nodes = _nodes(all_eigenvalues(system).real, rough, ar.digits, _STEPS_PER_SOLVE * len(lams))
    if nodes is None:
        return None
    tests, q, terms = np.hstack([ar.real(values), ar.imag(values)]), flux, []
    sizes = [ar.log10_abs(flux).max(axis=0)]
    for node in nodes:  # K* is real, so one complex column carries the real and the imaginary part of a source
        terms.append(q)
        q = ar.settle(system.operator.apply(q) - q * ar(node))
        sizes.append(ar.log10_abs(q).max(axis=0))
    # The plan is checked on the columns themselves.
    products = np.cumsum(DOUBLE.log10_abs(rough[:, None] - nodes), axis=1).min(axis=0)
    growth = (np.array(sizes[1:]) - sizes[0]).max(axis=1) - products
    if not (growth.max() <= _GROWTH + 1 and growth[-1] <= -ar.digits):
        return None
    moments = ar.dot(np.hstack(terms).T, tests).reshape(len(nodes), flux.shape[1], -1)
    moments = np.concatenate([ar.real(moments), ar.imag(moments)], axis=1)
    factors = np.cumprod(1 / (ar.array(lams)[:, None] - ar.array(nodes)), axis=1)
    return ar.dot(factors, moments.reshape(len(nodes), -1)).reshape(len(lams), *moments.shape[1:])


def _nodes(eigenvalues: Array, lams: Array, digits: float, most: int) -> Array | None:
    """Leja's order: each node removes the mode that is largest in q by then."""
    modes, products, nodes = np.zeros(len(eigenvalues)), np.zeros(len(lams)), list[float]()
    while len(nodes) < most:
        nodes.append(eigenvalues[modes.argmax()] if nodes else eigenvalues.max())
        modes += np.log10(np.abs(eigenvalues - nodes[-1]) + _FLOAT_ERROR)
        products += DOUBLE.log10_abs(lams - nodes[-1])
        growth = modes.max() - products.min()
        if growth > _GROWTH:
            return None
        if growth < -digits - math.log10(len(eigenvalues)):
            return np.array(nodes)
    return None
