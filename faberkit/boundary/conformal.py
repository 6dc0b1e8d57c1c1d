"""The exterior map of a curve, from its equilibrium charge. No polarization tensor is involved.

The equilibrium charge is dθ/2π, where z = Ψ(γ e^{iθ}). Integrating it gives θ at each node, and then
the coefficients of Ψ are the Fourier coefficients of z in θ.
"""

import numpy as np

from faberkit.arithmetic import Array, Scalar
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.resolution import Values


def boundary_correspondence(system: Nystrom) -> tuple[Scalar, Array]:
    """γ, and e^{iθ} at each node."""
    ar, n, mu = system.ar, system.n, system.equilibrium
    turns = ar.array(np.arange(n)) / n + ar.real(system.antiderivative(mu))
    phase = ar.exp(turns * (2 * ar.pi * ar.i))  # up to a rotation, which Ψ′(∞) = 1 fixes
    leading = (system.z * mu / phase).sum()
    gamma = ar.abs(leading)
    return gamma, ar.settle(phase * (leading / gamma))


def exterior_map(system: Nystrom, count: int) -> Values:
    """γ in the curve's frame, followed by a_k/γ^(k+1) for k < count."""
    ar = system.ar
    gamma, phase = boundary_correspondence(system)
    term, values = system.z * system.equilibrium / gamma, [gamma]
    for _ in range(count):
        values.append(term.sum())
        term = ar.settle(term * phase)
    return Values(ar, ar.settle(ar.array(values)), ar.log10_abs(gamma))
