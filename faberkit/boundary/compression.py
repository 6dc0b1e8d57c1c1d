"""Recursively compressed inverse preconditioning (Helsing and Ojala, 2008), in the form of Schur complements.

Halve the two tips of a corner again and again, and the density is resolved. On a tip, the outside sees only
its first p moments; the *details*, which have none, act only on the corner's four panels. Eliminating the
details, from the deepest level up, leaves a 4p × 4p matrix that stands for K* − λ on those panels.

One level has six panels of p nodes, with the corner in the middle. M is K* − λ on them, except that its block on
the `inner` four is S, what the level below has left. The level above sees the same stretch as four panels:

    this level     |  neighbour  | half | half • half | half |  neighbour  |        6p charges
                                 |--------- inner -----------|
    level above    |  neighbour  |     tip     •     tip     |  neighbour  |        4p `kept`, and 2p `details`

`_tested` and `_spread` write the rows and the columns of M in the lower basis of this picture, k for kept and d for
details. The Schur complement is then the S of the level above:

    ┌ M_kk  M_kd ┐
    └ M_dk  M_dd ┘   ⟶   S = M_kk − M_kd M_dd⁻¹ M_dk.

Deep down every corner is a straight wedge, whose levels are all alike. There the step from one level to the
next is a linear fractional map, and squaring it a few times passes hundreds of levels.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from faberkit.arithmetic import Array, Scalar, Table
from faberkit.boundary.gauss import Rule
from faberkit.boundary.panels import Panels
from faberkit.errors import NoAnswer
from faberkit.shapes.contrast import is_plasmonic
from faberkit.shapes.expression import Jet

_MOST_SQUARINGS = 50  # a level gains 0.3 Re ν digits, and ν is as small as the distance to the essential spectrum
_SPARE_DIGITS = 4  # beyond one for each node of a panel, which is more than the panels themselves give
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


class _Elimination(NamedTuple):
    complement: Table
    response: Table  # minus the details, from the coarse charges
    inverse: Table  # of the details' own block
    column: Table  # their effect on the coarse panels


class Compressor:
    """The corners of one curve at one λ. With no λ it compresses K* itself, for densities that are smooth."""

    def __init__(self, rule: Rule, lam: Any) -> None:
        self.rule, self.ar, self.lam, p = rule, rule.ar, lam, rule.p
        self._inner, self._kept, self._details = slice(p, 5 * p), slice(4 * p), slice(4 * p, None)
        self._plasmonic = lam is not None and is_plasmonic(lam)
        self._wedges: list[tuple[Scalar, Table]] = []

    def compressed(self, legs: Legs, angle: float) -> Table:
        """What stands for K* − λ on the corner's four panels."""
        *levels, wedge = self._descent(legs, angle)
        S = self._wedge(wedge)
        for level in reversed(levels):
            S = self._step(level, S).complement
        return S

    def unfoldings(self, legs: Legs, angle: float) -> Iterator[Callable[[Array], Array]]:
        """From the top down, without end: the charges on a level's six panels, from those on its four."""
        levels, responses = self._descent(legs, angle), []
        S = self._wedge(levels[-1])
        for level in reversed(levels):
            S, response, *_ = self._step(level, S)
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

    def _step(self, legs: Legs, deeper: Table) -> _Elimination:
        return self._eliminated(self._with_block(self._operator(legs), self._inner, deeper))

    def _operator(self, legs: Legs) -> Table:
        table, diagonal = fine_panels(legs).kernel()
        return table + self.ar.diagonal_table(diagonal - self.ar(self.lam or 0))

    def _with_block(self, M: Table, middle: slice, block: Table) -> Table:
        parts = slice(middle.start), middle, slice(middle.stop, None)
        return M.join([[block if i == j == middle else M[i, j] for j in parts] for i in parts])

    def _tested(self, M: Table) -> Table:
        """Rows for the six fine panels, as rows for the four coarse ones and then for the details."""
        p, test = self.rule.p, self.rule.halving[0]
        a, b = test @ M[p : 3 * p], test @ M[3 * p : 5 * p]
        return M.join([[part] for part in (M[:p], a[:p], b[:p], M[5 * p :], a[p:], b[p:])])

    def _spread(self, M: Table) -> Table:
        """The same for columns."""
        p, spread = self.rule.p, self.rule.halving[1]
        a, b = M[:, p : 3 * p] @ spread, M[:, 3 * p : 5 * p] @ spread
        return M.join([[M[:, :p], a[:, :p], b[:, :p], M[:, 5 * p :], a[:, p:], b[:, p:]]])

    def _eliminated(self, M: Table) -> _Elimination:
        M, kept, details = self._spread(self._tested(M)), self._kept, self._details
        inverse = M[details, details].inv() if self.lam else M[details, details] * self.ar(0)
        response = inverse @ M[details, kept]
        return _Elimination(M[kept, kept] - M[kept, details] @ response, response, inverse, M[kept, details])

    def _wedge(self, legs: Legs) -> Table:
        """The fixed point of the step, which equal corners share."""
        ar, shape = self.ar, legs[1].tip[0, 1] / legs[0].tip[0, 1]
        for known, S in self._wedges:
            if ar.log10_abs(shape - known) < 2 - ar.digits:
                return S
        S = self._fixed_point(self._operator(legs))
        self._wedges.append((shape, S))
        return S

    def _fixed_point(self, M: Table) -> Table:
        """The S that a level hands on unchanged.

        By Woodbury's identity, adding X to M's inner block adds f(X) = A + B X (I + D X)⁻¹ C to that of the next level.
        With W = (I + D A)⁻¹, the map f∘f has the same form, in

            A + B A W C,    B B − B A W D B,    C W C,    D + C W D B.

        After k such squarings A = f(0) holds 2^k levels, and B X C is all that the levels below can still add.
        """
        ar, p, inner, kept, details = self.ar, self.rule.p, self._inner, self._kept, self._details
        # Start from tips that do not see each other, where Gauss's rule would make up eigenvalues.
        M = self._with_block(M, slice(2 * p, 4 * p), ar.table(np.eye(2 * p)) * -ar(self.lam or 0))
        S, response, inverse, column = self._eliminated(M)
        whole = ar.table(np.eye(6 * p))
        tests, spreads, identity = self._tested(whole[:, inner]), self._spread(whole[inner]), whole[inner, inner]
        detail_response = inverse @ tests[details]
        A, B = S - M[inner, inner], tests[kept] - column @ detail_response
        C, D = spreads[:, kept] - spreads[:, details] @ response, spreads[:, details] @ detail_response
        for _ in range(_MOST_SQUARINGS):
            W = (identity + D @ A).inv()
            WC, WDB, BA = W @ C, W @ (D @ B), B @ A
            change = BA @ WC
            A = A + change
            # The next change is this one, seen through as many levels again. It is not this one's square: at a
            # nearly flat corner every change is tiny from the start, and they fall no faster than elsewhere.
            following = B.floats() @ change.floats() @ C.floats()
            if self._plasmonic:  # W is large near the essential spectrum, and that forecast leaves it out
                following = np.abs(following) + np.abs(change.floats())
            if np.abs(following).max() < 10.0 ** -min(p + _SPARE_DIGITS, ar.digits):
                return M[inner, inner] + A
            B, C, D = B @ B - BA @ WDB, C @ WC, D + C @ WDB
        raise NoAnswer("the recursion at a corner does not settle")
