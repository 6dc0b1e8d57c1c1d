"""The domains around and inside a shape: its level curves Ω_ε, and its shrunken copies Ω^δ."""

from fractions import Fraction
from typing import Any

import numpy as np

from faberkit.claims import Inclusion
from faberkit.theory import (
    Array,
    Matrix,
    Pair,
    Polygon,
    binomial_matrix,
    fourier_curve,
    limit_at_corners,
    limit_at_zero,
)
from proofs_checks.tools.lipschitz import section_size

EPSILONS = tuple(Fraction(2, 5) / 2**k for k in range(4))  # as small as the series of a shape with corners allows
STEPS = tuple(Fraction(1, 40) / 2**k for k in range(5))  # for a map that is analytic across its boundary
_CORNER_SIZES, _CORNER_ORDER = range(10, 41, 2), 4  # 1/ε, and the block, for a limit at corners


def level_curve(x: Inclusion, epsilon: Any, delta: Any = 0) -> Any:
    """∂Ω_ε^δ: the image of |w| = γ(1 + ε), shrunk by 1 − δ towards a₀. The series of Ψ is cut: see `series_error`."""

    def make() -> Any:
        psi, radius = x.exterior_map(2 * section_size(x)).in_frame(x.frame), 1 + float(epsilon)
        coefficients = (
            np.append(radius, psi.unit * radius ** -np.arange(len(psi.unit))) * psi.gamma * (1 - float(delta))
        )
        coefficients[1] = psi.a0
        return fourier_curve(coefficients, x.curve, f"a level curve of {x.curve.text}")

    return x.once(("level curve", x.shape, epsilon, delta), make)


def level(x: Inclusion, epsilon: Any, delta: Any = 0) -> Inclusion:
    """Ω_ε^δ, whose tensors and whose map are solved for anew."""
    return x.beside(level_curve(x, epsilon, delta))


def series_error(x: Inclusion, epsilon: Any) -> float:
    """How far the cut moves the tensors of Ω_ε: at most what the last half of the terms kept add to G_ε.

    Each a_k enters at second order, but for those that the leading block holds. They are the solver's, to the aim.
    """
    unit = x.exterior_map(2 * section_size(x)).unit
    k = np.arange(len(unit) // 2, len(unit))
    return float(((k * np.abs(unit[k]) * (1 + float(epsilon)) ** -k) ** 2).sum()) + 10.0**-x.digits


def approach(x: Inclusion) -> tuple[Inclusion, tuple[Fraction, ...]]:
    """The shape, at an order whose limit can be taken; and the falling ε from which `limit_of` takes it."""
    if x.curve.corners:
        return x.beside(order=_CORNER_ORDER), tuple(Fraction(1, size) for size in _CORNER_SIZES)
    return x, STEPS


def limit_of(x: Inclusion, terms: list[Array]) -> tuple[Array, float]:
    """Of the tensors of those level curves, with its error. Corners add powers of ε that are not whole."""
    if not x.curve.corners:
        return limit_at_zero(terms)
    limit, error = limit_at_corners(terms, _CORNER_SIZES, x.curve, float(x.contrast), x.order)
    return limit, error + series_error(x, Fraction(1, _CORNER_SIZES[-1]))


def shrunken_fpts(x: Inclusion, delta: Any) -> Pair:
    """The FPTs of Ω^δ. No series draws a corner, so there they come from the solver's on Ω, by (50)."""
    if x.curve.corners:
        return x.fpts.in_basis(Matrix.diagonal(x.ar, float(1 - delta) ** np.arange(1, x.order + 1)))
    return level(x, 0, delta).fpts


def shrunken_gpts(x: Inclusion, delta: Any) -> Pair:
    """The GPTs of Ω^δ, by a change of variable in their definition."""
    return x.gpts.in_basis(binomial_matrix(x.ar, x.a[0] * x.ar(delta), x.ar(1 - delta), x.order))


def shrunken_outline(x: Inclusion, delta: Any) -> Array:
    centre = x.in_frame(x.a[0])
    return centre + (Polygon.on(x.curve).vertices - centre) * (1 - float(delta))


def some(points: Array, count: int = 128) -> Array:
    return points[:: len(points) // count + 1]


def gauged(x: Inclusion, F: Pair) -> Array:
    """Both tensors, in the units of the FPTs of `x`."""
    return np.array([x.as_F1(F.first.entries), x.as_F2(F.second.entries)])
