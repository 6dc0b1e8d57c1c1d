"""The verdict on one relation, as plain data. Residuals and errors are log10, in the units of the relation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from faberkit.arithmetic.agreement import HELD
from faberkit.proving.certificates import Certificate

PROVED, ENCLOSED, VERIFIED, SAMPLED = "proved", "enclosed", "verified", "sampled"
EVERY_INDEX, EVERY_SIZE = "every index", "every size"


def index_reach(start: int) -> str:
    return EVERY_INDEX if start <= 1 else f"{EVERY_INDEX} from {start}"


def weakest(reaches: Iterable[str]) -> str:
    """What several identities all reach.

    >>> weakest([index_reach(10), index_reach(5)]), weakest([EVERY_SIZE, index_reach(1)])
    ('every index from 10', 'every size')
    """
    reaches = set(reaches)
    start = max(int(reach.partition(" from ")[2] or 1) for reach in reaches)
    if EVERY_SIZE not in reaches:
        return index_reach(start)
    return EVERY_SIZE if start <= 1 else f"{EVERY_SIZE}, and {index_reach(start)}"


@dataclass(frozen=True)
class Finding:
    name: str
    verdict: str  # held, failed or undecided
    summary: str  # the evidence, in a line
    digits: int | None = None
    residual: float | None = None
    errors: Mapping[str, float] = field(default_factory=dict)  # by source: rounding, quadrature, truncation, data
    history: tuple[tuple[int, float], ...] = ()  # the residual at each section size
    rate: str = ""
    refutes: bool = False
    supports: str = SAMPLED  # the status that evidence of this kind can earn
    limitation: str = ""  # why an equality does not support `verified`
    routes: tuple[tuple[str, ...], tuple[str, ...]] | None = None  # on which each side depends, if they were traced
    tests_map: bool = False  # the equality would break for another exterior map
    shape: tuple[int, ...] = ()  # of what was compared
    reach: str = ""  # of an identity that holds at every size, or for every index
    symbols: tuple[str, ...] = ()  # of any other identity
    certificates: tuple[Certificate, ...] = field(default=(), repr=False)  # of identities in the free algebra
    too_rough: bool = False  # the errors are so large that it could not have failed

    @property
    def line(self) -> str:
        """For people. A refutation says first that the relation named is false."""
        if not (self.refutes and self.name):
            return f"{self.name}: {self.summary}" if self.name else self.summary
        outcome, _, evidence = self.summary.partition(": ")
        return f"{outcome}: {self.name}" + (f" ({evidence})" if evidence else "")

    @property
    def sources(self) -> str:
        """The routes of the sides, for people."""
        if self.routes is None:
            return ""
        left, right = (" and ".join(f"the {route}" for route in side) or "no route" for side in self.routes)
        return f"the left side depends on {left}, and the right on {right}"

    @property
    def held(self) -> bool:
        return self.verdict == HELD
