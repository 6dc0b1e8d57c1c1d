"""The potential u = H + S[φ], anywhere in the plane.

With φ dσ = dΦ, the single layer is the imaginary part of the Cauchy integral of Φ. That is holomorphic on
each side, so the barycentric form of Cauchy's formula gives it from its boundary values, with an error
that does not grow as the point nears the boundary.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from faberkit.arithmetic import Arithmetic, Array
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.nystrom import Nystrom, System
from faberkit.boundary.unfolding import Unfolded
from faberkit.shapes.contrast import AnyContrast, Contrast

_BLOCK = 30_000  # pairs of a point and a node at a time, to stay in the cache


class Field:
    """The response to the background H = Re h, given h′ at the nodes. Points are in the system's frame.

    A complex λ has complex charges. A field is that of their real part, or of their `imaginary` part.
    """

    def __init__(self, system: System, derivative: Array, lam: AnyContrast, imaginary: bool = False) -> None:
        self.system, ar = system, system.ar
        self.background_flux = ar.real(system.flux(derivative[:, None]))[:, 0]
        charges, part = system.charges(self.background_flux[:, None], lam)[:, 0], ar.imag if imaginary else ar.real
        self.charges = part(charges)
        self._layers = [_Layer(curve, charges[span], own, part) for curve, span, own in system.each(lam)]

    @property
    def traces(self) -> tuple[Array, Array]:
        """Those of the layer on a lone curve."""
        (layer,) = self._layers
        return layer.traces

    def perturbation(self, points: Array, depth: int | None = None) -> tuple[Array, list[bool]]:
        """f at each point, and whether the point is inside a curve. The real part of f is u − H.

        On panels, those are refined for each point. Many points are quicker with a `depth`: they then share
        so many halvings of each tip, which leave Re f a few digits.
        """
        system, found = self.system, []
        for layer in self._layers:  # its charges have total zero, so it is the same in every frame
            own = points if layer.system is system else system.place(layer.system).from_plane(system.ar, points)
            found.append(layer.at(system.ar.settle(own), depth))
        return np.sum([f for f, _ in found], axis=0), np.any([inside for _, inside in found], axis=0).tolist()


class _Layer:
    """The single layer on one curve, of the real or the imaginary `part` of its charges."""

    def __init__(self, system: Nystrom, charges: Array, lam: Contrast, part: Callable[[Array], Array]) -> None:
        self.system, self.charges = system, part(charges)
        self._unfolded = Unfolded(system, charges, lam, part) if isinstance(system, Cornered) else None

    @cached_property
    def traces(self) -> tuple[Array, Array]:
        """f inside and f outside, at the nodes off a corner's tips, where f is holomorphic and Re f = u − H."""
        system, ar = self.system, self.system.ar
        Phi = ar.real(system.antiderivative(self.charges))
        sums = _cauchy_sums(ar, system.z, system.dz, Phi)
        if self._unfolded is not None:
            _mend_beside_tips(self._unfolded, sums, Phi)
        return _traces(ar, sums, Phi, self.charges)

    def at(self, points: Array, depth: int | None) -> tuple[Array, list[bool]]:
        system, ar, unfolded = self.system, self.system.ar, self._unfolded
        if unfolded is None:
            return _barycentric(ar, system.z, system.dz, self.traces, points)
        if depth is not None:
            z, dz, charges = unfolded.graded(depth)
            Phi = unfolded.system.running_total(charges).ravel()
            return _barycentric(ar, z, dz, _traces(ar, _cauchy_sums(ar, z, dz, Phi), Phi, charges), points)
        start = (system.antiderivative(self.charges) - unfolded.system.running_total(self.charges).ravel())[0]
        found = [unfolded.single_layer(point) for point in points]
        return ar.array(f - ar.i * start if inside else f for f, inside in found), [inside for _, inside in found]


def _cauchy_sums(ar: Arithmetic, z: Array, dz: Array, Phi: Array) -> Array:
    """Σ_j Φ_j dz_j / (z_i − z_j) and Σ_j dz_j / (z_i − z_j), over j ≠ i, as two columns."""
    ones, columns = ar.zeros(len(z)) + ar(1), np.stack([Phi * dz, dz], axis=1)
    real, imag = (ar.cauchy(z, v).apply(columns) for v in (ones * ar.i, ones))
    return real + imag * ar.i


def _traces(ar: Arithmetic, sums: Array, Phi: Array, charges: Array) -> tuple[Array, Array]:
    """∮ (Φ(ζ) − Φ(z)) dζ / (ζ − z) has a smooth integrand, whose value at ζ = z is dΦ."""
    outside = (sums[:, 1] * Phi - sums[:, 0] + charges) / (-2 * ar.pi)
    return outside - Phi * ar.i, outside


def _barycentric(
    ar: Arithmetic, z: Array, dz: Array, traces: tuple[Array, Array], points: Array
) -> tuple[Array, list[bool]]:
    weights = dz / (2 * ar.pi * ar.i)
    columns = np.stack([weights, weights * traces[0], weights * traces[1]], axis=1)
    blocks = np.array_split(points, 1 + len(points) * len(z) // _BLOCK)
    winding, inner, outer = np.vstack([ar.dot(1 / (z - block[:, None]), columns) for block in blocks]).T
    inside = ar.floats(winding * 2 - 1).real > 0  # this holds right up to the boundary
    return ar.settle(np.where(inside, inner, outer) / np.where(inside, winding, winding - 1)), inside.tolist()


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
