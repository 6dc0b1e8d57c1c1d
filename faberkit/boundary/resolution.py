"""Choosing the number of nodes, and saying how far the result can be trusted."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from faberkit import limits, progress
from faberkit.arithmetic import DOUBLE, Arithmetic, Array
from faberkit.arithmetic.convergence import History, converge
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.planning import plan
from faberkit.errors import NoAnswer
from faberkit.shapes.curve import Curve
from faberkit.shapes.piecewise import PiecewiseCurve
from faberkit.tensors.pair import relative

GUARD = 10  # working digits beyond the goal: rounding grows like the square of the nodes at worst

# The rest are empirical, from tests/benchmarks/test_forward_speed.py. They set the cost of a digit, never the count.
_PILOT_DIGITS = 9  # enough to show the rate
_PILOT_NOISE, _PILOT_FLOOR = (
    -7,
    -13,
)  # log10: below the first an error in float64 may be rounding; below the second it is
_PILOT_NODES = 1500
_MOST_ON_A_PANEL = 180
_FREE_NODES = 8.5  # for each digit: in float64, a smaller grid saves less than a second try costs


class Comparable(Protocol):
    def distance(self, other: Any, /) -> float:
        """log10 of the relative difference."""


T = TypeVar("T", bound=Comparable)


@dataclass(frozen=True)
class Values:
    """Numbers, with the log10 of the unit in which the error of each is counted."""

    ar: Arithmetic
    values: Array
    log_scale: Any = 0

    def distance(self, other: "Values") -> float:
        return relative(self.ar, self.values - other.values, self.log_scale)


@dataclass(frozen=True)
class Resolved(Generic[T]):
    """A result, the same on fewer nodes, and the log10 of its two estimated errors."""

    fine: T
    coarse: T
    nodes: tuple[int, int]  # coarse, fine
    quadrature: float
    rounding: float
    history: History

    @property
    def error(self) -> float:
        return max(self.quadrature, self.rounding)


def _rounding(ar: Arithmetic, n: int, degree: int) -> float:
    """log10 of the rounding that two grids may have in common. What they do not share shows in their difference."""
    return math.log10(n + 20 * degree) - ar.digits


def _noise(ar: Arithmetic, lost: float) -> float:
    return lost + GUARD / 2 - ar.digits


def finer(n: int) -> int:
    """The next grid. It shares no factor with this one, so no mode can hide from both in the same way."""
    return next(m for m in range(n + max(6, n // 10), 4 * n + 20) if math.gcd(m, n) == 1)


def pilot(curve: Curve, job: Callable[[Nystrom], Comparable], least: int, goal: float, most: int) -> History:
    """The error against the number of nodes, measured cheaply in float64."""
    with np.errstate(all="ignore"):
        found = converge(
            lambda n: job(Nystrom(curve, DOUBLE, n)),
            lambda coarse, fine: fine.distance(coarse),
            min(goal, _PILOT_DIGITS),
            least=least,
            most=most,
            finer=lambda n: finer(6 * n // 5),
            noise=_PILOT_NOISE,
        )
    best = min(found.history, key=lambda point: point[1])[0]  # past it, rounding has taken over
    return [(n, error) for n, error in found.history if n <= best and error > _PILOT_FLOOR]


def resolve(
    ar: Arithmetic,
    curve: Curve,
    job: Callable[[Nystrom], T],
    goal: float,
    *,
    degree: int,
    pilot_job: Callable[[Nystrom], Comparable] | None = None,
    amplification: float = 0,
    lost: float = 0,
    most: int | None = None,
) -> Resolved[T]:
    """Run `job` on more and more nodes, until it has `goal` digits or the nodes run out.

    `degree` is that of the polynomials in the job. A float64 pilot runs `pilot_job` (by default the job),
    whose errors should be `amplification` digits below the job's. `lost` digits cancel after the solve.
    """
    curve.require_closed(goal + amplification)
    most = min(most or ar.most_nodes, ar.most_nodes)
    if isinstance(curve, PiecewiseCurve):
        return _resolve_corners(ar, curve, job, goal, degree, amplification, lost, most)
    most = min(most, limits.NODES)
    free = round(_FREE_NODES * goal) if ar is DOUBLE else 0
    least = min(max(curve.survey.modes(goal + amplification) + 2 * degree + 8, free), 3 * most // 4)
    history: History = ()
    if ar is not DOUBLE and 2 * least < min(most, _PILOT_NODES):
        measured = pilot(curve, pilot_job or job, least, goal + amplification, min(most, _PILOT_NODES))
        history = [(n, error + amplification) for n, error in measured]

    def compute(n: int) -> T:
        progress.doing(f"solving on {n} nodes")
        return job(Nystrom(curve, ar, n))

    found = converge(
        compute,
        lambda coarse, fine: fine.distance(coarse),
        goal,
        least=least,
        most=most,
        finer=finer,
        history=history,
        noise=_noise(ar, lost),
        amplification=amplification,
        unseen=lambda n: curve.survey.tail(n) + amplification,
    )
    n = found.sizes[1]
    return Resolved(found.fine, found.coarse, found.sizes, found.error, _rounding(ar, n, degree) + lost, found.history)


def _resolve_corners(
    ar: Arithmetic,
    curve: PiecewiseCurve,
    job: Callable[[Nystrom], T],
    goal: float,
    degree: int,
    amplification: float,
    lost: float,
    most: int,
) -> Resolved[T]:
    """The panels stay as they are, and the nodes on each grow in number."""
    # The amplification is a bound, which the errors of panels seldom come near.
    mesh, least = plan(curve, min(goal + min(amplification / 2, 4) + 1, ar.digits - 2), degree)
    room = most // len(mesh)
    if room < 6:
        raise NoAnswer(f"the boundary needs {len(mesh)} panels, too many for the {most} nodes that there is room for")

    def rounding(p: int) -> float:
        return _rounding(ar, len(mesh) * p, degree) + lost

    found = converge(
        lambda p: job(Cornered(curve, ar, mesh, p)),
        lambda coarse, fine: fine.distance(coarse),
        min(goal, -rounding(least)),
        least=least,
        most=min(room, 2 * least + 16 + round(amplification), _MOST_ON_A_PANEL),
        finer=lambda p: p + max(2, p // 8),
        history=[(1, 0.0)],  # one node gives no digit: with this, the first pair already shows a rate
        noise=_noise(ar, lost),
    )
    coarse, fine = (p * len(mesh) for p in found.sizes)
    history = [(p * len(mesh), error) for p, error in found.history[1:]]
    return Resolved(found.fine, found.coarse, (coarse, fine), found.error, rounding(found.sizes[1]), history)
