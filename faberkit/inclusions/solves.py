"""The solves behind an inclusion: each on two grids, within the budget, and made once for all the claims."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE, Arithmetic
from faberkit.arithmetic.convergence import Converged, converge, predict
from faberkit.boundary.conformal import exterior_map
from faberkit.boundary.resolution import Comparable, Resolved, resolve
from faberkit.forward.maps import NumericMap
from faberkit.forward.section_limits import Limit, SectionLimits
from faberkit.forward.sections import SectionSizes, period
from faberkit.forward.tensors import unit_fpts
from faberkit.judging.run import FLOAT_DIGITS, Plan, Replan, Run, Skip
from faberkit.shapes.curve import Curve, Frame
from faberkit.shapes.reading import Shape, boundary_of
from faberkit.tensors.pair import Pair

PILOT_ORDER = 4  # sections are lengthened until this block settles, and by one more for each further row
PLANE = Frame(Fraction(0), Fraction(0), Fraction(1))
_MARGIN = 4  # digits beyond the aim: the reruns' factors and the gauges take them

# The budget: what takes about ten seconds for a shape, at 50 digits.
_LONGEST = {"flint": 72, "mpmath": 20, "float64": 400}
_MOST_NODES = {"flint": 1400, "mpmath": 160, "float64": 4096}
CORNER_BUDGET = 10  # from here on, corners are solved to any digits
CORNER_DIGITS = 30  # below that budget, if they are asked for
_LIMIT_MARGIN = 1.3  # digits beyond the aim, for a limit: its error is doubled, and a formula may add several entries
_FLOAT_LOSS = 7  # a λ that cancels more digits rules float64 out


@dataclass(frozen=True)
class Grid:
    system: Any
    result: Comparable

    def distance(self, other: "Grid") -> float:
        return self.result.distance(other.result)


class Solves:
    """For one shape, in the coordinates (z − centre)/scale of `view`."""

    def __init__(self, run: Run, shape: Shape, view: Frame | None = None) -> None:
        self.run, self.ar, self.plan, self.shape = run, run.ar, run.plan, shape
        self.curve = boundary_of(shape)
        if self.curve.corners and self.plan.budget < CORNER_BUDGET:
            if not self.plan.asked:
                self._prefer_floats()
            most = CORNER_DIGITS if self.plan.asked else FLOAT_DIGITS
            if self.plan.aim > most:
                raise Replan(replace(self.plan, digits=most))
        self.view = view or self._own_view()
        frame, view = self.curve.frame, self.view
        self.frame = Frame((frame.x - view.x) / view.scale, (frame.y - view.y) / view.scale, frame.scale / view.scale)

    def _prefer_floats(self, **changes: Any) -> None:
        if self.plan.lost <= _FLOAT_LOSS and (plan := replace(self.plan, float64=True, **changes)) != self.plan:
            raise Replan(plan)

    def _own_view(self) -> Frame:
        """The plane itself, unless the shape's place or size would cost digits that say nothing of any claim."""
        frame = self.curve.frame
        if not self.plan.rescaled and frame.offset_digits < 0.7 and Fraction(1, 100) < frame.scale < 100:
            return PLANE
        capacity = self._keep("capacity", lambda: self._solve_map(DOUBLE, 1, 5).fine.result.values[0].real)
        return replace(frame, scale=frame.scale * Fraction(f"{capacity:.4g}"))

    def _keep(self, key: Any, make: Callable[[], Any]) -> Any:
        return self.run.keep((self.shape, key), make)

    def _resolve(self, ar: Arithmetic, job: Callable[[Any], Comparable], degree: int, goal: float) -> Resolved[Grid]:
        effort = self.plan.effort * (max(1, self.plan.aim / 80) if ar.engine == "flint" else 1)
        most = None if self.curve.corners else int(_MOST_NODES[ar.engine] * effort)
        return resolve(ar, self.curve, lambda system: Grid(system, job(system)), goal, degree=degree, most=most)

    def _solve_map(self, ar: Arithmetic, count: int, goal: float) -> Any:
        return self._resolve(ar, lambda system: exterior_map(system, count), count // 2, goal)

    @property
    def goal(self) -> float:
        return self.plan.aim if self.plan.float64 else self.plan.aim + _MARGIN + self.plan.lost

    def maps(self, count: int, ar: Arithmetic | None = None) -> tuple[NumericMap, NumericMap, Resolved[Grid] | None]:
        """The first coefficients of Ψ, from the fine and the coarse grid, and the solve that a curve's came from."""
        ar = ar or self.ar

        def solve() -> tuple[NumericMap, NumericMap, Resolved[Grid] | None]:
            if isinstance(self.shape, Curve):
                solved = self._solve_map(ar, count, FLOAT_DIGITS if ar is DOUBLE else self.goal)
                fine, coarse = (NumericMap.of_solve(grid.result, self.frame) for grid in (solved.fine, solved.coarse))
                return fine, coarse, solved
            with ar.raised(int(self.view.offset_digits) + 1) as high:
                psi = NumericMap.of_map(high, self.shape, count).in_frame(self.view).over(ar)
            return psi, psi, None

        return self._keep(("maps", self.view, count, ar.engine), solve)

    def grids(self, order: int, lam: Fraction) -> Resolved[Grid]:
        """Two grids that resolve the FPTs of this order, each with those FPTs at capacity 1."""

        def solve() -> Resolved[Grid]:
            psi = self.maps(2 * order)[0].in_frame(self.frame)
            return self._resolve(self.ar, lambda system: unit_fpts(system, psi, order, lam), order, self.goal)

        return self._keep(("grids", self.view, order, lam), solve)

    def _converge(self, ar: Arithmetic, goal: float, most: int, history: Any = ()) -> Converged[Pair]:
        """Lengthen the sections until the leading FPTs settle. The rate hardly depends on λ, so 1 stands for all."""
        least = max(2 * PILOT_ORDER, period(self.shape))
        expected = min(predict(history, goal) or least, most)

        def maps(count: int) -> tuple[NumericMap, float]:
            count = min(2 ** math.ceil(math.log2(count)), max(count, 2 * most))  # few solves serve all sizes
            psi, _, solved = self.maps(count, ar)
            return psi, solved.error if solved else -ar.digits

        def compute(size: int) -> Pair:
            return Sections(ar, maps(2 * size)[0].unit, ar(1), size).fpts(1).section(PILOT_ORDER)

        sizes = SectionSizes.of(self.shape, lambda count: maps(max(count, 2 * expected)), PILOT_ORDER, goal, most)
        grow = replace(sizes, step=max(sizes.step, period(self.shape))).longer
        most = max(most, grow(max(least, min(sizes.least, sizes.step))))
        return converge(
            compute, Pair.distance, goal, least=least, most=most, finer=grow, unseen=sizes.hidden, history=history
        )

    @cached_property
    def sections(self) -> Converged[Pair]:
        """The sizes of section that reach the aim, or the longest that the budget allows."""
        effort, plan = self.plan.effort, self.plan
        if plan.float64:
            most = int(_LONGEST[DOUBLE.engine] * effort)
            found = self._keep("sections", lambda: self._converge(DOUBLE, plan.aim, most))
            if found.sizes[1] * abs(DOUBLE.log10_abs(self.maps(2 * PILOT_ORDER)[0].gamma)) > 10:
                self._prefer_floats(rescaled=True)
            return found
        if self._is_slow:
            self._prefer_floats()
        history = [point for point in self._pilot.history if point[1] > -FLOAT_DIGITS - 2]
        return self._keep("sections", lambda: self._converge(self.ar, plan.aim + _MARGIN, self._short, history))

    @property
    def _short(self) -> int:
        """The longest section that is inverted whole, beyond float64."""
        plan = self.plan
        return int(max(_LONGEST[plan.engine], 0.7 * plan.aim * (plan.engine == "flint")) * plan.effort)

    @property
    def _pilot(self) -> Converged[Pair]:
        return self._keep("pilot", lambda: self._converge(DOUBLE, min(self.plan.aim, FLOAT_DIGITS), self._short))

    @property
    def _is_slow(self) -> bool:
        """Long sections in float64 would reach further. But mpmath was asked for as a cross-check, if it can decide."""
        return self._pilot.error > -min(self.plan.aim, FLOAT_DIGITS if self.plan.engine == "flint" else 6)

    @property
    def needs_limit(self) -> bool:
        """Whether a section falls short, so that the limit of the sections should be taken."""
        if self.curve.corners or self._is_slow:
            if not self.plan.asked:
                self._prefer_floats()
            return True
        return self.plan.asked and self.sections.error > -self.plan.aim - _LIMIT_MARGIN

    def centre(self) -> None:
        """P cancels digits on a shape that lies off the origin, and corners leave few to spare."""
        if self.curve.corners and not self.plan.rescaled:
            raise Replan(replace(self.plan, rescaled=True))

    def limit(self, take: Callable[[SectionLimits, Arithmetic, float], Limit], order: int, lam: Fraction) -> Limit:
        """`take` is `SectionLimits.factor` or `SectionLimits.modified`."""
        plan = self.plan
        limits = SectionLimits(self.shape, lam, order, plan.engine, quick=not plan.asked, effort=plan.effort)
        return self._keep((take, order, lam), lambda: take(limits, self.ar, plan.aim + _LIMIT_MARGIN))


def plan_for(plan: Plan, lam: Fraction | None) -> Plan:
    """F⁽¹⁾ falls like 1/λ², and the common factor as printed cancels to 1/λ²."""
    lost = 0 if lam is None else 3 * math.log10(max(1, float(abs(lam)) / 5))
    if plan.float64 and lost > _FLOAT_LOSS:
        raise Skip("it runs in float64, where so large a λ would leave no digits")
    return replace(plan, lost=lost)
