"""Beyond the paper: the vertices of a polygon and λ, or the finding that the data are no polygon's."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from faberkit import progress
from faberkit.arithmetic import Array
from faberkit.errors import NoAnswer
from faberkit.inverse.direct import scheme
from faberkit.inverse.polygons import errors
from faberkit.inverse.polygons.coarse import fourier_nodes
from faberkit.inverse.polygons.fitting import SEARCH_NODES, Fitted, Model, Trial, coarse_fit, physical, polished
from faberkit.inverse.polygons.search import SIGNIFICANT, Search
from faberkit.inverse.polygons.target import MOST_ORDER, Target
from faberkit.inverse.prediction import unit_map
from faberkit.inverse.problem import Estimate, Polygon, Problem
from faberkit.inverse.uncertainty.orders import ROUGH, choose_order
from faberkit.shapes import geometry
from faberkit.shapes.series import outline

MOST_SOUGHT = 12  # vertices, when their count is not given
_OUTLINE_POINTS = 128
_WILD = 2  # Σ k|a_k|² at capacity 1, which is at most 1 for any map, by the area theorem


def polygon(problem: Problem) -> Estimate:
    given = problem.vertices
    if problem.order < 3:
        raise NoAnswer("a polygon needs GPTs of order 3 or more")
    target = Target.of(problem)
    if target.most_vertices < (given or 3):
        raise NoAnswer(
            f"GPTs that hold their digits to order {target.order} are too few to fix and check a polygon with "
            f"{given or 3} vertices"
        )
    blurred, lam = _first_guess(problem)
    search = Search(target, blurred, lam, min(target.most_vertices, given + 2 if given else MOST_SOUGHT))
    fewest = search.run()
    if fewest is None:
        raise NoAnswer(_no_polygon(search))
    free = fewest if given in (None, len(fewest)) else _with_count(search, fewest, given or 0)
    doubts = list(_against_smooth(target, free, blurred))
    if len(fewest) < len(free):
        doubts.append(f"{len(fewest)} vertices explain the data too, so the data do not show all {len(free)}")
    progress.doing("measuring the errors of the vertices")
    found = errors.estimate(target, free, _at_a_real_contrast(target, free))
    assert found.polygon is not None
    return replace(found, why=_why(problem, target), warnings=(*doubts, *_loose_vertices(found.polygon)))


def _why(problem: Problem, target: Target) -> str:
    if target.order == problem.order:
        return "as asked" if problem.fixed_order else "all that the data hold"
    return "the most that this method takes" if target.order == MOST_ORDER else "past it, the data's errors swamp them"


def _first_guess(problem: Problem) -> tuple[Array, float]:
    """The formula's outline and λ, from the highest order at which they are roughly a shape's; or else a disk."""
    ar, known, top = problem.ar, None if problem.lam is None else problem.ar(problem.lam), 2
    with suppress(NoAnswer):
        top = choose_order(replace(problem.section(min(problem.order, MOST_ORDER)), fixed_order=False))[0]
    for order in range(top, 1, -1):
        with suppress(NoAnswer):
            found = scheme.solve(problem.equation.section(order), known)
            unit = ar.floats(unit_map(ar, found.gamma, found.a))
            if np.arange(len(unit)) @ np.abs(unit) ** 2 < _WILD:
                return complex(found.gamma).real * outline(unit, _OUTLINE_POINTS), physical(complex(found.lam).real)
    return outline(np.zeros(1), _OUTLINE_POINTS), physical(complex(problem.lam or problem.equation.start).real)


def _no_polygon(search: Search) -> str:
    target, fits = search.target, [*search.best.values(), *search.checked.values()]
    text = f"no polygon with up to {search.most} vertices was found that explains these data"
    if fits:
        nearest = min(fits, key=search.cost)
        ratio = np.sqrt(target.chi_square(nearest.tensors) / target.spare(len(nearest)))
        text += f": the nearest, with {len(nearest)}, misses them by about {ratio:.2g} times their errors"
    return (
        f"{text}. The shape may have curved sides, rounded corners or more vertices, or the data more noise than was "
        "stated. The method refine takes any shape"
    )


def _with_count(search: Search, fewest: Fitted, count: int) -> Fitted:
    """Noise can hide a vertex that is known to be there. Digits cannot: a vertex too many would lie anywhere."""
    found: Fitted | None = fewest
    if len(fewest) < count and search.target.random:
        for more in range(len(fewest) + 1, count + 1):
            found = search.attempt(more, search.starts(more), always=True)
    if found is None or len(found) != count or not search.explains(found):
        raise NoAnswer(f"these data are those of a polygon with {len(fewest)} vertices, and not {count}")
    return found


def _at_a_real_contrast(target: Target, free: Fitted) -> Fitted:
    if abs(free.lam) >= 0.5:
        return free
    held = polished(replace(target, lam=physical(free.lam)), Trial(free.points, physical(free.lam)))
    if target.chi_square(held.tensors) > max(target.chi_square(free.tensors) + SIGNIFICANT, target.allowed(len(free))):
        raise NoAnswer("the polygon that fits these data has |λ| < 1/2, which no conductivity gives")
    return held


def _against_smooth(target: Target, fit: Fitted, blurred: Array) -> Iterator[str]:
    """Noise and rounding hide corners. So a smooth curve with about as many parameters is fitted too, as a rival."""
    progress.doing("fitting a smooth curve, to compare")
    modes = np.arange(1 - len(fit), 3)
    model = Model.coarse(target, fourier_nodes(modes, SEARCH_NODES))

    def admits(points: Array) -> bool:
        z = points @ fourier_nodes(modes, SEARCH_NODES).z
        return geometry.turning_number(np.roll(z, -1) - z) == 1 and geometry.crossing(z) is None

    points = np.fft.fft(blurred)[modes] / len(blurred)
    if not admits(points):
        points = np.where(modes == 1, points, 0)
    rival = target.chi_square(coarse_fit(model, Trial(points, fit.lam), admits, 1 / target.count).tensors)
    lead = target.chi_square(fit.tensors) - rival
    if target.random and lead > SIGNIFICANT:
        raise NoAnswer("a smooth curve explains these data better than the polygons that were found. Try refine")
    # Rounding has no law by which two fits could be ranked: each is within it, or not.
    is_as_good = lead > -SIGNIFICANT if target.random else rival <= target.allowed(len(fit))
    if is_as_good:
        yield "a smooth curve explains the data as well, so they do not show that the shape is a polygon"


def _loose_vertices(found: Polygon) -> Iterator[str]:
    sides = np.abs(np.roll(found.vertices, -1) - found.vertices)
    loose = np.flatnonzero(found.errors > ROUGH * np.minimum(sides, np.roll(sides, 1)))
    if len(loose):
        yield (
            f"the data barely fix vertex {', '.join(str(k + 1) for k in loose)}: the error is over a quarter of a "
            "side, and may be larger still"
        )
