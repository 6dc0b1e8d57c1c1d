"""What a finite section of G leaves out, bounded in ball arithmetic. docs/bounds.md derives each bound."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from faberkit.algebra.factorization import factorized_fpts
from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.arithmetic import Array, Matrix
from faberkit.tensors.pair import Pair

if TYPE_CHECKING:
    from faberkit.arithmetic.balls import Balls

_MOST_ENTRIES = 200_000  # of G, in the strip below a section: a limit on the work, and no bound depends on it


@dataclass(frozen=True)
class Strip:
    """The first columns of G, down to some row, for a Laurent polynomial of capacity 1.

    The map has the given degree, and is univalent on |w| > r. `C` is the square section of the c_mn.
    """

    ring: "Balls"
    degree: int
    r: Fraction
    C: Matrix
    G: Array

    @classmethod
    def of(cls, ring: "Balls", b: Array, r: Fraction, size: int, rows: int | None = None) -> "Strip":
        """`b` holds all the map's coefficients. By default, rows go on until they vanish or cease to matter."""
        degree = max(len(b) - 1, 1)
        if rows is None:
            rows = max(size, min(degree * size, _MOST_ENTRIES // size, int(ring.digits / -math.log10(r) / 2)))
        c = grunsky_coefficients(ring, np.concatenate([b, ring.zeros(size + rows)]), size, rows)
        roots = ring.sqrt(ring.array(range(1, rows + 1)))
        return cls(ring, degree, r, Matrix(ring, c[:, :size]), (c * roots / roots[:size, None]).T)  # (11), (12)

    @property
    def size(self) -> int:
        return len(self.C)

    def norms_below(self, X: Array) -> Array:
        """For each column x of X, a bound on the norm of the part of Gx below the section."""
        ring, rows = self.ring, len(self.G)
        near = ring.column_norms(ring.dot(self.G[self.size :], X))
        first = rows // self.degree  # g_mn = 0 for m > degree·n, so the columns before this end within the strip
        damping = ring.powers(ring(self.r), rows + 2)
        far = ring.column_norms((X * damping[1 : self.size + 1, None])[first:]) * damping[rows + 1]
        return ring.column_norms(np.stack([near, far]))

    def fpts(self, lam: Fraction, order: int) -> tuple[Pair, Pair]:
        """The leading blocks of the section's FPTs, and bounds on their distances from the shape's own."""
        ring, N = self.ring, Matrix.diagonal(self.ring, range(1, self.size + 1))
        F = factorized_fpts(self.C, N.I, N, ring(lam))
        if 4 * lam**2 == 1:
            return F.section(order), Pair(*[Matrix(ring, ring.zeros(order, order))] * 2)
        s, kappa, gap = ring(lam) * (2 if lam > 0 else -2), ring(self.r**2), 4 * ring(lam) ** 2 - 1
        if ring.overlap(gap, 0):
            raise ZeroDivisionError("at this precision λ cannot be told from ±1/2")
        roots = ring.sqrt(N.entries.diagonal())
        unit = roots[:, None] * roots[:order] * (4 * ring.pi)
        # Lemma 4.1, solved for the columns of R = (4λ² − conj(G) G)⁻¹ and of GR on the section.
        R = (N.I[:, :order] - F.second[:, :order] / (unit * (2 * ring(lam)))) / gap
        GR = (self.G[: self.size, :order] - F.first[:, :order] / unit) / gap
        p, q = self.norms_below(ring.conj(GR)), self.norms_below(R * s)
        like, unlike = np.outer(p, p) + np.outer(q, q), np.outer(p, q) + np.outer(q, p)
        factor = unit[:order] * (gap / (s * s - kappa * kappa))
        errors = factor * (unlike * s + like * kappa), factor * (like * s + unlike * kappa)
        return F.section(order), Pair(*(Matrix(ring, ring.at_most(error)) for error in errors))


def widened(tensors: Pair, errors: Pair) -> Pair:
    """Balls that hold every pair of tensors within these errors."""
    ring = tensors.first.ring
    return Pair(*(Matrix(ring, ring.widened(T.entries, E.entries)) for T, E in zip(tensors, errors, strict=True)))
