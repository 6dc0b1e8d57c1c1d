"""The exterior map of a curve, from its equilibrium charge. No polarization tensor is involved.

The equilibrium charge is dθ/2π, where z = Ψ(γ e^{iθ}). Integrating it gives θ at each node, and then
the coefficients of Ψ are the Fourier coefficients of z in θ. At a corner θ is not smooth, so there the
same coefficients come from integrals of polynomials against that charge.
"""

from dataclasses import dataclass

import numpy as np

from faberkit.arithmetic import DOUBLE, Array, Scalar
from faberkit.boundary.cornered import Cornered, continued_log
from faberkit.boundary.long_maps import from_powers
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.resolution import Values

_BLOCK = 16


@dataclass(frozen=True)
class SolvedMap(Values):
    """γ in the curve's frame, followed by a_k/γ^(k+1); and the shape's area, over πγ²."""

    area: Scalar = None


def boundary_correspondence(system: Nystrom) -> tuple[Scalar, Array]:
    """γ, and e^{iθ} at each node."""
    ar, n, mu = system.ar, system.n, system.equilibrium
    if isinstance(system, Cornered):
        return _capacity(system), _cornered_phase(system)
    turns = ar.array(np.arange(n)) / n + ar.real(system.antiderivative(mu))
    phase = ar.exp(turns * (2 * ar.pi * ar.i))  # up to a rotation, which Ψ′(∞) = 1 fixes
    leading = (system.z * mu / phase).sum()
    gamma = ar.abs(leading)
    return gamma, ar.settle(phase * (leading / gamma))


def exterior_map(system: Nystrom, count: int) -> SolvedMap:
    """With the a_k for k < count."""
    ar = system.ar
    values = _from_moments(system, count) if isinstance(system, Cornered) else _from_phases(system, count)
    area = ar.imag((ar.conj(system.z) * system.dz).sum()) / (2 * ar.pi * values[0] ** 2)
    return SolvedMap(ar, values, ar.log10_abs(values[0]), ar.settle(area))


def _from_phases(system: Nystrom, count: int) -> Array:
    ar = system.ar
    gamma, phase = boundary_correspondence(system)
    term, values = system.z * system.equilibrium / gamma, [gamma]
    for _ in range(count):
        values.append(term.sum())
        term = ar.settle(term * phase)
    return ar.settle(ar.array(values))


def _capacity(system: Cornered) -> Scalar:
    """The potential of the equilibrium charge is log γ everywhere inside."""
    ar = system.ar
    logs = ar.function("log", system.z - ar(system.curve.inner_point))
    return ar.exp(ar.real((logs * system.equilibrium).sum()))


def _cornered_phase(system: Cornered) -> Array:
    return _phase_after(system, system.running_total(system.equilibrium).ravel())


def prevertices(system: Cornered) -> Array:
    """e^{iθ} at each corner."""
    before = np.cumsum(system.equilibrium) - system.equilibrium
    return _phase_after(system, before[[zone[2] * system.rule.p for zone in system.zones]])


def _phase_after(system: Cornered, charge: Array) -> Array:
    """e^{iθ}, where so much charge lies behind, from the first corner on.

    arg(z − c) − θ is harmonic outside and zero at infinity, for c inside: so its mean in θ is zero.
    """
    ar, mu = system.ar, system.equilibrium
    angles = ar.imag(continued_log(ar, system.z - ar(system.curve.inner_point))[0])
    theta = ar.real(charge * (2 * ar.pi) + ((angles * mu).sum() - ar.pi))
    return ar.exp(theta * ar.i)


def _from_moments(system: Cornered, count: int) -> Array:
    """At capacity 1, the polynomial q_m = w^m + O(1/w) has the mean 0 in θ, and z q_m the mean (m + 1) a_m.

    Matching the powers of w in z q_m gives q_(m+1). These stay bounded on the curve, so nothing cancels. Where there
    are digits to spare, plain powers give the same in `count` times fewer steps.
    """
    ar, mu, gamma = system.ar, system.equilibrium, _capacity(system)
    if ar is not DOUBLE:
        return np.append(gamma, from_powers(ar, ar.settle(system.z / gamma), mu, count))
    z, a, q = ar.settle(system.z / gamma), ar.zeros(count), ar.zeros(count + 1, system.n)
    q[0] = ar(1)
    for start in range(0, count, _BLOCK):
        # In Σ a_(m−k) q_k, most terms are known a block ahead: one product of matrices gives them all.
        block, early = np.arange(start, min(start + _BLOCK, count)), np.arange(_BLOCK, start)
        ahead = ar.dot(a[block[:, None] - early], q[_BLOCK:start]) if len(early) else ar.zeros(len(block), 1)
        for m, known in zip(block.tolist(), ahead, strict=True):
            raised, rest = z * q[m], np.setdiff1d(np.arange(m + 1), early)
            a[m] = ar.settle((raised * mu).sum() / (m + 1))
            q[m + 1] = ar.settle(raised - a[m] * m - known - ar.dot(a[None, m - rest], q[rest])[0])
    return ar.array([gamma, *a])
