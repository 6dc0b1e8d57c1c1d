"""A table that commutes with a group, split into one small block for each representation ρ of the group.

If A[g·e, g·f] = A[e, f], then one row of each orbit holds all of A. With R_h = A[e, h·f] and X_g = X[g·f],

    Σ_g ρ(g)ᵀ ⊗ (A X)_g = (Σ_h ρ(h) ⊗ R_h) (Σ_g ρ(g)ᵀ ⊗ X_g).

Any right side may be given. One that has the symmetry of a single ρ is solved in that block alone.
"""

from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from faberkit.arithmetic.base import Array
from faberkit.arithmetic.flint_tables import LimbTable, cauchy_points, to_limbs
from faberkit.arithmetic.groups import Group
from faberkit.arithmetic.limb_kernel import cauchy_rows
from faberkit.arithmetic.limb_products import RightFactor
from faberkit.arithmetic.limbs import BASE, CARRY_LIMBS, Limbs
from faberkit.arithmetic.tables import Blocks, Constants, Powers, Solver

_ROWS = 8  # of a whole table, split at a time


def _combined(weights: Limbs, X: Limbs, bottom: int) -> Limbs:
    """Real weights times the first index of X, which runs over the group. The result is carried."""
    count, order, *shape = X.digits.shape
    entries = np.ascontiguousarray(X.digits, dtype=np.result_type(X.digits, float))
    rows, top = Limbs(entries.view(float).reshape(count, order, -1), X.top), max(weights.top, 0) + X.top + 1
    if len(weights.digits) == 1:  # such as ±1 and ±¼
        lowest = min(bottom, weights.top + X.bottom)
        product = Limbs.zeros(top, lowest, (weights.digits.shape[1], rows.digits.shape[2]))
        np.matmul(weights.digits[0], rows.digits, out=product.digits[top - weights.top - X.top :][:count])
    else:
        product = RightFactor(rows).after(weights, top, bottom - CARRY_LIMBS)
    product.carried()
    digits = product.digits[: product.top - bottom + 1]
    return Limbs(digits.view(entries.dtype).reshape(len(digits), -1, *shape), product.top).compact()


def _joined(blocks: Array) -> Array:
    """The limbs of a matrix, from those of the d² blocks that it is made of."""
    count, squared, height, width = blocks.shape
    d = round(squared**0.5)
    return blocks.reshape(count, d, d, height, width).swapaxes(2, 3).reshape(count, d * height, d * width)


