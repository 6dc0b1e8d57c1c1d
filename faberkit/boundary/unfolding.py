"""The single layer near a curve with corners, where the nodes of the solve are too coarse for it.

A panel near the point is halved until the point is far from each part. A tip is unfolded instead: the levels
that `compression` eliminated give back the singular density, one halving at a time.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from faberkit.arithmetic import Array, Scalar
from faberkit.boundary.compression import Compressor, fine_panels
from faberkit.boundary.cornered import Cornered, continued_log
from faberkit.boundary.wedges import least_exponent
from faberkit.shapes.contrast import Contrast

# Empirical: at these distances a panel's rule still gains the digit for each node that the solve has.
_FAR = 1.7  # half-lengths from the middle of a panel, beyond which its own rule is enough
_TIP_REACH = 2.4  # the same for a tip, in its lengths from the corner


class Level(NamedTuple):
    """Six panels about a vertex, a row for each: z − vertex, dz, and the charges."""

    z: Array
    dz: Array
    charges: Array


class Unfolded:
    """The real or the imaginary `part` of the charges of one solve, on as fine panels as any point needs."""

    def __init__(self, system: Cornered, charges: Array, lam: Contrast, part: Callable[[Array], Array]) -> None:
        self.system, self.charges, self.ar = system, part(charges), system.ar
        self._whole, self._part, self._lam = charges, part, lam
        self._compressor, self._digits = Compressor(system.rule, lam), min(system.rule.p + 4, self.ar.digits - 3)
        self._known: list[list[Level]] = [[] for _ in system.zones]
        self._deeper = [self._levels(k) for k in range(len(system.zones))]

    def level(self, corner: int, depth: int) -> Level:
        while len(self._known[corner]) <= depth:
            self._known[corner].append(next(self._deeper[corner]))
        return self._known[corner][depth]

    def graded(self, depth: int) -> Array:
        """Rows of z, dz and the charges, on panels whose tips are halved so many times."""
        system = self.system
        rows = [[row] for row in np.stack([system.z, system.dz, self.charges], axis=1).reshape(-1, system.rule.p, 3)]
        for corner, zone in enumerate(system.zones):
            vertex, levels = system.magnified[corner][0], [self.level(corner, k) for k in range(depth)]
            fine = [np.stack([z + vertex, dz, q], axis=-1) for z, dz, q in levels]
            rows[zone[1]] = [*(level[1] for level in fine), fine[-1][2]]
            rows[zone[2]] = [fine[-1][3], *(level[4] for level in fine[::-1])]
        return np.vstack([panel for row in rows for panel in row]).T

    def _levels(self, corner: int) -> Iterator[Level]:
        system, (_, unit, legs), p = self.system, self.system.magnified[corner], self.system.rule.p
        charges = self._whole[system.panels.nodes(system.zones[corner]), None]
        for unfold in self._compressor.unfoldings(legs, system.curve.corners[corner].angle):
            fine, panels, unit = unfold(charges), fine_panels(legs), unit / 2
            yield Level(*(x.reshape(6, p) for x in (panels.jet.value * unit, panels.dz * unit, self._part(fine))))
            charges, legs = fine[p : 5 * p], (legs[0].halved, legs[1].halved)

    def single_layer(self, point: Scalar) -> tuple[Scalar, bool]:
        """∫ log(ζ − point) φ dσ / 2π, on the branch that starts at the first corner; and whether it is inside."""
        ar, p = self.ar, self.system.rule.p
        rows = [[row] for row in np.stack([self.system.z - point, self.charges], axis=1).reshape(-1, p, 2)]
        for k, panel in enumerate(self.system.mesh):
            rows[k] = rows[k] if panel.is_tip else self._halved(rows[k][0])
        for corner, zone in enumerate(self.system.zones):
            tips = self._tips(corner, self.system.magnified[corner][0] - point)
            if tips:
                rows[zone[1]], rows[zone[2]] = tips
        offsets, charges = np.vstack([part for row in rows for part in row]).T
        logs, turns = continued_log(ar, offsets)
        return (logs * charges).sum() / (2 * ar.pi), turns > 0

    def _tips(self, corner: int, offset: Scalar) -> tuple[list[Array], list[Array]] | None:
        """The panels before and after the vertex that stand for its two tips, if the point is near them."""
        _, unit, _ = self.system.magnified[corner]
        nearness = self.ar.log10_abs(unit) + math.log10(_TIP_REACH / 4) - self.ar.log10_abs(offset)
        if nearness <= 0:
            return None
        nu = least_exponent(self.system.curve.corners[corner].angle, self._lam)  # within r lies a charge below r^ν
        depth = math.ceil(min(nearness, self._digits / nu) / math.log10(2))
        levels = [np.stack([z + offset, q], axis=-1) for z, _, q in (self.level(corner, k) for k in range(depth))]
        before = [part for level in levels for part in self._halved(level[1])]
        after = [part for level in levels[::-1] for part in self._halved(level[4])]
        return [*before, levels[-1][2]], [levels[-1][3], *after]

    def _halved(self, panel: Array) -> list[Array]:
        """The parts of a panel, whose columns are ζ − point and the charges."""
        ar, (values, charges) = self.ar, self.system.rule.subdivision(2)
        smallest, waiting, parts = ar.log10_abs(panel[-1, 0] - panel[0, 0]) - self._digits, [panel], []
        while waiting:
            part = waiting.pop()
            length, middle = ar.log10_abs(part[-1, 0] - part[0, 0]), ar.log10_abs(part[-1, 0] + part[0, 0])
            if middle > length + math.log10(_FAR) or length < smallest:
                parts.append(part)
            else:
                waiting += np.vsplit(np.hstack([values.apply(part[:, :1]), charges.apply(part[:, 1:])]), 2)[::-1]
        return parts
