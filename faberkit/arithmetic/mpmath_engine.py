"""mpmath alone: slow, and a cross-check on the fast engine, with which it shares no arithmetic."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath
import numpy as np

from faberkit.arithmetic.base import Arithmetic, Array, Scalar, each
from faberkit.arithmetic.numbers import ComplexFraction, log10_abs
from faberkit.arithmetic.tables import ArrayTable, Table, real_if_possible


@lru_cache(maxsize=64)
def _context(digits: int) -> Any:
    """A private context, so that `mpmath.mp` is neither read nor changed. Its precision never changes."""
    context = mpmath.MPContext()
    context.dps = digits
    return context


_thread = threading.local()


def _scratch_context() -> Any:
    if not hasattr(_thread, "context"):
        _thread.context = mpmath.MPContext()
    return _thread.context


def _lu_solver(mp: Any, A: Array) -> Callable[[Array], Array]:
    """Crout's LU with scaled pivoting. mpmath's own calls a badly scaled matrix singular."""
    n = len(A)
    rows = [(i, list(A[i]), max(map(abs, A[i])), list[Any]()) for i in range(n)]
    U: list[list[Any]] = [[] for _ in range(n)]  # by columns
    for k in range(n):
        for _, a, _, L in rows[k:]:
            a[k] -= mp.fdot(L, U[k])
        best = max(range(k, n), key=lambda i: abs(rows[i][1][k]) / (rows[i][2] or 1))
        rows[k], rows[best] = rows[best], rows[k]
        _, pivot_row, _, pivot_L = rows[k]
        if not pivot_row[k]:
            raise ZeroDivisionError("the matrix is singular")
        for j in range(k + 1, n):
            pivot_row[j] -= mp.fdot(pivot_L, U[j])
            U[j].append(pivot_row[j])
        for _, a, _, L in rows[k + 1 :]:
            L.append(a[k] / pivot_row[k])

    def solve(B: Array) -> Array:
        X = np.empty(B.shape, dtype=object)
        for j in range(B.shape[1]):
            x: list[Any] = []
            for i, _, _, L in rows:
                x.append(B[i, j] - mp.fdot(L, x))
            for k in reversed(range(n)):
                a = rows[k][1]
                x[k] = (x[k] - mp.fdot(a[k + 1 :], x[k + 1 :])) / a[k]
            X[:, j] = x
        return X

    return solve


class MpmathTable(ArrayTable):
    ar: "Mpmath"

    def floats(self) -> Array:
        return real_if_possible(self.ar.floats(self.entries))

    def narrowed(self, x: Any) -> Any:
        return each(lambda value: value if value.imag else value.real, x)

    def apply(self, X: Array) -> Array:
        return self.ar.dot(self.entries, X)

    def factor(self, A: Array) -> Callable[[Array], Array]:
        return _lu_solver(self.ar.mp, A)


class Mpmath(Arithmetic):
    engine = "mpmath"
    most_nodes = 600

    def __init__(self, digits: int) -> None:
        self.digits, self.mp = digits, _context(digits)

    def __call__(self, value: Any) -> Scalar:
        if isinstance(value, Fraction):
            return self.mp.mpf(value.numerator) / value.denominator
        if isinstance(value, ComplexFraction):
            return self.mp.mpc(self(value.real), self(value.imag))
        return self.mp.convert(value)

    def raised(self, digits: int) -> AbstractContextManager[Arithmetic]:
        return nullcontext(Mpmath(self.digits + digits))

    @property
    def pi(self) -> Scalar:
        return +self.mp.pi

    def function(self, name: str, x: Any) -> Any:
        # Some of mpmath's functions raise their context's precision for a while: never a shared one's.
        scratch = _scratch_context()
        scratch.prec = self.mp.prec
        function = getattr(scratch, name)
        return each(lambda value: self.mp.convert(function(value)), x)

    def conj(self, x: Any) -> Any:
        return each(self.mp.conj, x)

    def real(self, x: Any) -> Any:
        return each(self.mp.re, x)

    def imag(self, x: Any) -> Any:
        return each(self.mp.im, x)

    def log10_abs(self, x: Any) -> Any:
        return np.asarray(each(log10_abs, x), dtype=float)[()]

    def to_mpmath(self, x: Scalar) -> Any:
        x = self(x)
        return mpmath.mp.make_mpc((x.real._mpf_, x.imag._mpf_))

    def dot(self, A: Array, B: Array) -> Array:
        product = self.zeros(len(A), B.shape[1])
        columns = B.T.tolist()
        for i, row in enumerate(A.tolist()):
            product[i] = [self.mp.fdot(row, column) for column in columns]
        return product

    def solve(self, A: Array, B: Array) -> Array:
        return _lu_solver(self.mp, A)(B)

    def dft(self, x: Array) -> Array:
        n = len(x)
        roots = self.exp(self.array(range(n)) * (-2 * self.i * self.pi / n))
        return self.array(self.mp.fdot(x, roots[np.arange(n) * k % n]) for k in range(n))

    def table(self, entries: Array) -> Table:
        return MpmathTable(self, each(lambda value: value if value.imag else value.real, self.array(entries)))

    def cauchy(self, z: Array, v: Array, sources: Array | None = None, gap: float = 1) -> Table:
        differences = z[:, None] - (z if sources is None else sources)
        if sources is None:
            np.fill_diagonal(differences, self.mp.inf)
        dx, dy = self.real(differences), self.imag(differences)
        entries = (dx * self.imag(v)[:, None] - dy * self.real(v)[:, None]) / (dx * dx + dy * dy)
        if sources is None:
            np.fill_diagonal(entries, self(0))
        return MpmathTable(self, entries)
