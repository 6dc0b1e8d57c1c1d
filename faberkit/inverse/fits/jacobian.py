"""The derivative of the factorization in λ, γ and the map's coefficients, in float64 and at capacity 1."""

import numpy as np

from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE, Array
from faberkit.inverse.uncertainty.sensitivity import times_derivative


def _grunsky_derivatives(unit: Array, size: int) -> Array:
    """∂G/∂a_k for each k.

    With S = Σ a_(i+j−1) u^i v^j over i, j ≥ 1, the series of −log(1 − S) has the coefficients g_mn/√(mn).
    So a_k moves them by 1/(1 − S) times the k-th antidiagonal.
    """
    k, points = np.arange(size + 1), 4 * size
    damping = 10.0 ** (-8 * np.add.outer(k, k) / points)  # balances aliasing against rounding
    S = np.append(unit, np.zeros(2 * size))[np.add.outer(k, k) - 1] * np.outer(k > 0, k > 0)
    inverse = np.fft.ifft2(1 / (1 - np.fft.fft2(S * damping, (points, points))))[:size, :size] / damping[:-1, :-1]
    derivatives = np.zeros((len(unit), size, size), dtype=complex)
    for j in range(1, len(unit)):
        derivatives[j, 1:] = derivatives[j - 1, :-1]
        derivatives[j, :, j - 1 :] += inverse[:, : max(size - j + 1, 0)]
    return derivatives * np.sqrt(np.outer(k[1:], k[1:]))


def _faber_derivatives(unit: Array, order: int) -> Array:
    """(∂P/∂a_k) P⁻¹ for each k. By (5), its (m, n) entry is −m times the coefficient of w^(k+n+1−m) in 1/Ψ′."""
    m = np.arange(1, order + 1)
    series = np.linalg.inv(times_derivative(unit, np.eye(order)))[0]
    power = np.subtract.outer(m, m) - 1 - np.arange(len(unit))[:, None, None]
    return np.where(power >= 0, -m[:, None] * series[power.clip(0)], 0)


def jacobian(lam: float, unit: Array, order: int, size: int) -> Array:
    """How the GPTs move, seen in the Faber basis as it stands, as [k, tensor, m, n].

    k runs over log λ, γ, the real parts of a₀, a₁, …, and then their imaginary parts.
    """
    G = Sections(DOUBLE, np.append(unit, np.zeros(2 * size)), DOUBLE(1), size).G.entries
    n, I = np.arange(1, size + 1), np.eye(size)
    R = np.linalg.inv(4 * lam**2 * I - G.conj() @ G)
    B = ((I - G.conj() @ G) @ R)[:, :order]

    def tensors(GB: Array, B: Array) -> Array:
        """Lemma 4.1."""
        D = np.sqrt(n[:order])
        return 4 * np.pi * np.stack([GB[..., :order, :], 2 * lam * B[..., :order, :]], -3) * np.outer(D, D)

    F, dG = tensors(G @ B, B), _grunsky_derivatives(unit, size)
    E = _faber_derivatives(unit, order)
    dG = np.concatenate([[-np.add.outer(n, n) * G], dG, 1j * dG])
    E = np.concatenate([[-np.diag(n[:order])], E, 1j * E])
    columns = R[:, :order]
    dB = (1 - 4 * lam**2) * (R @ (dG.conj() @ (G @ columns) + G.conj() @ (dG @ columns)))
    moves = tensors(dG @ B + G @ dB, dB) - np.stack([E, E.conj()], 1) @ F - F @ E[:, None].swapaxes(-1, -2)
    along_lam = -8 * lam**2 * R @ B
    return np.concatenate([[tensors(G @ along_lam, along_lam + B)], moves])
