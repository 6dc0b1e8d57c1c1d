"""The powers of the size by which a section misses its limit, on a shape with corners.

At a corner of angle θ the field goes like r^ν, where 2λ sin(νπ) = ±sin(ν(π − θ)). The map takes a distance ρ from the
circle to r = ρ^β, with β = 2 − θ/π. A section of size n resolves ρ down to 1/n, and its error is quadratic in the
field that it misses: so it has the powers β(ν + ν′), and all their sums with each other and with whole numbers.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import numpy as np

from faberkit.arithmetic import Arithmetic, Scalar

_ROOTS = 6  # of each sign: the later ones lie beyond any power that is removed
_STEPS = 3000  # of a contraction by |1 − θ/π|, which is 179/180 at worst
_POWERS = 100  # that are listed. Past them they lie so densely that a grid serves as well
_SAME = 1e-9  # powers this near are one


@dataclass(frozen=True)
class Wedge:
    """A corner, by the angle π − θ through which the boundary turns there."""

    turn: Scalar
    curved: bool  # on either side


def field_exponents(ar: Arithmetic, turn: Scalar, lam: Scalar) -> list[list[Scalar]]:
    """The first ν, for each sign. There is one near each whole number."""
    whole = np.arange(1, _ROOTS + 1)
    signs = np.array([[1], [-1]]) * (-1) ** whole
    rough, angle, s = whole + 0j * signs, ar.floats(turn), 2 * ar.floats(lam)
    for _ in range(_STEPS):
        rough, before = whole + np.arcsin(signs * np.sin(rough * angle) / s) / np.pi, rough
        if np.abs(rough - before).max() < 1e-14:
            break
    nu, sign = ar.array(rough), ar.array(np.array([[1], [-1]]))
    for _ in range(ar.digits.bit_length()):  # Newton's method
        value = ar.function("sin", nu * ar.pi) * (2 * lam) - ar.function("sin", nu * turn) * sign
        slope = ar.function("cos", nu * ar.pi) * (2 * lam * ar.pi) - ar.function("cos", nu * turn) * sign * turn
        nu = ar.settle(nu - value / slope)
    return nu.tolist()


def _sums(starts: list[Scalar], steps: list[Scalar]) -> list[Scalar]:
    """The least distinct numbers that are a start plus any steps."""
    steps = sorted(steps, key=lambda p: complex(p).real)[: 2 * _POWERS]
    heap = [(complex(p).real, k, p) for k, p in enumerate(starts)]
    heapq.heapify(heap)
    found: list[Scalar] = []
    pushed = len(heap)
    while len(found) < _POWERS:
        least = heapq.heappop(heap)[2]
        if all(abs(complex(least - p)) > _SAME for p in found[-4:]):
            found.append(least)
            for step in steps:
                pushed += 1
                heapq.heappush(heap, (complex(least + step).real, pushed, least + step))
    return found


def section_exponents(ar: Arithmetic, wedges: Sequence[Wedge], lam: Scalar) -> list[Scalar]:
    """The first powers in the error of a section, rising."""
    starts, steps = [], [ar(1)]
    for wedge in wedges:
        beta, (even, odd) = 1 + wedge.turn / ar.pi, field_exponents(ar, wedge.turn, lam)
        starts += [beta * (a + b) for nu in (even, odd) for a, b in combinations_with_replacement(nu, 2)]
        if len(wedges) > 1 or wedge.curved:  # only a lack of symmetry about the corner mixes the two signs
            starts += [beta * (a + b) + 1 for a, b in product(even, odd)]
        if wedge.curved:
            steps.append(beta)
    return _sums(starts, steps + starts)


def level_exponents(ar: Arithmetic, wedges: Sequence[Wedge], lam: Scalar) -> list[Scalar]:
    """The powers of ε in the tensors of a level curve. It rounds a corner as a section of size 1/ε does, and it also
    moves the sides, by a series in ε.
    """
    powers = [ar(1), *section_exponents(ar, wedges, lam)]
    return _sums(powers, powers)


def modified_exponents(ar: Arithmetic, wedges: Sequence[Wedge]) -> list[Scalar]:
    """Those of a section of the modified tensors. They invert I − conj(G) G, so their ν are those of λ = 1/2.

    Those are the multiples of π/θ, from inside the corner, and of 1/β, from outside it.
    """
    betas = [1 + wedge.turn / ar.pi for wedge in wedges]
    inner = [beta / (2 - beta) for beta in betas]
    steps = [ar(1), *inner, *(beta for beta, wedge in zip(betas, wedges, strict=True) if wedge.curved)]
    return _sums([ar(2), *(2 * p for p in inner), *(p + 1 for p in inner)], steps)


def area_exponents(ar: Arithmetic, wedges: Sequence[Wedge]) -> list[Scalar]:
    """The same for Σ k|a_k|², where a_k falls like k^(−1−β)."""
    betas = [1 + wedge.turn / ar.pi for wedge in wedges]
    steps = [ar(1), *(beta for beta, wedge in zip(betas, wedges, strict=True) if wedge.curved)]
    return _sums([2 * beta for beta in betas], steps)
