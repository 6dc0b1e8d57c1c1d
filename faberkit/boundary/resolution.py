"""Choosing the number of nodes, and saying how far the result can be trusted.

`converge` compares two grids. This module tells it what both of them could miss: the part of the formula that lies
between the nodes, a gap narrower than their spacing, and whatever the corners leave out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import count
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from faberkit import limits, progress
from faberkit.arithmetic import DOUBLE, Arithmetic, Array
from faberkit.arithmetic.convergence import History, converge, predict
from faberkit.boundary import cost
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.coupled import Coupled
from faberkit.boundary.grids import Grids, in_step
from faberkit.boundary.mesh import Panel, suits_neighbours
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.planning import plan_for_tails
from faberkit.boundary.symmetry import worth_splitting
from faberkit.boundary.tensors import contracted_gpts
from faberkit.errors import InputError, NoAnswer
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Expression
from faberkit.shapes.piecewise import PiecewiseCurve
from faberkit.shapes.scene import Interface, Scene
from faberkit.shapes.symmetry import NO_SYMMETRY
from faberkit.tensors.pair import relative

GUARD = 10  # working digits beyond the goal: rounding grows like the square of the nodes at worst
_PLAIN_DEFECT = 1e-3  # in Gauss's integral. Below it the nodes see across every gap, and two grids tell the rest
_STEP_GAIN = 5.1  # digits, from one grid to the next, that are plenty to show the error of the coarser
_CORNERS_IN_STEP = 4  # up to so many, the roundings of all the nodes are taken to have one sign
_HOPELESS_DEFECT = 0.2  # its square leaves no digit

# The rest are empirical, from tests/benchmarks/test_forward_speed.py. They set the cost of a digit, never the count.
_PILOT_DIGITS = 9  # enough to show the rate
_PILOT_NOISE, _PILOT_FLOOR = -7, -13  # log10: an error in float64 may be rounding below the first, and is below both
_PILOT_NODES = 1500
_MANY_NODES = 500  # from here on it pays to ask whether any number would do
_MOST_ON_A_PANEL = 180
_FREE_NODES = 8.5  # for each digit: in float64, a smaller grid saves less than a second try costs
_FREE_MODES = 64  # fewer save less than a sharper bound costs
_NARROWEST_STRIP = 0.07  # between a smooth curve and another. Below it, panels need fewer nodes than equal steps
_AHEAD = 1.5  # digits past the goal at which the first grid of a scene aims, so that the second is its last
_FLOAT_EDGE, _FEW_NODES = 12, 250  # digits past which float64 is near its rounding; nodes that cost little
_PAIR_COST = 2.3  # of two grids, over that of the coarser
_NODE_DIGITS = 2  # log10 of a usual number of nodes, for use before that number is known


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
    unseen: float = -math.inf  # the part of `quadrature` that the difference of the two results does not show

    @property
    def error(self) -> float:
        return max(self.quadrature, self.rounding)


def finer(n: int, goal: float = 0, multiple: int = 1) -> int:
    """The next grid. It shares no factor with this one but `multiple`, so no mode can hide from both in the same way.

    It has a tenth more nodes; or, past 50 digits, as many more as gain the five digits that a tenth gains there.
    """
    least = -(-(n + max(6, int(n / max(10, goal / _STEP_GAIN)))) // multiple)
    return multiple * next(m for m in count(least) if math.gcd(m, n // multiple or 1) == 1)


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
            leaps=False,
        )
    best = min(found.history, key=lambda point: point[1])[0]  # past it, rounding has taken over
    return [(n, error) for n, error in found.history if n <= best and error > _PILOT_FLOOR]


def resolve(
    ar: Arithmetic,
    curve: Curve | Scene,
    job: Callable[[Any], T],
    goal: float,
    *,
    degree: int,
    pilot_job: Callable[[Nystrom], Comparable] | None = None,
    amplification: float = 0,
    lost: float = 0,
    most: int | None = None,
    data: tuple[Expression, ...] = (),
    pointwise: bool = False,
    symmetric: bool = False,
    unseen: Callable[[Any, T], float] = lambda system, result: -math.inf,
    cancelled: Callable[[T], float] = lambda result: 0,
) -> Resolved[T]:
    """Run `job` on more and more nodes, until it has `goal` digits or the nodes run out.

    `degree` is that of the polynomials in the job. A float64 pilot runs `pilot_job` (by default the job), whose
    errors should be `amplification` digits below the job's. `lost` digits cancel after the solve.

    The nodes must resolve the curve, and any `data`: formulas in z whose errors count as those of z would. A job that
    only integrates needs a node for each of their modes, and a `pointwise` one two. `unseen` gives the log10 of any
    other error that the job can tell from one grid, and `cancelled` the digits that a result shows to have cancelled
    beyond the `amplification`. A scene's curves each have a pilot of their own. If the job does not mind where the
    nodes lie, `symmetric` places them to suit any symmetry of the curve.
    """
    if isinstance(curve, Scene):
        amplification, lost = amplification + curve.narrow_digits, lost + curve.gap_digits
    gap = curve.require_closed(goal + amplification) + amplification
    needs = _Needs(ar, goal, degree, amplification, lost, data, 2 if pointwise else 1, symmetric)
    grids = needs.grids(curve, pilot_job or job, min(most or ar.most_nodes, ar.most_nodes))
    missed: dict[int, float] = {}  # by the size

    def compute(size: int) -> T:
        system = grids.system(size)
        progress.doing(f"solving on {system.n} nodes")
        is_last = size in map(grids.finer, missed)  # or a finer grid must follow
        progress.expect(cost.seconds(system, 2 * degree) * (1 if is_last else _PAIR_COST))
        narrow, result = max(map(_narrow_gaps, system.parts)), job(system)
        bend = max(part.neglected_bend for part in system.parts) + amplification
        shared = max(gap, narrow, bend, grids.between_nodes(size)) + cancelled(result)
        missed[size] = max(shared, unseen(system, result))
        return result

    found = converge(
        compute,
        lambda coarse, fine: fine.distance(coarse),
        grids.goal,
        least=grids.least,
        most=grids.most,
        finer=grids.finer,
        multiple=grids.multiple,
        unseen=missed.__getitem__,
        history=grids.history or [(1, grids.amplification)],  # no digit yet: the first pair then shows a rate
        amplification=grids.amplification,
        noise=lost + GUARD / 2 - ar.digits,
    )
    coarse, fine = map(grids.nodes, found.sizes)
    history = [(grids.nodes(size), error) for size, error in found.history if size > 1]
    # Each curve of a scene is summed in its own frame. The rounding of its place is not relative to its size.
    terms = fine / len(curve.interfaces) + 1 / curve.finest if isinstance(curve, Scene) else _terms(curve, fine)
    rounding = needs.rounding(terms) + cancelled(found.fine)
    return Resolved(found.fine, found.coarse, (coarse, fine), found.error, rounding, history, found.unseen)


def _terms(curve: Curve, n: int) -> float:
    """The nodes whose roundings count in full. Those at different corners add up like a random walk.

    Empirical, from tests/benchmarks/test_corner_rounding.py.
    """
    return n / math.sqrt(max(1, len(curve.corners) / _CORNERS_IN_STEP))


def _narrow_gaps(system: Nystrom) -> float:
    """Where the boundary passes between its own nodes, every grid may miss the same near-singular part of K*.

    Gauss's integral then fails by up to its whole value. A smooth source and a smooth moment each weaken that once.
    """
    defect = 0 if isinstance(system, Cornered) else system.gauss_defect  # panels adapt to gaps by themselves
    if defect > _HOPELESS_DEFECT and system.n > _MANY_NODES and _least_defect(system.curve) > _HOPELESS_DEFECT:
        raise NoAnswer(f"the shape is not resolved: it has a gap or a bend too narrow for {limits.NODES} nodes")
    return -math.inf if defect < _PLAIN_DEFECT else 2 * math.log10(defect)


@lru_cache(maxsize=32)
def _least_defect(curve: Curve) -> float:
    with np.errstate(all="ignore"):
        return Nystrom(curve, DOUBLE, limits.NODES).gauss_defect


@dataclass(frozen=True)
class _Needs:
    """What a job asks of the nodes. See `resolve`."""

    ar: Arithmetic
    goal: float
    degree: int
    amplification: float
    lost: float
    data: tuple[Expression, ...]
    nodes_per_mode: int
    symmetric: bool = False

    def rounding(self, n: float) -> float:
        """log10 of the rounding that two grids may have in common. What they do not share shows in their difference."""
        return math.log10(n + 20 * self.degree) - self.ar.digits + self.lost

    def _effect(self, tail: float, n: int) -> float:
        """Moving the boundary by ε moves a result by ε over the narrowest length, which is at least the spacing."""
        return tail + math.log10(n) + self.amplification

    def grids(self, curve: Curve | Scene, pilot_job: Callable[[Nystrom], Comparable], most: int) -> Grids:
        if isinstance(curve, Scene):
            if self.ar.engine == "flint":  # the blocks and the table that joins them are in memory together
                most = 3 * most // 4
            if len(curve.interfaces) * finer(2 * self.degree + 8) > most:
                raise InputError(
                    f"{len(curve.interfaces)} curves at the order {self.degree} need more than the {most} nodes that "
                    "there is room for at these digits: lower the order, or take fewer inclusions"
                )
            each = [self._in_scene(curve, face, most) for face in curve.interfaces]
            return in_step(each, partial(Coupled, curve, self.ar), most, _PILOT_NODES if self.ar is DOUBLE else most)
        if isinstance(curve, PiecewiseCurve):
            return self._on_panels(curve, most)
        return self._on_equal_steps(curve, pilot_job, min(most, limits.NODES))

    def _in_scene(self, scene: Scene, face: Interface, most: int) -> Grids:
        """One curve among others. From n equal steps, they see it with an error of exp(−n·strip)."""
        curve, rate = face.curve, face.strip / math.log(10)
        if curve.corners or face.strip < _NARROWEST_STRIP:
            # Over a small body, a power of the scene's z turns as little as a lower power of its own.
            own = replace(self, degree=min(self.degree, math.ceil(2 * self.degree * face.outline.radius)))
            return own._on_panels(curve, most, cache(partial(suits_neighbours, scene, face)))
        alone = self._on_equal_steps(
            curve,
            lambda system: contracted_gpts(system, self.degree, Fraction(1)),
            min(most, limits.NODES),
            has_company=True,
        )
        goal, smallest, plain = alone.goal + _AHEAD, 2 * self.degree + 8, math.log10(_PLAIN_DEFECT)
        for_others = max(goal, -plain) / rate + self.degree
        return replace(
            alone,
            least=max(alone.least, predict(alone.history, goal) or 0, math.ceil(for_others)),
            between_nodes=lambda n: max(alone.between_nodes(n), -math.inf if -n * rate < plain else -n * rate),
            smallest=smallest,
        )

    def _on_equal_steps(
        self, curve: Curve, pilot_job: Callable[[Nystrom], Comparable], most: int, has_company: bool = False
    ) -> Grids:
        """The size is the number of nodes."""
        is_cheap = self.ar is DOUBLE and not has_company  # a solve then costs no more than a pilot
        ar, goal, per_mode, spare = self.ar, self.goal, self.nodes_per_mode, 2 * self.degree + 8
        digits = goal + self.amplification + _NODE_DIGITS

        def nodes(modes: float) -> int:
            return int(min(per_mode * modes + spare, 3 * most // 4))

        def run_pilot(system: Nystrom) -> Comparable:
            _narrow_gaps(system)  # it may give up, and this is the cheapest place to
            return pilot_job(system)

        # 1. Measure the rate in float64.
        history: History = ()
        if not is_cheap:
            rough = min(digits, _PILOT_DIGITS)
            start = nodes(curve.tail(rough, _FREE_MODES, most).modes(rough))
            if 2 * start < min(most, _PILOT_NODES):
                measured = pilot(curve, run_pilot, start, goal + self.amplification, min(most, _PILOT_NODES))
                history = [(n, error + self.amplification) for n, error in measured]

        # 2. Bound the formula's tail, as sharply as it takes to stay within the nodes that the job needs anyway.
        free = min(round(_FREE_NODES * goal), 3 * most // 4) if is_cheap else 0
        expected = max(free, min(predict(history, goal) or 0, most))
        tail = curve.tail(digits, max((expected - spare) // per_mode, _FREE_MODES), most // per_mode, self.data)
        if tail(limits.NODES) > 0:
            raise NoAnswer(
                f"the shape is not resolved: its formula may have features finer than {limits.NODES} nodes can see. "
                "If it has a kink, or a point where it is 0/0, give it in pieces that meet there"
            )

        def between_nodes(n: int) -> float:
            return self._effect(tail(max(n - 2 * self.degree, 0) / per_mode), n)

        # 3. If that bound puts the goal out of reach, settle for a digit less than the most nodes would give.
        if between_nodes(most) > -goal:
            goal = -between_nodes(most) - 1
        least = max(nodes(tail.modes(goal + self.amplification + _NODE_DIGITS)), free)

        # 4. Suit the nodes to a symmetry. They may then fall on any t, so the formula must be analytic everywhere.
        symmetry = NO_SYMMETRY
        is_analytic = math.isfinite(tail.modes(limits.GUARD_DIGITS))
        if self.symmetric and ar.engine == "flint" and is_analytic and not has_company:
            symmetry = replace(curve.symmetry, group=worth_splitting(curve.symmetry.group, max(least, expected)))
        system, order = partial(Nystrom, curve, ar, symmetry=symmetry), symmetry.group.order

        def step(n: int) -> int:
            if is_cheap and goal > _FLOAT_EDGE and n < _FEW_NODES:  # a longer step magnifies their rounding less
                return next(m for m in count(n + n // 5 + 6) if math.gcd(m, n) == 1)
            return finer(n, 0 if has_company else goal, order)

        return Grids(system, int, least, most, step, between_nodes, goal, history, self.amplification, multiple=order)

    def _on_panels(self, curve: Curve, most: int, suits: Callable[[Panel], bool] = lambda panel: True) -> Grids:
        """The panels stay as they are, and the size is the number of nodes on each."""
        ar, amplification = self.ar, self.amplification
        # The amplification is a bound, which the errors of panels seldom come near.
        digits = min(self.goal + min(amplification / 2, 4) + 1, ar.digits - 2)
        tail_digits = self.goal + self._effect(0, most)
        mesh, least, tail = plan_for_tails(curve, digits, self.degree, tail_digits, self.data, most, suits)
        room = most // len(mesh)
        if room < 6:
            raise NoAnswer(
                f"the boundary needs {len(mesh)} panels, too many for the {most} nodes that there is room for"
            )
        largest = min(room, 2 * least + 16 + round(amplification), _MOST_ON_A_PANEL)

        def between_nodes(p: int) -> float:
            return self._effect(tail(2 * p), len(mesh) * p)  # Gauss's rule is exact below the degree 2p

        return Grids(
            system=partial(Cornered, curve, ar, mesh),
            nodes=lambda p: len(mesh) * p,
            least=least,
            most=largest,
            finer=lambda p: p + max(2, p // 8),
            between_nodes=between_nodes,
            goal=min(self.goal, -self.rounding(_terms(curve, len(mesh) * least)), -between_nodes(largest) - 1),
        )
