"""One level of a corner: eliminating its details, and the fixed point of that step on a straight wedge.

One level has six panels of p nodes, with the corner in the middle. M is K* − λ on them, except that its block on
the `inner` four is S, what the level below has left. The level above sees the same stretch as four panels:

    this level     |  neighbour  | half | half • half | half |  neighbour  |        6p charges
                                 |--------- inner -----------|
    level above    |  neighbour  |     tip     •     tip     |  neighbour  |        4p `kept`, and 2p `details`

`_tested` and `_spread` write the rows and the columns of M in the lower basis of this picture, k for kept and d for
details. The Schur complement is then the S of the level above:

    ┌ M_kk  M_kd ┐
    └ M_dk  M_dd ┘   ⟶   S = M_kk − M_kd M_dd⁻¹ M_dk.

On a straight wedge all levels are alike, and the step is a linear fractional map. Squaring it a few times passes
hundreds of levels. That is done in float64, and Newton's iteration adds the other digits.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Table
from faberkit.errors import NoAnswer
from faberkit.shapes.contrast import is_plasmonic

_MOST_SQUARINGS = 50  # a level gains 0.3 Re ν digits, and ν is as small as the distance to the essential spectrum
_SPARE_DIGITS = 4  # beyond one for each node of a panel, which is more than the panels themselves give
_NEWTON_SQUARINGS = 20  # each takes a bit from the float64 solve of a step, and past so many too few are left
_FLOAT_RANGE = 280  # digits, beyond which a correction would underflow. No panel has as many nodes
_LEAST_GAIN = 3  # digits from each of Newton's steps, below which squaring at full precision takes over


class Elimination(NamedTuple):
    complement: Table
    response: Table  # minus the details, from the coarse charges
    inverse: Table  # of the details' own block
    column: Table  # their effect on the coarse panels


class Step:
    """From one level to the next. `halving` is that of the rule. One leg is the right half of the picture."""

    def __init__(self, ar: Arithmetic, halving: tuple[Table, Table], p: int, lam: Any, legs: int = 2) -> None:
        self.ar, self.halving, self.p, self.lam, self.legs = ar, halving, p, lam, legs
        first, self._size = (legs - 1) * p, 2 * legs * p
        self.inner = slice(first, first + self._size)
        self._before, self._after = [slice(first)] if first else [], [slice(self.inner.stop, None)]
        self._halves = [slice(start, start + 2 * p) for start in range(first, self.inner.stop, 2 * p)]
        self._kept, self._details = slice(self._size), slice(self._size, None)

    def __call__(self, M: Table, deeper: Table) -> Elimination:
        return self._eliminated(self._with_block(M, self.inner, deeper))

    def _with_block(self, M: Table, middle: slice, block: Table) -> Table:
        parts = [*([slice(middle.start)] if middle.start else []), middle, slice(middle.stop, None)]
        return M.join([[block if i == j == middle else M[i, j] for j in parts] for i in parts])

    def _tested(self, M: Table) -> Table:
        """Rows for the fine panels, as rows for the coarse ones and then for the details."""
        p, tips = self.p, [self.halving[0] @ M[rows] for rows in self._halves]
        before, after = ([M[rows] for rows in part] for part in (self._before, self._after))
        return M.join([[part] for part in (*before, *(tip[:p] for tip in tips), *after, *(tip[p:] for tip in tips))])

    def _spread(self, M: Table) -> Table:
        """The same for columns."""
        p, tips = self.p, [M[:, columns] @ self.halving[1] for columns in self._halves]
        before, after = ([M[:, columns] for columns in part] for part in (self._before, self._after))
        return M.join([[*before, *(tip[:, :p] for tip in tips), *after, *(tip[:, p:] for tip in tips)]])

    def _eliminated(self, M: Table) -> Elimination:
        M, kept, details = self._spread(self._tested(M)), self._kept, self._details
        inverse = M[details, details].inv() if self.lam else M[details, details] * self.ar(0)
        response = inverse @ M[details, kept]
        return Elimination(M[kept, kept] - M[kept, details] @ response, response, inverse, M[kept, details])

    def _derivative(self, found: Elimination) -> tuple[Table, Table, Table, Table]:
        """B, C and D of `by_squaring`, about the level that was eliminated; and the details' response to X C."""
        whole, kept, details = self.ar.table(np.eye(3 * self.legs * self.p)), self._kept, self._details
        tests, spreads = self._tested(whole[:, self.inner]), self._spread(whole[self.inner])
        response = found.inverse @ tests[details]
        B, C = tests[kept] - found.column @ response, spreads[:, kept] - spreads[:, details] @ found.response
        return B, C, spreads[:, details] @ response, response

    @property
    def _digits(self) -> int:
        return min(self.p + _SPARE_DIGITS, self.ar.digits)

    def fixed_point(self, M: Table) -> Table:
        """The S that a level hands on unchanged."""
        refined = self.by_newton(M) if self.lam and self.ar is not DOUBLE else None
        return self.by_squaring(M) if refined is None else refined

    def by_squaring(self, M: Table, most: int = _MOST_SQUARINGS) -> Table:
        """The fixed point, as the limit of ever more levels.

        By Woodbury's identity, adding X to M's inner block adds f(X) = A + B X (I + D X)⁻¹ C to that of the next level.
        With W = (I + D A)⁻¹, the map f∘f has the same form, in

            A + B A W C,    B B − B A W D B,    C W C,    D + C W D B.

        After k such squarings A = f(0) holds 2^k levels, and B X C is all that the levels below can still add.
        """
        ar, inner, count = self.ar, self.inner, self.legs * self.p
        # Start from tips that do not see each other, where Gauss's rule would make up eigenvalues.
        tips = slice(2 * inner.start, 2 * inner.start + count)
        M = self._with_block(M, tips, ar.table(np.eye(count)) * -ar(self.lam or 0))
        first, identity = self._eliminated(M), ar.table(np.eye(self._size))
        A, (B, C, D, _) = first.complement - M[inner, inner], self._derivative(first)
        plasmonic = self.lam is not None and is_plasmonic(self.lam)
        for _ in range(most):
            W = (identity + D @ A).inv()
            WC, WDB, BA = W @ C, W @ (D @ B), B @ A
            change = BA @ WC
            A = A + change
            # The next change is this one, seen through as many levels again. It is not this one's square: at a
            # nearly flat corner every change is tiny from the start, and they fall no faster than elsewhere.
            following = B.floats() @ change.floats() @ C.floats()
            if plasmonic:  # W is large near the essential spectrum, and that forecast leaves it out
                following = np.abs(following) + np.abs(change.floats())
            if np.abs(following).max() < 10.0**-self._digits:
                return M[inner, inner] + A
            B, C, D = B @ B - BA @ WDB, C @ WC, D + C @ WDB
        raise NoAnswer("the recursion at a corner does not settle")

    def by_newton(self, M: Table) -> Table | None:
        """The same from its value in float64, or None where that is too rough a guide.

        The unknowns are S and the details Y of each coarse charge. With V the charges that the two make on the inner
        panels, the `defect` of the equations M_kk + M_kd Y = S and M_dk + M_dd Y = 0 is kept to every digit.
        """
        ar, inner, kept, details, p = self.ar, self.inner, self._kept, self._details, self.p
        try:
            guide = _Guide(self, M.floats())
        except (NoAnswer, np.linalg.LinAlgError):
            return None
        spread = self.halving[1]

        def zeros(rows: int, columns: int = self._size) -> Table:
            return ar.table(np.zeros((rows, columns)))

        def on_halves(basis: Table, coefficients: Array) -> Table:
            return M.join([[basis @ ar.table(rows)] for rows in np.vsplit(coefficients, self.legs)])

        def among_outer(block: Table) -> Table:
            return M.join([*([zeros(p)] for _ in self._before), [block], [zeros(p)]])

        def as_kept(block: Table) -> Table:
            return M.join([[block], [zeros(self.legs * p)]])

        S, tips = ar.table(guide.S), np.eye(self._size)[inner.start : inner.start + self.legs * p]
        V = on_halves(spread[:, :p], tips) + on_halves(spread[:, p:], guide.Y)
        M = self._with_block(M, inner, S)
        outer = M.join([[*(M[:, part] for part in self._before), zeros(3 * self.legs * p, len(tips)), M[:, -p:]]])
        columns = M[:, inner]
        defect = self._tested(columns @ V + outer) - as_kept(S)
        # A large λ multiplies the rounding of the basis, here as in any other step.
        wanted, last = -min(_FLOAT_RANGE, ar.digits - math.log10(guide.size)), math.log10(guide.size)
        while True:
            rough = defect.floats()
            X, Y = guide.correction(rough[kept], rough[details])
            error, change = math.log10(max(np.abs(X).max(), np.abs(Y).max(), 1e-300)), ar.table(X)
            S = S + change
            if error < wanted:
                return S
            if not error < last - _LEAST_GAIN:
                return None
            last, more = error, on_halves(spread[:, p:], Y)
            V = V + more
            defect = defect + self._tested(columns @ more + among_outer(change @ V)) - as_kept(change)
            columns = columns + among_outer(change)


