"""What a recovery returns."""

import math
from dataclasses import dataclass, field
from typing import Any

import mpmath

from faberkit.arithmetic import Array, precision
from faberkit.arithmetic.numbers import exact, log10_abs, outward
from faberkit.inverse.direct.equation import Root
from faberkit.inverse.prediction import unit_map
from faberkit.shapes.geometry import along_sides
from faberkit.shapes.series import POINTS, outline


@dataclass(frozen=True)
class Errors:
    """Estimates of the absolute error in λ, in γ and in each a_m."""

    lam: Any
    gamma: Any
    a: tuple[Any, ...] = field(repr=False)


@dataclass(frozen=True)
class Certificate:
    """Rigorous bounds on the answer at one order, for all data within their digits. Intervals are (low, high)."""

    lam: tuple[Any, Any]
    bracket: tuple[Any, Any] | None  # it holds no other root; None if λ was given
    gamma: tuple[Any, Any]
    a: tuple[Any, ...] = field(repr=False)
    a_radius: tuple[Any, ...] = field(repr=False)
    statement: str


@dataclass(frozen=True)
class Recovery:
    """λ and the map Ψ(w) = w + a[0] + a[1]/w + … on |w| = gamma, as mpmath numbers, and how far to trust them."""

    lam: Any
    sigma: Any
    gamma: Any
    a: tuple[Any, ...] = field(repr=False)
    method: str
    order: int
    order_reason: str = field(repr=False)
    error: Errors = field(repr=False)  # the next two together
    truncation_error: Errors = field(repr=False)
    data_error: Errors = field(repr=False)
    lambda_interval: tuple[Any, Any] | None = field(repr=False)  # at 95% for noisy data, or certified; lopsided
    misfit: Any = field(repr=False)  # of the recovered shape's GPTs about its centre, in units of sqrt|N2_mm N2_nn|
    data_digits: float = field(repr=False)
    offset_digits: float = field(repr=False)  # that the move from the origin to the shape cancels, at this order
    band: Array = field(repr=False, compare=False)  # the error of `boundary()` along its normal, over γ
    roots: tuple[Root, ...] = field(default=(), repr=False)
    history: tuple[Any, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = field(default=(), repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    assumption: str = field(default="", repr=False)  # the class of shapes for which the errors hold
    vertices: tuple[Any, ...] = field(default=(), repr=False)  # of a polygon, anticlockwise; only that method has them
    vertex_errors: tuple[Any, ...] = field(default=(), repr=False)  # the radius of a disk about each

    @property
    def lambda_error(self) -> Any:
        return self.error.lam

    def unit_boundary(self, points: int = POINTS) -> Array:
        """(Ψ − a₀)/γ, which float64 holds wherever and however large the shape is."""
        with precision(20, "mpmath") as ar:
            if self.vertices:
                offsets = [mpmath.fsub(v, self.a[0], exact=True) for v in self.vertices]
                return along_sides(ar.floats(ar.array(offsets) / ar(self.gamma)), points)
            unit = ar.floats(unit_map(ar, ar(self.gamma), ar.array([0, *self.a[1:]])))
        repeat = -(-len(unit) // points)
        return outline(unit, points * repeat)[::repeat]

    def boundary(self, points: int = POINTS) -> Array:
        """Ψ at equal steps round |w| = γ, in complex128; or, for a polygon, its vertices and points between."""
        return complex(self.a[0]) + float(self.gamma) * self.unit_boundary(points)

    def _repr_markdown_(self) -> str:
        from faberkit.inverse.listing import notebook

        return notebook(self)


def interval_text(found: Recovery) -> list[str]:
    """The ends of `lambda_interval`, rounded outwards, to three digits of its width."""
    assert found.lambda_interval is not None
    size = log10_abs(found.lam)
    error = min(log10_abs(found.lambda_error), size) if found.lambda_error else size - max(found.data_digits, 16)
    return [
        str(float(end)) if mpmath.isinf(end) else outward(exact(end), math.floor(error) - 2, direction)
        for end, direction in zip(found.lambda_interval, (math.floor, math.ceil), strict=True)
    ]
