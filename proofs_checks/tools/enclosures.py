"""What the enclosed claims share: a certified map for a case, and what its balls take for granted."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from faberkit import NoAnswer
from faberkit.claims import Case, Context, Hypothesis
from faberkit.theory import EnclosedMap, balls

GRUNSKY = ("grunsky-norm",)  # the bound on the tail of G takes the Grunsky inequality (54) at the radius ρ < γ
FACTORIZATION = ("gpt-factorization", *GRUNSKY)  # tensors in balls come from Theorem 4.2, and cannot confirm it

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
def rigorously(x: Context, digits: float) -> Iterator[Any]:
    """Ball arithmetic. Another engine skips the case."""
    x.require(x.engine == "flint", "only the flint engine has ball arithmetic")
    with balls(digits) as ring:
        yield ring


def certified(x: Context, shape: Any) -> Any:
    """The map, proved univalent outside a radius ρ < γ. Without that proof the case is skipped, with the reason."""
    try:
        return x.once(("certified", shape), lambda: EnclosedMap(shape))
    except NoAnswer as reason:
        x.require(False, str(reason))
