"""Hundreds of coefficients of the exterior map of a curve with corners, from its equilibrium charge."""

import math

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array
from faberkit.shapes.piecewise import PiecewiseCurve


def turns(ar: Arithmetic, curve: PiecewiseCurve) -> Array:
    """π − θ at each corner."""
    ends = [piece.in_frame(ar, lambda high: high.array([0, 2 * high.pi]), curve.frame).first for piece in curve.pieces]
    return ar.imag(ar.function("log", ar.array(after[0] / ends[k - 1][1] for k, after in enumerate(ends))))


def curved_pieces(curve: PiecewiseCurve) -> list[bool]:
    return [bool(piece.in_frame(DOUBLE, 8, curve.frame).second.any()) for piece in curve.pieces]


def exp_of_sums(ar: Arithmetic, sums: Array) -> Array:
    """The series exp(−Σ sums[k] x^k/k), over k ≥ 1."""
    series = ar.zeros(len(sums))
    series[0] = ar(1)
    for k in range(1, len(sums)):
        series[k] = ar.settle(-(sums[k:0:-1] * series[:k]).sum() / k)
    return series


def power_sums(ar: Arithmetic, points: Array, weights: Array, count: int) -> Array:
    """Σ_j weights_j points_j^k for k < count, as one product of two tables of √count powers."""
    width = math.isqrt(count) + 1
    low, high = [ar.zeros(len(points)) + ar(1)], [weights]
    for _ in range(width):
        low.append(ar.settle(low[-1] * points))
    for _ in range(count // width):
        high.append(ar.settle(high[-1] * low[-1]))
    return ar.dot(np.array(high), np.array(low[:-1]).T).ravel()[:count]


def polygon_coefficients(ar: Arithmetic, sums: Array, fold: int) -> Array:
    """a_k/γ^(k+1), by Schwarz and Christoffel: Ψ′ = Π (1 − w_j/w)^(turn_j/π). `sums` holds Σ turn_j w_j^k/π."""
    slope = ar.zeros(len(sums))
    slope[::fold] = exp_of_sums(ar, sums[::fold] / fold)
    return np.append(ar(0), ar.settle(-slope[2:] / ar.array(range(1, len(sums) - 1))))


def from_powers(ar: Arithmetic, z: Array, charges: Array, count: int) -> Array:
    """a₀, a₁, … of a curve of capacity 1, from the moments of its charge.

    The inverse map is Φ(z) = z exp(−Σ moment_k/(k z^k)), and by Lagrange's theorem a_k is the residue of −Φ^k/k. The
    sums cancel, by less than (1 + max|z|)^2k, so they are made with that many more digits. The errors of the
    quadrature do not grow.
    """
    with ar.raised(math.ceil(2 * count * math.log10(1 + np.abs(ar.floats(z)).max()))) as high:
        moments = power_sums(high, high.array(z), high.array(charges), count + 1)
        ratio, width = exp_of_sums(high, moments), math.isqrt(count) + 1
        low = [high.array(np.eye(1, count + 1)[0])]
        for _ in range(width):
            low.append(high.convolve(low[-1], ratio, count + 1))
        a, power = [moments[1]], low[0]
        for k in range(1, count):
            if k % width == 0:
                power = high.convolve(power, low[-1], count + 1)
            a.append(-(power[: k + 2] * low[k % width][k + 1 :: -1]).sum() / k)
    return ar.settle(ar.array(a) * ar(1))
