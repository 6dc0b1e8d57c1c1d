"""The fast engine: Arb's numbers, used as plain floating point, and tables in limbs.

flint's precision belongs to the whole process, so one thread at a time holds it, and gives it back as it
was. Radii are dropped at each step (`settle`): in a recurrence they grow far faster than the true error,
and flint then lowers its own precision to match.
"""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from fractions import Fraction
from typing import Any

import flint
import mpmath
import numpy as np
from flint import acb, acb_mat, acb_poly, arb

from faberkit import limits
from faberkit.arithmetic.base import Arithmetic, Array, Factors, Scalar, Table, each
from faberkit.arithmetic.limb_tables import multiply, quotient_table, refining_solver
from faberkit.arithmetic.limbs import BITS, Limbs
from faberkit.errors import NoAnswer

_TABLE_BYTES = 1.2e9
_precision_lock = threading.RLock()


@contextmanager
def flint_arithmetic(digits: int) -> Iterator[Arithmetic]:
    with _precision_lock:
        before = flint.ctx.prec
        try:
            ar = Flint(digits)
            flint.ctx.prec = ar.bits
            yield ar
        finally:
            flint.ctx.prec = before


def _from_mpf(raw: tuple[int, Any, int, int]) -> Any:
    sign, mantissa, exponent, _ = raw
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))


def _to_mpf(x: Any) -> tuple[int, Any, int, int]:
    return mpmath.libmp.from_man_exp(*map(int, x.mid().man_exp()))


def _log10_abs(x: Any) -> float:
    if not x.is_finite():
        return math.inf
    mantissa, exponent = x.mid().abs_upper().man_exp()
    return math.log10(int(mantissa)) + int(exponent) * math.log10(2) if mantissa else -math.inf


def _largest_exponent(values: Array) -> int:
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


class LimbTable(Table):
    """Carries complex columns to and from the fixed-point limbs, in which the work is done."""

    def __init__(self, ar: "Flint", entries: Limbs) -> None:
        self.ar, self.entries = ar, entries

    def _through_limbs(self, operation: Callable[[Limbs], Limbs], X: Array) -> Array:
        # Fixed point has no exponent: each column is brought to size 1 first.
        shifts = [_largest_exponent(column) for column in X.T]
        integers = np.empty((len(X), 2, len(shifts)), dtype=object)
        for j, shift in enumerate(shifts):
            bits = BITS * self.ar.places - shift
            integers[:, :, j] = [(_to_integer(x.real, bits), _to_integer(x.imag, bits)) for x in X[:, j]]
        result = operation(Limbs.from_integers(integers.reshape(len(X), -1), self.ar.places))
        real, imag = np.hsplit(result.to_integers(), 2)
        units = self.ar.array(acb(2) ** (shift + BITS * result.bottom) for shift in shifts)
        return self.ar.settle(np.frompyfunc(acb, 2, 1)(real, imag) * units)

    def apply(self, X: Array) -> Array:
        return self._through_limbs(lambda limbs: multiply(self.entries, limbs), X)

    def solver(self, diagonal: Array, constant: Scalar) -> Callable[[Array], Array]:
        solve = refining_solver(self.entries, self.ar.limbs(diagonal[:, None]), self.ar.limbs(np.array([[constant]])))
        return lambda B: self._through_limbs(solve, B)


class Flint(Arithmetic):
    engine = "flint"

    def __init__(self, digits: int) -> None:
        self.digits = digits
        self.bits = math.ceil(digits * math.log2(10))
        self.places = -(-self.bits // BITS)
        self.most_nodes = min(limits.NODES, math.isqrt(int(_TABLE_BYTES / (2 * self.places))))

    def __call__(self, value: Any) -> Scalar:
        if isinstance(value, acb):
            return value
        if isinstance(value, Fraction):
            return (acb(value.numerator) / value.denominator).mid()
        if hasattr(value, "_mpc_"):
            return acb(*map(_from_mpf, value._mpc_))
        if hasattr(value, "_mpf_"):
            return acb(_from_mpf(value._mpf_))
        return acb(value.item() if isinstance(value, np.generic) else value)

    def raised(self, digits: int) -> AbstractContextManager[Arithmetic]:
        return flint_arithmetic(self.digits + digits)

    @property
    def pi(self) -> Scalar:
        return acb.pi().mid()

    def settle(self, x: Any) -> Any:
        return each(acb.mid, x)

    def nonzero(self, x: Array) -> Array:
        return ~each(acb.is_zero, x).astype(bool)

    def function(self, name: str, x: Any) -> Any:
        function = getattr(acb, name)
        return each(lambda value: function(self(value).mid()).mid(), x)

    def conj(self, x: Any) -> Any:
        return each(acb.conjugate, x)

    def real(self, x: Any) -> Any:
        return each(lambda value: acb(value.real), x)

    def imag(self, x: Any) -> Any:
        return each(lambda value: acb(value.imag), x)

    def log10_abs(self, x: Any) -> Any:
        return np.asarray(each(_log10_abs, x), dtype=float)[()]

    def to_mpmath(self, x: Scalar) -> Any:
        return mpmath.mp.make_mpc((_to_mpf(x.real), _to_mpf(x.imag)))

    def _matrix(self, A: Array) -> Any:
        return acb_mat(*A.shape, A.ravel().tolist()).mid()

    def _entries(self, A: Any) -> Array:
        return np.fromiter(A.mid().entries(), dtype=object).reshape(A.nrows(), A.ncols())

    def dot(self, A: Array, B: Array) -> Array:
        return self._entries(self._matrix(A) * self._matrix(B))

    def convolve(self, a: Array, b: Array, length: int) -> Array:
        p, q = (acb_poly(self.settle(series[:length]).tolist()) for series in (a, b))
        coefficients = (p * q).coeffs()[:length]
        return self.settle(self.array(coefficients + [0] * (length - len(coefficients))))

    def solve(self, A: Array, B: Array) -> Array:
        rows = self.array(acb(2) ** -_largest_exponent(row) for row in A)[:, None]  # pivots among equals
        return self._entries(self._matrix(A * rows).solve(self._matrix(B * rows), algorithm="approx"))

    def dft(self, x: Array) -> Array:
        return self.settle(self.array(acb.dft(self.settle(x).tolist())))

    def limbs(self, x: Array) -> Limbs:
        """The real parts of numbers of moderate size, in fixed point."""
        return Limbs.from_integers(each(lambda value: _to_integer(value.real, BITS * self.places), x), self.places)

    def tabulate(self, top: Factors, bottom: Factors) -> Table:
        return LimbTable(self, quotient_table(*map(self.limbs, (*top, *bottom))))
