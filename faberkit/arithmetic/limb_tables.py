"""Building a kernel matrix in limbs, and solving with it to any precision by one float64 LU."""

import math
from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from faberkit.arithmetic.base import Array
from faberkit.arithmetic.double import lu_solver
from faberkit.arithmetic.limbs import BASE, CARRY_LIMBS, FLOAT_LIMBS, Limbs
from faberkit.errors import NoAnswer

_TILE = 104  # the limbs of a tile this wide stay in the cache
_ROWS = 256  # of a table, turned into float64 at a time
_CARRY_EVERY = 16  # steps of a long division, each of which adds up to 2^47 to a limb
_DEEPEST_DIVISOR = 6  # places after the point
_STEP_LIMBS = 3  # of a correction: about as many bits as a float64 solve gets right
_STEP_OVERFLOW = 5  # bits more in its first limb. Sums over 2^13 nodes are still exact
_TOO_CLOSE = "two parts of the boundary are too close together for the solver"


def _outer(U: Limbs, V: Limbs, rows: slice, columns: slice, bottom: int) -> Limbs:
    """A tile of U Vᵀ, not yet carried. Each place is one product of matrices."""
    u, v = U.digits[::-1, rows].transpose(1, 0, 2), V.digits[:, columns].transpose(0, 2, 1)
    (height, count, rank), width = u.shape, v.shape[-1]
    u, v = u.reshape(height, -1), v.reshape(-1, width)
    tile = Limbs.zeros(U.top + V.top + 1, bottom, (height, width))
    for k, limb in enumerate(tile.digits[1 : count + len(V.digits)]):
        first, last = max(0, k - count + 1), min(k + 1, len(V.digits))  # the limbs of V that reach this place
        offset = count - 1 - k
        np.matmul(u[:, (offset + first) * rank : (offset + last) * rank], v[first * rank : last * rank], out=limb)
    return tile


class _Divisor:
    """A tile of numbers, none of them below BASE^−deepest, that divides others entry by entry."""

    def __init__(self, limbs: Limbs, deepest: int) -> None:
        self.limbs = limbs.carried().trimmed()
        self.rough = self.limbs.floats(depth=self.limbs.top + deepest + FLOAT_LIMBS)
        self.smallest = math.floor(math.log(np.abs(self.rough).min() or 1e-300, BASE))
        if not self.smallest > -deepest:
            raise NoAnswer(_TOO_CLOSE)

    def into(self, top: Limbs, last: int) -> Limbs:
        """Long division, two limbs to a step. The quotient runs from the place 1 to `last`."""
        divisor, quotient = self.limbs, Limbs.zeros(1, last, self.rough.shape)
        rest = top if top.top >= divisor.top else top.spanning(divisor.top, top.bottom)
        for step, place in enumerate(range(0, last - 1, -2), 1):
            # Limbs that are not carried reach three places up, so the estimate looks that much further down.
            leading = rest.floats(place, depth=rest.top - place - self.smallest + FLOAT_LIMBS + 1)
            q = np.rint(leading / self.rough, out=quotient.digits[quotient.top - place])
            if step == 1 and not np.abs(q).max() < BASE**2 / 4:
                raise NoAnswer(_TOO_CLOSE)
            if divisor.top + place >= rest.bottom:
                rest.add(divisor.digits[: divisor.top + place - rest.bottom + 1] * -q, divisor.top + place)
            while rest.top > max(divisor.top + place, rest.bottom):  # what is left there is small, and moves down
                rest.digits[1] += rest.digits[0] * BASE
                rest = Limbs(rest.digits[1:], rest.top - 1)
            if step % _CARRY_EVERY == 0:
                rest.carried()
        return quotient.carried()


def quotient_table(U: Limbs, V: Limbs, X: Limbs, Y: Limbs, places: int, hollow: bool) -> Limbs:
    """(U Vᵀ)/(X Yᵀ) entry by entry, in two bytes for each 16 bits.

    A `hollow` table has a zero diagonal and a symmetric X Yᵀ, so that a tile and its mirror image share a divisor.
    """
    shape, last = (U.digits.shape[1], V.digits.shape[1]), -places - places % 2
    spare = -places - U.bottom  # the places that the factors hold for small divisors
    table, bottom = np.empty((2 - last, *shape), dtype=np.int16), last - spare - CARRY_LIMBS
    for rows, columns in product(*([slice(k, k + _TILE) for k in range(0, n, _TILE)] for n in shape)):
        if hollow and rows.start > columns.start:
            continue
        top, below = (_outer(A, B, rows, columns, bottom) for A, B in ((U, V), (X, Y)))
        if hollow and rows == columns:
            diagonal = np.eye(top.digits.shape[1], dtype=bool)
            top.digits[:, diagonal] = below.digits[:, diagonal] = 0
            below.add(diagonal[None], 0)
        divisor = _Divisor(below, _DEEPEST_DIVISOR + spare)
        table[:, rows, columns] = divisor.into(top, last).digits
        if hollow and rows != columns:
            table[:, columns, rows] = divisor.into(_outer(V, U, rows, columns, bottom), last).digits.swapaxes(1, 2)
    return Limbs(table, 1).trimmed()


