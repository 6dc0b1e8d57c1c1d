"""Recursively compressed inverse preconditioning (Helsing and Ojala, 2008), in the form of Schur complements.

Halve the two tips of a corner again and again, and the density is resolved. On a tip, the outside sees only
its first p moments; the *details*, which have none, act only on the corner's four panels. Eliminating the
details, from the deepest level up, leaves a 4p × 4p matrix that stands for K* − λ on those panels.

Deep down every corner is a straight wedge, whose levels are all alike. `levels` has the step and its fixed point.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, repeat
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, Array, Scalar, Table
from faberkit.boundary.gauss import Rule
from faberkit.boundary.levels import Step
from faberkit.boundary.panels import Panels
from faberkit.shapes.contrast import is_plasmonic
from faberkit.shapes.expression import Jet

_CURVATURE_DIGITS = 0.8  # for each node. Empirical: as many as the panels give, so that the two errors fall together


@dataclass(frozen=True)
class Leg:
    """A tip and its neighbour, on one side of a corner at 0. Their columns are z, z′ and z″ at the nodes.

    For z the tip has z/(x + side), which halving never makes small: `side` is −1 before the corner, 1 after.
    """

    rule: Rule
    side: int
    tip: Array
    neighbour: Array

    @cached_property
    def halved(self) -> "Leg":
        """The two halves of the tip, magnified twice."""
        rule, ar = self.rule, self.rule.ar
        halves = rule.subdivision(2)[0].apply(self.tip) / ar.array([1, 1, 2])
        inner, outer = np.vsplit(halves, 2)[:: self.side]
        outer[:, 0] *= rule.x + 3 * self.side
        return replace(self, tip=inner, neighbour=outer)

    def straightened(self) -> "Leg":
        """The ray along the tip, with a neighbour of the same length."""
        x, direction = self.rule.x, self.tip[0, 1]
        tip = np.column_stack([x * 0 + direction, x * 0 + direction, x * 0])
        return replace(self, tip=tip, neighbour=np.column_stack([(x + 3 * self.side) * direction, tip[:, 1:]]))

    def fine_panels(self) -> Array:
        """The neighbour and the halves of the tip, magnified twice, in the order of travel."""
        halves = self.halved
        tip = np.column_stack([halves.tip[:, 0] * (self.rule.x + self.side), halves.tip[:, 1:]])
        return np.vstack([tip, halves.neighbour, self.neighbour * 2][:: self.side])


Legs = tuple[Leg, Leg]


def fine_panels(legs: Legs) -> Panels:
    """The six panels of one level. The middle four are the corner's own at the next level down."""
    jet = Jet(*np.vstack([leg.fine_panels() for leg in legs]).T)
    return Panels(legs[0].rule, jet, [0, 0, 0, 1, 1, 1], [False, False, True, True, False, False])


def bend(legs: Legs) -> float:
    """log10 of the angle through which the tips turn, roughly."""
    ar = legs[0].rule.ar
    return float(max(ar.log10_abs(leg.tip[:, 2]).max() - ar.log10_abs(leg.tip[0, 1]) for leg in legs))


def curved_levels(legs: Legs, angle: float, plasmonic: bool = False) -> int:
    """The levels on which curvature still shows. The charge within r of the corner is at most r^ν."""
    rule, nu = legs[0].rule, 0 if plasmonic else math.pi / max(angle, 2 * math.pi - angle)
    digits = min(_CURVATURE_DIGITS * rule.p, rule.ar.digits)
    return math.ceil(max(0, digits + bend(legs)) / ((1 + nu) * math.log10(2)))


class Compressor:
    """The corners of one curve at one λ. With no λ it compresses K* itself, for densities that are smooth."""

    def __init__(self, rule: Rule, lam: Any) -> None:
        self.rule, self.ar, self.lam = rule, rule.ar, lam
        self._step = Step(rule.ar, rule.halving, rule.p, lam)
        self._plasmonic = lam is not None and is_plasmonic(lam)
        self._has_guard = rule.ar is not DOUBLE  # digits that let a corner pass for a simpler one, if the two `_agree`
        self._wedges: list[tuple[Scalar, Table]] = []

    def compressed(self, legs: Legs, angle: float) -> Table:
        """What stands for K* − λ on the corner's four panels."""
        *levels, wedge = self._descent(legs, angle)
        S = self._wedge(wedge)
        if len(levels) == 1 and self._has_guard and all(map(self._is_ray, legs, wedge)):
            return S
        for level in reversed(levels):
            S = self._step(self._operator(level), S).complement
        return S

    def unfoldings(self, legs: Legs, angle: float) -> Iterator[Callable[[Array], Array]]:
        """From the top down, without end: the charges on a level's six panels, from those on its four."""
        levels, responses = self._descent(legs, angle), []
        S = self._wedge(levels[-1])
        for level in reversed(levels):
            S, response, *_ = self._step(self._operator(level), S)
            responses.append(response)
        for response in chain(reversed(responses), repeat(responses[0])):
            yield partial(self._unfolded, response)

    def _unfolded(self, response: Table, coarse: Array) -> Array:
        first, a, b, last = np.vsplit(coarse, 4)
        tips = zip((a, b), np.vsplit(-response.apply(coarse), 2), strict=True)
        return np.vstack([first, *(self.rule.halving[1].apply(np.vstack(tip)) for tip in tips), last])

    def _descent(self, legs: Legs, angle: float) -> list[Legs]:
        """The levels from the top down. The last is a straight wedge."""
        levels = [legs]
        for _ in range(curved_levels(legs, angle, self._plasmonic)):
            levels.append((levels[-1][0].halved, levels[-1][1].halved))
        return [*levels, (levels[-1][0].straightened(), levels[-1][1].straightened())]

    def _operator(self, legs: Legs) -> Table:
        table, diagonal = fine_panels(legs).kernel()
        return table + self.ar.diagonal_table(diagonal - self.ar(self.lam or 0))

    def _agree(self, a: Any, b: Any) -> bool:
        return bool(np.max(self.ar.log10_abs(a - b)) < 2 - self.ar.digits)

    def _is_ray(self, leg: Leg, ray: Leg) -> bool:
        return self._agree(leg.neighbour, ray.neighbour) and self._agree(leg.tip, ray.tip)

    def _wedge(self, legs: Legs) -> Table:
        """The fixed point of the step, which equal corners share."""
        shape = legs[1].tip[0, 1] / legs[0].tip[0, 1]
        for known, S in self._wedges:
            if self._agree(shape, known):
                return S
        is_mirrored = self._has_guard and self._agree(abs(shape), 1)
        S = self._mirrored_wedge(legs) if is_mirrored else self._step.fixed_point(self._operator(legs))
        self._wedges.append((shape, S))
        return S

    def _mirrored_wedge(self, legs: Legs) -> Table:
        """Between legs of one length, even and odd charges keep apart, and each kind needs only one leg."""
        ar, p = self.ar, self.rule.p
        # A straight leg does not see itself.
        across = fine_panels(legs).between(np.arange(3 * p, 6 * p), np.arange(3 * p))[:, ::-1]
        own = ar.table(np.eye(3 * p)) * -ar(self.lam or 0)
        step = Step(ar, self.rule.halving, p, self.lam, legs=1)
        even, odd = step.fixed_point(own + across), step.fixed_point(own - across)
        same, other = (even + odd) * ar(0.5), (even - odd) * ar(0.5)
        return same.join([[same[::-1, ::-1], other[::-1]], [other[:, ::-1], same]])
