"""Operator norms in balls: of a matrix, and of the semi-infinite G and its resolvent. See docs/bounds.md."""

from fractions import Fraction
from typing import Any

import numpy as np

from faberkit.algebra.factorization import resolvent
from faberkit.algebra.tails import Strip
from faberkit.arithmetic import Matrix, Scalar


def norm(A: Matrix) -> Scalar:
    """A real ball that holds the largest singular value. Floating point only proposes the singular vectors."""
    ring: Any = A.ring
    guide = np.linalg.svd(np.array([[complex(x) for x in row] for row in A.entries]))[2].conj().T
    V = Matrix(ring, ring.array(guide))
    AV = A @ V
    low = ring.sqrt(sum(ring.at_least(AV[:, 0]) ** 2)) / ring.column_norms(V[:, :1])[0]
    # No eigenvalue of A*A exceeds the largest row sum of a similar matrix.
    sums = ring.at_most((V.inv() @ A.conj().T @ AV).entries).sum(axis=1)
    return ring.hull(low, ring.largest(ring.sqrt(sums)))


def section_and_tail(strip: Strip) -> tuple[Matrix, Scalar]:
    """The section of G, and a bound on its distance from G."""
    ring = strip.ring
    return Matrix(ring, strip.G[: strip.size]), ring.sqrt(ring(2)) * ring(strip.r) ** (strip.size + 2)


def grunsky_norm(strip: Strip) -> Scalar:
    """‖G‖, which is no less than the norm of a section."""
    G, tail = section_and_tail(strip)
    least = norm(G)
    return strip.ring.hull(least, least + tail)


def resolvent_norm(strip: Strip, lam: Fraction) -> Scalar:
    """‖(4λ² − conj(G) G)⁻¹‖, by the resolvent identity."""
    ring, (G, tail), kappa = strip.ring, section_and_tail(strip), strip.r**2
    if 2 * abs(lam) <= kappa:
        raise ValueError("the resolvent is bounded only for 2|λ| > ‖G‖")
    change = tail * ring(2 * kappa) / (4 * ring(lam) ** 2 - ring(kappa**2)) ** 2
    return ring.real(ring.widened(norm(resolvent(G.conj() @ G, ring(lam))), change))