def _add_product(total: Limbs, A: Limbs, X: Limbs) -> None:
    """total += A X, skipping the products that fall below the bottom of `total`."""
    count, n, columns = X.digits.shape
    side_by_side = np.ascontiguousarray(X.digits.transpose(1, 0, 2), dtype=total.digits.dtype).reshape(n, -1)
    for k, limb in enumerate(A.digits):
        top = A.top - k + X.top
        needed = min(count, top - total.bottom + 1)
        for start in range(0, len(limb) if needed > 0 else 0, _ROWS):
            rows, factor = slice(start, start + _ROWS), side_by_side[:, : needed * columns]
            if A.is_complex:
                products = limb[rows] @ factor
            else:
                products = (limb[rows].astype(float, copy=False) @ factor.view(float)).view(factor.dtype)
            window = Limbs(total.digits[:, rows], total.top)
            window.add(products.reshape(-1, needed, columns).transpose(1, 0, 2), top)


def multiply(A: Limbs, X: Limbs, bottom: int | None = None) -> Limbs:
    """A X down to the place `bottom`; by default, for X of size 1, to the last place of X."""
    shape, dtype = (A.digits.shape[1], X.digits.shape[2]), np.result_type(A.digits, X.digits, float)
    product = Limbs.zeros(
        A.top + X.top + CARRY_LIMBS, X.bottom - CARRY_LIMBS if bottom is None else bottom, shape, dtype
    )
    _add_product(product, A, X)
    return product.carried()


def refining_solver(
    A: Limbs,
    diagonal: Limbs,
    constants: Sequence[tuple[slice, Limbs]],
    blocks: Sequence[tuple[Array, Limbs]],
    dtype: type,
) -> Callable[[Limbs], Limbs]:
    """Solves (A + diagonal + constants + blocks) X = B. Each float64 solve on the exact residual gains 14 digits."""
    rounded: Array = np.empty(A.digits.shape[1:], dtype=dtype)
    for start in range(0, len(rounded), _ROWS):
        rounded[start : start + _ROWS] = Limbs(A.digits[:, start : start + _ROWS], A.top).floats()
    for span, constant in constants:
        rounded[span, span] += constant.floats()
    rounded[np.diag_indices(len(rounded))] += diagonal.floats()[:, 0]
    for indices, block in blocks:
        rounded[np.ix_(indices, indices)] += block.floats()
    solve_roughly = lu_solver(rounded)
    highest = max(term.top for term in (A, diagonal, *(term for _, term in [*constants, *blocks])))

    def solve(B: Limbs) -> Limbs:
        residual, shape, steps = B.trimmed(), B.digits.shape[1:], list[Limbs]()
        while residual.top > B.bottom:
            correction = np.ascontiguousarray(solve_roughly(residual.floats(residual.top)))
            if len(steps) > 2 * len(B.digits) or not np.isfinite(correction).all():
                raise NoAnswer("the boundary equation is too ill-conditioned for float64 to refine")
            step = Limbs.from_floats(correction, residual.top, _STEP_LIMBS, _STEP_OVERFLOW)
            steps.append(step)
            top = max(residual.top, highest + step.top) + CARRY_LIMBS
            rest, minus = Limbs.zeros(top, B.bottom - CARRY_LIMBS, shape, dtype), Limbs(-step.digits, step.top)
            rest.add(residual.digits, residual.top)
            _add_product(rest, A, minus)
            for indices, block in blocks:
                part = Limbs.zeros(rest.top, rest.bottom, (len(indices), shape[1]), dtype)
                _add_product(part, block, Limbs(minus.digits[:, indices], minus.top))
                rest.digits[:, indices] += part.digits
            for k, limb in enumerate(minus.digits):
                rest.add(diagonal.digits * limb, diagonal.top + minus.top - k)
                for span, constant in constants:
                    rows = Limbs(rest.digits[:, span], rest.top)
                    rows.add(constant.digits * limb[span].sum(axis=0), constant.top + minus.top - k)
            residual = rest.carried().trimmed()
        tops = [step.top for step in steps] or [0]
        X = Limbs.zeros(max(tops) + 1, min(tops) - _STEP_LIMBS, shape, dtype)
        for step in steps:
            X.add(step.digits, step.top)
        return X.carried()

    return solve
