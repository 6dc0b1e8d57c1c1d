"""What the enclosed claims share: a certified map for a case, and inequalities between balls."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from faberkit.arithmetic.logs import log10_fraction
from faberkit.arithmetic.numbers import outward
from faberkit.claims import Bench, Case, Holds, Hypothesis
from faberkit.errors import NoAnswer
from faberkit.shapes.reading import read_shape

ASSUMES_GRUNSKY = "in ball arithmetic; the tail of G assumes the Grunsky inequality (54) at the radius ρ < γ"
ASSUMES_FACTORIZATION = "in ball arithmetic; it assumes Theorem 4.2 and (54), and cannot confirm them"

LAURENT = Hypothesis(
    "an exterior map that is a Laurent polynomial", lambda x: getattr(x.shape, "is_laurent_polynomial", False)
)
# The last is past the coefficient test, so that its univalence comes from the test of its boundary.
MAPS = (
    Case("generic-map", "1.3"),
    Case("w + (0.1 + 0.05i)/w^2 - 0.03/w^3 + 0.01i/w^5", "-0.6"),
    Case("w + 0.6/w + 0.02i/w^2 - 0.135/w^3", "2"),
)


@contextmanager
def rigorously(x: Bench, digits: float) -> Iterator[Any]:
    """Ball arithmetic. flint is loaded only here, since the mpmath engine must run without it."""
    x.require(x.engine == "flint", "only the flint engine has ball arithmetic")
    from faberkit.arithmetic.balls import balls

    with balls(digits) as ring:
        yield ring


def certified(x: Bench, shape: Any) -> Any:
    """The map, proved univalent outside a radius ρ < γ. Without that proof the case is skipped, with the reason."""
    from faberkit.forward.certified import CertifiedMap

    try:
        return x.once(("certified", shape), lambda: CertifiedMap(read_shape(shape)))
    except NoAnswer as reason:
        x.require(False, str(reason))


def shown(ring: Any, value: Any, digits: int = 7) -> str:
    """An interval that holds a real ball or an exact number; or the number itself, if it is short."""
    if isinstance(value, int | Fraction):
        low = high = Fraction(value)
    elif ring.holds(value := ring(value), value):
        low, high = ring.interval(value)
    else:
        return "(−∞, ∞)"
    size = max(abs(low), abs(high)) or Fraction(1)
    place = math.floor(log10_fraction(size)) + 1 - digits
    ends = outward(low, place, math.floor), outward(high, place, math.ceil)
    return f"{float(low):.{digits}g}" if ends[0] == ends[1] else f"[{ends[0]}, {ends[1]}]"


def below(ring: Any, left: Any, right: Any, name: str) -> Holds:
    """Every number in the left ball is less than every number in the right one. Balls that meet decide nothing."""
    text = f"{name}: {shown(ring, left)} < {shown(ring, right)}"
    if not (ring.less(left, right) or ring.less(right, left)):
        raise NoAnswer(f"the balls are too wide to decide {text}")
    return Holds(ring.less(left, right), text)
