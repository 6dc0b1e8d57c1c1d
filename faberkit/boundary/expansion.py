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

from faberkit.arithmetic import DOUBLE, Array, Table
from faberkit.boundary.modes import all_eigenvalues
from faberkit.boundary.nystrom import Nystrom, System

_FLOAT_ERROR = 1e-14  # of an eigenvalue: so much of its mode is left when it has served as a node
_GROWTH = 3  # digits by which a term may exceed the first. That rounding differs from grid to grid
_STEP_BITS = 48  # the most that a step is scaled up by, since a smaller result may be rounding
_NODE_GRAIN = 2.0**-48  # a multiple of it is exact in a table
# Empirical, and a matter of speed alone.
_FEWEST = 48  # contrasts
_STEPS_PER_SOLVE = 1
_MOST_NODES = 1200


def is_worth_expanding(system: System, lams: Sequence[Any]) -> TypeGuard[Nystrom]:
    is_smooth = isinstance(system, Nystrom) and not system.curve.corners
    return len(lams) >= _FEWEST and is_smooth and system.n <= _MOST_NODES


def expanded_moments(system: Nystrom, flux: Array, values: Array, lams: Sequence[Any]) -> Array | None:
    """As `system.moments`; or None, where a solve for each λ is quicker or more accurate."""
    ar, rough = system.ar, np.array([complex(lam) for lam in lams])
    eigenvalues = np.rint(all_eigenvalues(system).real / _NODE_GRAIN) * _NODE_GRAIN
    nodes = _nodes(eigenvalues, rough, ar.digits, _STEPS_PER_SOLVE * len(lams))
    if nodes is None:
        return None
    units = ar.array(np.tile(np.abs(ar.floats(flux)).max(axis=0), 2))
    sources, tests = (np.hstack([ar.real(X), ar.imag(X)]) for X in (flux, values))
    terms, exponents = _terms(system.whole_table(), ar.table(ar.settle(sources / units)), nodes)
    # The plan is checked on the columns themselves.
    growth = exponents[1:] * math.log10(2) - np.cumsum(DOUBLE.log10_abs(rough[:, None] - nodes), axis=1).min(axis=0)
    if not (growth.max() <= _GROWTH + 1 and growth[-1] <= -ar.digits):
        return None
    moments = terms.transposed().apply(tests).reshape(len(nodes), len(units), -1)
    moments = moments * ar.array(ar(2) ** int(e) for e in exponents[:-1])[:, None, None] * units[:, None]
    factors = np.cumprod(1 / (ar.array(lams)[:, None] - ar.array(nodes)), axis=1)
    return ar.dot(factors, moments.reshape(len(nodes), -1)).reshape(len(lams), *moments.shape[1:])


def _terms(K: Table, q: Table, nodes: Array) -> tuple[Table, Array]:
    """q₀, …, q_(m−1) side by side, each scaled to a size near 1; and the log2 of the scales, with that of q_m."""
    terms, exponents, identity = [], [0], np.eye(q.floats().shape[1])
    for node in nodes:
        terms.append(q)
        q = K @ q - q @ K.ar.table(identity * node)
        exponent = max(math.frexp(np.abs(q.floats()).max())[1], -_STEP_BITS)
        q = q @ K.ar.table(identity * 2.0**-exponent)
        exponents.append(exponents[-1] + exponent)
    return q.join([terms]), np.array(exponents)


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
