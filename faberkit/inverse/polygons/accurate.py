"""The GPTs of a trial polygon from the corner solver, in float64, and their derivatives by the shape derivative (20).

At a corner the integrand of (20) grows like r^(2ν − 2), with ν near 1/2 at a high contrast, so hundreds of halvings
of a tip all count. On a straight wedge one matrix takes the charges from each level to the next, and the levels sum
as a geometric series of matrices.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np

from faberkit.arithmetic import DOUBLE, Array
from faberkit.boundary.compression import Compressor
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.planning import plan
from faberkit.boundary.shape_derivative import changes
from faberkit.boundary.tensors import tensors
from faberkit.errors import InputError, NoAnswer
from faberkit.inverse.polygons.coarse import polynomials
from faberkit.shapes.expression import point
from faberkit.shapes.polygons import polygon

_DOUBLINGS = 12  # 4,096 levels, which leave 1e-10 of the integral at a corner of 3°
_LAMBDA_STEP = 1e-7  # of a difference quotient: about the square root of the solver's rounding


def _root_of_series(rows: Array, step: Array) -> Array:
    """R with RᵀR = Σ_k (rows · step^k)ᵀ (rows · step^k), by Smith's doubling."""
    total = rows.T @ rows
    for _ in range(_DOUBLINGS):
        total, step = total + step.T @ total @ step, step @ step
    values, vectors = np.linalg.eigh(total)
    return (vectors * np.sqrt(values.clip(0))).T


class Accurate:
    """On panels that should give so many digits, for the polynomials of `basis`."""

    def __init__(self, vertices: Array, lam: float, basis: Array, digits: float, more_nodes: int = 0) -> None:
        try:
            curve = polygon([point(Fraction(v.real), Fraction(v.imag)) for v in vertices], "a trial polygon")
            panels, p = plan(curve, digits, len(basis))
        except InputError as error:
            raise NoAnswer(str(error)) from None
        if len(curve.pieces) < len(vertices):
            raise NoAnswer("a vertex of a trial polygon lies on a straight side")
        self.system, self._scale = Cornered(curve, DOUBLE, panels, p + more_nodes), float(curve.frame.scale)
        self._vertices, self._z = vertices, curve.frame.to_plane(DOUBLE, self.system.z)
        self._values, first, _ = polynomials(basis, self._z)
        self._derivatives = first * self._scale
        self._lam, self.tensors = lam, self._tensors(lam)

    def _tensors(self, lam: float) -> Array:
        return np.array([N.entries for N in tensors(self.system, self._values, self._derivatives, Fraction(lam))])

    @cached_property
    def along_lambda(self) -> Array:
        further = self._lam * (1 + _LAMBDA_STEP)
        return (self._tensors(further) - self.tensors) / (further - self._lam)

    def along_points(self) -> Array:
        """The derivatives in the real and the imaginary part of each vertex."""
        lam, vertices, sides = self._lam, self._vertices, np.roll(self._vertices, -1) - self._vertices
        normals = (-1j * sides / np.abs(sides)).view(float).reshape(-1, 2, 1, 1, 1)
        moves = np.zeros((len(vertices), 2, 2, *self._values.shape[1:] * 2), dtype=complex)
        stretches = zip(self._stretches(Fraction(lam)), self._stretches(Fraction(-lam)), strict=True)
        for (side, charges, weights), (_, opposite, _) in stretches:
            at_start, at_end = changes(charges, opposite, weights, lam)
            moves[side] += normals[side] * at_start
            moves[(side + 1) % len(vertices)] += normals[side] * at_end
        return np.concatenate(moves)

    def _stretches(self, lam: Fraction) -> Iterator[tuple[int, Array, Array]]:
        """Parts of each side: its number, rows of charges, and f/dσ for a unit normal move of its start and its end."""
        system, p = self.system, self.system.rule.p
        charges, lengths = system.charges(system.flux(self._derivatives), lam), np.abs(system.dz) * self._scale
        spans = np.abs(np.roll(self._vertices, -1) - self._vertices)
        for side, span in enumerate(spans):
            nodes = system.panels.nodes([k for k, q in enumerate(system.mesh) if q.piece == side and not q.is_tip])
            shares = np.abs(self._z[nodes] - self._vertices[side]) / span
            yield side, charges[nodes], np.array([1 - shares, shares]) / lengths[nodes]
        compressor, x, w = Compressor(system.rule, lam), system.rule.x.real, system.rule.w.real
        for corner, zone in enumerate(system.zones):
            unfoldings = compressor.unfoldings(system.magnified[corner][2], system.curve.corners[corner].angle)
            first = next(unfoldings)(charges[system.panels.nodes(zone)])
            unfold = next(unfoldings)(np.eye(4 * p)).real
            inner, step = first[p : 5 * p], unfold[p : 5 * p]
            for direction, tip, half in (-1, zone[1], slice(p, 2 * p)), (1, zone[2], slice(4 * p, 5 * p)):
                side, length = system.mesh[tip].piece, lengths[system.panels.nodes([tip])].sum()
                # The outer half of the tip; each deeper level has half the steps, at half the distance.
                steps, shares = w * length / 4, (3 + direction * x) * length / 4 / spans[side]
                yield side, first[half], np.array([1 - shares, shares])[::direction] / steps
                whole = _root_of_series(unfold[half] * np.sqrt(2 / steps)[:, None], step * np.sqrt(2))
                far = _root_of_series(unfold[half] * np.sqrt(shares / steps)[:, None], step)
                weights = np.repeat([[1, -1], [0, 1]], 4 * p, axis=1)[::direction]
                yield side, np.vstack([whole, far]) @ inner, weights
