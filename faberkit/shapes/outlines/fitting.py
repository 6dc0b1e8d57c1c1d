"""An outline as a whole: its corners, a series for each side, and how far that curve may be from the true one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.errors import InputError
from faberkit.shapes import geometry
from faberkit.shapes.arc import Frame
from faberkit.shapes.curve import Curve
from faberkit.shapes.outlines.corners import Corner, find_corners
from faberkit.shapes.outlines.scatter import Scatter, scatter_of, turns
from faberkit.shapes.outlines.series import Fit, Series, at_feet, fit_series, information
from faberkit.shapes.piecewise import PiecewiseCurve

FINEST = 1e-14  # of the size: float64 fits no closer
_FARTHEST = 0.05  # of the size: a curve that misses by more is no fit, unless the user allows it
_DOUBTS = 6  # so many doubtful corners are tried one by one, and more of them all together
_PLENTY = 8  # points for each unknown, with which no single one decides a side. Empirical
_RIVAL = 2  # a smooth curve may compete with corners if it has at most so many times their unknowns, and 30 more


@dataclass(frozen=True, eq=False)
class Outline:
    """A fit. Its lengths are in the frame."""

    frame: Frame
    sides: tuple[Series, ...]
    distances: Array  # from each point
    unknowns: int
    step: float  # of the rounding
    unresolved: float = 0  # between a corner and the points beside it

    @property
    def corners(self) -> int:
        return 0 if self.sides[0].ends is None else len(self.sides)

    @property
    def uncertainty(self) -> float:
        """How far the true curve may be: what the fit would miss a point by that it had not seen, or the rounding.

        Leaving a point out of a least-squares fit divides its residual by 1 − h, and h is unknowns/points on average.
        """
        n = len(self.distances)
        return max(self.distances.max() * n / max(n - self.unknowns, 1), self.step / 2, self.unresolved, FINEST)

    def curve(self, text: str) -> Curve:
        formulas = [side.formula(self.frame.x, self.frame.y, self.frame.scale) for side in self.sides]
        return PiecewiseCurve(formulas, text) if self.corners else Curve(formulas[0], text)

    def grown(self, distance: float) -> "Outline":
        """Moved outwards along its normals. Its sides still meet in corners."""
        outward = -1j * math.copysign(distance, geometry.cross(self.trace, np.roll(self.trace, -1)).sum())
        tangents = [np.exp(1j * np.angle(side.jet(np.array([0, 2 * np.pi]))[1])) for side in self.sides]
        mitres = [2 * outward / (after[0] + tangents[k - 1][1]).conj() for k, after in enumerate(tangents)]
        sides = []
        for k, side in enumerate(self.sides):
            t = side.steps()
            z, slope = side.jet(t)
            moves = outward * slope / np.abs(slope)
            if side.ends is not None:
                start, end = mitres[k], mitres[(k + 1) % len(mitres)]
                share = t / (2 * np.pi)
                slide = (1 - share) * (start / moves[0]).imag + share * (end / moves[-1]).imag
                moves = moves * (1 + 1j * slide)
                side = replace(side, ends=(side.ends[0] + start, side.ends[1] + end))
            room = 4 if len(side.coefficients) else 0  # normals have more modes than their curve
            sides.append(replace(side, coefficients=np.pad(side.coefficients, room)).through(t, z + moves))
        return replace(self, sides=tuple(sides))

    @cached_property
    def trace(self) -> Array:
        return np.concatenate([side.jet(side.steps())[0][:-1] for side in self.sides])


def fit_outline(z: Array, frame: Frame, step: float, tolerance: Fraction | None, is_smooth: bool) -> Outline:
    """`z` and `step`, to which its coordinates were rounded, are in the frame. The tolerance is in the plane."""
    allowed = None if tolerance is None else float(min(tolerance / frame.scale, Fraction(1)))
    search = _Search(z, frame, step, scatter_of(z, max(step, FINEST / 10)), allowed)
    corners = [] if is_smooth else find_corners(z, search.scatter.typical, allowed or math.inf)
    best = search.with_corners(corners)

    doubtful = [corner for corner in corners if not corner.is_sure]
    for dropped in [doubtful] if len(doubtful) > _DOUBTS else [[corner] for corner in doubtful]:
        fewer = [corner for corner in corners if corner not in dropped]
        rival = search.with_corners(fewer)
        if search.cost(rival) < search.cost(best):
            best, corners = rival, fewer

    # Corners meet their own points for nothing. So a bend also wins if it is closer than their sides can foretell.
    for dropped in _noses(z, corners)[:_DOUBTS]:
        fewer = [corner for corner in corners if corner not in dropped]
        rival = search.with_corners(fewer)
        if not (best and rival and search.is_close(rival)):
            continue
        if search.cost(rival) < search.cost(best) or rival.distances.max() < search.unresolved(corners):
            best, corners = rival, fewer

    # With its parameter slowed down, a smooth curve can imitate a corner. So it must do much better than a sure one.
    is_found = best is not None and search.is_close(best)
    smooth = search.smooth(_RIVAL * best.unknowns + 30 if best and is_found else math.inf)
    is_sure = is_found and any(corner.is_sure for corner in corners)
    if smooth and search.cost(smooth) < search.cost(best) and (not (best and is_sure) or _is_far_better(smooth, best)):
        best = smooth

    if best and search.is_close(best):
        return replace(best, unresolved=search.unresolved(corners)) if best.corners else best
    if best and allowed:
        nearest = length_text(best.distances.max(), frame)
        raise InputError(f"no curve was found within the tolerance: the best is {nearest} from a point")
    raise InputError(
        "no simple closed curve follows these points. They must go once round the shape, in order; "
        "for a rough outline, try a tolerance"
    )


def _noses(z: Array, corners: Sequence[Corner]) -> list[list[Corner]]:
    """Three corners in a row that turn one way may be a tight bend, as at the nose of an airfoil in a short table."""
    n, angles = len(z), turns(z)
    at = {corner.last % n: corner for corner in corners if corner.first == corner.last}
    rows = [[(k + j) % n for j in range(3)] for k in at if (k - 1) % n not in at and (k + 3) % n not in at]
    return [[at[k] for k in row] for row in rows if set(row) <= at.keys() and abs(np.sign(angles[row]).sum()) == 3]


def length_text(length: float, frame: Frame) -> str:
    """A length of the frame, as it is in the plane."""
    return f"{Decimal(length) * frame.scale.numerator / frame.scale.denominator:.2g}"


def _rounds(t: Array) -> int:
    """How often the feet of the points go round a closed fit. Their distances from it cannot tell."""
    return round(np.angle(np.exp(1j * (np.roll(t, -1) - t))).sum() / (2 * np.pi))


def _is_far_better(smooth: Outline, cornered: Outline) -> bool:
    ratio = smooth.distances.max() / max(cornered.distances.max(), FINEST)
    return bool(ratio < 0.01 or (ratio < 2 and 2 * smooth.unknowns < cornered.unknowns))


class _Search:
    """Fits to one set of points. One that crosses itself is no fit."""

    def __init__(self, z: Array, frame: Frame, step: float, scatter: Scatter, tolerance: float | None) -> None:
        self.z, self.frame, self.step, self.scatter, self.tolerance = z, frame, step, scatter, tolerance
        self._sides: dict[tuple[Corner, Corner], Fit | None] = {}

    def is_close(self, outline: Outline) -> bool:
        return bool(outline.distances.max() <= (self.tolerance or _FARTHEST))

    def cost(self, outline: Outline | None) -> tuple[int, float]:
        """The lower, the better."""
        if outline is None:
            return 2, 0
        if not self.is_close(outline):
            return 1, outline.distances.max()
        if self.tolerance:
            return 0, outline.unknowns
        # The points that a corner passes by count as no worse than the others.
        distances = np.sort(outline.distances)
        distances = np.minimum(distances, distances[-1 - min(outline.corners, len(distances) // 20)])
        return 0, information(distances, outline.unknowns, self.scatter.rounding)

    def smooth(self, most: float) -> Outline | None:
        fit = fit_series(self.z, None, self.scatter, self.tolerance, most)
        return self._outline([fit], fit.distances, fit.unknowns) if fit and _rounds(fit.t) == 1 else None

    def _between(self, corners: Sequence[Corner]) -> Iterator[tuple[Corner, Corner, Array]]:
        """The ends of each side, and the indices of its points."""
        n = len(self.z)
        for k, start in enumerate(corners):
            end = corners[(k + 1) % len(corners)]
            first = start.first + int(start.first == start.last)
            last = end.last - int(end.first == end.last) + (n if k + 1 == len(corners) else 0)
            yield start, end, np.arange(first, last + 1) % n

    def unresolved(self, corners: Sequence[Corner]) -> float:
        """How far a curved side may be off next to a corner, where a polynomial can meet the points and still be wrong.

        It is what a fit without the side's first and last point misses those by.
        """
        misses = [0.0]
        for start, end, own in self._between(corners):
            whole, hidden = self._sides[start, end], [0, -1]
            if whole and 2 < len(own) < _PLENTY * whole.unknowns:
                fit = fit_series(self.z[own[1:-1]], (start.z, end.z), self.scatter, self.tolerance) or whole
                feet = at_feet(fit.series, whole.t[hidden], self.z[own[hidden]])
                misses.append(at_feet(fit.series, feet.t, self.z[own[hidden]]).distances.max())
        return max(misses)

    def with_corners(self, corners: Sequence[Corner]) -> Outline | None:
        if not 0 < len(corners) <= limits.CORNERS:
            return None
        z, n, stride = self.z, len(self.z), self.scatter.stride
        fits, distances = list[Fit](), np.full(n, np.inf)
        for start, end, own in self._between(corners):
            if (start, end) not in self._sides:
                self._sides[start, end] = fit_series(z[own], (start.z, end.z), self.scatter, self.tolerance)
            fit = self._sides[start, end]
            if fit is None:
                return None
            fits.append(fit)
            distances[own] = fit.distances
        for k, corner in enumerate(corners):  # near a corner, a point may belong to either side
            near = np.arange(corner.last - stride, corner.first + stride + 1) % n
            for fit, t in ((fits[k - 1], 2 * np.pi), (fits[k], 0.0)):
                feet = at_feet(fit.series, np.full(len(near), t), z[near])
                distances[near] = np.minimum(distances[near], feet.distances)
        return self._outline(fits, distances, sum(fit.unknowns + 2 for fit in fits))

    def _outline(self, fits: list[Fit], distances: Array, unknowns: int) -> Outline | None:
        outline = Outline(self.frame, tuple(fit.series for fit in fits), distances, unknowns, self.step)
        return outline if geometry.crossing(outline.trace) is None else None
