"""Proofs that a Laurent polynomial ψ(w) = w + b₀ + b₁/w + … is univalent on |w| > r, for some r < 1.

Both tests look at the difference quotient at the points r·exp(i(σ ± δ)), with β_k = b_k/r^(k+1):

    Q(σ, δ) = 1 − Σ β_k exp(−i(k+1)σ) sin(kδ)/sin δ.

Floating point only proposes radii. docs/bounds.md has the proofs.
"""

import math
from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np

from faberkit import progress
from faberkit.arithmetic import Array, Scalar
from faberkit.arithmetic.balls import Balls
from faberkit.errors import NoAnswer

# These limit the search, and no proof depends on them.
_WORK = 1_500_000  # products of balls in one test of the boundary: about two seconds
_FINEST = 30  # halvings of a cell
_SMALLEST_RADIUS = 1e-3  # a smaller one would gain nothing
_SMALLEST_GAP = 1e-12  # between r and 1


@dataclass(frozen=True)
class Univalence:
    """ψ is univalent on |w| > radius, by the named test."""

    radius: Fraction
    test: str


def _scaled(ring: Balls, b: Array, r: Fraction) -> tuple[Array, Array]:
    """The k ≥ 1 at which b_k may be nonzero, and the β_k."""
    k = np.flatnonzero(ring.nonzero(b[1:])) + 1
    return ring.array(k), b[k] * ring.array(ring(r) ** -(int(j) + 1) for j in k)


def coefficient_test(ring: Balls, b: Array, r: Fraction) -> bool:
    """Σ k|β_k| < 1, which keeps Q away from 0."""
    k, beta = _scaled(ring, b, r)
    return ring.less(sum(k * ring.at_most(beta)), 1)


def area(k: Array, sizes: Array) -> Scalar:
    """A lower bound on the signed area within the image of |w| = r, over πr², from bounds on the |β_k|."""
    return 1 - sum(k * sizes * sizes)


def slope(k: Array, sizes: Array) -> Scalar:
    """A bound on max |∂Q/∂σ| + max |∂Q/∂δ|, from the same."""
    return sum(sizes * (k * (k + 1) + k * k / 2))


def boundary_test(ring: Balls, b: Array, r: Fraction) -> bool:
    """Whether ψ(|w| = r) is proved to be a simple curve that runs anticlockwise. False means only "not proved"."""
    k, beta = _scaled(ring, b, r)
    sizes = ring.at_most(beta)
    if not ring.less(0, area(k, sizes)):
        return False
    change = ring.pi * slope(k, sizes)  # of Q, when σ and δ each move by π or less

    @cache
    def waves(odd: int, level: int) -> Array:
        return beta * ring.exp((k + 1) * (-ring.i * ring.pi * odd / 2**level))

    @cache
    def ratios(odd: int, level: int) -> Array:
        delta = ring.pi * odd / 2**level
        return ring.function("sin", k * delta) / ring.function("sin", delta)

    # A cell has the centre (σ, δ) = (i, j)·h, for odd i and j, and reaches h = π/2^level to each side.
    cells = deque((i, 1, 2) for i in (1, 3, 5, 7))  # 0 ≤ σ ≤ 2π and 0 ≤ δ ≤ π/2 give every pair of points
    for _ in range(_WORK // (len(k) + 10)):
        i, j, level = cells.popleft()
        Q = 1 - sum(waves(i, level) * ratios(j, level), ring(0))
        if not ring.less(change / 2**level, ring.at_least(Q)):
            if level == _FINEST:
                return False
            cells.extend(product((2 * i - 1, 2 * i + 1), (2 * j - 1, 2 * j + 1), [level + 1]))
        if not cells:
            return True
    return False


def _short(r: float) -> Fraction:
    """A little more than r, and less than 1, in few decimals."""
    unit = 10 ** (3 - math.floor(math.log10(1 - r)))
    return Fraction(math.floor(r * unit) + 2, unit)


def _least_radius(c: Array) -> float:
    """The largest modulus of a root of 1 − Σ k c_k/w^(k+1), in float64."""
    polynomial = np.concatenate([[1], -np.arange(len(c)) * c])
    return max(_SMALLEST_RADIUS, float(np.abs(np.roots(polynomial)).max(initial=0)))


def certify_univalence(ring: Balls, b: Array) -> Univalence:
    """A radius below 1 outside which ψ is univalent. Raises NoAnswer, with the reason, if none is proved."""
    if not all(ring.less(size, 1) for size in ring.at_most(b[1:])):
        raise NoAnswer("some |a_k| is not below γ^(k+1), as it is for every map that is univalent across |w| = γ")
    guide = np.array([0, *map(complex, b[1:])])
    r = _least_radius(np.abs(guide))
    if r < 1 - _SMALLEST_GAP and coefficient_test(ring, b, _short(r)):
        return Univalence(_short(r), "the coefficient test")
    critical = _least_radius(guide)
    if critical >= 1 - _SMALLEST_GAP:
        raise NoAnswer(
            f"Ψ′ vanishes at |w| = {critical:.12g} γ, so there is no radius ρ < γ to prove Ψ univalent outside. "
            "A larger gamma gives a smooth boundary"
        )
    for share in (4, 1, 1 / 8, 1e-2, 1e-4, 1e-6):  # from near the critical points to near the circle
        radius = _short(1 - (1 - critical) * share / (1 + share))
        progress.doing(f"testing the image of |w| = {float(radius):.6g} γ")
        if boundary_test(ring, b, radius):
            return Univalence(radius, "an interval test of the boundary")
    raise NoAnswer(
        "neither the coefficient test nor the interval test of the boundary proves Ψ univalent outside a radius "
        "ρ < γ: the boundary touches itself, or comes too near to that or to a cusp. A larger gamma opens it"
    )
