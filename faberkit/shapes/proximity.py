"""How near two curves come to each other, and on which side, in float64.

A curve stands here as the parabolas that osculate it at many points. Those are off by the cube of a step, some 1e-10
of its size, where a polygon would be off by the square.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, Array
from faberkit.shapes import geometry
from faberkit.shapes.arc import Frame, equal_steps
from faberkit.shapes.curve import Curve
from faberkit.shapes.piecewise import outline_steps

_SAMPLES = 2048  # on a curve, at least
_CANDIDATES = 4  # nearest samples, on whose parabolas a foot is sought: both sides of a thin spike are among them
_FAR = 1.5  # radii from the centre, beyond which the distance to the circle about a curve serves
_STRIDE = 16  # samples to a step of the first look
_DIPS, _ZOOMS, _ZOOM = 32, 10, 8  # so many of the least distances are sharpened so often, each time by this factor


@dataclass(frozen=True)
class Approach:
    """One curve as another sees it. Distances are negative inside that other."""

    distances: Array  # from each sample
    place: complex  # where it comes nearest, or crosses
    gap: float  # the distance there, which is 0 where it crosses


class Outline:
    """A curve in some frame. Sample k stands for z + z′s + z″s²/2, with s from `before[k]` to `after[k]`."""

    def __init__(self, curve: Curve, frame: Frame) -> None:
        columns, ratio = [], float(curve.frame.scale / frame.scale)
        for k, arc in enumerate(curve.pieces):
            if curve.corners:
                t = outline_steps(arc, curve.frame, _SAMPLES // (len(curve.pieces) if arc.is_straight else 1))
            else:
                t = equal_steps(DOUBLE, max(len(curve.survey.outline), _SAMPLES)).real
            t = np.concatenate([[0], t, [2 * np.pi]])
            jet, halves, bends = arc.in_frame(DOUBLE, t, curve.frame), np.diff(t) / 2, np.zeros(len(t))
            if curve.corners:
                bends[[0, -1]] = [np.pi - curve.corners[j % len(curve.corners)].angle for j in (k, k + 1)]
            columns.append([jet.value, jet.first, jet.second, -np.append(0, halves), np.append(halves, 0), bends])
        z, first, second, self.before, self.after, self._turns = map(np.concatenate, zip(*columns, strict=True))
        self.centre = complex((curve.frame.x - frame.x) / frame.scale, (curve.frame.y - frame.y) / frame.scale)
        self.z, self.first, self.second = z * ratio + self.centre, first * ratio, second * ratio
        self.scale = ratio
        self.radius = float(np.abs(z).max() * ratio)
        self.area = float(geometry.cross(z, np.roll(z, -1)).sum() / 2 * ratio**2)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(np.column_stack([self.z.real, self.z.imag]), compact_nodes=False, balanced_tree=False)

    def _at(self, k: Array, s: Array) -> Array:
        return self.z[k] + s * (self.first[k] + s * self.second[k] / 2)

    def distances(self, points: Array) -> Array:
        """From each point to the curve, negative inside it. Far away it is only a bound from below."""
        found = np.abs(points - self.centre) - self.radius
        near = found < (_FAR - 1) * self.radius
        if near.any():
            found[near] = self._near_distances(points[near])
        return found

    def _near_distances(self, points: Array) -> Array:
        k = self._tree.query(np.column_stack([points.real, points.imag]), _CANDIDATES)[1]
        s = np.zeros(k.shape)
        for _ in range(3):  # Gauss–Newton, to the foot on each parabola
            step = ((points[:, None] - self._at(k, s)) / (self.first[k] + s * self.second[k])).real
            s = np.clip(s + step, self.before[k], self.after[k])
        best = np.arange(len(k)), np.abs(points[:, None] - self._at(k, s)).argmin(axis=1)
        k, s = k[best], s[best]
        offsets = points - self._at(k, s)
        # A vertex is the nearest point only from the side that it juts into.
        at_vertex = (s == 0) & (np.abs(self._turns[k]) > 1e-6)
        inside = np.where(at_vertex, self._turns[k] < 0, geometry.cross(self.first[k], offsets) > 0)
        return np.where(inside, -np.abs(offsets), np.abs(offsets))

    def approach(self, other: "Outline") -> Approach:
        """A distance changes no faster than the point moves. So a first look finds all that may be near."""
        samples, steps = np.arange(len(self.z)), np.abs(self.first) * (self.after - self.before)
        looked = np.append(samples[:-1:_STRIDE], samples[-1])
        distances = np.interp(samples, looked, other.distances(self.z[looked]))
        near = np.abs(distances) < 2 * _STRIDE * steps.max()
        distances[near] = other.distances(self.z[near])
        crossings = np.flatnonzero(distances[:-1] * distances[1:] < 0)
        if len(crossings):
            return Approach(distances, complex(self.z[crossings[0]]), 0)
        side, sizes = np.sign(distances.sum()), np.abs(distances)
        if sizes.min() > 2 * steps.max():
            return Approach(distances, complex(self.z[sizes.argmin()]), float(side * sizes.min()))

        dips = np.flatnonzero((sizes <= np.roll(sizes, 1)) & (sizes <= np.roll(sizes, -1)))
        dips = dips[np.argsort(sizes[dips])[:_DIPS]]
        k = (dips[:, None] + np.arange(-2, 3)).reshape(-1, 1) % len(samples)
        s, reach = np.zeros(k.shape), (self.after - self.before)[k]
        for _ in range(_ZOOMS):
            trials = np.clip(s + reach * np.linspace(-1, 1, 2 * _ZOOM + 1), self.before[k], self.after[k])
            gaps = side * other.distances(self._at(k, trials).ravel()).reshape(trials.shape)
            s, reach = np.take_along_axis(trials, gaps.argmin(axis=1)[:, None], axis=1), reach / _ZOOM
        place = self._at(k, s)[gaps.min(axis=1).argmin(), 0]
        return Approach(distances, complex(place), float(side * max(gaps.min(), 0)))
