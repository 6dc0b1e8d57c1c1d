"""One check on one case, and the reruns that find its errors and its routes.

A check states neither. It is run again on a coarser grid, on inputs moved in their last digits, and on shorter
sections: how far a side moves is that side's error from that source, and owes nothing to the other side. It is also
run with one route given a slightly different problem: the sides that move are those that depend on that route.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeVar

from faberkit import usage
from faberkit.arithmetic import Arithmetic
from faberkit.arithmetic.convergence import History
from faberkit.arithmetic.draws import LIMIT_DRAWS

T = TypeVar("T")

ROUNDING, QUADRATURE, TRUNCATION, DATA = "rounding", "quadrature", "truncation", "data"
EXTRAPOLATION = "extrapolation"
KEPT = "kept work"  # perturbed like a route, to see on which side it lies: it may be a copy of the solver's answer
USUAL_ORDER = 12  # of the tensors that a check is handed
SMALL_ORDER = 4  # for a check that cannot be judged at the usual one
FLOAT_DIGITS = 11  # what a run in float64 aims for
ROUNDING_GROWTH = 2.5  # digits: a sum of some 300 terms may lose them
DATA_DRAWS = 8
PERTURBATION = Fraction(1, 10**4)  # far above float64's rounding, and too small to change a discrete choice


class Skip(Exception):
    """The hypotheses exclude this case, or the data do not hold what the check asks for."""


@dataclass(frozen=True)
class Plan:
    """The arithmetic of a run."""

    digits: int
    engine: str
    float64: bool = False
    lost: float = 0  # digits that a large λ cancels
    rescaled: bool = False  # shapes are centred and brought to capacity 1, or float64 would overflow or cancel
    budget: float = 1  # a multiple of the usual work. It never reads a clock, so that runs repeat exactly
    asked: bool = False  # the user named the claim and the digits, and will wait for them

    @property
    def aim(self) -> int:
        return min(self.digits, FLOAT_DIGITS) if self.float64 else self.digits

    @property
    def effort(self) -> float:
        """The factor by which the budget raises a size, whose work goes like its cube."""
        return float(self.budget ** (1 / 3))


class Replan(Exception):
    """Another arithmetic would serve this check better. It is then run again from the start."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan


@dataclass(frozen=True)
class Rerun:
    """What differs from the first run, which is `Rerun()`."""

    source: str = ""  # of error
    step: int = 0  # which draw of the noise, or which of the shorter sections
    route: str = ""  # the one whose problem is perturbed

    @property
    def measures_error(self) -> bool:
        """The shortest sections only show the rate."""
        return not self.route and (self.source != TRUNCATION or self.step <= 1)


@dataclass
class Run:
    """What the reruns share, and what the check has been seen to use."""

    ar: Arithmetic
    plan: Plan
    store: dict[Hashable, Any]  # solves, which the claims on one case share
    order: int = USUAL_ORDER
    owner: str = ""  # the id of the claim, whose kept work is its own
    floors: dict[str, float] = field(default_factory=dict)  # by source: the log10 of an error known beforehand
    sizes: tuple[int, ...] = ()  # of the sections, falling
    history: History = ()  # of sections whose limit was taken: each size, with the log10 of its error
    routes: set[str] = field(default_factory=set)  # read in a way that a rerun can perturb
    untraced: set[str] = field(default_factory=set)  # taken in a way that it cannot
    rounded: bool = False  # it has used the run's floating-point arithmetic
    notes: dict[str, None] = field(default_factory=dict)

    @property
    def epsilon(self) -> float:
        return ROUNDING_GROWTH + self.plan.lost - self.ar.digits

    def touch(self, source: str, floor: float = -math.inf) -> None:
        self.floors[source] = max(floor, self.floors.get(source, floor))

    def keep(self, key: Hashable, make: Callable[[], T]) -> T:
        if (self.plan, key) not in self.store:
            with usage.recorded():  # whoever keeps a result says which route it is from
                self.store[self.plan, key] = make()
        return self.store[self.plan, key]

    def error_reruns(self, rates: bool) -> list[Rerun]:
        steps = {DATA: range(DATA_DRAWS), TRUNCATION: range(1, len(self.sizes) if rates else 2)}
        steps[EXTRAPOLATION] = range(LIMIT_DRAWS)
        return [Rerun(source, step) for source in sorted(self.floors) for step in steps.get(source, [0])]

    def route_reruns(self) -> list[Rerun]:
        """On the shortest sections, which show a dependence as well as the longest."""
        source, step = (TRUNCATION, len(self.sizes) - 1) if self.sizes else ("", 0)
        return [Rerun(source, step, route) for route in sorted(self.routes)]
