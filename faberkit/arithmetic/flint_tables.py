"""The fast engine's tables: they carry Arb's numbers to and from the fixed-point limbs, in which the work is done."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

import flint
import numpy as np
from flint import acb, acb_mat, fmpz

from faberkit.arithmetic.base import Array, Scalar, each
from faberkit.arithmetic.flint_ring import to_matrix
from faberkit.arithmetic.limb_products import entrywise, multiply
from faberkit.arithmetic.limb_solver import refining_solver
from faberkit.arithmetic.limbs import BASE, BITS, CARRY_LIMBS, Limbs, bias
from faberkit.arithmetic.tables import Blocks, Constants, Powers, Solver, Table
from faberkit.errors import NoAnswer


def largest_exponent(values: Array) -> int:
    """The least e such that no value exceeds 2^e, or one more."""
    rough = np.abs(np.fromiter(map(complex, values), dtype=complex)).max()
    if 1e-300 < rough < 1e300 and all(map(acb.is_finite, values)):
        return math.frexp(rough * (1 + 1e-9))[1]
    largest = max(map(acb.abs_upper, values))
    if not largest.is_finite():
        raise NoAnswer("a number became infinite or undefined on the way")
    mantissa, exponent = largest.man_exp()
    return int(mantissa.bit_length() + exponent)


def _parted(X: Array, exponents: Sequence[int], places: int) -> Limbs:
    """[Re X, Im X] in fixed point, with column j in units of 2^exponents[j], which none of its entries exceeds.

    A number costs Python far more than its bits do. So Arb packs each row into one long integer first.
    """
    count, bits = places + 1, BITS * places
    width, lift = BITS * count, BASE / 4  # lifted into one binade, all the entries are rounded at the same place
    offset = bias(count) + (int(lift) << bits)
    with flint.ctx.workprec(width):
        offsets = [acb(offset, offset) * acb(2) ** (e - bits) for e in exponents]
        lifted = (to_matrix(X) + acb_mat(*X.shape, offsets * len(X))).mid()
    with flint.ctx.workprec(width * (len(exponents) + 1)):
        rows = lifted * acb_mat([[acb(2) ** (width * j + bits - e)] for j, e in enumerate(exponents[::-1])][::-1])
    packed = [int(part.unique_fmpz()) for row in rows.entries() for part in (row.real, row.imag)]
    limbs = Limbs.from_bytes(b"".join(x.to_bytes(2 * count * len(exponents), "big") for x in packed), len(X), places)
    limbs.digits[0] -= lift
    return limbs


def to_limbs(X: Array, places: int) -> Limbs:
    """A matrix of moderate size in fixed point. The limbs are complex only if the numbers are."""
    top = max(0, -(-largest_exponent(X.ravel()) // BITS))
    parted = Limbs(_parted(X, [BITS * top] * X.shape[1], places + top).digits, top).trimmed()
    real, imag = np.split(parted.digits, 2, axis=-1)
    return parted.paired() if imag.any() else Limbs(np.ascontiguousarray(real), parted.top)


def cauchy_points(ar: Any, z: Array, v: Array, sources: Array | None, gap: float) -> tuple[Limbs, Limbs]:
    """The columns z and v, and the sources, with the places that cancel in a distance as small as `gap`, squared."""
    places = ar.places + math.ceil(-2 * math.log2(gap) / BITS)
    zv = to_limbs(np.column_stack([z, v]), places).map(lambda digits: digits.astype(complex))
    return zv, zv.columns(slice(1)) if sources is None else to_limbs(sources[:, None], places).map(lambda d: d + 0j)


class _Parts(NamedTuple):
    """Real and then imaginary parts. Fixed point has no exponent, so each column has a power of 2 as its unit."""

    limbs: Limbs
    units: Array


class LimbTable(Table):
    def __init__(self, ar: Any, entries: Limbs) -> None:
        self.ar, self.entries, self.places = ar, entries, ar.places

    def parts(self, X: Array | Powers) -> _Parts:
        if isinstance(X, Powers):
            return self._powers(X)
        shifts = [largest_exponent(column) for column in X.T]
        return _Parts(_parted(X, shifts, self.places), self.ar.array(acb(2) ** shift for shift in shifts))

    def _powers(self, X: Powers) -> _Parts:
        """Formed in limbs, where a whole column costs as little as a few of Arb's numbers."""
        ar, places = self.ar, self.places + 1
        radius = ar(float(np.abs(ar.floats(X.z)).max()))  # the powers of z/radius stay near 1
        shift = largest_exponent(X.first)
        both = _parted(np.column_stack([X.z / radius, X.first]), [0, shift], places).paired()
        step, columns = both.columns(slice(1)), both.columns(slice(1, 2))
        while (done := columns.digits.shape[2]) < X.count:  # `step` is z^done, and is squared along with the rest
            factors = Limbs(np.concatenate([step.digits, columns.digits[..., : X.count - done]], axis=2), 0)
            products = entrywise(factors, step, -places - 1).spanning(0, -places)
            step = products.columns(slice(1))
            columns = Limbs(np.concatenate([columns.digits, products.digits[..., 1:]], axis=2), 0)
        limbs = columns.parted().spanning(0, -self.places).compact()
        return _Parts(limbs, ar.powers(radius, X.count) * acb(2) ** shift)

    def _numbers(self, parted: Limbs, units: Array) -> Array:
        real, imag = np.hsplit(each(fmpz, parted.to_integers()), 2)
        return self.ar.settle(np.frompyfunc(acb, 2, 1)(real, imag) * (units * acb(2) ** (BITS * parted.bottom)))

    def _through_limbs(self, operation: Callable[[Limbs], Limbs], X: Array, is_complex: bool) -> Array:
        limbs, units = self.parts(X)
        return self._numbers(operation(limbs.paired()).parted() if is_complex else operation(limbs), units)

    def apply(self, X: Array) -> Array:
        def product(limbs: Limbs) -> Limbs:
            used = np.flatnonzero(limbs.digits.any(axis=(1, 2))).max(initial=0) + 1  # short numbers end in zeros
            return multiply(self.entries, Limbs(limbs.digits[:used], limbs.top), limbs.bottom - CARRY_LIMBS)

        return self._through_limbs(product, X, self.entries.is_complex)

    def solver(self, diagonal: Array, constants: Constants, blocks: Blocks = ()) -> Solver:
        return self.wrapped(*self.limb_solver(to_limbs(diagonal[:, None], self.places), constants, blocks))

    def limb_solver(self, column: Limbs, constants: Constants, blocks: Blocks) -> tuple[Callable[[Limbs], Limbs], bool]:
        """The same in limbs, with the diagonal as a column; and whether the sum is complex."""
        squares = [(span, to_limbs(np.array([[value]]), self.places)) for span, value in constants]
        parts = [(indices, block.entries) for indices, block in blocks]  # type: ignore[attr-defined]
        is_complex = column.is_complex or any(term.is_complex for _, term in [*squares, *parts])
        return refining_solver(self.entries, column, squares, parts, complex if is_complex else float), is_complex

    def wrapped(self, solve: Callable[[Limbs], Limbs], is_complex: bool) -> Solver:
        """A solver in limbs, as one for Arb's numbers."""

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

    def transposed(self) -> Self:
        return self._with(Limbs(self.entries.digits.swapaxes(1, 2), self.entries.top))

    def as_diagonal(self) -> Self:
        return self._with(Limbs(self.entries.digits * np.eye(self.entries.digits.shape[1]), self.entries.top))

    def join(self, rows: Sequence[Sequence[Self]]) -> Self:
        top = max(block.entries.top for row in rows for block in row)
        digits = np.block([[block.entries.spanning(top, -self.places - 1).digits for block in row] for row in rows])
        return self._with(Limbs(digits, top))
