"""As many coefficients of a shape's map as a long section needs, with the symmetry that they show."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, precision
from faberkit.boundary.conformal import SolvedMap, exterior_map, prevertices
from faberkit.boundary.long_maps import curved_pieces, polygon_coefficients, power_sums, turns
from faberkit.boundary.resolution import GUARD, Resolved, resolve
from faberkit.extrapolation.nested import Symmetry
from faberkit.forward.maps import NumericMap, solve_map
from faberkit.shapes.curve import Curve, Frame
from faberkit.shapes.piecewise import PiecewiseCurve
from faberkit.shapes.reading import Shape

_OWN_FRAME = Frame(Fraction(0), Fraction(0), Fraction(1))
_CORNER_GUARD = 7  # digits: rounding takes four, and the weights of a limit magnify what is left
_CLEAR = 1  # digits by which a coefficient must exceed the map's error, to break a symmetry


@dataclass(frozen=True)
class LongMap:
    psi: NumericMap  # in the curve's frame
    symmetry: Symmetry
    error: float  # log10, with what the symmetry leaves out

    @cached_property
    def area_sums(self) -> Array:
        """At n, Σ k|a_k|² over k ≤ n, at capacity 1."""
        ar, unit = self.psi.ar, self.psi.unit
        return ar.settle(np.cumsum(ar.real(unit * ar.conj(unit)) * ar.array(range(len(unit)))))


class LongMaps:
    """`kind` says where the coefficients come from: a series, or a solve on a smooth curve or one with corners."""

    def __init__(self, shape: Shape, engine: str) -> None:
        self.shape: Any = shape
        self.engine, self._polygons = engine, dict[Any, Resolved[SolvedMap]]()
        self.is_polygon = bool(isinstance(shape, PiecewiseCurve) and shape.corners and not any(curved_pieces(shape)))
        self.kind = "series"
        if isinstance(shape, Curve) and not self.is_polygon:
            self.kind = "corners" if shape.corners else "smooth"

    def __call__(self, ar: Arithmetic, count: int, goal: float) -> LongMap:
        if self.is_polygon:
            return self._of_polygon(ar, count, goal)
        if self.kind == "series":
            frame = self.shape.outline.frame
            with ar.raised(int(frame.offset_digits) + 1) as high:
                psi = NumericMap.of_map(high, self.shape, count).in_frame(frame)
                psi, error = replace(psi, area=self.shape.area(high)).over(ar), 1.0 - ar.digits
        else:
            # A curved corner is dear in every digit, and the sections need more digits than their map does.
            working = min(goal + _CORNER_GUARD, ar.digits) if self.kind == "corners" else ar.digits
            with precision(working, ar.engine) as low:
                solved = solve_map(low, self.shape, count, goal)
            psi, error = NumericMap.of_solve(solved.fine, _OWN_FRAME, ar), solved.error
        symmetry, dropped = Symmetry.of_series(ar, np.append(ar(1), psi.unit), error + _CLEAR)
        unit = ar.real(psi.unit) if symmetry.real else psi.unit.copy()
        unit[np.arange(1, count + 1) % symmetry.fold > 0] = ar(0)
        return LongMap(replace(psi, unit=unit), symmetry, max(error, dropped))

    def _of_polygon(self, ar: Arithmetic, count: int, goal: float) -> LongMap:
        """One small solve gives the prevertices. Their error makes the map of a nearby polygon, and so is no noise."""

        def job(system: Any) -> SolvedMap:
            found = exterior_map(system, 1)
            return replace(found, values=np.append(found.values, prevertices(system)))

        if (ar.engine, goal) not in self._polygons:
            with precision(goal + GUARD, ar.engine) as low:
                self._polygons[ar.engine, goal] = resolve(low, self.shape, job, goal, degree=1)
        solved = self._polygons[ar.engine, goal]
        w = ar.array(solved.fine.values[2:])
        telling = 2 * len(w) + 1  # so many sums fix the prevertices
        sums = power_sums(ar, ar.settle(w / ar.abs(w)), turns(ar, self.shape) / ar.pi, max(count + 1, telling))
        symmetry, dropped = Symmetry.of_series(ar, sums[:telling], solved.error + math.log10(telling) + _CLEAR)
        unit = polygon_coefficients(ar, ar.real(sums) if symmetry.real else sums, symmetry.fold)
        psi = replace(NumericMap.of_solve(solved.fine, _OWN_FRAME, ar), unit=unit)
        return LongMap(psi, symmetry, max(solved.error, dropped))
