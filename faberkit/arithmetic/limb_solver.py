"""Solving with a matrix in limbs to any precision, by one float64 LU."""

from collections.abc import Callable, Sequence

import numpy as np

from faberkit.arithmetic.base import Array
from faberkit.arithmetic.double import lu_solver
from faberkit.arithmetic.limb_products import ROWS, add_short_product, spare_bits
from faberkit.arithmetic.limbs import CARRY_LIMBS, Limbs
from faberkit.errors import NoAnswer

_STEP_LIMBS = 3  # of a correction: about as many bits as a float64 solve gets right
_STEP_OVERFLOW = 5  # bits more in its first limb, where there is room


def refining_solver(
    A: Limbs,
    diagonal: Limbs,
    constants: Sequence[tuple[slice, Limbs]],
    blocks: Sequence[tuple[Array, Limbs]],
    dtype: type,
) -> Callable[[Limbs], Limbs]:
    """Solves (A + diagonal + constants + blocks) X = B. Each float64 solve on the exact residual gains 14 digits."""
    rounded: Array = np.empty(A.digits.shape[1:], dtype=dtype)
    for start in range(0, len(rounded), ROWS):
        rounded[start : start + ROWS] = A.rows(slice(start, start + ROWS)).floats()
    for span, constant in constants:
        rounded[span, span] += constant.floats()
    rounded[np.diag_indices(len(rounded))] += diagonal.floats()[:, 0]
    for indices, block in blocks:
        rounded[np.ix_(indices, indices)] += block.floats()
    solve_roughly, overflow = lu_solver(rounded), min(_STEP_OVERFLOW, spare_bits(len(rounded)))
    highest = max(term.top for term in (A, diagonal, *(term for _, term in [*constants, *blocks])))

    def after_step(residual: Limbs, step: Limbs, bottom: int) -> Limbs:
        shape, minus = step.digits.shape[1:], step.map(np.negative)
        rest = Limbs.zeros(max(residual.top, highest + step.top) + CARRY_LIMBS, bottom, shape, dtype)
        rest.add(residual.digits, residual.top)
        add_short_product(rest, A, minus)
        for indices, block in blocks:
            part = Limbs.zeros(rest.top, rest.bottom, (len(indices), shape[1]), dtype)
            add_short_product(part, block, minus.rows(indices))
            rest.digits[:, indices] += part.digits
        for k, limb in enumerate(minus.digits):
            reach = max(0, highest + minus.top - k - bottom + 1)
            rest.add(diagonal.digits[:reach] * limb, diagonal.top + minus.top - k)
            for span, constant in constants:
                rest.rows(span).add(constant.digits * limb[span].sum(axis=0), constant.top + minus.top - k)
        return rest.carried().trimmed()

    def solve(B: Limbs) -> Limbs:
        residual, steps, gain = B.trimmed(), list[Limbs](), 0
        while True:
            correction = np.ascontiguousarray(solve_roughly(residual.floats(residual.top)))
            if len(steps) > 2 * len(B.digits) or not np.isfinite(correction).all():
                raise NoAnswer("the boundary equation is too ill-conditioned for float64 to refine")
            steps.append(Limbs.from_floats(correction, residual.top, _STEP_LIMBS, overflow))
            if residual.top - gain <= B.bottom:  # this step leaves nothing above the last limb
                break
            before, residual = residual.top, after_step(residual, steps[-1], B.bottom - CARRY_LIMBS)
            gain = min(max(before - residual.top - 1, 0), _STEP_LIMBS - 1)  # whole limbs, at the least
        tops = [step.top for step in steps]
        X = Limbs.zeros(max(tops) + 1, min(tops) - _STEP_LIMBS, B.digits.shape[1:], dtype)
        for step in steps:
            X.add(step.digits, step.top)
        return X.carried()

    return solve