class _Guide:
    """A wedge in float64: its fixed point S, its details Y, and the equations linearised about them."""

    def __init__(self, exact: Step, M: Array) -> None:
        test, spread = (DOUBLE.table(table.floats()) for table in exact.halving)
        step, table = Step(DOUBLE, (test, spread), exact.p, exact.lam, exact.legs), DOUBLE.table(M)
        self.size = max(1.0, np.abs(M).max())
        with np.errstate(all="ignore"):
            found = step(table, step.by_squaring(table, _NEWTON_SQUARINGS))
            B, C, _, response = (part.floats() for part in step._derivative(found))
            self.S, self.Y = found.complement.floats(), -found.response.floats()
            self._inverse, self._column, self._response = found.inverse.floats(), found.column.floats(), response
            # Only at the fixed point that the levels tend to do the powers of X ↦ B X C die out.
            self._powers = [(B, C)]
            while not np.abs(B).max() * np.abs(C).max() < 10.0**-DOUBLE.digits:
                if len(self._powers) > _NEWTON_SQUARINGS:
                    raise NoAnswer("float64 does not show the fixed point to attract")
                B, C = B @ B, C @ C
                self._powers.append((B, C))

    def correction(self, kept: Array, details: Array) -> tuple[Array, Array]:
        """What to add to S and to Y, for this defect. The first solves Stein's equation X = Z + B X C."""
        own = self._inverse @ details
        X = kept - self._column @ own
        for B, C in self._powers[:-1]:
            X = X + B @ X @ C
        return X, -own - self._response @ X @ self._powers[0][1]
