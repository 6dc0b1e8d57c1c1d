"""The derivative of Theorem 4.4's formulas in the data, which carries their errors to λ and the map.

It is taken in the orthonormal basis, where float64 is enough. There N⁽²⁾ = sI and N^(1/2) = sA, with s = ±1.
"""

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.logs import log10
from faberkit.inverse.direct.equation import Equation
from faberkit.inverse.direct.scheme import faber_basis
from faberkit.inverse.problem import Estimate, Problem, Spread


def times_derivative(a: Array, series: Array) -> Array:
    """Ψ′(w) Σ series[k] w^−k, cut to the same length, for each row of `series`."""
    k = np.arange(series.shape[-1])
    derivative = np.concatenate([[1, 0], -np.arange(1, len(a)) * a[1:], np.zeros(len(k))])
    return series @ np.triu(derivative[abs(k[:, None] - k)])


class Derivative:
    """Of the first three columns of the modified GPTs at λ = t, along each mode of a problem's noise."""

    def __init__(self, problem: Problem, equation: Equation, t: float) -> None:
        self.equation, self.t, (modes, self.unit) = equation, t, problem.orthonormal_modes
        n, s = equation.order, equation.sign
        self._dA, self._dS = modes[:, 0, :n, :n], modes[:, 1, :n, :n]
        self._H = H = s * equation.ar.floats(equation.A.entries)
        X, I = H.conj() @ H, np.eye(n)
        R = np.linalg.inv(I - 4 * t * t * X)
        M = (I - X) @ R
        step = self._dH(R[:, :3])
        dX = self._dH((H @ R[:, :3]).conj()).conj() + H.conj() @ step
        self._T2 = s * M[:, :3]
        self._dT2 = s * (4 * t * t - 1) * (R @ dX) + M @ self._dS[..., :3]
        self._dt, self._bias = np.zeros(len(modes)), -np.inf
        if problem.lam is None:
            along_t = s * 8 * t * (M @ X @ R)[:, :3]
            gain = t / (1 - t * self._log_f(along_t))
            self._dt = gain * self._log_f(self._dT2)
            self._dT2 += along_t * self._dt[:, None, None]
            # The square of the noise adds to X, however the noise falls.
            squares = np.einsum("kmj,kmj->j", step.conj(), R.conj() @ step).real * (4 * t * t - 1)
            self._bias = log10(gain) + log10(abs(squares[:2] / M.diagonal()[:2]) @ [2, 1]) + 2 * self.unit

    def _dH(self, V: Array) -> Array:
        return self.equation.sign * (self._dA @ V - self._H @ (self._dS @ V))

    def _log_minor(self, dT2: Array, size: int) -> Array:
        return np.einsum("mn,...nm", np.linalg.inv(self._T2[:size, :size]), dT2[..., :size, :size]).real

    def _log_f(self, dT2: Array) -> Array:
        return self._log_minor(dT2, 2) - 3 * self._log_minor(dT2, 1)

    def of_lambda(self) -> Spread:
        return Spread(self._dt[:, None], self.unit, self._bias)

    def of_f(self) -> float:
        """log10 of the relative deviation of f(t)."""
        return float(log10(np.linalg.norm(self._log_f(self._dT2))) + self.unit)

    def of_defect(self) -> float:
        """log10 of the deviation of `Equation.defect`."""
        first, second, third = (self._log_minor(self._dT2, size) for size in (1, 2, 3))
        return float(log10(np.linalg.norm(third + 3 * (first - second))) + self.unit)

    def of_last_row(self, W: Array) -> Array:
        """log10 of the deviations in the last row of N^(1/2), in the basis W, if that basis stood still."""
        row = (W[-1] @ self._dA - W[-1] @ self._H @ self._dS) @ np.linalg.inv(W.conj())
        return log10(np.linalg.norm(row, axis=0)) + self.unit

    def of_map(self, found: Estimate) -> Spread:
        ar, n, t, T2, dT2 = self.equation.ar, self.equation.order, self.t, self._T2, self._dT2
        W = ar.floats(faber_basis(self.equation, found.a).entries)
        d_gamma = complex(found.gamma).real / 2 * (self._dt / t + self._log_minor(dT2, 1))
        moves = np.zeros((len(dT2), n + 1), dtype=complex)
        if n > 1:
            moves[:, 0] = W[1, 1] / (2 * W[0, 0]) * (dT2[:, 0, 1] - T2[0, 1] * dT2[:, 0, 0] / T2[0, 0]) / T2[0, 0]
        dT1 = self._dH(T2[:, :1])[..., 0] + (dT2[..., 0] + np.outer(2 * self._dt / t, T2[:, 0])) @ self._H.T
        moves[:, 1:] = dT1 @ W.T * (t * t / np.pi * W[0, 0] / np.arange(1, n + 1))
        # The Faber polynomials move with the map; by (5), that multiplies the whole series by Ψ′.
        moves = times_derivative(ar.floats(found.a), moves)
        return Spread(np.column_stack([self._dt, d_gamma, moves]), self.unit, self._bias)
