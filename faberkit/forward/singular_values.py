"""The eigenvalues of K* by the second route: apart from ½, they are ± half the singular values of G."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE, Array
from faberkit.arithmetic.convergence import Converged
from faberkit.boundary.resolution import Comparable
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.forward.sections import SectionSizes, period
from faberkit.shapes.reading import Shape

MOST_NODES = 1800  # a dense eigenproblem takes seconds from here on
_MAP_DIGITS = 13


def settled_halves(shape: Shape, job: Callable[[Array], Comparable], goal: float, slope: float) -> Converged[Any]:
    """`job` of half the singular values, in float64, on sections that leave out no ripple steeper than 10^−slope."""

    def maps(length: int) -> tuple[NumericMap, float]:
        return numeric_map(DOUBLE, shape, length, _MAP_DIGITS)

    def compute(size: int) -> Comparable:
        G = Sections(DOUBLE, maps(2 * size)[0].unit, DOUBLE(1), size).G
        return job(np.linalg.svd(G.entries, compute_uv=False) / 2)

    sizes = SectionSizes.of(shape, maps, 8, min(2 * slope, _MAP_DIGITS - 2), limits.SECTION)
    sizes = replace(sizes, goal=goal, step=max(sizes.step, period(shape)))
    return sizes.converge(compute, unseen=lambda size: -math.inf)
