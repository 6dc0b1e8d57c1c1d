"""The spectrum of the Neumann–Poincaré operator of a smooth shape, by either route. All of it is in float64."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE, Array
from faberkit.arithmetic.logs import log10
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.resolution import Values, resolve
from faberkit.errors import InputError
from faberkit.forward.common import digits_reached, goal_for
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.forward.sections import SectionSizes, period
from faberkit.forward.tensors import check_method
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape, boundary_of, read_shape

MOST_DIGITS = 11
_MOST_NODES = 1800  # a dense eigenproblem takes seconds from here on


@dataclass(frozen=True)
class Spectrum:
    """The largest eigenvalues below 1/2, falling, and the smallest, rising. Each is within 10^−digits."""

    positive: tuple[float, ...]
    negative: tuple[float, ...]
    digits: int


def _ends(system: Nystrom, count: int) -> Values:
    eigenvalues = np.sort(np.linalg.eigvals(system.neumann_poincare(np.eye(system.n)).real).real)
    return Values(DOUBLE, np.array([eigenvalues[-2::-1][:count], eigenvalues[:count]]))


def by_boundary(curve: Curve, count: int, goal: float) -> tuple[Array, float]:
    """A row of positive eigenvalues and a row of negative ones, and the log10 of their error."""
    solved = resolve(
        DOUBLE, curve, lambda system: _ends(system, count), goal, degree=count, most=_MOST_NODES, pointwise=True
    )
    return solved.fine.values, solved.error


def by_grunsky(shape: Shape, count: int, goal: float) -> tuple[Array, float]:
    """The same, as ± half the singular values of G."""
    errors, smallest = [1.5 - DOUBLE.digits], list[float]()

    def maps(length: int) -> tuple[NumericMap, float]:
        return numeric_map(DOUBLE, shape, length, goal + math.log10(length))

    def halves(size: int) -> Values:
        psi, error = maps(2 * size)
        errors.append(error + math.log10(size))  # g_mn moves by about √(mn) times the error of the map
        values = np.linalg.svd(Sections(DOUBLE, psi.unit, DOUBLE(1), size).G.entries, compute_uv=False)[:count] / 2
        smallest.append(float(log10(values[-1])))
        return Values(DOUBLE, values)

    def unseen(size: int) -> float:
        """A ripple beyond the section has eigenvalues of its own slope. Below those asked for, they act squared."""
        slope = tail(size) + math.log10(size)
        return max(sizes.unseen(size), min(slope, 2 * slope - smallest[-1]))

    tail = boundary_of(shape).tail(goal + math.log10(limits.SECTION), limits.SECTION // 8, limits.SECTION)
    sizes = SectionSizes.of(shape, maps, count, goal, limits.SECTION)
    sizes = replace(sizes, least=max(sizes.least, 2 * count, 8), step=max(sizes.step, period(shape)))
    found = sizes.converge(halves, unseen=unseen)
    return np.outer([1, -1], found.fine.values), max(found.error, errors[0], errors[-1])


def np_spectrum(
    shape: Any, count: int = 8, digits: int = 8, *, gamma: Any = None, method: str = "boundary"
) -> Spectrum:
    """The `count` outermost eigenvalues of K* on each side of 0, apart from 1/2, to at most 11 digits.

    `method="boundary"` takes them from the discrete operator, and `"grunsky"` from the singular values of G. The
    result's `digits` is what was reached; a shortfall also warns.

    >>> found = np_spectrum("w + 0.4/w", 3)
    >>> [round(value, 8) for value in found.positive + found.negative]
    [0.2, 0.08, 0.032, -0.2, -0.08, -0.032]
    """
    count = limits.whole_number("count", count, 1, limits.ORDER)
    digits = limits.whole_number("digits, in float64,", digits, 1, MOST_DIGITS)
    shape = read_shape(shape, gamma)
    check_method(method)
    curve = boundary_of(shape)
    if curve.corners:
        raise InputError("at a corner the Neumann–Poincaré spectrum is continuous: give a smooth shape")
    goal = goal_for(digits)
    values, error = by_boundary(curve, count, goal) if method == "boundary" else by_grunsky(shape, count, goal)
    positive, negative = map(tuple, values.tolist())
    return Spectrum(positive, negative, min(digits_reached(error, digits), MOST_DIGITS))
