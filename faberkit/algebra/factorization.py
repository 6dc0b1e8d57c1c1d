"""The matrices of an exterior map, and the FPTs and GPTs that they factorize."""

from functools import cached_property
from typing import TypeVar

from faberkit.algebra.faber import faber_matrix
from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.arithmetic import Array, Matrix, MatrixLike, Ring, Scalar
from faberkit.tensors.pair import Pair, Triple

M = TypeVar("M", bound=MatrixLike)


def resolvent(X: M, lam: Scalar, terms: int | None = None) -> M:
    """(4λ² − X)⁻¹, or the first `terms` terms of its series in 1/λ²."""
    if terms is None:
        return (4 * lam**2 * X.I - X).inv()
    series = X.I
    for _ in range(terms - 1):
        series = X.I + X @ series * (1 / (4 * lam**2))
    return series * (1 / (4 * lam**2))


def factorized_fpts(C: M, gamma_2N: M, N: M, lam: Scalar, terms: int | None = None) -> Pair:
    """Lemma 3.1. It is Lemma 4.1 without the square roots."""
    pi, B = C.ring.pi, C.I
    if 4 * lam**2 - 1 != 0:
        shrink = gamma_2N.inv()
        X = shrink @ C.conj() @ (shrink @ C)
        B = (X.I - X) @ resolvent(X, lam, terms)  # by (29): the other side cancels when λ is large
    return Pair(4 * pi * (C @ B @ N), 8 * pi * lam * (gamma_2N @ B @ N))


class Sections:
    """The leading size × size blocks of the paper's matrices. `a` holds a₀, …, a_(2·size − 1)."""

    def __init__(self, ring: Ring, a: Array, gamma: Scalar, size: int) -> None:
        self.ring, self.a, self.gamma, self.size = ring, a, gamma, size

    @cached_property
    def N(self) -> Matrix:
        """diag(1, 2, 3, …)."""
        return Matrix.diagonal(self.ring, range(1, self.size + 1))

    @cached_property
    def sqrt_N(self) -> Matrix:
        return Matrix.diagonal(self.ring, self.ring.sqrt(self.N.entries.diagonal()))

    @cached_property
    def gamma_N(self) -> Matrix:
        """diag(γ, γ², γ³, …)."""
        return Matrix.diagonal(self.ring, self.ring.powers(self.gamma, self.size + 1)[1:])

    @cached_property
    def D(self) -> Matrix:
        """γ^N N^½, the outer factor of the FPTs."""
        return self.gamma_N @ self.sqrt_N

    @cached_property
    def P(self) -> Matrix:
        return faber_matrix(self.ring, self.a, self.size)

    @cached_property
    def P_inverse(self) -> Matrix:
        return self.P.inv()

    @cached_property
    def C(self) -> Matrix:
        return Matrix(self.ring, grunsky_coefficients(self.ring, self.a, self.size, self.size))

    @cached_property
    def G(self) -> Matrix:
        """Equation (14)."""
        return self.D.inv() @ self.C @ (self.gamma_N.inv() @ self.sqrt_N)

    def fpts(self, lam: Scalar, terms: int | None = None) -> Pair:
        return factorized_fpts(self.C, self.gamma_N @ self.gamma_N, self.N, self.ring(lam), terms)

    def with_third(self, F: Pair, lam: Scalar) -> Triple:
        """The FPTs of a complex λ. The third is conj(F⁽¹⁾(conj λ)), and conj(C) passes through the inverse in that."""
        shrunk = (self.gamma_N @ self.gamma_N @ self.N).inv() @ self.C.conj() @ self.N
        return Triple(F.first, F.second, F.second @ shrunk * (1 / (2 * self.ring(lam))))

    def gpts(self, lam: Scalar, terms: int | None = None) -> Pair:
        """Theorem 4.2."""
        return self.fpts(lam, terms).in_basis(self.P_inverse)
