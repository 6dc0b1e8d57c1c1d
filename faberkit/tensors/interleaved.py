"""The 2N×2N matrix M of SIES, whose rows and columns take Re z^m and Im z^m in turn. A row belongs to the source.

A complex matrix is held as its real and its imaginary part, so that fractions stay exact.
"""

from typing import TypeAlias

import numpy as np

from faberkit.arithmetic import Array

Parts: TypeAlias = tuple[Array, Array]


def from_interleaved(M: Array) -> tuple[Parts, Parts]:
    """N⁽¹⁾ = CC − SS + i(CS + SC) and N⁽²⁾ = CC + SS + i(CS − SC), from a real M, or a stack of them."""
    CC, CS, SC, SS = M[..., 0::2, 0::2], M[..., 0::2, 1::2], M[..., 1::2, 0::2], M[..., 1::2, 1::2]
    return (CC - SS, CS + SC), (CC + SS, CS - SC)


def to_interleaved(N1: Parts, N2: Parts) -> Array:
    """The real M that has these tensors."""
    M = np.empty((2 * len(N1[0]),) * 2, dtype=N1[0].dtype)
    M[0::2, 0::2], M[0::2, 1::2] = N2[0] + N1[0], N1[1] + N2[1]
    M[1::2, 0::2], M[1::2, 1::2] = N1[1] - N2[1], N2[0] - N1[0]
    return M / 2


def complex_interleaved(N1: Array, N2: Array, N3: Array) -> Array:
    """The M of a complex λ, from complex128 tensors. N⁽³⁾ = CC − SS − i(CS + SC), and M is symmetric."""
    M = np.empty((2 * len(N1),) * 2, dtype=complex)
    M[0::2, 0::2], M[0::2, 1::2] = N2 + N2.T + (N1 + N3), (N1 - N3 + (N2 - N2.T)) / 1j
    M[1::2, 0::2], M[1::2, 1::2] = M[0::2, 1::2].T, N2 + N2.T - (N1 + N3)
    return M / 4


def from_complex_interleaved(M: Array) -> Array:
    """N⁽¹⁾, N⁽²⁾ and N⁽³⁾, from a complex128 M."""
    (x, y), (u, v) = from_interleaved(M)
    return np.stack([x + 1j * y, u + 1j * v, x - 1j * y])
