"""Dense matrices of moderate entries, which stay in an engine's own storage between operations."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from faberkit.errors import NoAnswer

if TYPE_CHECKING:
    from faberkit.arithmetic.base import Arithmetic

_NEWTON_STEPS = 10

Array: TypeAlias = NDArray[Any]
Blocks: TypeAlias = Sequence[tuple[Array, "Table"]]  # square tables, each with its indices in a larger one
Constants: TypeAlias = Sequence[tuple[slice, Any]]  # numbers, each with the square on the diagonal that it fills


@dataclass(frozen=True)
class Solver:
    """A factored matrix A. Calling it on columns B gives A⁻¹B."""

    solve: Callable[[Array], Array]
    moments: Callable[[Any, Any], Array]  # (A⁻¹B)ᵀ V, from the `parts` of B and of V

    def __call__(self, B: Array) -> Array:
        return self.solve(B)


@dataclass(frozen=True)
class Powers:
    """The columns first·z^k, for k = 0, …, count − 1. A table may have a quicker way to them than an array."""

    first: Array
    z: Array
    count: int

    def columns(self, ar: "Arithmetic") -> Array:
        columns = [self.first]
        while len(columns) < self.count:
            columns.append(ar.settle(columns[-1] * self.z))
        return np.stack(columns, axis=1)


class Table(ABC):
    """A matrix whose entries have an absolute error of 10^−digits. Indices are slices, or come from `np.ix_`."""

    ar: "Arithmetic"

    @abstractmethod
    def apply(self, X: Array) -> Array:
        """The product with the columns of X, each on its own scale."""

    @abstractmethod
    def solver(self, diagonal: Array, constants: Constants, blocks: Blocks = ()) -> Solver:
        """Factor the sum of this real matrix, a diagonal, `constants` and `blocks`."""

    def parts(self, X: Array | Powers) -> Any:
        """The columns [Re X, Im X], ready for any number of solvers of this table."""
        X = X.columns(self.ar) if isinstance(X, Powers) else X
        return np.hstack([self.ar.real(X), self.ar.imag(X)])

    @abstractmethod
    def floats(self) -> Array:
        """The entries in float64, however small they are."""

    @abstractmethod
    def __getitem__(self, index: Any) -> Self: ...
    @abstractmethod
    def __setitem__(self, index: Any, block: Any) -> None: ...
    @abstractmethod
    def __matmul__(self, other: Any) -> Self: ...
    @abstractmethod
    def __add__(self, other: Any) -> Self: ...
    @abstractmethod
    def __sub__(self, other: Any) -> Self: ...
    @abstractmethod
    def __mul__(self, scalar: Any) -> Self: ...

    @abstractmethod
    def transposed(self) -> Self: ...

    @abstractmethod
    def as_diagonal(self) -> Self:
        """The square matrix with this column on its diagonal."""

    @abstractmethod
    def join(self, rows: Sequence[Sequence[Any]]) -> Self:
        """The matrix with these blocks, which are tables of this kind."""

    def inv(self) -> "Table":
        """The inverse of a well-conditioned matrix, by Newton's iteration from that of float64."""
        rough = np.linalg.inv(self.floats())
        X, identity = self.ar.table(rough), self.ar.table(np.eye(len(rough)))
        wanted = self.ar.digits + min(0, math.log10(np.abs(rough).max()))  # a small inverse keeps fewer
        for _ in range(_NEWTON_STEPS if self.ar.digits > 16 else 0):
            residual = identity - self @ X
            digits = -math.log10(np.abs(residual.floats()).sum(axis=1).max() + 1e-300)
            if not digits > 1:
                raise NoAnswer("a corner is too ill-conditioned for float64 to refine")
            X = X + X @ residual
            if 2 * digits > min(wanted, 580):
                break
        return X


class ArrayTable(Table):
    """A table kept as an ordinary array. `factor` turns such an array into a solver."""

    def __init__(self, ar: Any, entries: Array) -> None:
        self.ar, self.entries = ar, entries

    @abstractmethod
    def factor(self, A: Array) -> Callable[[Array], Array]: ...

    def narrowed(self, x: Any) -> Any:
        """Numbers of the arithmetic, in the cheapest form that holds them."""
        return x

    def solver(self, diagonal: Array, constants: Constants, blocks: Blocks = ()) -> Solver:
        diagonal, constants = self.narrowed(diagonal), [(span, self.narrowed(value)) for span, value in constants]
        entries = [block.entries for _, block in blocks]  # type: ignore[attr-defined]
        A = self.entries.astype(np.result_type(self.entries, diagonal, np.array([c for _, c in constants]), *entries))
        for span, constant in constants:
            A[span, span] += constant
        A[np.diag_indices(len(A))] += diagonal
        for (indices, _), block in zip(blocks, entries, strict=True):
            A[np.ix_(indices, indices)] += block
        solve = self.factor(A)
        return Solver(solve, lambda B, V: self.ar.array(self.ar.dot(solve(B).T, V)))

    def _with(self, entries: Array) -> Self:
        return type(self)(self.ar, entries)

    def __getitem__(self, index: Any) -> Self:
        return self._with(self.entries[index])

    def __setitem__(self, index: Any, block: Self) -> None:
        self.entries[index] = block.entries

    def __matmul__(self, other: Self) -> Self:
        return self._with(self.ar.dot(self.entries, other.entries))

    def __add__(self, other: Self) -> Self:
        return self._with(self.entries + other.entries)

    def __sub__(self, other: Self) -> Self:
        return self._with(self.entries - other.entries)

    def __mul__(self, scalar: Any) -> Self:
        return self._with(self.entries * self.narrowed(scalar))

    def transposed(self) -> Self:
        return self._with(self.entries.T)

    def as_diagonal(self) -> Self:
        return self._with(self.entries * np.eye(len(self.entries), dtype=int))

    def join(self, rows: Sequence[Sequence[Self]]) -> Self:
        return self._with(np.vstack([np.hstack([block.entries for block in row]) for row in rows]))


def real_if_possible(x: Any) -> Any:
    """float64 or complex128 numbers, without an imaginary part that is zero."""
    return x if np.imag(x).any() else np.real(x)
