"""The response to point sources, from the layer potential itself: no multipole series, and no GPTs."""

import math

import numpy as np

from faberkit.arithmetic import Array
from faberkit.boundary.nystrom import System
from faberkit.shapes.contrast import AnyContrast

_PLAIN_WINDING = 1e-6  # below this the nodes see every sensor plainly, and two grids tell the rest


def response(system: System, sources: Array, receivers: Array, lam: AnyContrast) -> Array:
    """(u_s − Γ_s)(x_r) at [s, r], where Γ_s = ln|x − x_s| / 2π. The points are in the curve's frame.

    The charges have total zero, so the response is the same in every frame.
    """
    ar, z = system.ar, system.z[:, None]
    charges = system.charges(ar.real(system.flux(ar.settle(1 / (z - sources)))), lam)
    kernel = ar.real(ar.function("log", ar.settle(z - receivers)))
    return ar.dot(charges.T, kernel) / (2 * ar.pi) ** 2


def unresolved_sensors(system: System, sources: Array, receivers: Array) -> float:
    """log10 of the error from sensors that are nearer to the boundary than its nodes are to each other.

    The boundary winds 0 times round a sensor. What the nodes make of that number is the flux that they miss from a
    source. A receiver's logarithm is milder, by the length of a step.
    """
    z, dz = system.ar.floats(system.z), system.ar.floats(system.dz)
    source, receiver = (np.abs((1 / (z - x[:, None])) @ dz).max() / (2 * np.pi) for x in (sources, receivers))
    if max(source, receiver) < _PLAIN_WINDING:
        return -math.inf
    return math.log10(source + receiver * np.abs(dz).max())
