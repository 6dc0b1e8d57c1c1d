"""The limit of a shape's sections, to a goal: which sections to take, in what arithmetic, and what they cannot see."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from faberkit import progress
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix, precision
from faberkit.arithmetic.convergence import History
from faberkit.arithmetic.draws import random_phases
from faberkit.arithmetic.logs import log_sum
from faberkit.boundary.long_maps import curved_pieces, turns
from faberkit.boundary.mesh import Panel
from faberkit.boundary.planning import harmonic_measure
from faberkit.boundary.resolution import GUARD, resolve
from faberkit.boundary.tensors import tensors
from faberkit.extrapolation.exponents import Wedge, area_exponents, modified_exponents, section_exponents
from faberkit.extrapolation.limit import Extrapolated, extrapolate, geometric_rules, power_rules
from faberkit.extrapolation.nested import Symmetry, Terms
from faberkit.extrapolation.terms import factor_terms, modified_terms
from faberkit.forward.long_maps import LongMap, LongMaps
from faberkit.shapes.contrast import HALF, Contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape
from faberkit.tensors.pair import Pair, first_tensor_digits

FLOAT_DIGITS = 11.5  # that extrapolation in float64 reaches at best
SMALL_BLOCK = 4  # a smaller one has too few entries to measure its own error
_SMALL_BLOCK_MARGIN = 1  # digits, for a block's few entries
_MAP_MARGIN = 3  # digits beyond the goal, for the map and the solver's tensors

# The longest sections, in float64 and beyond it: each takes a minute or two. A quick run takes about a second.
_LONGEST = {"series": (2048, 320), "smooth": (768, 400), "corners": (1024, 224), "tensors": (448, 208)}
_QUICK = {"series": 256, "smooth": 400, "corners": 128, "tensors": 96}
_QUICK_DIGITS = 3.7  # short of these a verdict is at risk, and even a quick run goes on
_MPMATH_SHARE = 0.2  # of those sizes
_NEARLY = 0.8  # of the longest size: a try this near it would only have to be repeated
MOST_SIZE = 4096  # at any budget: it takes some 2 GB

# These two are empirical. tests/benchmarks/test_limit_errors.py validates them.
_BEATS = 6  # periods of the oscillation between the two ends of a piece, within a section that resolves it
_UNRESOLVED_MARGIN = 4  # on the guess at what lies behind a piece that is not resolved


@dataclass(frozen=True)
class Limit:
    """What the section of size `order` leaves out of two tensors, in the units of G. Errors are log10."""

    rest: Pair
    errors: Array  # for each leading block
    size: int = 0  # of the longest section
    removed: int = 0  # terms of its error
    history: History = ()  # of sections with no extrapolation
    may_lengthen: bool = False  # longer sections would give more digits

    @property
    def error(self) -> float:
        return float(self.errors[-1])

    def moved(self, draw: int) -> Pair:
        """The rest, with each entry off by its whole error in a seeded direction."""
        ar, errors = self.rest.first.ring, self.errors[np.indices(self.rest.first.entries.shape).max(axis=0)]
        shifts = (random_phases(ar, errors.shape, errors, 2 * draw + k) for k in range(2))
        return Pair(*(part + Matrix(ar, shift) for part, shift in zip(self.rest, shifts, strict=True)))


class SectionLimits:
    """`quick` keeps the work near a second, and `effort` multiplies the longest size."""

    def __init__(
        self, shape: Shape, lam: Contrast, order: int, engine: str, *, quick: bool = False, effort: float = 1
    ) -> None:
        self.curve: Any = shape if isinstance(shape, Curve) else shape.outline
        self.lam, self.order, self.engine = lam, order, engine
        self.quick, self.effort, self.maps = quick, effort, LongMaps(shape, engine)

    def factor(self, ar: Arithmetic, goal: float) -> Limit:
        """Of 4λ²GB and 4λ²B, from the map alone."""

        def terms(work: Arithmetic, size: int, digits: float) -> tuple[Terms, LongMap, float]:
            found = self.maps(work, 2 * size, digits)
            progress.doing(f"factorizing a section of size {size}")
            made = factor_terms(work, found.psi.unit, found.symmetry, work(self.lam), self.order, size)
            return made, found, -math.inf

        return self._limit(ar, goal, terms, self.maps.kind)

    def modified(self, ar: Arithmetic, goal: float) -> Limit:
        """Of the modified tensors (30) in the Faber basis, from the boundary solver's FPTs."""
        lost = first_tensor_digits(self.lam)

        def terms(work: Arithmetic, size: int, digits: float) -> tuple[Terms, LongMap, float]:
            found = self.maps(work, size + 1, digits)
            psi = found.psi
            solved = resolve(
                work,
                self.curve,
                lambda system: tensors(system, *psi.over(system.ar).faber_values(system.z, size), self.lam),
                digits,
                degree=size,
            )
            progress.doing(f"factorizing a section of size {size}")
            return modified_terms(solved.fine, found.symmetry, work(self.lam), self.order), found, solved.error + lost

        return self._limit(ar, goal, terms, "tensors")

    def _limit(
        self,
        ar: Arithmetic,
        goal: float,
        terms: Callable[[Arithmetic, int, float], tuple[Terms, LongMap, float]],
        kind: str,
    ) -> Limit:
        order, symmetry = self.order, self._rough_symmetry
        if self.lam in (HALF, -HALF):  # the inverse drops out, and every section is exact
            return Limit(Pair(*(Matrix(ar, ar.zeros(order, order)) for _ in range(2))), np.full(order, -math.inf))
        # Where the error oscillates, the length of the sections limits the digits long before float64 does.
        in_floats = self.quick or ar is DOUBLE or self._wavers(symmetry) or goal < FLOAT_DIGITS - _MAP_MARGIN
        goal = min(goal, FLOAT_DIGITS) if in_floats else goal
        digits = min(goal + _MAP_MARGIN, FLOAT_DIGITS + 0.5) if in_floats else goal + _MAP_MARGIN
        most, best = self._longest(kind, in_floats, symmetry), None
        size = min(self._first_size(goal, symmetry), most)
        size = most if size > _NEARLY * most and not in_floats else size
        while True:
            # The weights magnify rounding by about as many digits as they gain.
            working = goal + min(goal, 30 if kind != "tensors" else 6) + GUARD + self.curve.frame.offset_digits
            with precision(working, DOUBLE.engine if in_floats else self.engine) as work:
                made, psi, error = terms(work, size, digits)
                found = self._extrapolated(work, made, psi, kind, max(error, psi.error + math.log10(order)))
                found = replace(found, rest=found.rest.over(ar))
            best = found if best is None or found.error < best.error else best
            most = self._longest(kind, in_floats, psi.symmetry)
            if self.quick and found.error > -_QUICK_DIGITS:
                most, goal = min(3 * most, MOST_SIZE), min(goal, _QUICK_DIGITS)
            if found.error <= -goal or not found.may_lengthen or size >= most:
                return best
            size = self._next_size(size, found.error, goal, psi.symmetry)
            size = most if size > _NEARLY * most else size

    # Sizes. All of this is empirical, and sets the cost alone.

    @cached_property
    def _rough_symmetry(self) -> Symmetry:
        count = 2 * max(len(self.curve.corners), self.curve.survey.period) + 16
        return self.maps(DOUBLE, count, FLOAT_DIGITS - _MAP_MARGIN).symmetry

    def _wavers(self, symmetry: Symmetry) -> bool:
        """Corners that no rotation exchanges interfere, by a phase that turns with the size."""
        return len(self.curve.corners) > symmetry.fold

    def _shortest(self, symmetry: Symmetry) -> int:
        return 2 * self.order + 4 * symmetry.fold

    def _first_size(self, goal: float, symmetry: Symmetry) -> int:
        if not self.curve.corners:
            size = max(2 * goal, 10 * symmetry.fold, 4 * self.order)
        elif self._wavers(symmetry):
            size = 32 * goal
        else:  # a map that is solved for anew at each size makes a second try dear
            size = goal**1.3 * (1.6 + symmetry.fold) * (1.5 if self.maps.kind == "corners" else 1)
        return max(int(size), 4 * self.order, self._shortest(symmetry))

    def _next_size(self, size: int, error: float, goal: float, symmetry: Symmetry) -> int:
        if self._wavers(symmetry):
            growth = 10 ** min((goal + error + 0.2) / 4, 1)
        else:
            growth = ((goal + 1) / max(-error, 1)) ** 1.25
        return int(size * min(max(growth, 1.25), 4))

    def _longest(self, kind: str, in_floats: bool, symmetry: Symmetry) -> int:
        smooth_tensors = kind == "tensors" and not self.curve.corners
        size: float = _QUICK["smooth" if smooth_tensors else kind] if self.quick else _LONGEST[kind][not in_floats]
        if kind == "series":  # the work is that of one class of rows, times their number
            size *= symmetry.fold ** (2 / 3)
        if self.engine == "mpmath" and not in_floats:
            size *= _MPMATH_SHARE
        return max(min(int(size * self.effort), MOST_SIZE), self._shortest(symmetry))

    # The limit and its error.

    def _extrapolated(self, ar: Arithmetic, terms: Terms, psi: LongMap, kind: str, floor: float) -> Limit:
        order, sizes, flat = self.order, terms.sizes, terms.values.reshape(len(terms.sizes), -1)
        used = np.flatnonzero(ar.nonzero(flat[-1]))
        used = used if len(used) else np.arange(1)
        rows, sums = flat[:, used], psi.area_sums[sizes, None]
        progress.doing(f"extrapolating from {len(sizes)} sections")
        if self.curve.corners:
            corners, wavers = wedges(ar, self.curve, psi.symmetry.fold), self._wavers(psi.symmetry)
            if kind == "tensors":
                powers = modified_exponents(ar, corners)
            else:
                powers = section_exponents(ar, corners, ar(self.lam))
            found = extrapolate(ar, sizes, rows, power_rules(ar, sizes, powers, order, wavers))
            area = extrapolate(ar, sizes, sums, power_rules(ar, sizes, area_exponents(ar, corners), 1, wavers))
            area_limit = area.values[0]
        else:  # the same singularities of Ψ make both tails
            found = extrapolate(ar, sizes, rows, geometric_rules(ar, rows))
            area_limit = (found.weights * (sums[:, 0] - sums[-1, 0])).sum() + sums[-1, 0]
        unseen = self._unseen(ar, found, rows[-1], psi, area_limit, sizes[-1])

        values, errors = ar.zeros(flat.shape[1]), np.full(flat.shape[1], -math.inf)
        values[used], errors[used] = found.values, found.errors
        blocks = _by_block(errors.reshape(2, order, order).max(axis=0))
        shown = sorted({int(share * (len(sizes) - 1)) for share in (0.1, 0.25, 0.5, 1)})
        return Limit(
            Pair(*(Matrix(ar, part) for part in values.reshape(2, order, order))),
            log_sum(blocks, unseen, floor),
            int(sizes[-1]),
            found.removed,
            [(int(sizes[k]), float(ar.log10_abs(rows[k] - found.values).max())) for k in shown],
            may_lengthen=bool(max(found.error, unseen) > floor),
        )

    def _unseen(
        self, ar: Arithmetic, found: Extrapolated, last: Array, psi: LongMap, area_limit: Array, size: int
    ) -> float:
        """The error from features too fine for the sections to show, measured on a sum whose limit is known.

        By the area theorem, Σ k|a_k|² = 1 − |Ω|/π at capacity 1. Row m of G is missed by m times as much as that sum,
        and a tail by the same fraction. Behind a piece that is not resolved, a tail may fall half as fast as the sum's.
        """
        total = 1 - psi.psi.area
        miss = float(ar.log10_abs(area_limit - total))
        fraction = miss - max(float(ar.log10_abs(total - psi.area_sums[size])), miss, -ar.digits)
        if self.curve.corners and size * self._least_angle < 2 * np.pi * _BEATS:
            fraction = fraction / 2 + math.log10(_UNRESOLVED_MARGIN)
        return float(log_sum(miss + math.log10(self.order), fraction + ar.log10_abs(found.values - last).max()))

    @cached_property
    def _least_angle(self) -> float:
        """On the unit circle, between two corners."""
        measure = harmonic_measure(self.curve)
        return min(measure(Panel(k, Fraction(0), Fraction(1))) for k in range(len(self.curve.corners)))


def wedges(ar: Arithmetic, curve: Any, fold: int = 1) -> list[Wedge]:
    """One of each set of corners that a turn of 2π/fold exchanges."""
    curved, count = curved_pieces(curve), max(len(curve.corners) // fold, 1)
    return [Wedge(turn, curved[k] or curved[k - 1]) for k, turn in enumerate(turns(ar, curve)[:count])]


def _by_block(errors: Array) -> Array:
    largest = np.maximum.accumulate(np.maximum.accumulate(errors, axis=0), axis=1).diagonal()
    small = np.maximum(largest, largest[:SMALL_BLOCK][-1])
    return np.minimum(small + _SMALL_BLOCK_MARGIN, largest[-1])
