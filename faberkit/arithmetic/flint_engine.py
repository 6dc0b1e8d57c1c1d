"""The fast engine: Arb's numbers, used as plain floating point, and tables in limbs.

flint's precision belongs to the whole process, so one thread at a time holds it, and gives it back as it
was. Radii are dropped at each step (`settle`): in a recurrence they grow far faster than the true error,
and flint then lowers its own precision to match.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from fractions import Fraction
from typing import Any

import flint
import mpmath
import numpy as np
from flint import acb

from faberkit import limits
from faberkit.arithmetic.base import Arithmetic, Array, Scalar, each
from faberkit.arithmetic.flint_ring import FlintRing, from_mpf, to_array, to_matrix
from faberkit.arithmetic.flint_tables import LimbTable, largest_exponent, to_limbs
from faberkit.arithmetic.limb_tables import quotient_table
from faberkit.arithmetic.limbs import BITS, Limbs
from faberkit.arithmetic.numbers import ComplexFraction
from faberkit.arithmetic.tables import Table, real_if_possible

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


def _to_mpf(x: Any) -> tuple[int, Any, int, int]:
    mantissa, exponent = map(int, x.mid().man_exp())  # odd or zero, as mpmath keeps it too
    return int(mantissa < 0), mpmath.libmp.MPZ(abs(mantissa)), exponent, mantissa.bit_length()


def _log10_abs(x: Any) -> float:
    if not x.is_finite():
        return math.inf
    mantissa, exponent = x.mid().abs_upper().man_exp()
    return math.log10(int(mantissa)) + int(exponent) * math.log10(2) if mantissa else -math.inf


class Flint(FlintRing, Arithmetic):
    engine = "flint"

    def __init__(self, digits: int) -> None:
        self.digits = digits
        self.bits = math.ceil(digits * math.log2(10))
        self.places = -(-self.bits // BITS)
        self.most_nodes = min(limits.PANEL_NODES, math.isqrt(int(_TABLE_BYTES / (2 * self.places))))

    def __call__(self, value: Any) -> Scalar:
        if isinstance(value, acb):
            return value
        if type(value) in (int, float, complex):  # the commonest, before the slow tests
            return acb(value)
        if isinstance(value, Fraction):
            return (acb(value.numerator) / value.denominator).mid()
        if isinstance(value, ComplexFraction):
            return acb(self(value.real).real, self(value.imag).real)
        if hasattr(value, "_mpc_"):
            return acb(*map(from_mpf, value._mpc_))
        if hasattr(value, "_mpf_"):
            return acb(from_mpf(value._mpf_))
        return acb(value.item() if isinstance(value, np.generic) else value)

    def raised(self, digits: int) -> AbstractContextManager[Arithmetic]:
        return flint_arithmetic(self.digits + digits)

    @property
    def pi(self) -> Scalar:
        return acb.pi().mid()

    def settle(self, x: Any) -> Any:
        return each(acb.mid, x)

    def function(self, name: str, x: Any) -> Any:
        function = getattr(acb, name)
        return each(lambda value: function(self(value).mid()).mid(), x)

    def log10_abs(self, x: Any) -> Any:
        return np.asarray(each(_log10_abs, x), dtype=float)[()]

    def to_mpmath(self, x: Scalar) -> Any:
        return mpmath.mp.make_mpc((_to_mpf(x.real), _to_mpf(x.imag)))

    def dot(self, A: Array, B: Array) -> Array:
        return to_array((to_matrix(A).mid() * to_matrix(B).mid()).mid())

    def convolve(self, a: Array, b: Array, length: int) -> Array:
        return self.settle(super().convolve(self.settle(a[:length]), self.settle(b[:length]), length))

    def solve(self, A: Array, B: Array) -> Array:
        rows = self.array(acb(2) ** -largest_exponent(row) for row in A)[:, None]  # pivots among equals
        return to_array(to_matrix(A * rows).mid().solve(to_matrix(B * rows).mid(), algorithm="approx").mid())

    def dft(self, x: Array) -> Array:
        return self.settle(self.array(acb.dft(self.settle(x).tolist())))

    def table(self, entries: Array) -> Table:
        if entries.dtype == object:
            return LimbTable(self, to_limbs(entries, self.places + 1))
        return LimbTable(self, Limbs.from_floats(real_if_possible(entries), 0))

    def cauchy(self, z: Array, v: Array, sources: Array | None = None, gap: float = 1) -> Table:
        # Im(v conj(z − s)) and |z − s|² have low rank, but they cancel as much as gap² when so written.
        extra = math.ceil(-2 * math.log2(gap) / BITS)
        places, s = self.places + extra, z if sources is None else sources
        with self.raised(5 * extra):
            x, y, vx, vy, sx, sy = (part(w) for w in (z, v, s) for part in (self.real, self.imag))
            targets = np.column_stack([x * vy - y * vx, -vy, vx, x * x + y * y, x * -2, y * -2, x * 0 + 1])
            origins = np.column_stack([sx * 0 + 1, sx, sy, sx * sx + sy * sy])
        U, V = to_limbs(targets, places), to_limbs(origins, places)
        factors = U.columns(slice(3)), V.columns(slice(3)), U.columns(slice(3, 7)), V
        return LimbTable(self, quotient_table(*factors, self.places, hollow=sources is None))
