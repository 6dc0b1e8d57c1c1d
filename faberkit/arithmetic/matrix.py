"""Matrices over any ring, written as the paper writes them."""

from collections.abc import Iterable
from typing import Any, Protocol, Self

import numpy as np

from faberkit.arithmetic.base import Array, Ring, Scalar


class MatrixLike(Protocol):
    """All that the paper's matrix formulas use. Sections and matrices of unknown size both have it."""

    @property
    def ring(self) -> Any: ...
    @property
    def I(self) -> Self: ...  # noqa: E743
    @property
    def T(self) -> Self: ...
    def conj(self) -> Self: ...
    def inv(self) -> Self: ...
    def __matmul__(self, other: Self, /) -> Self: ...
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, scalar: Scalar, /) -> Self: ...
    def __rmul__(self, scalar: Scalar, /) -> Self: ...


class Matrix:
    """A dense matrix, indexed from 0. `@` is the matrix product, and `*` takes a scalar."""

    __array_ufunc__ = None  # so that NumPy's scalars leave `scalar * Matrix` to us

    def __init__(self, ring: Ring, entries: Array) -> None:
        self.ring, self.entries = ring, entries

    @classmethod
    def of(cls, ring: Ring, rows: Iterable[Iterable[Any]]) -> "Matrix":
        return cls(ring, np.stack([ring.array(row) for row in rows]))

    @classmethod
    def diagonal(cls, ring: Ring, values: Iterable[Any]) -> "Matrix":
        diagonal = ring.array(values)
        entries = ring.zeros(len(diagonal), len(diagonal))
        np.fill_diagonal(entries, diagonal)
        return cls(ring, entries)

    def _with(self, entries: Array) -> "Matrix":
        return Matrix(self.ring, self.ring.settle(entries))

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, index: Any) -> Any:
        return self.entries[index]

    def __repr__(self) -> str:
        return f"Matrix({self.entries.tolist()})"

    def section(self, size: int) -> "Matrix":
        """The leading block."""
        return Matrix(self.ring, self.entries[:size, :size])

    def over(self, ring: Ring) -> "Matrix":
        return Matrix(ring, ring.array(self.entries))

    @property
    def I(self) -> "Matrix":  # noqa: E743
        """The identity of this size."""
        return Matrix.diagonal(self.ring, [1] * len(self))

    @property
    def T(self) -> "Matrix":
        return Matrix(self.ring, self.entries.T)

    def conj(self) -> "Matrix":
        return self._with(self.ring.conj(self.entries))

    def __add__(self, other: "Matrix") -> "Matrix":
        return self._with(self.entries + other.entries)

    def __sub__(self, other: "Matrix") -> "Matrix":
        return self._with(self.entries - other.entries)

    def __neg__(self) -> "Matrix":
        return self._with(-self.entries)

    def __mul__(self, scalar: Scalar) -> "Matrix":
        return self._with(self.entries * self.ring(scalar))

    __rmul__ = __mul__

    def __truediv__(self, scalar: Scalar) -> "Matrix":
        return self._with(self.entries / self.ring(scalar))

    def __matmul__(self, other: "Matrix") -> "Matrix":
        if self.entries.shape[1] != len(other):
            raise ValueError(f"cannot multiply sizes {self.entries.shape} and {other.entries.shape}")
        if other._is_diagonal():
            return self._with(self.entries * other.entries.diagonal())
        if self._is_diagonal():
            return self._with(other.entries * self.entries.diagonal()[:, None])
        return Matrix(self.ring, self.ring.dot(self.entries, other.entries))

    def inv(self) -> "Matrix":
        """The inverse. Raises ZeroDivisionError if there is none."""
        if self._is_lower():
            return self._invert_lower()
        if self.T._is_lower():
            return self.T._invert_lower().T
        return Matrix(self.ring, self.ring.solve(self.entries, self.I.entries))

    def _is_lower(self) -> bool:
        return not any(self.ring.nonzero(row[i + 1 :]).any() for i, row in enumerate(self.entries))

    def _is_diagonal(self) -> bool:
        if self.entries.shape == (1, 1):
            return True
        if self.ring.nonzero(np.append(self.entries[1:2, :1], self.entries[:1, 1:2])).any():  # most show it at once
            return False
        return len(self) == len(self.T) and self._is_lower() and self.T._is_lower()

    def _invert_lower(self) -> "Matrix":
        # Substitution keeps each leading block to itself, however badly the rest is scaled.
        ring, L, X = self.ring, self.entries, self.I.entries
        if not ring.nonzero(L.diagonal()).all():
            raise ZeroDivisionError("the matrix is singular")
        for m in range(len(L)):
            if ring.nonzero(L[m, :m]).any():
                X[m, :m] = -ring.dot(L[m : m + 1, :m], X[:m, :m])[0]
            X[m, : m + 1] = ring.settle(X[m, : m + 1] / L[m, m])
        return Matrix(ring, X)
