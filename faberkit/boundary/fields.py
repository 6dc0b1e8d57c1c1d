"""The potential u = H + S[φ], anywhere in the plane.

With φ dσ = dΦ, the single layer is the imaginary part of the Cauchy integral of Φ. That is holomorphic on
each side, so the barycentric form of Cauchy's formula gives it from its boundary values, with an error
that does not grow as the point nears the boundary.
"""

from fractions import Fraction
from functools import cached_property

import numpy as np

from faberkit.arithmetic import Array
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.unfolding import Unfolded


class Field:
    """The response to the background H = Re h, given h′ at the nodes. Points are in the curve's frame."""

    def __init__(self, system: Nystrom, derivative: Array, lam: Fraction) -> None:
        self.system, ar = system, system.ar
        self.background_flux = ar.real(system.flux(derivative[:, None]))[:, 0]
        self.charges = system.charges(self.background_flux[:, None], lam)[:, 0]
        self._unfolded = Unfolded(system, self.charges, lam) if isinstance(system, Cornered) else None

    @cached_property
    def traces(self) -> tuple[Array, Array]:
        """f inside and f outside, at the nodes off a corner's tips, where f is holomorphic and Re f = u − H."""
        system, ar = self.system, self.system.ar
        Phi, dz = ar.real(system.antiderivative(self.charges)), system.dz
        ones = ar.zeros(system.n) + ar(1)
        columns = np.stack([Phi * dz, dz], axis=1)
        real, imag = (ar.cauchy(system.z, v).apply(columns) for v in (ones * ar.i, ones))
        sums = real + imag * ar.i  # Σ_j columns_j / (z_i − z_j)
        if self._unfolded is not None:
            _mend_beside_tips(self._unfolded, sums, Phi)
        # ∮ (Φ(ζ) − Φ(z)) dζ / (ζ − z) has a smooth integrand, whose value at ζ = z is dΦ.
        outside = (sums[:, 1] * Phi - sums[:, 0] + self.charges) / (-2 * ar.pi)
        return outside - Phi * ar.i, outside

    def perturbation(self, points: Array) -> tuple[Array, list[bool]]:
        """f at each point, and whether the point is inside. The real part of f is u − H."""
        system, ar = self.system, self.system.ar
        if self._unfolded is not None:
            start = (system.antiderivative(self.charges) - self._unfolded.system.running_total(self.charges).ravel())[0]
            found = [self._unfolded.single_layer(point) for point in points]
            return ar.array(f - ar.i * start * int(inside) for f, inside in found), [inside for _, inside in found]
        weights, values, sides = system.dz / (2 * ar.pi * ar.i), [], []
        for point in points:
            cauchy = weights / (system.z - point)
            winding = cauchy.sum()
            inside = bool(ar.floats(winding * 2 - 1).real > 0)  # this holds right up to the boundary
            trace = self.traces[0] if inside else self.traces[1]
            values.append((cauchy * trace).sum() / (winding if inside else winding - 1))
            sides.append(inside)
        return ar.settle(ar.array(values)), sides


def _mend_beside_tips(unfolded: Unfolded, sums: Array, Phi: Array) -> None:
    """A tip is too near its neighbours for its own nodes to serve in their Cauchy sums. Its halves do."""
    system = unfolded.system
    for corner, zone in enumerate(system.zones):
        targets, tips = system.panels.nodes(zone[[0, 3]]), system.panels.nodes(zone[1:3])
        z, dz, charges = unfolded.level(corner, 0)
        fine = system.running_total(charges.ravel())
        fine = (fine + Phi[targets[0]] - fine[0, 0])[1:5].ravel()
        z, dz = z[1:5].ravel() + system.magnified[corner][0], dz[1:5].ravel()
        for sources, steps, values in (z, dz, fine), (system.z[tips], -system.dz[tips], Phi[tips]):
            kernel = steps / (system.z[targets, None] - sources)
            sums[targets] += system.ar.dot(kernel, np.stack([values, values * 0 + 1], axis=1))
