"""Faber polynomials, by the recursion (6). `a` holds a₀, a₁, … of Ψ(w) = w + a₀ + a₁/w + …"""

from collections.abc import Callable

import numpy as np

from faberkit.arithmetic import Array, Matrix, Ring

_AHEAD = 12


def combine(ring: Ring, weights: Array, rows: Array) -> Array:
    """Σ_k weights[k] · rows[k]. A Laurent polynomial's weights are mostly zero, and cost nothing."""
    used = np.flatnonzero(ring.nonzero(weights))
    return ring.dot(weights[None, used], rows[used])[0] if len(used) else ring.zeros(rows.shape[1])


def next_faber(ring: Ring, a: Array, F: Array, times_z: Callable[[Array], Array]) -> Array:
    """F_(m+1) from the rows F₀, …, F_m, however they stand for polynomials. It needs a₀, …, a_m."""
    m = len(F) - 1
    return ring.settle(times_z(F[m]) - F[0] * (a[m] * m) - combine(ring, a[: m + 1][::-1], F))


def faber_rows(ring: Ring, a: Array, degree: int, one: Array, times_z: Callable[[Array], Array]) -> Array:
    F = ring.zeros(degree + 1, len(one))
    F[0] = one
    for m in range(1, min(degree, 2 * _AHEAD) + 1):
        F[m] = next_faber(ring, a, F[:m], times_z)
    for first in range(2 * _AHEAD + 1, degree + 1, _AHEAD):
        # Most of the sum in the recursion is known several rows ahead, and one product of matrices gives it.
        block = np.arange(first, min(first + _AHEAD, degree + 1))
        ahead = ring.dot(a[block[:, None] - 1 - np.arange(first)], F[:first])
        for m, known in zip(block.tolist(), ahead, strict=True):
            recent = combine(ring, a[: m - first][::-1], F[first:m])
            F[m] = ring.settle(times_z(F[m - 1]) - F[0] * (a[m - 1] * (m - 1)) - known - recent)
    return F


def shift_up(coefficients: Array) -> Array:
    """Multiplication by z, on coefficients whose last is zero."""
    return np.roll(coefficients, 1)


def faber_coefficients(ring: Ring, a: Array, degree: int) -> Array:
    """p_mn for m, n = 0, …, degree: F_m(z) = Σ p_mn z^n."""
    return faber_rows(ring, a, degree, ring.array([1] + [0] * degree), shift_up)


def faber_matrix(ring: Ring, a: Array, size: int) -> Matrix:
    """P, which leaves out the constant terms."""
    return Matrix(ring, faber_coefficients(ring, a, size)[1:, 1:])


def faber_values(ring: Ring, a: Array, degree: int, z: Array) -> tuple[Array, Array]:
    """F_m(z) and F_m′(z) in column m − 1. Unlike their coefficients, these are stable at any degree."""
    n = len(z)

    def times_z(F: Array) -> Array:
        return np.concatenate([z * F[:n], z * F[n:] + F[:n]])

    F = faber_rows(ring, a, degree, ring.array([1] * n + [0] * n), times_z)
    return F[1:, :n].T, F[1:, n:].T
