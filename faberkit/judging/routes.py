"""Which routes a comparison depends on, and whether two of them meet across it.

Each route is given a nearby problem in turn. A side depends on the route if it then moves. So a route that is read
and not used counts for nothing; and an identity that the solver satisfies whatever it solves, such as a symmetry,
moves both sides alike and confirms nothing.
"""

import math
from dataclasses import replace

from faberkit.arithmetic.agreement import CLEARLY, FEWEST_DIGITS
from faberkit.judging.comparison import Comparison
from faberkit.judging.findings import VERIFIED, Finding
from faberkit.judging.run import KEPT, PERTURBATION, ROUNDING, Rerun
from faberkit.usage import BOUNDARY, MAP, TENSORS

LEFT, RIGHT, DIFFERENCE = "left", "right", "difference"
SIDES = LEFT, RIGHT
_MOST_TOLERANCE = -2  # a part that weighs a tenth counts, however rough the comparison


def traced(comparison: Comparison, found: Finding) -> Finding:
    """The finding on an equality, with the routes of its sides and the status that they support."""
    moved = {rerun.route: _moved(comparison, rerun, found) for rerun in comparison.reruns if rerun.route}
    kept = moved.pop(KEPT, set())
    copies = set(SIDES) if comparison.run.untraced - {MAP} else kept  # where the solver's answer may lie unseen
    left, right = (tuple(route for route in moved if side in moved[route]) for side in SIDES)
    found = replace(found, routes=(left, right), tests_map=DIFFERENCE in moved.get(MAP, ()))
    if not any(_is_confirmed(route, moved, copies) for route in (BOUNDARY, TENSORS)):
        return replace(found, limitation=_limitation(moved, copies))
    if (found.digits or 0) < FEWEST_DIGITS:
        return replace(
            found, limitation=f"the data decide it only within their errors, to under {FEWEST_DIGITS} digits"
        )
    return replace(found, supports=VERIFIED)


def _shifts(comparison: Comparison, start: Rerun, end: Rerun) -> dict[str, float]:
    before, after = (comparison.sides(comparison.reruns.get(rerun, comparison.relation)) for rerun in (start, end))
    if before[0].shape != after[0].shape:
        return dict.fromkeys((*SIDES, DIFFERENCE), math.inf)
    left, right = after[0] - before[0], after[1] - before[1]
    return {
        part: comparison.largest(shift) for part, shift in ((LEFT, left), (RIGHT, right), (DIFFERENCE, left - right))
    }


def _moved(comparison: Comparison, rerun: Rerun, found: Finding) -> set[str]:
    """A term counts if it is ten times the tolerance, since the comparison cannot see a smaller one."""
    start = replace(rerun, route="")
    left, right = comparison.sides(comparison.reruns.get(start, comparison.relation))
    tolerance = max(*found.errors.values(), comparison.largest(left - right))  # shorter sections agree less
    least = min(tolerance, _MOST_TOLERANCE) + CLEARLY + math.log10(PERTURBATION)
    shifts, rounding = _shifts(comparison, start, rerun), _shifts(comparison, Rerun(), Rerun(ROUNDING))
    floor = comparison.least_rounding
    return {part for part, shift in shifts.items() if max(least, floor, rounding[part] + CLEARLY) < shift < math.inf}


def _is_confirmed(route: str, moved: dict[str, set[str]], copies: set[str]) -> bool:
    """Whether the comparison holds this route against another, or against a closed form."""
    own = moved.get(route, set())
    if DIFFERENCE not in own:
        return False
    others = set().union(*(parts for other, parts in moved.items() if other != route))
    free = set(SIDES) - own
    if free:
        return bool(free & others or free - copies)
    return DIFFERENCE in others and not copies


def _limitation(moved: dict[str, set[str]], copies: set[str]) -> str:
    routes = [route for route in (TENSORS, BOUNDARY, MAP) if moved.get(route)]
    if routes and moved[routes[0]] >= set(SIDES):
        return f"both sides come from the {routes[0]}"
    if copies:
        return "a side that does not come straight from x cannot be traced, and may be the solver's own answer"
    if not routes:
        return "neither side depends on a route"
    return "neither side depends on the boundary solver" if routes == [MAP] else "the routes cancel from the comparison"
