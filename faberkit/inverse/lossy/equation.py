"""The equation t = f(t) of (64) for a complex λ, and its roots.

With H = N⁽¹⁾ (N⁽²⁾)⁻¹, the paper's conj(H) becomes N⁽³⁾ (N⁽²⁾ᵀ)⁻¹. All else stands, and f is then a rational function
of the complex t. It has many roots. At the true one γ² is positive, and the modified tensor is the identity in the
Faber basis, as Lemma 4.3 says: so the data themselves tell which it is.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix, Scalar
from faberkit.errors import NoAnswer
from faberkit.inverse.direct.formulas import constraint, map_coefficients
from faberkit.tensors.pair import Pair, Triple

_STEPS = 60  # of the secant method
_SAME = 1e-6  # roots this near, relative to their size, are one
# The starts of the search: λ of a passive or an active medium, from a loss-free metal to a weak contrast.
_STARTS = np.outer(np.geomspace(0.01, 1, 14), np.exp(2j * np.pi * (np.arange(12) + 0.1) / 12)).ravel()
_TRIED = 8  # roots, of those whose γ² is nearest to positive


@dataclass(frozen=True)
class Solution:
    """What one order gives. `misfit` is the modified N⁽²⁾, in the Faber basis and normalised, less the identity."""

    ar: Arithmetic
    lam: Scalar
    gamma_squared: Scalar
    a: Array
    slope: float  # |1 − f′(λ)|; or 1, for a λ that was given
    modified: Matrix

    @property
    def order(self) -> int:
        return len(self.modified)

    @cached_property
    def gamma(self) -> Scalar:
        return self.ar.sqrt(self.ar.abs(self.gamma_squared))

    @property
    def values(self) -> Array:
        return np.array([self.lam, self.gamma, *self.a], dtype=self.a.dtype)

    @cached_property
    def defects(self) -> Array:
        """log10 of how far each entry of the modified N⁽²⁾ is from Lemma 4.3, at capacity 1."""
        ar, n = self.ar, self.order
        units = ar.powers(self.gamma, n + 1)[1:] * ar.sqrt(ar.array(range(1, n + 1)))
        W = ar.settle(faber_matrix(ar, self.a, n).entries / units[:, None])
        E = ar.dot(ar.dot(ar.conj(W), self.modified.entries), W.T) * (self.lam / (2 * ar.pi))
        return ar.log10_abs(E - ar.array(np.eye(n)))

    @property
    def defect(self) -> float:
        """The worst of the leading 3×3 block, of which the equation has used only three real numbers."""
        return max(float(self.defects[:3, :3].max()), -self.ar.digits)


class Equation:
    """At the order of the tensors."""

    def __init__(self, N: Triple) -> None:
        ar = self.ar = N.first.ring
        self.N2, self.identity = N.second.entries, ar.array(np.eye(len(N.second)))
        try:
            self.H = ar.solve(self.N2.T, N.first.entries).T
            self.Y = ar.dot(ar.solve(self.N2, N.third.entries).T, self.H)
        except ZeroDivisionError:
            raise NoAnswer("N2 is singular, and that of a lossy inclusion never is") from None

    def _modified(self, t: Scalar, columns: int) -> Array:
        """The first columns of Ñ⁽²⁾ = (I − Y)(I − 4t²Y)⁻¹ N⁽²⁾."""
        ar = self.ar
        X = ar.solve(ar.settle(self.identity - self.Y * (4 * t * t)), self.N2[:, :columns])
        return ar.settle(X - ar.dot(self.Y, X))

    def _gap(self, t: Scalar) -> Scalar:
        return self.ar.settle(t - constraint(Matrix(self.ar, self._modified(t, 2))))

    def at(self, lam: Scalar, slope: float = 1) -> Solution:
        ar, T2 = self.ar, Matrix(self.ar, self._modified(lam, len(self.N2)))
        gamma_squared, a = map_coefficients(Pair(Matrix(ar, ar.dot(self.H, T2.entries[:, :1])), T2), lam)
        return Solution(ar, lam, ar.settle(gamma_squared), ar.settle(a), slope, T2)

    def root_near(self, start: Scalar, digits: float) -> Solution | None:
        """By the secant method, until a step is below 10^−digits of λ."""
        ar, slope = self.ar, 1.0
        last, t = ar.settle(start * ar(1 + 1e-7)), start
        try:
            last_gap = self._gap(last)
            for _ in range(_STEPS):
                gap = self._gap(t)
                step = ar.settle(gap * (t - last) / (gap - last_gap))
                if ar.log10_abs((t - last) / t) > -ar.digits / 2:  # or rounding spoils the quotient
                    slope = abs(complex((gap - last_gap) / (t - last)))
                size = ar.log10_abs(step / t)
                if size == math.inf:
                    return None
                last, last_gap, t = t, gap, ar.settle(t - step)
                if size < -digits:
                    return self.at(t, slope)
        except (ZeroDivisionError, NoAnswer):
            pass
        return None

    def candidates(self) -> list[complex]:
        """Rough roots, from many starts at once. In the eigenvectors of Y, the leading block is a sum of poles."""
        floats = self.ar.floats
        try:
            y, V = np.linalg.eig(floats(self.Y))
            terms = V[:2].T[:, :, None] * np.linalg.solve(V, floats(self.N2[:, :2]))[:, None, :]
        except np.linalg.LinAlgError:
            return []
        terms = terms.reshape(-1, 4) * (1 - y[:, None])

        def leading(t: Array) -> Matrix:
            return Matrix(DOUBLE, ((1 / (1 - 4 * np.outer(t * t, y))) @ terms).T.reshape(2, 2, -1))

        # Beyond the grid lie f(0), which is near a large λ, and the roots that hide beside the poles.
        poles = 1 / (2 * np.sqrt(y[np.argsort(-np.abs(y))[:3]]))
        t = np.concatenate([constraint(leading(np.zeros(1))), _STARTS, np.outer(poles, [0.9, -0.9, 0.6, -0.6]).ravel()])
        for _ in range(_STEPS):
            gap, moved = (s - constraint(leading(s)) for s in (t, t * (1 + 1e-7)))
            step = 1e-7 * gap / (moved - gap)
            t = t * (1 - step / np.maximum(1, 2 * np.abs(step)))
        t = t[np.abs(step) < _SAME / 10]
        found: list[complex] = []
        for root in t[np.argsort(np.abs(np.angle(t * leading(t)[0, 0])))]:
            if all(abs(root / other - 1) > _SAME for other in found):
                found.append(complex(root))
        return found[:_TRIED]
