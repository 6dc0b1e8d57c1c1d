"""The fast engine's tables: they carry Arb's numbers to and from the fixed-point limbs, in which the work is done."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from flint import acb

from faberkit.arithmetic.base import Array, Scalar, each
from faberkit.arithmetic.limb_tables import multiply, refining_solver
from faberkit.arithmetic.limbs import BITS, Limbs
from faberkit.arithmetic.tables import Blocks, Solver, Table
from faberkit.errors import NoAnswer


def largest_exponent(values: Array) -> int:
    """The least e such that no value exceeds 2^e."""
    largest = max(map(acb.abs_upper, values))
    if not largest.is_finite():
        raise NoAnswer("a number became infinite or undefined on the way")
    mantissa, exponent = largest.man_exp()
    return int(mantissa.bit_length() + exponent)


def _to_integer(x: Any, bits: int) -> Any:
    """The real number x in units of 2^−bits."""
    mantissa, exponent = x.mid().man_exp()
    shift = int(exponent) + bits
    return int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift


def real_limbs(x: Array, places: int) -> Limbs:
    """The real parts of numbers of moderate size, in fixed point."""
    return Limbs.from_integers(each(lambda value: _to_integer(value.real, BITS * places), x), places)


def to_limbs(x: Array, places: int) -> Limbs:
    """Numbers of moderate size in fixed point. The limbs are complex only if the numbers are."""
    if all(value.imag.mid().is_zero() for value in x.flat):
        return real_limbs(x, places)
    return real_limbs(np.concatenate([x, x * acb(-1j)], axis=-1), places).paired()


class _Parts(NamedTuple):
    """Real and then imaginary parts. Fixed point has no exponent, so each column has a power of 2 as its unit."""

    limbs: Limbs
    units: Array


class LimbTable(Table):
    def __init__(self, ar: Any, entries: Limbs) -> None:
        self.ar, self.entries, self.places = ar, entries, ar.places

    def parts(self, X: Array) -> _Parts:
        shifts = [largest_exponent(column) for column in X.T]
        integers = np.empty((len(X), 2, len(shifts)), dtype=object)
        for j, shift in enumerate(shifts):
            bits = BITS * self.places - shift
            integers[:, :, j] = [(_to_integer(x.real, bits), _to_integer(x.imag, bits)) for x in X[:, j]]
        limbs = Limbs.from_integers(integers.reshape(len(X), -1), self.places)
        return _Parts(limbs, self.ar.array(acb(2) ** shift for shift in shifts))

    def _numbers(self, parted: Limbs, units: Array) -> Array:
        real, imag = np.hsplit(parted.to_integers(), 2)
        return self.ar.settle(np.frompyfunc(acb, 2, 1)(real, imag) * (units * acb(2) ** (BITS * parted.bottom)))

    def _through_limbs(self, operation: Callable[[Limbs], Limbs], X: Array, is_complex: bool) -> Array:
        limbs, units = self.parts(X)
        return self._numbers(operation(limbs.paired()).parted() if is_complex else operation(limbs), units)

    def apply(self, X: Array) -> Array:
        return self._through_limbs(lambda limbs: multiply(self.entries, limbs), X, self.entries.is_complex)

    def solver(self, diagonal: Array, constant: Scalar, blocks: Blocks = ()) -> Solver:
        terms = [to_limbs(x, self.places) for x in (diagonal[:, None], np.array([[constant]]))]
        parts = [(indices, block.entries) for indices, block in blocks]  # type: ignore[attr-defined]
        is_complex = any(term.is_complex for term in [*terms, *(block for _, block in parts)])
        solve = refining_solver(self.entries, terms[0], terms[1], parts, complex if is_complex else float)

        def moments(B: _Parts, V: _Parts) -> Array:
            X = solve(B.limbs).trimmed()
            product = multiply(Limbs(X.digits.transpose(0, 2, 1), X.top), V.limbs, X.top - self.places - 3)
            return self._numbers(product.parted(), np.tile(V.units, 2)) * np.tile(B.units, 2)[:, None]

        return Solver(lambda B: self._through_limbs(solve, B, is_complex), moments)

    def floats(self) -> Array:
        return self.entries.trimmed().floats()

    def _with(self, entries: Limbs) -> Self:
        return type(self)(self.ar, entries)

    def _rounded(self, entries: Limbs) -> Self:
        return self._with(entries.carried().spanning(entries.top, -self.places - 1).trimmed())

    def __getitem__(self, index: Any) -> Self:
        index = index if isinstance(index, tuple) else (index,)
        return self._with(Limbs(self.entries.digits[:, *index], self.entries.top))

    def __setitem__(self, index: Any, block: Self) -> None:
        new = block.entries.trimmed()
        if new.top > self.entries.top:
            self.entries = self.entries.spanning(new.top, self.entries.bottom)
        self.entries.digits[:, *index] = new.spanning(self.entries.top, self.entries.bottom).digits

    def __matmul__(self, other: Self) -> Self:
        return self._rounded(multiply(self.entries, other.entries, -self.places - 2))

    def _combined(self, other: Limbs, sign: float) -> Self:
        dtype = np.result_type(self.entries.digits, other.digits, float)
        total = Limbs.zeros(max(self.entries.top, other.top, 0) + 1, -self.places - 1, other.digits.shape[1:], dtype)
        total.add(self.entries.digits, self.entries.top)
        total.add(other.digits * sign, other.top)
        return self._rounded(total)

    def __add__(self, other: Self) -> Self:
        return self._combined(other.entries, 1.0)

    def __sub__(self, other: Self) -> Self:
        return self._combined(other.entries, -1.0)

    def __mul__(self, scalar: Scalar) -> Self:
        count, rows, columns = self.entries.digits.shape
        column = Limbs(self.entries.digits.reshape(count, 1, rows * columns), self.entries.top)
        product = multiply(to_limbs(np.array([[scalar]]), self.places + 1), column, -self.places - 2)
        return self._rounded(Limbs(product.digits.reshape(-1, rows, columns), product.top))

    def as_diagonal(self) -> Self:
        return self._with(Limbs(self.entries.digits * np.eye(self.entries.digits.shape[1]), self.entries.top))

    def join(self, rows: Sequence[Sequence[Self]]) -> Self:
        top = max(block.entries.top for row in rows for block in row)
        digits = np.block([[block.entries.spanning(top, -self.places - 1).digits for block in row] for row in rows])
        return self._with(Limbs(digits, top))
