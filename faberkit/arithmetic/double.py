"""float64, for pilot runs and for the long sections of shapes that converge slowly."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import mpmath
import numpy as np

from faberkit import limits
from faberkit.arithmetic.base import Arithmetic, Array, Scalar
from faberkit.arithmetic.mpmath_engine import Mpmath
from faberkit.arithmetic.tables import ArrayTable, Powers, Table, real_if_possible

_ROWS = 32  # of a table at a time, to stay in the cache


def lu_solver(A: Array) -> Callable[[Array], Array]:
    """Factor a float64 matrix once, and solve with it many times. Overwrites A."""
    from scipy.linalg import lu_factor, lu_solve

    factors = lu_factor(A.T, overwrite_a=True, check_finite=False)  # LAPACK's order: no copy
    return lambda B: lu_solve(factors, B, trans=1, check_finite=False)


def _by_parts(operation: Callable[[Array], Array], X: Array) -> Array:
    """A real operator on complex columns."""
    if not np.iscomplexobj(X):
        return operation(X)
    parts = np.ascontiguousarray(X, dtype=complex).view(float)
    return np.ascontiguousarray(operation(parts)).view(complex)


class DoubleTable(ArrayTable):
    def narrowed(self, x: Any) -> Any:
        return real_if_possible(x)

    def floats(self) -> Array:
        return self.entries

    def parts(self, X: Array | Powers) -> Array:
        return np.ascontiguousarray(super().parts(X).real)

    def apply(self, X: Array) -> Array:
        return self.entries @ X if np.iscomplexobj(self.entries) else _by_parts(self.entries.__matmul__, X)

    def factor(self, A: Array) -> Callable[[Array], Array]:
        solve = lu_solver(A)
        return solve if np.iscomplexobj(A) else lambda B: _by_parts(solve, B)


class Double(Arithmetic):
    engine = "float64"
    digits = 16
    most_nodes = limits.PANEL_NODES
    dtype = complex

    def __call__(self, value: Any) -> Scalar:
        return np.complex128(complex(value))

    def raised(self, digits: int) -> AbstractContextManager[Arithmetic]:
        return nullcontext(Mpmath(self.digits + digits))

    @property
    def pi(self) -> Scalar:
        return self(np.pi)

    def array(self, values: Any) -> Array:
        if isinstance(values, np.ndarray) and values.dtype != object:
            return values.astype(complex)
        return super().array(values)

    def function(self, name: str, x: Any) -> Any:
        return getattr(np, "arc" + name[1:] if name.startswith("a") else name)(x)

    def conj(self, x: Any) -> Any:
        return np.conj(x)

    def real(self, x: Any) -> Any:
        return np.real(x) + 0j

    def imag(self, x: Any) -> Any:
        return np.imag(x) + 0j

    def nonzero(self, x: Array) -> Array:
        return x != 0

    def log10_abs(self, x: Any) -> Any:
        with np.errstate(divide="ignore"):
            return np.where(np.isfinite(x), np.log10(np.abs(x)), np.inf)[()]

    def floats(self, x: Any) -> Any:
        return x

    def to_mpmath(self, x: Scalar) -> Any:
        return mpmath.mp.make_mpc((mpmath.libmp.from_float(x.real), mpmath.libmp.from_float(x.imag)))

    def dot(self, A: Array, B: Array) -> Array:
        return A @ B

    def convolve(self, a: Array, b: Array, length: int) -> Array:
        product = np.convolve(np.append(a[:length], 0), np.append(b[:length], 0))[:length]
        return np.pad(product, (0, length - len(product)))

    def solve(self, A: Array, B: Array) -> Array:
        rows = np.abs(A).max(axis=1, keepdims=True)  # pivots are chosen among rows of one size
        try:
            return np.linalg.solve(A / rows, B / rows)
        except np.linalg.LinAlgError:
            raise ZeroDivisionError("the matrix is singular") from None

    def dft(self, x: Array) -> Array:
        return np.fft.fft(x)

    def table(self, entries: Array) -> Table:
        return DoubleTable(self, np.ascontiguousarray(real_if_possible(entries)))

    def cauchy(self, z: Array, v: Array, sources: Array | None = None, gap: float = 1) -> Table:
        s = z if sources is None else sources
        entries = np.empty((len(z), len(s)))
        for start in range(0, len(z), _ROWS):
            rows = slice(start, start + _ROWS)
            dx, dy = z.real[rows, None] - s.real, z.imag[rows, None] - s.imag
            with np.errstate(divide="ignore", invalid="ignore"):
                np.divide(v.imag[rows, None] * dx - v.real[rows, None] * dy, dx * dx + dy * dy, out=entries[rows])
        if sources is None:
            np.fill_diagonal(entries, 0)
        return DoubleTable(self, entries)


DOUBLE = Double()
