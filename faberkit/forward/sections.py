"""The second route: FPTs from longer and longer sections of the Grunsky matrix.

Two sections agree whenever the map's next coefficients lie beyond both. The area theorem shows all of those at once:
at capacity 1 the area is π(1 − Σ k|a_k|²), so what the first n leave of that sum is known, wherever it sits.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from faberkit import limits, progress
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import Arithmetic, Array
from faberkit.arithmetic.convergence import Converged, History, converge
from faberkit.arithmetic.draws import LIMIT_DRAWS
from faberkit.boundary.resolution import Comparable
from faberkit.errors import InputError
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.forward.section_limits import SectionLimits
from faberkit.shapes.contrast import HALF, Contrast, is_plasmonic
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape
from faberkit.tensors.pair import Pair, Triple, first_tensor_digits

LONGEST = {"float64": limits.SECTION, "flint": 300, "mpmath": 80}
_FIRST_COEFFICIENTS = 16

Maps = Callable[[int], tuple[NumericMap, float]]  # at least so many coefficients, and the log10 of their error


def period(shape: Shape) -> int:
    """Symmetry leaves gaps among the a_k, of up to this length."""
    return shape.survey.period if isinstance(shape, Curve) else shape.degree + 1


def _sensitivity(order: int) -> float:
    """log10 of the error in tensors of this order, for each unit of the area that a section leaves out.

    The error is that of a Galerkin method: the square of what the first rows of G have beyond the section. In row m,
    a_k makes an entry of about √(mk)·a_k. A second factor m is for the change to powers of z, and 4 for cross terms.
    """
    return math.log10(4 * order**2)


def _left_out(shape: Shape, psi: NumericMap) -> Array:
    """At n, the log10 of Σ k|a_k|² over all k > n, relative to the area."""
    ar = psi.ar
    area = psi.area if isinstance(shape, Curve) else shape.area(ar)
    terms = psi.unit * ar.conj(psi.unit) * ar.array(range(len(psi.unit)))
    logs = ar.log10_abs(ar.settle(-np.cumsum(terms) + (1 - area))) - max(ar.log10_abs(area), -ar.digits / 2)
    return np.maximum.accumulate(logs[::-1])[::-1]


def _longest_wait(sizes: Array) -> int:
    """The longest step from one coefficient to the next that exceeds all those after it."""
    largest = np.flatnonzero(sizes > np.append(np.maximum.accumulate(sizes[::-1])[::-1][1:], -np.inf))
    return int(np.diff(largest, prepend=0).max(initial=0))


@dataclass(frozen=True)
class SectionSizes:
    """What the map's coefficients ask of a section."""

    goal: float  # as asked, or less if the longest section would leave out too much
    least: int  # up to the last coefficient that matters
    most: int
    step: int  # a section may gain nothing until it has grown by this much
    errors: Array  # at n: log10 of the error from the coefficients beyond a_n

    @classmethod
    def of(
        cls, shape: Shape, maps: Maps, order: int, goal: float, most: int, amplification: float = 0
    ) -> "SectionSizes":
        count, margin = max(_FIRST_COEFFICIENTS, 3 * order), _sensitivity(order) + amplification
        while True:
            psi, error = maps(count)
            errors = _left_out(shape, psi) + margin
            if errors[-1] <= max(-goal, error + margin) or len(errors) > most:
                break
            count = min(2 * len(errors), most + 1)
        if errors[: most + 1][-1] > -goal:
            goal = -errors[: most + 1][-1] - 0.5
        last = int(np.argmax(errors <= -goal))
        # Products of coefficients fill the later columns of G, at the sums of their indices: with the same gaps.
        step = _longest_wait(psi.ar.log10_abs(psi.unit[: last + 1])) + 1
        return cls(goal, max(last, order, 4), most, step, errors)

    def longer(self, size: int) -> int:
        return size + max(self.step, size // 4, 2)

    def unseen(self, size: int) -> float:
        return float(self.errors[: size + 1][-1])

    def hidden(self, size: int) -> float:
        """The same, but only where it falls too slowly to show in a comparison with a section a fifth shorter."""
        shorter = 4 * size // 5
        falls = self.unseen(shorter) - self.unseen(size) > math.log10(size / shorter) / 2  # faster than 1/√size
        return -math.inf if falls else self.unseen(size)

    def converge(
        self, compute: Callable[[int], Any], history: History = (), unseen: Callable[[int], float] | None = None
    ) -> Converged[Any]:
        """Lengthen the sections until the results of `compute` settle."""
        least = min(self.least, max(4 * self.most // 5, self.step))  # the longer of the two has room for the rest
        most, unseen = max(self.most, self.longer(least)), unseen or self.unseen
        return converge(
            compute, _distance, self.goal, least=least, most=most, finer=self.longer, unseen=unseen, history=history
        )


def _distance(coarse: Comparable, fine: Comparable) -> float:
    return fine.distance(coarse)


def _fpts(section: Sections, lam: Contrast) -> Pair:
    F = section.fpts(lam)
    return section.with_third(F, lam) if lam.imag else F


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
    known: list[tuple[NumericMap, float]] = []

    def spread(count: int) -> float:
        """An error in the map moves g_mn by about m + n times as much."""
        return amplification + first_tensor_digits(lam) + math.log10(2 * count)

    def maps(count: int, wanted: int = 0) -> tuple[NumericMap, float]:
        if not known or len(known[-1][0].unit) < count:
            known.append(numeric_map(ar, shape, max(count, wanted), goal + spread(count)))
        return known[-1]

    def compute(size: int) -> Comparable:
        psi = maps(2 * size, wanted=2 * sizes.longer(size) if size < sizes.most else 0)[0]  # for the next one too
        progress.doing(f"inverting a section of size {size}")
        return finish(_fpts(Sections(ar, psi.unit, ar(1), size), lam).section(order), psi)

    if lam in (HALF, -HALF):  # the inverse drops out of the factorization, and every section is exact
        psi, error = maps(2 * order)
        return finish(Sections(ar, psi.unit, ar(1), order).fpts(lam), psi), error + spread(2 * order)
    if isinstance(shape, Curve) and shape.corners:
        return _by_limit(ar, shape, order, lam, goal, finish, amplification)
    sizes = SectionSizes.of(shape, maps, order, goal, max(LONGEST[ar.engine], 5 * order // 4 + 2), amplification)
    # If no section that can be inverted whole reaches the goal, extrapolate. That takes an elimination without pivots.
    if sizes.goal < goal and 4 * order <= LONGEST[ar.engine] and not is_plasmonic(lam):
        return _by_limit(ar, shape, order, lam, goal, finish, amplification)
    found = sizes.converge(compute)
    return found.fine, max(found.error, known[-1][1] + spread(2 * found.sizes[1]))


def _by_limit(
    ar: Arithmetic,
    shape: Shape,
    order: int,
    lam: Contrast,
    goal: float,
    finish: Callable[[Pair, NumericMap], Comparable],
    amplification: float,
) -> tuple[Any, float]:
    """The section of size `order`, and the rest by extrapolation."""
    if order > limits.SECTION // 4:
        raise InputError(f"with corners, the Grunsky route takes orders up to {limits.SECTION // 4}")
    if is_plasmonic(lam):
        raise InputError("with corners, the Grunsky route needs |λ| ≥ 1/2, that is Re σ ≥ 0: use the boundary route")
    spread = amplification + math.log10(order)  # `finish` adds up the entries of a block
    lams = [lam, lam.conjugate()] if lam.imag else [lam]  # the third tensor is conj(F⁽¹⁾(conj λ))
    rests = [SectionLimits(shape, each, order, ar.engine).factor(ar, goal + spread) for each in lams]
    map_spread = amplification + first_tensor_digits(lam) + math.log10(4 * order)
    psi, map_error = numeric_map(ar, shape, 2 * order, min(goal, 1 - rests[0].error) + map_spread)
    section = Sections(ar, psi.unit, ar(1), order)
    leading = [section.fpts(each) for each in lams]

    def whole(F: Pair, rest: Pair, s: Any) -> Pair:
        rest = rest.in_basis(section.D)
        return Pair(F.first + rest.first * (ar.pi / s**2), F.second + rest.second * (2 * ar.pi / s))

    def finished(parts: list[Pair]) -> Comparable:
        F, *conjugate = map(whole, leading, parts, map(ar, lams))
        return finish(Triple(F.first, F.second, conjugate[0].first.conj()) if conjugate else F, psi)

    found = finished([limit.rest for limit in rests])
    moved = max(found.distance(finished([limit.moved(draw) for limit in rests])) for draw in range(LIMIT_DRAWS))
    return found, max(moved + math.log10(2), map_error + map_spread)
