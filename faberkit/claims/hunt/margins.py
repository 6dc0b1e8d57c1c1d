"""How far a relation is from failing, from one run in float64. A negative margin is a suspicion, and no verdict."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.agreement import CLEARLY
from faberkit.judging.comparison import Comparison
from faberkit.judging.judge import judge
from faberkit.judging.relations import Equal, Holds, Numerical
from faberkit.judging.run import Run
from faberkit.judging.sides import truth

DIGITS = 8  # that a trial aims for
_TIE = 10.0**-DIGITS  # sides that are nearer, relatively, count as equal
_ZERO = 1e-13  # what rounding may leave of a number near 1
_OPPOSITE = 20  # the gap between sides of opposite signs: that of a ratio beyond float64's digits


class Margin(NamedTuple):
    size: float = math.inf  # infinite if there is nothing to push on
    has_tie: bool = False


def margin(run: Run, relation: Any, compared: Sequence[tuple[Any, Any]]) -> Margin:
    """`compared` holds the sides of the comparisons that led to it."""
    if isinstance(relation, Holds):
        return _of_fact(truth(relation.fact), compared)
    if not isinstance(relation, Numerical):
        return Margin(math.inf if _is_sound(run, relation) else -1)
    comparison = Comparison(run, relation, {})
    if not comparison.residual[0] < math.inf:
        raise ArithmeticError("a side is not a number")
    errors = np.maximum(10.0**comparison.tolerance, _TIE)
    if isinstance(relation, Equal):  # to the clear failure, or a descent would stop short of it
        return Margin(float((errors * 10.0 ** (CLEARLY - comparison.residual))[: run.order + 1].min()) - 1)
    left, right = comparison.left.real.ravel(), comparison.right.real.ravel()
    if relation.scale is None and relation.error is None:
        return _least(*_gaps(left, right, _against_zero(relation.left, relation.right)))
    gaps = ((comparison.right - comparison.left) / np.abs(comparison.unit)).real.ravel()
    return _least(gaps, np.abs(gaps) <= errors[0])


def _is_sound(run: Run, relation: Any) -> bool:
    """An identity or a refutation has no margin."""
    return judge(run, relation, {}).held


def _against_zero(*sides: Any) -> bool:
    """Whether a side is 0 as the check is written. One that only comes out as 0 is far from the other side."""
    return any(type(side) in (int, float, Fraction) and side == 0 for side in sides)


def _gaps(left: Array, right: Array, against_zero: bool) -> tuple[Array, Array]:
    """Each entry's gap, and whether it is a tie.

    The gap is a logarithm of the ratio, which has a slope however far apart the sides are. Against 0 there is no
    ratio, so the number itself serves.
    """
    sizes, gaps = np.abs(left) + np.abs(right), right - left
    ties = np.abs(gaps) <= np.maximum(_TIE * sizes, _ZERO * sizes.max())
    plain = np.where((gaps > 0) & (gaps < _ZERO), math.inf, gaps)  # if it is negative, the reruns tell it from rounding
    ratios = np.where(left * right > 0, np.abs(np.log(np.abs(right / left))) / 2, _OPPOSITE)
    return plain if against_zero else np.sign(gaps) * ratios, ties


def _least(gaps: Array, ties: Array) -> Margin:
    """Ties are left out, or an entry that is always equal would hide the rest."""
    return Margin(float(gaps[~ties].min(initial=math.inf)), bool(ties.any()))


def _of_fact(holds: bool, compared: Sequence[tuple[Any, Any]]) -> Margin:
    """The distance to the nearest comparison's turning. A fact that is false by a tie is not suspected."""
    gaps, ties = [np.zeros(0)], [np.zeros(0, dtype=bool)]
    for sides in compared:
        try:
            left, right = np.broadcast_arrays(*sides)
        except ValueError:
            continue
        if (
            left.size
            and {left.dtype.kind, right.dtype.kind} & set("fc")
            and "O" not in (left.dtype.kind, right.dtype.kind)
        ):
            found = _gaps(left.real.ravel().astype(float), right.real.ravel().astype(float), _against_zero(*sides))
            gaps.append(np.nan_to_num(np.abs(found[0]), nan=math.inf))
            ties.append(found[1])
    nearest = _least(np.concatenate(gaps), np.concatenate(ties))
    if holds:
        return nearest
    return Margin(math.inf, True) if nearest.has_tie else Margin(-min(nearest.size, 1))
