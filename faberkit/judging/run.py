"""What a check works with, and how its errors are found.

A check never states the errors of what it takes from its bench. It is run again in shadows: on a coarser grid,
on inputs shaken by their rounding, on shorter sections. How far each side of a relation moves is that side's
error, from that source, and owes nothing to the other side.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Scalar

if TYPE_CHECKING:
    from faberkit.inclusions.inclusion import Inclusion

T = TypeVar("T")

ROUNDING, QUADRATURE, TRUNCATION, DATA = "rounding", "quadrature", "truncation", "data"
FLOAT_DIGITS = 11  # what a run in float64 aims for
_SEED = 2022


class Skip(Exception):
    """The hypotheses exclude this case, or the data do not hold what the check asks for."""


@dataclass(frozen=True)
class Plan:
    """The arithmetic of a run."""

    digits: int
    engine: str
    float64: bool = False
    lost: float = 0  # digits that a large λ cancels
    rescaled: bool = False  # shapes are centred and brought to capacity 1, or float64 would overflow
    budget: float = 1  # a multiple of the usual work. It never reads a clock, so that runs repeat exactly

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
class Shadow:
    source: str = ""
    step: int = 0  # which draw of the noise, or which of the shorter sections

    @property
    def measures_error(self) -> bool:
        """The shortest sections only show the rate."""
        return self.source != TRUNCATION or self.step <= 1


@dataclass
class Run:
    """One check on one case: what its shadows share, and the sources of error that it has touched."""

    ar: Arithmetic
    plan: Plan
    store: dict[Hashable, Any]  # solves, which the claims on one case share
    floors: dict[str, float] = field(default_factory=dict)  # by source: the log10 of an error known beforehand
    sizes: tuple[int, ...] = ()  # of the sections, falling
    notes: dict[str, None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.epsilon = 2.5 + self.plan.lost - self.ar.digits  # rounding grows by the length of a sum

    def touch(self, source: str, floor: float = -math.inf) -> None:
        self.floors[source] = max(floor, self.floors.get(source, floor))

    def keep(self, key: Hashable, make: Callable[[], T]) -> T:
        if (self.plan, key) not in self.store:
            self.store[self.plan, key] = make()
        return self.store[self.plan, key]


class Bench:
    """The argument of a check that takes no shape.

    `ar` is the arithmetic, `digits` the aim, `engine` the one to pass to public calls, and `rng` a seeded generator.
    """

    def __init__(self, run: Run, shadow: Shadow) -> None:
        self._run, self._shadow = run, shadow
        self.ar, self.digits, self.engine = run.ar, run.plan.aim, run.plan.engine
        self.rng = np.random.default_rng(_SEED)

    @property
    def pi(self) -> Scalar:
        return self.ar.pi

    def inclusion(self, shape: Any, lam: Any) -> "Inclusion":
        """A shape and a contrast, whose errors are measured with the rest."""
        from faberkit.inclusions.inclusion import Inclusion

        return Inclusion.of(self._run, self._shadow, shape, lam)

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """`make()`, shared by the shadows and the broken variants. For long work that states its own error."""
        return self._run.keep(("once", key), make)

    def require(self, condition: Any, reason: str) -> None:
        """Skip the case unless the condition holds."""
        if not condition:
            raise Skip(reason)

    def shaken(self, values: Array, log_scale: Any = None) -> Array:
        """Rounded inputs. The shadow that measures rounding moves each by its last digits, or by those of a scale."""
        self._run.touch(ROUNDING)
        if self._shadow.source != ROUNDING:
            return values
        log_scale = self.ar.log10_abs(values) if log_scale is None else log_scale
        return values + noise(self.ar, values.shape, log_scale + 2.5 - self.ar.digits, values.size)


def ten_to(ar: Arithmetic, exponents: Any) -> Any:
    """10^x for a float or an array of floats, which may lie far outside float64's range."""
    x = np.nan_to_num(np.asarray(exponents, dtype=float), neginf=-1e6) * math.log(10)
    return np.exp(x) if ar is DOUBLE else ar.exp(ar.array(np.atleast_1d(x))).reshape(x.shape)[()]


def noise(ar: Arithmetic, shape: tuple[int, ...], log_size: Any, seed: int) -> Array:
    """Seeded complex numbers of the given moduli."""
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(shape))
    return ar.array(phases) * ten_to(ar, log_size)
