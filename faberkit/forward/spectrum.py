"""The spectrum of the Neumann–Poincaré operator, by either route, with the weight of each mode."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from faberkit import limits, progress
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, precision
from faberkit.arithmetic.convergence import Converged, extrapolation
from faberkit.boundary.long_maps import turns
from faberkit.boundary.modes import modes
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.resolution import GUARD, resolve
from faberkit.forward.common import digits_left, digits_reached, goal_for, read_job
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.forward.sections import LONGEST, SectionSizes, period
from faberkit.forward.singular_values import MOST_NODES, grunsky_modes
from faberkit.forward.tensors import check_method
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape, boundary_of
from faberkit.tensors.modes import Modes, Spectrum

FLOAT_DIGITS = 11  # up to here the work and the results are in float64
_SPARE = 2  # modes beyond those asked for, which show whether the last one is multiple


def by_boundary(ar: Arithmetic, curve: Curve, count: int, goal: float) -> Converged[Modes]:
    def job(system: Nystrom) -> Modes:
        return replace(modes(system, count + _SPARE), compared=count)

    solved = resolve(ar, curve, job, goal, degree=count, most=MOST_NODES, pointwise=True)
    return Converged(solved.coarse, solved.fine, solved.nodes, solved.error, solved.history)


def by_grunsky(ar: Arithmetic, shape: Shape, count: int, goal: float) -> Converged[Modes]:
    errors, smallest, known = [1.5 - ar.digits], list[float](), list[tuple[NumericMap, float]]()
    longest = LONGEST[ar.engine]

    def maps(length: int) -> tuple[NumericMap, float]:
        if not known or len(known[-1][0].unit) < length:
            known.append(numeric_map(ar, shape, length, goal + math.log10(length)))
        return known[-1]

    def compute(size: int) -> Modes:
        psi, error = maps(2 * size)
        progress.doing(f"diagonalizing a section of size {size}")
        errors.append(error + math.log10(size))  # g_mn moves by about √(mn) times the error of the map
        area = psi.area if isinstance(shape, Curve) else shape.area(ar)
        found = grunsky_modes(Sections(ar, psi.unit, ar(1), size).G, area, count + _SPARE)
        smallest.append(float(ar.log10_abs(found.values[0, count - 1])))
        return replace(found, compared=count)

    def unseen(size: int) -> float:
        """A ripple beyond the section has eigenvalues of its own slope. Below those asked for, they act squared."""
        slope = tail(size) + math.log10(size)
        return max(sizes.unseen(size), min(slope, 2 * slope - smallest[-1]))

    tail = boundary_of(shape).tail(goal + math.log10(longest), longest // 8, longest)
    sizes = SectionSizes.of(shape, maps, count, goal, longest)
    sizes = replace(sizes, least=max(sizes.least, 2 * count, 8), step=max(sizes.step, period(shape)))
    found = sizes.converge(compute, unseen=unseen)
    return replace(found, error=max(found.error, errors[0], errors[-1]))


def np_spectrum(
    shape: Any, count: int = 8, digits: int = 8, *, gamma: Any = None, method: str = "boundary", engine: str = "flint"
) -> Spectrum:
    """The `count` outermost eigenvalues of K* on each side of 0, apart from 1/2; with corners, the essential spectrum.

    `method="boundary"` takes them from the discrete operator, and `"grunsky"` from the singular values of G. They are
    floats up to 11 digits, and mpmath numbers beyond. `digits` is what was reached, and a shortfall also warns.

    >>> found = np_spectrum("w + 0.4/w", 3)
    >>> [round(value, 8) for value in found.positive + found.negative]
    [0.2, 0.08, 0.032, -0.2, -0.08, -0.032]
    >>> np_spectrum("square").essential
    (-0.25, 0.25)
    """
    count = limits.whole_number("count", count, 1, limits.ORDER)
    shape, digits = read_job(shape, gamma, digits, engine)
    check_method(method)
    curve, in_floats = boundary_of(shape), digits <= FLOAT_DIGITS
    if curve.corners:
        return _essential(curve, digits, engine)
    with precision(digits + GUARD, DOUBLE.engine if in_floats else engine) as ar:
        goal = goal_for(digits)
        found = by_boundary(ar, curve, count, goal) if method == "boundary" else by_grunsky(ar, shape, count, goal)
        reached = min(digits_reached(found.error, digits), FLOAT_DIGITS if in_floats else limits.DIGITS)
        residues, error = _shared_residues(found, count)
        positive, negative = (_numbers(ar, row[:count]) for row in found.fine.values)
        weights = tuple(None if W is None else _numbers(ar, W[:1] + W[2:])[0] for W in residues)
        rows = tuple(None if W is None else _numbers(ar, W) for W in residues)
    weight_digits = min(digits_left(error), reached) if error < -1.5 else 0
    return Spectrum(positive, negative, reached, weights, rows, weight_digits, notes=_notes(curve))


def _notes(curve: Curve) -> tuple[str, ...]:
    fitted = "eigenvalues follow the slope of an outline, which its points do not bound"
    return curve.notes if curve.fit is None else (*curve.notes_if_exact, fitted)


def _numbers(ar: Arithmetic, values: Array) -> tuple[Any, ...]:
    return tuple(float(x.real) if ar is DOUBLE else ar.to_mpmath(x).real for x in values)


def _shared_residues(found: Converged[Modes], count: int) -> tuple[list[Array | None], float]:
    """The mean over each multiple eigenvalue, and the log10 of its error.

    An error δ in the operator turns an eigenvector by δ over the gap to the next eigenvalue. The difference of two
    sizes shows that, for the part of δ that they do not share; the bound covers the rest.
    """
    fine, coarse, ar = found.fine, found.coarse, found.fine.ar
    residues: list[Array | None] = [None] * (count + _SPARE)
    values, error = np.append(fine.values[0], ar(0)), found.error
    for group in fine.groups(found.error + math.log10(2)):
        if group[0] >= count:
            break
        mean, rough = (side.residues[group].sum(axis=0) / len(group) for side in (fine, coarse))
        gap = ar.log10_abs(np.delete(values, group) - values[group[0]]).min()
        turned = found.error - gap + ar.log10_abs(mean).max() / 2
        error = max(error, turned, ar.log10_abs(mean - rough).max() + extrapolation(*found.sizes))
        for k in group:
            residues[k] = mean
    return residues[:count], error + math.log10(2)  # a weight is the sum of two entries


def _essential(curve: Any, digits: int, engine: str) -> Spectrum:
    """A corner at which the boundary turns through α has |μ| ≤ |α|/2π."""
    with precision(digits + GUARD, engine) as ar:
        edges = [ar.abs(turn) / (2 * ar.pi) for turn in turns(ar, curve)]
        edge = max(edges, key=lambda value: ar.to_mpmath(value).real)
        ends = _numbers(ar, ar.array([-edge, edge]))
    low, high = map(float, ends) if digits <= FLOAT_DIGITS else ends
    note = "with corners there may also be eigenvalues beyond the essential spectrum, which are not listed"
    return Spectrum((), (), digits, essential=(low, high), notes=(*_notes(curve), note))
