"""The equation t = f(t) of (64), for one finite section of the GPTs.

In the polynomials that ±N⁽²⁾ makes orthonormal, N⁽²⁾ is ±I and N⁽¹⁾ is a symmetric matrix A. The paper's M(t) is then
a function of the Hermitian matrix X = conj(A) A, and f needs only its first two pivots. That form is well
conditioned wherever the shape lies, so float64 can bracket every root; the working precision then polishes one.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Matrix, Scalar
from faberkit.errors import NoAnswer
from faberkit.tensors.pair import Pair

_WIDEST = 1e8  # roots are sought within this factor of f(1/2); an ellipse's is within its aspect ratio
_GRID = 1 / (1 + np.exp(-np.linspace(-25, 25, 2001)))  # on (0, 1), crowded towards both ends

NEGATIVE_RADIUS = "it makes γ² negative"
PAST_POLE = "it lies past the first pole, where ‖G‖ ≥ 1"
TOO_SMALL = "it lies in (−1/2, 1/2), where no conductivity does"
FAILS_LEMMA = "another root fits the (3,3) entry of Lemma 4.3 better"
NOT_NEAREST = "a smaller root fits the data as well"


@dataclass(frozen=True)
class Root:
    value: float
    defect: float | None  # the relative error of Lemma 4.3 in its (3,3) entry; order 2 has none
    rejected: str | None  # the reason, for every root but the accepted one


@dataclass(frozen=True)
class Iteration:
    history: tuple[Scalar, ...]  # λ₀, λ₁, …
    converged: bool


def orthonormal_basis(N2: Matrix) -> Matrix:
    """Lower triangular Q with conj(Q) N2 Qᵀ = ±I, for the largest leading block on which N2 is definite."""
    ar = N2.ring
    assert isinstance(ar, Arithmetic)
    S, Q = (N2 * sign_of(ar, N2[0, 0])).entries, N2.I.entries
    for n in range(len(S)):
        pivot = S[n, n]
        if n:
            overlaps = ar.dot(ar.conj(Q[:n, :n]), S[:n, n : n + 1]).T
            Q[n, :n] = -ar.dot(overlaps, Q[:n, :n])[0]
            pivot = ar.settle(pivot - ar.dot(overlaps, ar.conj(overlaps).T)[0, 0])
        if sign_of(ar, pivot) <= 0:
            return Matrix(ar, Q[:n, :n])
        Q[n] = ar.settle(Q[n] / ar.sqrt(ar.real(pivot)))
    return Matrix(ar, Q)


def sign_of(ar: Arithmetic, x: Scalar) -> int:
    """Of the real part, however small."""
    real = ar.to_mpmath(x).real
    return int(real > 0) - int(real < 0)


def _defect(M: Array, q: Array) -> Scalar:
    """Lemma 4.3 makes the pivots of the modified N⁽²⁾ proportional to nγ^(2n). They are those of M, over q²."""
    second = M[0, 0] * M[1, 1] - M[0, 1] * M[1, 0]
    third = sum(M[0, j] * (M[1, k] * M[2, l] - M[1, l] * M[2, k]) for j, k, l in ((0, 1, 2), (1, 2, 0), (2, 0, 1)))
    return 4 * third * (M[0, 0] / second) ** 3 * (q[1] ** 2 / (q[0] * q[2])) ** 2 / 3 - 1


class Equation:
    """λ = f(λ) for a pair of tensors of order 2 or more, in any basis of monic polynomials: GPTs or FPTs."""

    def __init__(self, sign: int, Q: Matrix, A: Matrix) -> None:
        assert isinstance(Q.ring, Arithmetic)
        self.ar, self.sign, self.Q, self.A = Q.ring, sign, Q, A

    @classmethod
    def of(cls, pair: Pair, Q: Matrix | None = None) -> "Equation":
        """`Q` is the pair's orthonormal basis, if it is known already."""
        Q = orthonormal_basis(pair.second) if Q is None else Q
        if len(Q) < len(pair.second):
            raise NoAnswer(f"N2 is not definite at order {len(Q) + 1}, as that of any inclusion is")
        return cls(sign_of(pair.second.ring, pair.second[0, 0]), Q, Q @ pair.first @ Q.T)

    def section(self, order: int) -> "Equation":
        return Equation(self.sign, self.Q.section(order), self.A.section(order))

    @property
    def order(self) -> int:
        return len(self.A)

    @cached_property
    def Q_inverse(self) -> Matrix:
        return self.Q.inv()

    @cached_property
    def X(self) -> Matrix:
        return self.A.conj() @ self.A

    @cached_property
    def start(self) -> Scalar:
        """λ₀ = f(1/2), the paper's first guess."""
        return self.ar.real(self.ar.pi * self.sign * self.Q[0, 0] ** 4 / self.Q[1, 1] ** 2)

    def modifier(self, t: Scalar, columns: int | None = None) -> Array:
        """The first columns of M(t), in the orthonormal basis."""
        I, X = self.X.I, self.X
        try:
            return self.ar.solve((I - X * (4 * t * t)).entries, (I - X)[:, :columns])
        except ZeroDivisionError:
            raise NoAnswer("f has a pole at the λ that was tried") from None

    def f(self, t: Scalar) -> Scalar:
        M = self.modifier(self.ar(t), 2)
        return self.ar.settle(self.ar.real(self.start * (M[0, 0] * M[1, 1] - M[0, 1] * M[1, 0]) / M[0, 0] ** 3))

    @cached_property
    def _spectrum(self) -> tuple[Array, Array]:
        """The eigenvalues of X, falling, and the first three rows of its eigenvectors."""
        x, V = np.linalg.eigh(np.nan_to_num(self.ar.floats(self.X.entries)))
        return np.maximum(x[::-1], 0), V[:3, ::-1]

    @property
    def pole(self) -> float:
        """The least t > 0 at which M(t) is singular. No inclusion with these GPTs has a larger |λ|."""
        largest = self._spectrum[0][0]
        return 1 / (2 * math.sqrt(largest)) if largest else math.inf

    @cached_property
    def _projectors(self) -> Array:
        """The leading block of the projector on each eigenvector of X, as a row."""
        V = self._spectrum[1]
        return np.ascontiguousarray((V.T[:, :, None] * V.T.conj()[:, None, :]).reshape(self.order, -1))

    def _block(self, t: Array) -> Array:
        """The leading block of M, for each t, in float64."""
        x, V = self._spectrum
        values = (1 - x) / (1 - 4 * np.multiply.outer(t * t, x))
        return (values @ self._projectors.view(float)).view(complex).reshape(*np.shape(t), len(V), len(V))

    def _gap(self, t: Array, sign: Any) -> Array:
        """(f(t) − sign·t) M₁₁³, which is continuous between the poles."""
        M = self._block(t)
        first, second = M[..., 0, 0].real, M[..., 1, 1].real
        return complex(self.start).real * (first * second - abs(M[..., 0, 1]) ** 2) - sign * t * first * first * first

    def _crossings(self, low: float, high: float) -> Iterator[float]:
        """The roots of either sign whose moduli lie between two poles."""
        from scipy.optimize import brentq

        grid, signs = low * (high / low) ** _GRID, np.array([[1], [-1]])
        with np.errstate(all="ignore"):
            gaps = self._gap(grid, signs)
            changes = ((gaps[:, :-1] > 0) != (gaps[:, 1:] > 0)) & np.isfinite(gaps[:, :-1] * gaps[:, 1:])
        for j, k in np.argwhere(changes):
            (a, b), sign = grid[k : k + 2], int(signs[j, 0])
            with np.errstate(all="ignore"):
                if np.sign(self._gap(a, sign)) == np.sign(self._gap(b, sign)):  # a grid point is the root, to rounding
                    root = float(a if abs(gaps[j, k]) < abs(gaps[j, k + 1]) else b)
                else:
                    try:
                        root = brentq(self._gap, a, b, args=(sign,), xtol=1e-300, disp=False)
                    except ValueError:  # it met no number: the change of sign is a pole's
                        continue
            yield sign * root

    def defect(self, t: Scalar) -> Scalar:
        """The relative error of Lemma 4.3 in its (3,3) entry. It needs order 3."""
        return self.ar.settle(self.ar.real(_defect(self.modifier(self.ar(t), 3), self.Q.entries.diagonal())))

    def _defect(self, t: float) -> float | None:
        if self.order < 3:
            return None
        with np.errstate(all="ignore"):
            defect = _defect(self._block(np.array(t)), self.ar.floats(self.Q.entries.diagonal()[:3] / self.Q[0, 0]))
        return float(np.nan_to_num(defect.real, nan=math.inf))

    def _fault(self, t: float) -> str | None:
        if t * self.sign * self._block(np.array(t))[0, 0].real <= 0:
            return NEGATIVE_RADIUS
        return PAST_POLE if abs(t) >= self.pole else None

    def roots(self, past_pole: bool = True) -> list[Root]:
        """The real roots at which f(t) − t changes sign, by rising modulus. One at most is accepted."""
        size = abs(complex(self.start))
        if not 1e-120 < size < 1e120:
            return []
        x = self._spectrum[0]
        least = max(1e-14 * x[0], (2 * size * _WIDEST) ** -2)  # float64 cannot place the poles of smaller ones
        ends = [size / _WIDEST, *1 / (2 * np.sqrt([*x[x > least], least]))][: None if past_pole else 2]
        spans = [(low * (1 + 1e-13), high * (1 - 1e-13)) for low, high in pairwise(ends) if high > low * (1 + 1e-9)]
        values = sorted((t for span in spans for t in self._crossings(*span)), key=abs)
        found = [Root(t, self._defect(t), self._fault(t)) for t in values]
        sound = [root for root in found if not root.rejected]
        if not sound:
            return found
        # Truncation moves every defect a little, so only a clearly better fit overrules the smallest root.
        best = min(sound, key=lambda root: abs(root.defect or 0) * (1 if root is sound[0] else 10))

        def verdict(root: Root) -> str | None:
            if root.rejected:
                return root.rejected
            if root is best:
                return TOO_SMALL if abs(root.value) < 0.5 - 1e-9 else None
            return FAILS_LEMMA if abs(root.defect or 0) > 2 * abs(best.defect or 0) else NOT_NEAREST

        return [Root(root.value, root.defect, verdict(root)) for root in found]

    def polish(self, guess: float) -> Scalar:
        """The root that `guess` brackets to float64's precision, to the working precision: the secant method."""
        ar = self.ar
        before, t = ar(guess * (1 + 1e-11)), ar(guess)
        gap_before, step_before = self.f(before) - before, math.inf
        while True:
            gap = ar.settle(self.f(t) - t)
            if not ar.nonzero(np.array([ar.settle(gap - gap_before)])).any():
                return t
            step = ar.settle(gap * (t - before) / (gap - gap_before))
            size = float(ar.log10_abs(step / t))
            if not size < step_before:  # rounding has taken over
                return t
            before, gap_before, t = t, gap, ar.settle(t - step)
            if size + min(step_before, 0) < -ar.digits:
                return t
            step_before = size

    def iterate(self, tolerance: float = 1e-10, most: int = 500) -> Iteration:
        """Step 1 of Section 6.1, as printed."""
        history = [self.start]
        while len(history) <= most:
            try:
                history.append(self.f(history[-1]))
            except NoAnswer:
                break
            change = self.ar.log10_abs((history[-1] - history[-2]) / history[-2])
            if not math.log10(tolerance) <= change < math.inf:
                return Iteration(tuple(history), bool(change < 0))
        return Iteration(tuple(history), False)
