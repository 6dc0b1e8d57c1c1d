"""The sections of the paper's two inverses, for a shape of capacity 1. Both are in the units of G."""

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Scalar
from faberkit.extrapolation.nested import Symmetry, Terms, inverse_terms, real_form
from faberkit.tensors.pair import Pair

_AHEAD = 16  # rows of the recursion whose earlier terms come from one product of matrices


def folded_grunsky(ar: Arithmetic, b: Array, fold: int, size: int) -> Array:
    """For Ψ(w) = w Σ b_l w^(−l·fold): c_mn at [m, (n − 1) // fold], where m + n is a multiple of the fold.

    The other c_mn vanish. This is the recursion (10) without them, which takes fold² times fewer steps.
    """
    count = size // fold
    c = ar.zeros(size + 1, 2 * count + 1)
    for first in range(1, size + 1, _AHEAD * fold):
        width = 2 * count - first // fold
        block = range(first, min(first + _AHEAD * fold, size + 1))
        ahead = ar.zeros(len(block), width)
        for r in range(fold if first > 1 else 0):
            earlier, later = np.arange(r + 1, first, fold), np.array(block[r::fold])
            ahead[r::fold] = ar.dot(b[(later[:, None] - earlier) // fold], c[earlier, :width])
        for m in block:
            # F_m(Ψ) = Ψ F_(m−1)(Ψ) − Σ b_l F_(m − l·fold)(Ψ), in the negative powers of w.
            n, shift = 2 * count - m // fold, int(m % fold == 0)
            row = ar.convolve(b, c[m - 1], n + shift)[shift:] + b[m // fold + 1 :][:n] - ahead[m - first, :n]
            recent = np.arange(m - fold, first - 1, -fold)
            if len(recent):
                row -= ar.dot(b[None, (m - recent) // fold], c[recent, :n])[0]
            c[m, :n] = ar.settle(row)
    return c[:, :count]


def factor_terms(ar: Arithmetic, unit: Array, symmetry: Symmetry, lam: Scalar, order: int, size: int) -> Terms:
    """Of 4λ²GB and 4λ²B, where B is the common factor. The inverse of x ↦ 2λx + conj(Gx) holds both.

    `unit` holds a₀ = 0 and the next 2·size − 1 coefficients of the map.
    """
    fold, s = symmetry.fold, 2 * lam if ar.floats(lam).real > 0 else -2 * lam
    size -= size % fold
    b = np.append(ar(1), unit[fold - 1 : 2 * size : fold])
    c = folded_grunsky(ar, ar.real(b) if symmetry.real else b, fold, size)
    roots = ar.sqrt(ar.array(range(1, size + 1)))

    def system(rows: Array) -> tuple[Array, Array]:
        G = c[rows[:, None] + 1, rows // fold] * roots[rows] / roots[rows, None]
        G[(rows[:, None] + rows + 2) % fold > 0] = ar(0)
        A = real_form(ar, None, G)
        A[np.diag_indices(len(A))] += s
        return A, ar.array(np.eye(len(A), 2 * (rows < order).sum()))

    return inverse_terms(ar, system, symmetry, order, size, (s * s * (s * s - 1), s * (1 - s * s)))


def modified_terms(F: Pair, symmetry: Symmetry, lam: Scalar, order: int) -> Terms:
    """Of the modified tensors (30), from the FPTs alone. Their limits are G and I, if Lemma 4.3 holds.

    Let U and V be the FPTs in these units, and let x ↦ Px + conj(Qx) invert x ↦ Vx + conj(Ux). On any section, (30)
    is then U/4λ² − (1 − 1/4λ²) VᵀQV and V/4λ² + (1 − 1/4λ²) VPV.
    """
    ar, size = F.first.ring, len(F.first)
    roots = ar.sqrt(ar.array(range(1, size + 1)))

    def system(rows: Array) -> tuple[Array, Array]:
        block, scale = np.ix_(rows, rows), roots[rows, None] * roots[rows]
        U, V = F.first[block] / scale * (lam * lam / ar.pi), F.second[block] / scale * (lam / (2 * ar.pi))
        return real_form(ar, V, U), real_form(ar, V[:, rows < order], None)

    weight = 1 - 1 / (4 * lam * lam)
    return inverse_terms(ar, system, symmetry, order, size, (-weight, weight))
