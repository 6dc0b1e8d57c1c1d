"""The Neumann–Poincaré operator of a curve with corners, behind the same face as that of a smooth one.

On the two tips at a corner the density is singular, and the charges there are the ones that integrate every
smooth function as it does. So moments are right, while values at a node hold only off the tips.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from faberkit import progress
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Scalar, Table
from faberkit.arithmetic.groups import Group
from faberkit.arithmetic.tables import Blocks
from faberkit.boundary.compression import Compressor, Leg, Legs, bend, curved_levels
from faberkit.boundary.gauss import Rule
from faberkit.boundary.mesh import Panel
from faberkit.boundary.nystrom import Nystrom, System
from faberkit.boundary.panels import Panels
from faberkit.boundary.symmetry import candidates
from faberkit.shapes.contrast import Contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Jet

if TYPE_CHECKING:
    from faberkit.arithmetic.split_tables import SplitTable


def continued_log(ar: Arithmetic, z: Array) -> tuple[Array, int]:
    """log z without jumps along a closed path, and how often the path goes round 0."""
    logs = ar.function("log", z)
    angles = ar.floats(logs).imag
    turns = np.rint((np.unwrap([*angles, angles[0]]) - [*angles, angles[0]]) / (2 * np.pi)).astype(int)
    return logs + ar.array(turns[:-1]) * (2 * ar.pi * ar.i), int(turns[-1])


class Cornered(Nystrom):
    """A curve on Gauss panels of p nodes each. Sources must be smooth. The curve need have no corner."""

    def __init__(self, curve: Curve, ar: Arithmetic, mesh: list[Panel], p: int) -> None:
        self.curve, self.mesh, self.rule = curve, mesh, Rule(ar, p)
        # Neighbouring nodes must keep the digits of their difference.
        self._spare = math.ceil(2 * math.log10(p) - math.log10(min(panel.end - panel.start for panel in mesh))) + 1
        self._spare += math.ceil(-math.log10(min([1, *(corner.clearance for corner in curve.corners)])))
        with ar.raised(self._spare) as high:
            parts = [self._sample(ar if ar is DOUBLE else high, list(row)) for _, row in groupby(mesh, lambda q: q[0])]
        self.jet = Jet(*ar.array(np.vstack(parts)).T)
        self.panels = Panels(self.rule, self.jet, [panel.piece for panel in mesh], [panel.is_tip for panel in mesh])
        System.__init__(self, ar, self.jet.value, self.panels.dz)
        starts = [k for k, panel in enumerate(mesh) if panel.is_tip and panel.start == 0]
        self.zones = [np.arange(k - 2, k + 2) % len(mesh) for k in starts]  # the four panels of each corner

    def _sample(self, ar: Arithmetic, row: list[Panel], x: Array | None = None) -> Array:
        """Columns of z, z′ and z″, on panels of one piece."""
        x = self.rule.x if x is None else x

        def parameters(high: Arithmetic) -> Array:
            return np.concatenate([(high.array(x) * high(b - a) + high(a + b)) * high.pi for _, a, b, _ in row])

        z = self.curve.pieces[row[0].piece].in_frame(ar, parameters, self.curve.frame)
        stretch = np.repeat(ar.array(b - a for _, a, b, _ in row) * ar.pi, len(x))
        return ar.settle(np.column_stack([z.value, z.first * stretch, z.second * stretch * stretch]))

    @cached_property
    def _kernel(self) -> tuple[Table, Array]:
        return self.panels.kernel()

    @cached_property
    def _diagonal(self) -> Array:
        return self.panels.diagonal

    def _tip(self, tip: int, side: int) -> tuple[Scalar, Array]:
        """The vertex, and the columns of a leg's tip. Near the vertex their difference needs spare digits."""
        ar = self.ar
        with ar.raised(self._spare) as high:
            x = high.array([*self.rule.x, -side])
            exact = self._sample(high, [self.mesh[tip]], x)
            vertex, exact = exact[-1, 0], exact[:-1]
            exact[:, 0] = (exact[:, 0] - vertex) / (x[:-1] + side)
        return ar(vertex), ar.array(exact)

    @cached_property
    def _legs(self) -> list[tuple[Scalar, Legs]]:
        ar, columns, corners = self.ar, np.column_stack([self.z, self.jet.first, self.jet.second]), []
        for zone in self.zones:
            unit, legs = ar(8 * abs(ar.floats(self.jet.first[zone[2] * self.rule.p]))), []
            for side, tip, neighbour in (-1, zone[1], zone[0]), (1, zone[2], zone[3]):
                own = columns[self.panels.nodes([tip])]
                if (
                    ar is DOUBLE and not own[:, 2].any()
                ):  # on a segment the chord is the derivative, and nothing cancels
                    vertex, own = own[0, 0] - own[0, 1] * (self.rule.x[0] + side), own[:, [1, 1, 2]]
                else:
                    vertex, own = self._tip(tip, side)
                beyond = columns[self.panels.nodes([neighbour])] - ar.array([vertex, 0, 0])
                legs.append(Leg(self.rule, side, ar.settle(own / unit), ar.settle(beyond / unit)))
            corners.append((unit, (legs[0], legs[1])))
        return corners

    @cached_property
    def magnified(self) -> list[tuple[Scalar, Scalar, Legs]]:
        """For each corner: its vertex, a length, and its legs about that vertex in units of that length."""
        return [(self._tip(zone[2], 1)[0], *legs) for zone, legs in zip(self.zones, self._legs, strict=True)]

    @property
    def neglected_bend(self) -> float:
        """log10 of the largest bend that is too faint for any level: panels of fewer nodes leave out the same."""
        corners = zip(self._legs, self.curve.corners, strict=True)
        faint = [bend(legs) for (_, legs), corner in corners if not curved_levels(legs, corner.angle)]
        return max(faint, default=-math.inf)

    def _guesses(self) -> Iterator[tuple[Group, int]]:
        """A mirror passes between two panels. With none, the orbits start where the panels of a corner do."""
        firsts = np.roll(np.arange(len(self.mesh)), 2) * self.rule.p
        return candidates(len(self.zones) or 1, firsts.tolist(), self.ar.floats(self.z), self.ar.floats(self.dz))

    def _split_by(self, group: Group, orbits: Array) -> "SplitTable":
        from faberkit.arithmetic.split_tables import SplitTable

        return SplitTable.of(self._rows(orbits[0]), group, orbits)

    def _rows(self, nodes: Array) -> Table:
        """The rows of the table for the panels that hold these nodes, in the order of `nodes`."""
        own = self.panels.nodes(np.unique(nodes // self.rule.p))
        others = np.setdiff1d(np.arange(self.n), own)
        square = self.panels.between(own)
        table = square.join([[square, self.panels.between(own, others)]]) if len(others) else square
        return table[np.ix_(np.searchsorted(own, nodes), np.argsort(np.concatenate([own, others])))]

    def _blocks_of(self, part: Nystrom, lam: Contrast) -> Blocks:
        """A split table reads the rows of one node in each orbit, so corners that are alike are compressed once."""
        return self._blocks(lam, self.split.orbits[0] if self.split else None)

    def _blocks(self, lam: Any, rows: Array | None = None) -> Blocks:
        """What each corner adds to the plain K* − λ; or each that has a node among `rows`."""
        ar, compressor, blocks = self.ar, Compressor(self.rule, lam), []
        for k, (_, legs) in enumerate(self._legs):
            nodes = self.panels.nodes(self.zones[k])
            if rows is not None and not np.isin(nodes, rows).any():
                continue
            progress.doing(f"compressing corner {k + 1} of {len(self.zones)}, on panels of {self.rule.p} nodes")
            plain = self._plain(nodes, rows) + ar.diagonal_table(self._diagonal[nodes] - ar(lam or 0))
            blocks.append((nodes, compressor.compressed(legs, self.curve.corners[k].angle) - plain))
        progress.doing(f"solving on {self.n} nodes")
        return blocks

    def _plain(self, nodes: Array, rows: Array | None) -> Table:
        """The table's block on these nodes. A split system never forms the whole table."""
        return self._table[np.ix_(nodes, nodes)] if rows is None else self.panels.between(nodes)

    @cached_property
    def _smooth_blocks(self) -> Blocks:
        return self._blocks(None)

    def neumann_poincare(self, charges: Array) -> Array:
        """K*, on columns of charges whose density is smooth on each piece."""
        image = super().neumann_poincare(charges)
        for nodes, block in self._smooth_blocks:
            image[nodes] += block.apply(charges[nodes])
        return image

    def _by_panel(self, operator: Table, values: Array) -> Array:
        return operator.apply(values.reshape(-1, self.rule.p).T).T

    def running_total(self, charges: Array) -> Array:
        """The integral of the charges from the first corner to each node, a row for each panel."""
        totals = charges.reshape(-1, self.rule.p).sum(axis=1)
        return self._by_panel(self.rule.integration, charges) + (np.cumsum(totals) - totals)[:, None]

    def antiderivative(self, increments: Array) -> Array:
        steps = self.panels.weights / (2 * len(self.mesh))
        values = self.running_total(increments - steps * increments.sum()).ravel()
        return values - (values * steps).sum()

    def differential(self, values: Array) -> Array:
        return self._by_panel(self.rule.differentiation, values).ravel()
