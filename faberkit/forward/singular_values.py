"""The eigenvalues of K* by the second route: apart from ½, they are ± half the singular values of G."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE, Array, Matrix, Scalar
from faberkit.arithmetic.convergence import Converged
from faberkit.arithmetic.eigen import Operator, outermost
from faberkit.boundary.resolution import Comparable
from faberkit.extrapolation.nested import real_form
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.forward.sections import SectionSizes, period
from faberkit.shapes.reading import Shape
from faberkit.tensors.modes import Modes

MOST_NODES = 1800  # a dense eigenproblem takes seconds from here on
_MAP_DIGITS = 13


def grunsky_modes(G: Matrix, area: Scalar, count: int) -> Modes:
    """The outermost `values` and their `residues`, as in a `Spectrum`, from a section of G. `area` is over πγ².

    The real symmetric map x ↦ conj(G x) has the eigenvalues ±σ. By Theorem 4.2, the residue of M at λ = σ/2 is
    πγ²(1 − σ²) v vᵀ, where v is the conjugate of the eigenvector's first entry.
    """
    ar: Any = G.ring
    table, first = ar.table(real_form(ar, None, G.entries / 2)), ar.array(np.eye(2 * len(G), 2) * [1, -1])
    pairs = outermost(ar, Operator(table.apply, table.apply, table.floats()), 2 * count)
    found = Modes.of(ar, pairs, count, first, first)
    return replace(found, residues=found.residues * ((1 - found.values[0] * found.values[0] * 4) / area)[:, None])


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
