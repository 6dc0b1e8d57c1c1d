"""The second route: FPTs from longer and longer sections of the Grunsky matrix."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from faberkit import limits, progress
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE, Arithmetic
from faberkit.arithmetic.convergence import converge
from faberkit.boundary.resolution import Comparable, Resolved, Values
from faberkit.errors import InputError
from faberkit.forward.maps import NumericMap, numeric_map, solve_map
from faberkit.shapes.contrast import Contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape
from faberkit.tensors.pair import Pair, first_tensor_digits

LONGEST = {"float64": limits.SECTION, "flint": 300, "mpmath": 80}
_LONGEST_ON_CORNERS = 256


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
    amplification: float = 0,
) -> tuple[Any, float]:
    """`finish` of the FPTs at capacity 1, and the log10 of its error. It adds `amplification` digits to errors."""
    if isinstance(shape, Curve) and shape.corners:
        return _on_corners(ar, shape, order, lam, goal, finish, amplification)
    maps: list[tuple[NumericMap, float]] = []

    def compute(size: int) -> Comparable:
        if not maps or len(maps[-1][0].unit) < 2 * size:
            # The map serves this size and the next. An error in it moves g_mn by about m + n times as much.
            spread = amplification + first_tensor_digits(lam) + math.log10(4 * size)
            psi, error = numeric_map(ar, shape, 2 * grow(size), goal + spread)
            maps.append((psi, error + spread))
        psi = maps[-1][0]
        progress.doing(f"inverting a section of size {size}")
        return finish(Sections(ar, psi.unit, ar(1), size).fpts(lam).section(order), psi)

    grow = longer(shape)
    least = max(order, period(shape), 4)
    most = max(LONGEST[ar.engine], grow(least))
    found = converge(compute, _distance, goal, least=least, most=most, finer=grow)
    return found.fine, max(found.error, maps[-1][1])


def _on_corners(
    ar: Arithmetic,
    curve: Curve,
    order: int,
    lam: Contrast,
    goal: float,
    finish: Callable[[Pair, NumericMap], Comparable],
    amplification: float,
) -> tuple[Any, float]:
    """The error falls only like a power of the size, so float64 holds all the digits that a section can give.

    It also wavers, as the corners interfere. Three sizes, each twice the last, must agree.
    """
    size = 4 * max(order, period(curve), 8)
    if size > limits.SECTION:
        raise InputError(f"with corners, the Grunsky route takes orders and corners up to {limits.SECTION // 4 - 2}")
    maps: list[Resolved[Values]] = []

    def compute(length: int) -> Comparable:
        if not maps or length > size:
            maps.append(solve_map(DOUBLE, curve, 2 * max(length, size), 10))
        solved = maps[-1].fine
        psi = NumericMap.of_solve(replace(solved, ar=ar, values=ar.array(solved.values)), curve.frame)
        progress.doing(f"inverting a section of size {length}")
        section = Sections(DOUBLE, np.append(0, solved.values[2:]), DOUBLE(1), length)
        return finish(section.fpts(lam).section(order).over(ar), psi)

    most = max(size, _LONGEST_ON_CORNERS)
    found = converge(compute, _distance, goal, least=size // 4, most=most, finer=lambda n: 2 * n, wavering=True)
    return found.fine, max(found.error, maps[-1].error + amplification + math.log10(4 * found.sizes[1]))


def _distance(coarse: Comparable, fine: Comparable) -> float:
    return fine.distance(coarse)
