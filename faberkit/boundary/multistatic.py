"""The response to point sources, from the layer potential itself: no multipole series, and no GPTs."""

from fractions import Fraction

from faberkit.arithmetic import Array
from faberkit.boundary.nystrom import Nystrom


def response(system: Nystrom, sources: Array, receivers: Array, lam: Fraction) -> Array:
    """(u_s − Γ_s)(x_r) at [s, r], where Γ_s = ln|x − x_s| / 2π. The points are in the curve's frame.

    The charges have total zero, so the response is the same in every frame.
    """
    ar, z = system.ar, system.z[:, None]
    charges = system.charges(ar.real(system.flux(ar.settle(1 / (z - sources)))), lam)
    kernel = ar.real(ar.function("log", ar.settle(z - receivers)))
    return ar.real(ar.dot(charges.T, kernel)) / (2 * ar.pi) ** 2
