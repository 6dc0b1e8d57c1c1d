"""What the enclosed claims share: a certified map for a case, and inequalities between balls."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from faberkit import NoAnswer
from faberkit.claims import Bench, Case, Holds, Hypothesis
from faberkit.theory import EnclosedMap, balls, interval_text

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
    """Ball arithmetic. Another engine skips the case."""
    x.require(x.engine == "flint", "only the flint engine has ball arithmetic")
    with balls(digits) as ring:
        yield ring


def certified(x: Bench, shape: Any) -> Any:
    """The map, proved univalent outside a radius ρ < γ. Without that proof the case is skipped, with the reason."""
    try:
        return x.once(("certified", shape), lambda: EnclosedMap(shape))
    except NoAnswer as reason:
        x.require(False, str(reason))


def below(ring: Any, left: Any, right: Any, name: str) -> Holds:
    """Every number in the left ball is less than every number in the right one. Balls that meet decide nothing."""
    text = f"{name}: {interval_text(ring, left)} < {interval_text(ring, right)}"
    if not (ring.less(left, right) or ring.less(right, left)):
        raise NoAnswer(f"the balls are too wide to decide {text}")
    return Holds(ring.less(left, right), text)
