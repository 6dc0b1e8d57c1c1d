"""The derivative of Theorem 4.4's formulas in the data, which carries their errors to λ and the map.

It is taken in the orthonormal basis, where float64 is enough. There N⁽²⁾ = sI and N^(1/2) = sA, with s = ±1.
"""

from functools import cached_property

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.logs import log10
from faberkit.inverse.direct.equation import Equation
from faberkit.inverse.direct.scheme import DEFECTS, faber_basis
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
        self._known = problem.lam is not None
        if not self._known:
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

    def of_longer_map(self, found: Estimate) -> Array:
        """log10 of the deviations of `scheme.longer_map` at capacity 1. Past a_N, as if the basis stood still."""
        assert found.spread is not None
        n, gamma = found.order, complex(found.gamma).real
        W = self.equation.ar.floats(faber_basis(self.equation, found.a).entries)
        row = (W[-1] @ self._dA - W[-1] @ self._H @ self._dS) @ np.linalg.inv(W.conj())
        later = row * gamma ** (2 * np.arange(1, n + 1)) * (2 * self.t / n)
        modes = np.hstack([found.spread.modes[:, 2:], later[:, 1:]]) / gamma ** np.arange(1, 2 * n + 1)
        return log10(np.linalg.norm(modes, axis=0)) + self.unit

    def of_map(self, found: Estimate) -> Spread:
        ar, n, t, T2, dT2 = self.equation.ar, self.equation.order, self.t, self._T2, self._dT2
        W = ar.floats(faber_basis(self.equation, found.a).entries)
        d_gamma = complex(found.gamma).real / 2 * (self._dt / t + self._log_minor(dT2, 1))
        moves = np.zeros((len(dT2), n + 1), dtype=complex)
        if n > 1:
            moves[:, 0] = W[1, 1] / (2 * W[0, 0]) * (dT2[:, 0, 1] - T2[0, 1] * dT2[:, 0, 0] / T2[0, 0]) / T2[0, 0]
        moves[:, 1:] = self._dT1[..., 0] @ W.T * (t * t / np.pi * W[0, 0] / np.arange(1, n + 1))
        # The Faber polynomials move with the map; by (5), that multiplies the whole series by Ψ′.
        moves = times_derivative(ar.floats(found.a), moves)
        return Spread(np.column_stack([self._dt, d_gamma, moves]), self.unit, self._bias)

    @cached_property
    def _dT1(self) -> Array:
        """Of the first two columns of t² Ñ⁽¹⁾, over t²."""
        T2, dT2 = self._T2[:, :2], self._dT2[..., :2]
        return self._dH(T2) + self._H @ (dT2 + np.multiply.outer(2 * self._dt / self.t, T2))

    def of_defects(self, found: Estimate) -> Array:
        """log10 of the deviations of `scheme.defects`. One that the scheme solved for has no bound."""
        deviations = np.full(DEFECTS, np.inf)
        if found.order > 1 and self._known:
            deviations[0] = np.linalg.norm(self._log_f(self._dT2))
        if found.order > 2:
            deviations[1:] = np.linalg.norm(self._later_defects(found), axis=1)
        return log10(deviations) + self.unit

    def _later_defects(self, found: Estimate) -> Array:
        assert found.spread is not None
        ar, t, gamma, m = self.equation.ar, self.t, complex(found.gamma).real, np.arange(1, 4)
        W = ar.floats(faber_basis(self.equation.section(3), found.a).entries) / (gamma**m * np.sqrt(m))[:, None]
        d0, d1, _, d3 = (found.spread.modes[:, 2:6] / gamma ** np.arange(1, 5)).T
        _, a1, a2, _ = ar.floats(found.a[:4]) / gamma ** np.arange(1, 5)
        first, second, third = (self._log_minor(self._dT2, size) for size in (1, 2, 3))
        dE = W.conj() @ self._dT2[:, :3] @ W.T * (t / (2 * np.pi))
        dG = self._dT1[:, :2] @ W[1, :2] @ W[1, :2] * (t * t / np.pi)
        # The basis moves too: dF₂ = −2 da₀ F₁, and dF₃ = −3 da₀ F₂ − 3 da₁ F₁.
        return np.array(
            [
                third + 3 * (first - second),
                dE[:, 0, 2] - np.sqrt(3) * d1,
                dE[:, 1, 2] - np.sqrt(6) * d0,
                dG - 4 * a2 * d0 - 2 * d3 - 2 * a1 * d1,
            ]
        )
