"""The derivative of Theorem 4.4's formulas in the data, which carries their errors to λ and the map.

It is taken in the orthonormal basis, where float64 is enough. There N⁽²⁾ = sI and N^(1/2) = sA, with s = ±1.
"""

import numpy as np

from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import Array, Scalar
from faberkit.inverse.equation import Equation
from faberkit.inverse.noise import log10
from faberkit.inverse.problem import Spread


def times_derivative(a: Array, series: Array) -> Array:
    """Ψ′(w) Σ series[k] w^−k, cut to the same length, for each row of `series`."""
    k = np.arange(series.shape[-1])
    derivative = np.concatenate([[1, 0], -np.arange(1, len(a)) * a[1:], np.zeros(len(k))])
    return series @ np.triu(derivative[abs(k[:, None] - k)])


class Derivative:
    """Of the modified GPTs' first two columns, along each mode and along t."""

    def __init__(self, equation: Equation, t: float, modes: Array, unit: float, known: bool) -> None:
        self.equation, self.t, self.unit = equation, t, unit
        n, s = equation.order, equation.sign
        dA, dS = modes[:, 0, :n, :n], modes[:, 1, :n, :n]
        H, I = s * equation.ar.floats(equation.A.entries), np.eye(n)
        X = H.conj() @ H
        R = np.linalg.inv(I - 4 * t * t * X)
        M = (I - X) @ R

        def dH(V: Array) -> Array:
            return s * (dA @ V - H @ (dS @ V))

        step = dH(R[:, :2])
        dX = dH((H @ R[:, :2]).conj()).conj() + H.conj() @ step
        self.T2 = s * M[:, :2]
        dT2 = s * (4 * t * t - 1) * (R @ dX) + M @ dS[..., :2]
        self.dt, self.bias = np.zeros(len(modes)), -np.inf
        if not known:
            along_t = s * 8 * t * (M @ X @ R)[:, :2]
            gain = t / (1 - t * self._log_f(along_t))
            self.dt = gain * self._log_f(dT2)
            dT2 = dT2 + along_t * self.dt[:, None, None]
            # The square of the noise adds to X, however the noise falls.
            squares = (4 * t * t - 1) * np.einsum("kmj,kmj->j", step.conj(), R.conj() @ step).real
            self.bias = log10(gain * abs(squares / M.diagonal()[:2]) @ [2, 1]) + 2 * unit
        self.dT2 = dT2
        self.T1, self.dT1 = H @ self.T2[:, 0], dH(self.T2[:, :1])[..., 0] + dT2[..., 0] @ H.T

    def _log_f(self, dT2: Array) -> Array:
        T2 = self.T2[:2]
        return (np.trace(np.linalg.inv(T2) @ dT2[..., :2, :], axis1=-2, axis2=-1) - 3 * dT2[..., 0, 0] / T2[0, 0]).real

    def of_lambda(self) -> Spread:
        return Spread(self.dt[:, None], self.unit, self.bias)

    def of_map(self, gamma: Scalar, a: Array) -> Spread:
        equation, t, T2, dT2 = self.equation, self.t, self.T2, self.dT2
        ar, n = equation.ar, equation.order
        W = ar.floats((faber_matrix(ar, a, n) @ equation.Q.inv()).entries)  # F_m in the orthonormal polynomials
        d_gamma = float(complex(gamma).real) / 2 * (self.dt / t + (dT2[:, 0, 0] / T2[0, 0]).real)
        moves = np.zeros((len(dT2), n + 1), dtype=complex)
        if n > 1:
            moves[:, 0] = W[1, 1] / (2 * W[0, 0]) * (dT2[:, 0, 1] - T2[0, 1] * dT2[:, 0, 0] / T2[0, 0]) / T2[0, 0]
        moments = (self.dT1 + np.outer(2 * self.dt / t, self.T1)) @ W.T
        moves[:, 1:] = moments * (t * t / np.pi * W[0, 0] / np.arange(1, n + 1))
        # The Faber polynomials move with the map; by (5), that multiplies the whole series by Ψ′.
        return Spread(np.column_stack([self.dt, d_gamma, times_derivative(ar.floats(a), moves)]), self.unit, self.bias)
