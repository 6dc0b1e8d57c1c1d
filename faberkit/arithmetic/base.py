"""What the mathematics may ask of its numbers.

Formulas are written against `Ring`, and analysis against `Arithmetic`. Both keep their numbers in NumPy
arrays, so +, −, ×, ÷ and slices mean the same for symbols, float64 and a thousand digits. In a product of
an array and a scalar, write the array first: mpmath formats a whole array before it declines to multiply.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from faberkit.arithmetic.tables import Table

Scalar: TypeAlias = Any
Array: TypeAlias = NDArray[Any]


def each(function: Callable[[Any], Any], x: Any) -> Any:
    """`function` of a scalar, or of every entry of an array."""
    if not isinstance(x, np.ndarray):
        return function(x)
    return np.fromiter(map(function, x.flat), dtype=object, count=x.size).reshape(x.shape)


class Ring(ABC):
    """A commutative ring that holds the rationals and has a conjugation."""

    dtype: Any = object

    @abstractmethod
    def __call__(self, value: Any) -> Scalar:
        """`value` as an element of this ring."""

    @abstractmethod
    def conj(self, x: Any) -> Any: ...

    @property
    def pi(self) -> Scalar:
        raise NotImplementedError(f"{type(self).__name__} does not hold π")

    def sqrt(self, x: Any) -> Any:
        raise NotImplementedError(f"{type(self).__name__} has no square roots")

    def solve(self, A: Array, B: Array) -> Array:
        """A⁻¹B. Raises ZeroDivisionError if A is singular."""
        raise NotImplementedError(f"{type(self).__name__} inverts only triangular matrices")

    def array(self, values: Iterable[Any]) -> Array:
        if isinstance(values, np.ndarray):
            return self.array(values.ravel().tolist()).reshape(values.shape)
        return np.fromiter(map(self, values), dtype=self.dtype)

    def zeros(self, *shape: int) -> Array:
        return np.full(shape, self(0), dtype=self.dtype)

    def nonzero(self, x: Array) -> NDArray[np.bool_]:
        return each(bool, x).astype(bool)

    def settle(self, x: Any) -> Any:
        """`x` in its normal form. Recurrences call this at each step, so that nothing swells."""
        return x

    def dot(self, A: Array, B: Array) -> Array:
        """The product of two 2-D arrays, skipping the zeros of the first."""
        product = self.zeros(A.shape[0], B.shape[1])
        for i, k in np.argwhere(self.nonzero(A)):
            product[i] += B[k] * A[i, k]
        return self.settle(product)

    def convolve(self, a: Array, b: Array, length: int) -> Array:
        """The first `length` coefficients of a product of power series, skipping the zeros of `a`."""
        product = self.zeros(length)
        for k in np.flatnonzero(self.nonzero(a[:length])):
            product[k : k + len(b)] += b[: length - k] * a[k]
        return self.settle(product)

    def powers(self, x: Scalar, count: int) -> Array:
        """1, x, …, x^(count − 1)."""
        powers = [self(1)]
        while len(powers) < count:
            powers.append(self.settle(powers[-1] * x))
        return self.array(powers[:count])


class Arithmetic(Ring):
    """Complex floating-point numbers of one precision. Functions take a scalar or an array."""

    engine: str
    digits: int
    most_nodes: int  # the largest table that fits the memory, or the patience

    @abstractmethod
    def raised(self, digits: int) -> AbstractContextManager["Arithmetic"]:
        """An arithmetic with more digits. `array` brings its numbers back."""

    @abstractmethod
    def function(self, name: str, x: Any) -> Any:
        """The elementary function with this mpmath name."""

    @abstractmethod
    def real(self, x: Any) -> Any: ...

    @abstractmethod
    def imag(self, x: Any) -> Any: ...

    @abstractmethod
    def log10_abs(self, x: Any) -> Any:
        """log10|x| in float64, which holds any size: −inf for zero, +inf for what is not finite."""

    @abstractmethod
    def to_mpmath(self, x: Scalar) -> Any:
        """An ordinary mpmath complex number, with nothing rounded off."""

    @abstractmethod
    def dft(self, x: Array) -> Array:
        """Σ_j x_j exp(−2πi jk/n), for k = 0, …, n − 1."""

    @abstractmethod
    def table(self, entries: Array) -> Table:
        """A matrix of our numbers, or of floats, as a table."""

    def diagonal_table(self, entries: Array) -> Table:
        return self.table(entries[:, None]).as_diagonal()

    @abstractmethod
    def cauchy(self, z: Array, v: Array, sources: Array | None = None, gap: float = 1) -> Table:
        """Im(v_i / (z_i − s_j)), for points of size 1 about `gap` apart. By default s = z, off the diagonal."""

    @property
    def i(self) -> Scalar:
        return self(1j)

    def sqrt(self, x: Any) -> Any:
        return self.function("sqrt", x)

    def exp(self, x: Any) -> Any:
        return self.function("exp", x)

    def abs(self, x: Any) -> Any:
        return self.sqrt(self.real(x * self.conj(x)))

    def floats(self, x: Any) -> Any:
        """`x` rounded to complex128."""
        return np.asarray(each(complex, x), dtype=complex)[()]
