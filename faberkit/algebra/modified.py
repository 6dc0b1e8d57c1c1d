"""Cancelling the common factor: N^(1/2), M and the modified GPTs of equation (30).

These hold in any basis of polynomials of rising degree, so the FPTs may stand in for the GPTs.
"""

from typing import TypeVar

from faberkit.arithmetic import MatrixLike, Scalar
from faberkit.tensors.pair import Pair

M = TypeVar("M", bound=MatrixLike)


def n_half(N1: M, N2: M) -> M:
    """H = N^(1/2) = N⁽¹⁾ (N⁽²⁾)⁻¹."""
    return N1 @ N2.inv()


def modifier(H: M, lam: Scalar) -> M:
    """The paper's matrix M, from H = N^(1/2)."""
    X = H.conj() @ H
    return (X.I - X) @ (X.I - 4 * lam**2 * X).inv()


def modified_gpts(N1: M, N2: M, lam: Scalar) -> Pair:
    """Ñ⁽¹⁾ and Ñ⁽²⁾ of (30)."""
    H = n_half(N1, N2)
    T2 = modifier(H, lam) @ N2
    return Pair(H @ T2, T2)
