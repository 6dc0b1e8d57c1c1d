"""The second route: FPTs from longer and longer sections of the Grunsky matrix."""

import math
from collections.abc import Callable
from typing import Any

from faberkit import limits, progress
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import Arithmetic
from faberkit.arithmetic.convergence import converge
from faberkit.boundary.resolution import Comparable
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.shapes.contrast import Contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape
from faberkit.shapes.tensors import Pair, first_tensor_digits

LONGEST = {"float64": limits.SECTION, "flint": 300, "mpmath": 80}


def period(shape: Shape) -> int:
    """A section may gain nothing until it has grown by this much: symmetry leaves gaps among the a_k."""
    return shape.survey.period if isinstance(shape, Curve) else shape.degree + 1


def longer(shape: Shape) -> Callable[[int], int]:
    step = period(shape)
    return lambda size: size + max(step, size // 4, 2)


def grunsky_route(
    ar: Arithmetic,
    shape: Shape,
    order: int,
    lam: Contrast,
    goal: float,
    finish: Callable[[Pair, NumericMap], Comparable],
    handicap: float = 0,
) -> tuple[Any, float]:
    """`finish` of the FPTs at capacity 1, and the log10 of its error. It may magnify errors by `handicap` digits."""
    maps: list[tuple[NumericMap, float]] = []

    def compute(size: int) -> Comparable:
        if not maps or len(maps[-1][0].unit) < 2 * size:
            # The map serves this size and the next. An error in it moves g_mn by about m + n times as much.
            spread = handicap + first_tensor_digits(lam) + math.log10(4 * size)
            psi, error = numeric_map(ar, shape, 2 * grow(size), goal + spread)
            maps.append((psi, error + spread))
        psi = maps[-1][0]
        progress.doing(f"inverting a section of size {size}")
        return finish(Sections(ar, psi.unit, ar(1), size).fpts(lam).section(order), psi)

    grow = longer(shape)
    least = max(order, period(shape), 4)
    most = max(LONGEST[ar.engine], grow(least))
    found = converge(compute, lambda a, b: b.distance(a), goal, least=least, most=most, finer=grow)
    return found.fine, max(found.error, maps[-1][1])
