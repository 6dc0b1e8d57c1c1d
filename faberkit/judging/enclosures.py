"""Relations between balls. Each verdict holds for every choice of numbers within them."""

import math
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from faberkit.arithmetic.agreement import FAILED, FEWEST_DIGITS, HELD, UNDECIDED
from faberkit.arithmetic.base import each
from faberkit.arithmetic.logs import power
from faberkit.judging.findings import ENCLOSED, SAMPLED, Finding
from faberkit.judging.relations import AtMost, Equal, Numerical
from faberkit.judging.sides import Malformed, entries, is_ball, is_long_dyadic

_DIGITS = 200  # of the differences, which are rounded outwards
_TYPED_DIGITS = 12  # a computed float has so few by a chance of 1e-4
_TOO_WIDE = ": the balls are too wide to decide it"


def has_balls(relation: Numerical) -> bool:
    """Whether it compares balls with balls, or with numbers that are taken as they stand."""
    values = [*entries(relation.left).flat, *entries(relation.right).flat]
    return any(map(is_ball, values)) and all(is_ball(x) or isinstance(x, Rational | float) for x in values)


def _as_written(x: Any) -> Any:
    """A float such as 0.1 was typed, and means that decimal. One with all its digits was computed."""
    if isinstance(x, float) and math.isfinite(x) and float(f"{x:.{_TYPED_DIGITS}g}") == x:
        return Fraction(repr(float(x)))
    return Fraction(int(x.numerator), int(x.denominator)) if isinstance(x, Rational) else x


def enclosure(relation: Numerical) -> Finding:
    from faberkit.arithmetic.balls import balls

    with balls(_DIGITS) as ring:
        sides = [each(_as_written, entries(side).astype(object)) for side in (relation.left, relation.right)]
        left, right = map(ring.array, sides)
        if not left.size or (left.shape != right.shape and 1 not in (left.size, right.size)):
            raise Malformed(f"the sides of “{relation.name}” have the sizes {left.shape} and {right.shape}")
        shape = np.broadcast_shapes(left.shape, right.shape)
        left, right = (np.broadcast_to(side, shape).ravel() for side in (left, right))
        if isinstance(relation, Equal):
            verdict, summary, digits = _equality(ring, left, right, relation.scale)
        else:
            (verdict, summary), digits = _inequality(ring, left, right, isinstance(relation, AtMost)), None
        given = (x for side in sides for x in side.flat if not isinstance(x, Fraction))
        supports = SAMPLED if any(_is_float(ring, ring(x)) for x in given) else ENCLOSED
    return Finding(relation.name, verdict, summary, digits, supports=supports, shape=() if shape == (1,) else shape)


def _is_float(ring: Any, x: Any) -> bool:
    """A ball round a rounded number, with no radius for the rounding."""
    if not ring.holds(x, x):
        return False
    low, high = ring.interval(x)
    return low == high and is_long_dyadic(low)


def _equality(ring: Any, left: Any, right: Any, scale: Any) -> tuple[str, str, int | None]:
    """Balls cannot show that two numbers are equal. They bound the difference."""
    if not all(map(ring.overlap, left, right)):
        return FAILED, "the balls do not meet", None
    if not ring.nonzero(left - right).any():
        return HELD, "the sides are the same exact numbers", _DIGITS
    if callable(scale):
        raise Malformed("balls take a number as their scale, not a gauge")
    unit = ring.largest(np.append(left, right)) if scale is None else ring.array(entries(scale)).ravel()
    bound = float(ring.log10_abs(ring.at_most((left - right) / unit)).max())
    if bound > -FEWEST_DIGITS:
        return UNDECIDED, "the balls meet" + _TOO_WIDE, None
    digits = math.floor(min(-bound, _DIGITS))
    return HELD, f"the balls meet, and the relative difference is below {power(-digits)}", digits


def _inequality(ring: Any, left: Any, right: Any, may_be_equal: bool) -> tuple[str, str]:
    if not all(ring.overlap(part, 0) for part in ring.imag(np.append(left, right))):
        raise Malformed("an inequality compares real numbers: take the real part or the modulus of its sides")

    def verdict(a: Any, b: Any) -> str:
        if ring.less(a, b) or ring.less(b, a):
            return HELD if ring.less(a, b) else FAILED
        if not (ring.holds(a, a) and ring.holds(b, b)):
            return UNDECIDED
        return HELD if may_be_equal and ring.interval(a)[1] <= ring.interval(b)[0] else UNDECIDED

    verdicts = list(map(verdict, left, right))
    worst = next(v for v in (FAILED, UNDECIDED, HELD) if v in verdicts)
    k = verdicts.index(worst) if worst != HELD else int(ring.log10_abs(right - left).argmin())
    sign = {HELD: "≤" if may_be_equal else "<", FAILED: ">", UNDECIDED: "meets"}[worst]
    summary = f"{ring.text(left[k])} {sign} {ring.text(right[k])}"
    if len(left) > 1:
        summary += f", the worst of {len(left)}"
    return worst, summary + _TOO_WIDE if worst == UNDECIDED else summary