class SplitTable:
    """It has the `parts` and the `solver` of a table. `orbits` are those of `Group.orbits`."""

    def __init__(self, ar: Any, group: Group, orbits: Array, rows: Iterable[tuple[slice, Limbs]]) -> None:
        """`rows` are those of the nodes orbits[0], with their columns in the order of the orbits."""
        self.ar, self.group, self.orbits = ar, group, orbits
        with ar.raised(10) as high:
            matrices = group.representations(high)
            self.degrees = [len(rho) for rho in matrices]
            self._entries = self._weights([rho.reshape(-1, group.order) for rho in matrices])
            # With no mirror, the second row of a rotation only repeats what the first one tells.
            used = [rho[: len(rho) if group.mirror else 1].reshape(-1, group.order) for rho in matrices]
            self._forward = self._weights(used)
            self._back = self._weights([rows * d / group.order for rows, d in zip(used, self.degrees, strict=True)])
        self._used = [slice(*ends) for ends in pairwise(accumulate(map(len, used), initial=0))]
        self.blocks = self._split(rows)

    @classmethod
    def cauchy(cls, ar: Any, group: Group, orbits: Array, z: Array, v: Array) -> "SplitTable":
        """`Arithmetic.cauchy`, of which only one row for each orbit is ever formed."""
        points = cauchy_points(ar, z[orbits[0]], v[orbits[0]], z[orbits.ravel()], 1)
        return cls(ar, group, orbits, cauchy_rows(*points, np.arange(orbits.shape[1]), ar.places))

    @classmethod
    def of(cls, table: Any, group: Group, orbits: Array) -> "SplitTable":
        """From a table of the rows orbits[0]."""
        parts = (slice(start, start + _ROWS) for start in range(0, orbits.shape[1], _ROWS))
        rows = ((part, table[part, orbits.ravel()].entries) for part in parts)
        return cls(table.ar, group, orbits, rows)

    def _weights(self, rows: list[Array]) -> Limbs:
        limbs = to_limbs(np.vstack(rows), self.ar.places + 1)
        return limbs.map(lambda digits: digits[: np.flatnonzero(digits.any(axis=(1, 2)))[-1] + 1])

    def _by_representation(self, rows: Limbs) -> list[Limbs]:
        """For each ρ, the matrices Σ_h ρ(h)_ij R_h."""
        by_element = rows.map(lambda digits: digits.reshape(*digits.shape[:2], self.group.order, -1).swapaxes(1, 2))
        sums = _combined(self._entries, by_element.trimmed(), -self.ar.places - 1)
        return [sums.rows(slice(*ends)) for ends in pairwise(accumulate((d * d for d in self.degrees), initial=0))]

    def _split(self, rows: Iterable[tuple[slice, Limbs]]) -> list[LimbTable]:
        size, top = self.orbits.shape[1], 2  # as high as a sum of entries can reach
        # Pages of zeros that are never written take no memory.
        tables = [Limbs.zeros(top, -self.ar.places - 1, (d * size, d * size), np.int16) for d in self.degrees]
        highest = -self.ar.places
        for part, limbs in rows:
            for table, d, sums in zip(tables, self.degrees, self._by_representation(limbs), strict=True):
                sums = sums.trimmed()
                highest, height = max(highest, sums.top), sums.digits.shape[2]
                window = table.digits.reshape(-1, d, size, d * size)[top - sums.top :, :, part]
                window[:] = _joined(sums.digits).reshape(-1, d, height, d * size)
        return [LimbTable(self.ar, Limbs(table.digits[top - highest :], highest)) for table in tables]

    def column_totals(self) -> Array:
        """In float64, at the nodes orbits[0]."""
        return self.blocks[0].floats().sum(axis=0)

    def parts(self, X: Array | Powers) -> Any:
        return self.blocks[0].parts(X)

    def _split_block(self, indices: Array, block: Any) -> list[tuple[Array, LimbTable]]:
        """For each ρ, what the rows of this block that belong to orbits[0] add."""
        size = self.orbits.shape[1]
        elements, nodes = np.divmod(np.argsort(self.orbits.ravel())[indices], size)
        touched, places = np.unique(nodes, return_inverse=True)
        own, entries, count = np.flatnonzero(elements == 0), block.entries, len(touched)
        dtype = np.result_type(entries.digits, float)
        rows = Limbs.zeros(entries.top, entries.bottom, (count, self.group.order * count), dtype)
        rows.digits[:, places[own, None], elements * count + places] = entries.digits[:, own]
        return [
            ((np.arange(d)[:, None] * size + touched).ravel(), LimbTable(self.ar, sums.map(_joined).trimmed()))
            for d, sums in zip(self.degrees, self._by_representation(rows), strict=True)
        ]

    def solver(self, diagonal: Array, constants: Constants, blocks: Blocks = ()) -> Solver:
        """As `Table.solver`, if the sum is symmetric and the constants fill it. Only rows in orbits[0] are read."""
        added = [self._split_block(*block) for block in blocks]
        column, solves, is_complex = to_limbs(diagonal[self.orbits[0], None], self.ar.places), [], False
        for k, (table, d) in enumerate(zip(self.blocks, self.degrees, strict=True)):
            filling = [(slice(None), value * self.group.order) for _, value in constants if k == 0]
            repeated = Limbs(np.tile(column.digits, (1, d, 1)), column.top)
            solve, has_imag = table.limb_solver(repeated, filling, [parts[k] for parts in added])
            solves.append(solve)
            is_complex |= has_imag
        return self.blocks[0].wrapped(lambda B: self._solve(solves, B, is_complex), is_complex)

    def _solve(self, solves: list[Callable[[Limbs], Limbs]], B: Limbs, is_complex: bool) -> Limbs:
        order, size = self.orbits.shape
        columns = B.digits.shape[2]
        split, found = _combined(self._forward, B.rows(self.orbits), B.bottom), []
        for solve, d, used in zip(solves, self.degrees, self._used, strict=True):
            sides = split.digits[:, used].reshape(len(split.digits), -1, d * size, columns)  # for each row of ρ
            for side, rows in zip(sides.swapaxes(0, 1), np.arange(order)[used].reshape(-1, d), strict=True):
                faint = ~side[:-2].any(axis=(0, 1)) & (np.abs(side[-2] * 1.0).max(axis=0) < BASE**0.5)
                # A column that the symmetry leaves out holds little but rounding, and takes a step or two.
                for which in filter(len, map(np.flatnonzero, (faint, ~faint))):
                    found.append((rows, which, solve(Limbs(side[..., which], split.top)).trimmed().compact()))
        dtype, top = complex if is_complex else np.int16, max(part.top for *_, part in found)
        bottom = top - len(B.digits) - 1  # a large diagonal makes X far smaller than B
        X = Limbs.zeros(top, bottom, (order, size, columns), dtype)
        for rows, which, part in found:
            digits = part.spanning(X.top, bottom).digits.reshape(len(X.digits), len(rows), size, -1)
            X.digits[:, rows[0] : rows[-1] + 1, :, which] = digits
        whole = _combined(self._back.map(lambda digits: digits.swapaxes(1, 2)), X, bottom)
        return whole.map(lambda digits: digits.reshape(len(digits), -1, columns)[:, np.argsort(self.orbits.ravel())])
