"""Every section of an inverse, from one factorization.

If A = L Lᵀ with L lower triangular, the sections of L factorize those of A. So Eᵀ A⁻¹ E, on the section of size n,
is the sum of yᵀy over the first n rows y of L⁻¹E.

Both of the paper's inverses are of an operator x ↦ V x + conj(U x), with V Hermitian and U symmetric. It is a real
symmetric matrix on (Re x, Im x), and its inverse has the same form.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Scalar

_PANEL = 24  # rows that are eliminated by one product of matrices


def _inverse_factor(ar: Arithmetic, A: Array) -> Array:
    """L⁻¹, by elimination."""
    n = len(A)
    rows = np.hstack([A, ar.array(np.eye(n))])
    for k in range(n):
        live = slice(k + 1, n + k + 1)
        rows[k, live] = ar.settle(ar.settle(rows[k, live]) / ar.sqrt(rows[k, k]))
        rows[k + 1 :, live] -= rows[k, k + 1 : n, None] * rows[k, live]
    return rows[:, n:]


def forward_solve(ar: Arithmetic, A: Array, E: Array) -> Array:
    """L⁻¹E, where A = L Lᵀ. Nothing is conjugated, so a complex A must be symmetric."""
    n, Y = len(A), np.hstack([A, E])
    for start in range(0, n, _PANEL):
        end = min(start + _PANEL, n)
        panel = Y[start:end, start:]
        if start:
            panel = panel - ar.dot(Y[:start, start:end].T, Y[:start, start:])
        Y[start:end, start:] = ar.dot(_inverse_factor(ar, panel[:, : end - start]), panel)
    return Y[:, n:]


@dataclass(frozen=True)
class Symmetry:
    """Of a shape: it is unchanged by a turn of 2π/fold, and perhaps by conjugation."""

    fold: int = 1
    real: bool = False

    @classmethod
    def of_series(cls, ar: Arithmetic, series: Array, noise: float) -> tuple["Symmetry", float]:
        """That of Σ series[k] w^−k, if parts below 10^noise count as zero; and the log10 of the largest that does."""
        sizes, imaginary = ar.log10_abs(series), float(ar.log10_abs(ar.imag(series)).max())
        fold, real = max(math.gcd(*np.flatnonzero(sizes > noise).tolist()), 1), imaginary <= noise
        dropped = sizes[np.arange(len(sizes)) % fold > 0].max(initial=imaginary if real else -math.inf)
        return cls(fold, real), float(dropped)

    def classes(self, order: int, size: int) -> Iterator[Array]:
        """The sets of rows that do not mix, of those that reach the leading block: m ≡ ±r modulo the fold."""
        m = np.arange(1, size + 1)
        residues = np.minimum(m % self.fold, -m % self.fold)
        return (np.flatnonzero(residues == r) for r in np.unique(residues[:order]))


def real_form(ar: Arithmetic, V: Array | None, U: Array | None) -> Array:
    """x ↦ V x + conj(U x), with the real and the imaginary part of each entry side by side. None is zero."""
    if V is None:
        a, b = ar.real(U), -ar.imag(U)
        blocks = a, b, b, -a
    else:
        a, b = ar.real(V), ar.imag(V)
        blocks = a, -b, b, a
    form = np.empty((2 * a.shape[0], 2 * a.shape[1]), dtype=a.dtype)
    form[::2, ::2], form[::2, 1::2], form[1::2, ::2], form[1::2, 1::2] = blocks
    return form if V is None or U is None else form + real_form(ar, None, U)


@dataclass(frozen=True)
class Terms:
    """For each size, what its section adds to that of the leading block."""

    sizes: Array
    values: Array  # by size; then the two tensors, each a leading block


def inverse_terms(
    ar: Arithmetic,
    system: Callable[[Array], tuple[Array, Array]],
    symmetry: Symmetry,
    order: int,
    size: int,
    factors: tuple[Scalar, Scalar],
) -> Terms:
    """Eᵀ A⁻¹ E is x ↦ P x + conj(Q x). The terms are Q and P, times the two factors.

    `system` gives the real forms of A and E on some rows, with the columns of E for those in the leading block.
    """
    sizes = np.arange(order // symmetry.fold + 1, size // symmetry.fold + 1) * symmetry.fold
    values = ar.zeros(len(sizes), 2, order, order)
    for rows in symmetry.classes(order, sizes[-1]):
        (A, E), leading = system(rows), rows[rows < order]
        Y = ar.zeros(*E.shape)
        for part in (slice(0, None, 2), slice(1, None, 2)) if symmetry.real else (slice(None),):
            Y[part, part] = forward_solve(ar, A[part, part], E[part, part])
        ends = 2 * np.searchsorted(rows, [order, *sizes])
        Z = np.cumsum([_gram(ar, Y[start:end]) for start, end in pairwise(ends)], axis=0)
        a, b, c, d = Z[:, ::2, ::2], Z[:, ::2, 1::2], Z[:, 1::2, ::2], Z[:, 1::2, 1::2]
        Q, P = (a - d, a + d) if symmetry.real else (a - d - (b + c) * ar.i, a + d + (c - b) * ar.i)
        for k, part_of_inverse in enumerate((Q, P)):
            values[:, k, leading[:, None], leading] = ar.settle(part_of_inverse * (factors[k] / 2))
    return Terms(sizes, values)


def _gram(ar: Arithmetic, Y: Array) -> Array:
    return ar.dot(Y.T, Y) if len(Y) else ar.zeros(Y.shape[1], Y.shape[1])
