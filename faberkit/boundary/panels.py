"""K* between Gauss panels, with a finer rule wherever a panel passes close to another."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from faberkit.arithmetic import Array, Table
from faberkit.boundary.gauss import Rule
from faberkit.boundary.mesh import MOST_PARTS
from faberkit.shapes import geometry
from faberkit.shapes.expression import Jet

# Empirical, like the constants of `mesh`: with these a panel's rule keeps the rate that it has on smooth functions.
_ALONG = 4  # panels of one piece, within which the boundary cannot have come back on itself
_TARGET_REACH, _SOURCE_REACH = 1.2, 2.4  # half-lengths, between middles, within which two panels are looked at
_CLEARANCE = 1.1  # half-lengths of a subpanel, between it and any target


@dataclass(frozen=True)
class Panels:
    """Panels in a row. `jet` holds z at all their nodes, with its derivatives in each panel's own variable."""

    rule: Rule
    jet: Jet
    pieces: Sequence[int]
    tips: Sequence[bool]

    def nodes(self, panels: Sequence[int] | Array) -> Array:
        return (np.asarray(panels)[:, None] * self.rule.p + np.arange(self.rule.p)).ravel()

    @property
    def weights(self) -> Array:
        return np.tile(self.rule.w, len(self.pieces))

    @property
    def dz(self) -> Array:
        return self.rule.ar.settle(self.jet.first * self.weights)

    @cached_property
    def _steps(self) -> Array:
        return self.weights / (2 * self.rule.ar.pi)

    @cached_property
    def diagonal(self) -> Array:
        return self.rule.ar.imag(self.jet.second / self.jet.first) * self._steps / 2

    def kernel(self) -> tuple[Table, Array]:
        """K* on charges: a table with a zero diagonal, and that diagonal. It is wrong within a corner's panels."""
        return self.between(np.arange(len(self.jet.value))), self.diagonal

    def between(self, rows: Array, columns: Array | None = None) -> Table:
        """A block of that table, for whole panels. The columns are the rows, or else share no node with them."""
        ar, z, p = self.rule.ar, self.jet.value, self.rule.p
        rough, targets, v = ar.floats(z), z[rows], self.jet.first[rows] * self._steps[rows]
        gap = min(1.0, 100 * np.abs(np.diff(rough)).min())  # the guard digits cover the rest
        table = ar.cauchy(targets, v, None if columns is None else z[columns], gap)
        columns = rows if columns is None else columns
        for source, near, parts in self._close(rough.reshape(-1, p), np.unique(columns // p)):
            close, own = np.flatnonzero(np.isin(rows // p, near)), np.flatnonzero(columns // p == source)
            if len(close):
                table[np.ix_(close, own)] = self._in_parts(targets[close], v[close], z[columns[own]], parts, gap)
        return table

    def refine(self, table: Table, targets: Array, v: Array, sources: Array, gap: float) -> None:
        """Mend the kernel from these panels to other curves. `sources` are the nodes, in the frame of the targets."""
        ar, rough = self.rule.ar, self.rule.ar.floats(targets)
        for source in np.flatnonzero(~np.asarray(self.tips)):
            columns = self.nodes([int(source)])
            path = ar.floats(sources[columns])
            half = abs(path[-1] - path[0]) / 2
            near = np.flatnonzero(np.abs(rough - path.mean()) < _SOURCE_REACH * half)
            needs = _CLEARANCE * half / geometry.distances(rough[near], path[:-1], path[1:]).min(axis=1)
            if (needs > 1).any():
                rows, parts = near[needs > 1], 2 ** math.ceil(math.log2(min(needs.max(), MOST_PARTS)))
                table[np.ix_(rows, columns)] = self._in_parts(targets[rows], v[rows], sources[columns], parts, gap)

    def _in_parts(self, targets: Array, v: Array, sources: Array, parts: int, gap: float) -> Table:
        """The kernel from the nodes of one panel, by a rule on so many parts of it."""
        (interpolate, spread), origin = self.rule.subdivision(parts), sources[0]
        subnodes = interpolate.apply(sources[:, None] - origin)[:, 0]
        return self.rule.ar.cauchy(targets - origin, v, subnodes, gap) @ spread

    def _close(self, z: Array, among: Array) -> Iterator[tuple[int, Array, int]]:
        """Each of these that others come close to; those others; and in how many parts it looks far from them."""
        chords, middles = z[:, -1] - z[:, 0], z.mean(axis=1)
        halves, pieces = np.abs(chords) / 2, np.asarray(self.pieces)
        for source in among[~np.asarray(self.tips)[among]]:
            half, path = halves[source], z[source]
            # Along one stretch of a piece the kernel is smooth, however close the nodes.
            smooth = (pieces == pieces[source]) & ((chords * chords[source].conj()).real > 0)
            apart = np.abs(np.arange(len(z)) - source)
            smooth &= (apart if any(self.tips) else np.minimum(apart, len(z) - apart)) <= _ALONG
            reach = _TARGET_REACH * halves + _SOURCE_REACH * half
            near = np.flatnonzero((np.abs(middles - middles[source]) < reach) & ~smooth)
            gaps = geometry.distances(z[near].ravel(), path[:-1], path[1:]).min(axis=1)
            needs = _CLEARANCE * half / gaps.reshape(-1, self.rule.p).min(axis=1)
            if (needs > 1).any():
                yield int(source), near[needs > 1], 2 * math.ceil(min(needs.max(), MOST_PARTS) / 2)
