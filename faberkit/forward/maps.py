"""The exterior map of any shape, in numbers."""

import math
from dataclasses import dataclass, replace
from typing import Any

from faberkit import limits
from faberkit.algebra.faber import faber_values
from faberkit.arithmetic import Arithmetic, Array, Scalar, precision
from faberkit.boundary.conformal import SolvedMap, exterior_map
from faberkit.boundary.resolution import GUARD, Resolved, resolve
from faberkit.forward.common import DEFAULT_DIGITS, digits_reached, goal_for, read_job
from faberkit.forward.outlines import minding_outlines
from faberkit.shapes.curve import Curve, Frame
from faberkit.shapes.reading import Shape, boundary_of
from faberkit.tensors.results import MapCoefficients


@dataclass(frozen=True)
class NumericMap:
    """Ψ(w) = a₀ + γ ψ(w/γ), where ψ has capacity 1, no constant term, and the coefficients `unit`."""

    ar: Arithmetic
    gamma: Scalar
    a0: Scalar
    unit: Array
    area: Scalar = None  # over πγ², where the map comes from a curve

    @classmethod
    def of_map(cls, ar: Arithmetic, psi: Any, count: int) -> "NumericMap":
        gamma, unit = psi.numbers(ar, count)
        a0, unit[0] = ar.settle(unit[0] * gamma), ar(0)
        return cls(ar, gamma, a0, unit)

    @classmethod
    def of_solve(cls, solved: SolvedMap, frame: Frame, ar: Arithmetic | None = None) -> "NumericMap":
        """In the plane, and in the arithmetic of the solve unless another is given."""
        ar = ar or solved.ar
        unit, gamma = ar.array(solved.values[1:]), ar.settle(ar(solved.values[0]) * ar(frame.scale))
        a0, unit[0] = ar.settle(frame.centre(ar) + unit[0] * gamma), ar(0)
        return cls(ar, gamma, a0, unit, ar(solved.area))

    @property
    def a(self) -> Array:
        """a₀, a₁, …"""
        a = self.ar.settle(self.unit * self.ar.powers(self.gamma, len(self.unit) + 1)[1:])
        a[0] = self.a0
        return a

    def in_frame(self, frame: Frame) -> "NumericMap":
        ar, scale = self.ar, self.ar(frame.scale)
        return replace(self, gamma=ar.settle(self.gamma / scale), a0=ar.settle(frame.from_plane(ar, self.a0)))

    def over(self, ar: Arithmetic) -> "NumericMap":
        area = None if self.area is None else ar(self.area)
        return NumericMap(ar, ar(self.gamma), ar(self.a0), ar.array(self.unit), area)

    def faber_values(self, z: Array, order: int) -> tuple[Array, Array]:
        """F_m(z)/γ^m and its derivative, in column m − 1."""
        values, derivatives = faber_values(self.ar, self.unit, order, self.ar.settle((z - self.a0) / self.gamma))
        return values, derivatives / self.gamma


def solve_map(ar: Arithmetic, curve: Curve, count: int, goal: float, **options: Any) -> Resolved[SolvedMap]:
    return resolve(ar, curve, lambda system: exterior_map(system, count), goal, degree=count // 2, **options)


def numeric_map(ar: Arithmetic, shape: Shape, count: int, goal: float) -> tuple[NumericMap, float]:
    """A map's own coefficients, or a curve's by the boundary equation; and the log10 of their error."""
    if not isinstance(shape, Curve):
        return NumericMap.of_map(ar, shape, count), -ar.digits
    solved = solve_map(ar, shape, count, goal)
    return NumericMap.of_solve(solved.fine, shape.frame), solved.error


@minding_outlines
def conformal_map(
    shape: Any, order: int, *, digits: int = DEFAULT_DIGITS, gamma: Any = None, engine: str = "flint"
) -> MapCoefficients:
    """γ and a₀, …, a_order of a shape's exterior map, by a boundary integral equation.

    >>> found = conformal_map("2*cos(t), sin(t)", 1)
    >>> float(found.gamma), round(complex(found.a[1]).real, 12)
    (1.5, 0.75)
    """
    order = limits.order(order)
    shape, digits = read_job(shape, gamma, digits, engine)
    curve = boundary_of(shape)
    with precision(digits + GUARD, engine) as ar:
        solved = solve_map(ar, curve, order + 1, goal_for(digits) + _power_digits(order))
        with ar.raised(int(curve.frame.offset_digits) + 1) as high:
            psi = NumericMap.of_solve(solved.fine, curve.frame, high)
            a = tuple(map(high.to_mpmath, psi.a))
        reached = digits_reached(solved.error + _power_digits(order), digits)
        return MapCoefficients(ar.to_mpmath(psi.gamma).real, a, reached, curve.notes)


def _power_digits(order: int) -> float:
    """a_k carries γ^(k+1), and so k + 1 times the error of γ."""
    return math.log10(order + 2)
