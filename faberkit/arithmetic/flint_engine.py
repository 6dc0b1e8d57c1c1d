"""The fast engine: Arb's numbers, used as plain floating point, and tables in limbs.

flint's precision belongs to the whole process, so one thread at a time holds it, and gives it back as it
was. Radii are dropped at each step (`settle`): in a recurrence they grow far faster than the true error,
and flint then lowers its own precision to match.
"""

import math
import threading
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from fractions import Fraction
from typing import Any

import flint
import mpmath
import numpy as np
from flint import acb
from mpmath.libmp import MPZ

from faberkit import limits
from faberkit.arithmetic.base import Arithmetic, Array, Scalar, each
from faberkit.arithmetic.flint_ring import FlintRing, from_mpf, to_array, to_matrix
from faberkit.arithmetic.flint_tables import LimbTable, cauchy_points, largest_exponent, to_limbs
from faberkit.arithmetic.limb_kernel import cauchy_table
from faberkit.arithmetic.limbs import BITS, Limbs
from faberkit.arithmetic.numbers import ComplexFraction
from faberkit.arithmetic.tables import Table, real_if_possible

_TABLE_BYTES = 1.2e9
_FLOAT_RANGE = 1e300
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
    odd, exponent = x.man_exp()  # or zero, as mpmath keeps it too
    mantissa = int(odd)
    return int(mantissa < 0), MPZ(abs(mantissa)), int(exponent), mantissa.bit_length()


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

    def array(self, values: Iterable[Any]) -> Array:
        if isinstance(values, np.ndarray) and values.dtype == object and set(map(type, values.flat)) == {acb}:
            return values.copy()
        return super().array(values)

    def raised(self, digits: int) -> AbstractContextManager[Arithmetic]:
        return flint_arithmetic(self.digits + digits)

    @property
    def pi(self) -> Scalar:
        return acb.pi().mid()

    def settle(self, x: Any) -> Any:
        return each(acb.mid, x)

    def function(self, name: str, x: Any) -> Any:
        function = getattr(acb, name)
        return self.settle(each(function, self.settle(self.array(x) if isinstance(x, np.ndarray) else self(x))))

    def log10_abs(self, x: Any) -> Any:
        if not isinstance(x, np.ndarray):
            return np.float64(_log10_abs(x))
        sizes = np.abs(np.fromiter(map(complex, x.flat), dtype=complex, count=x.size)).reshape(x.shape)
        beyond = ~((sizes > 1 / _FLOAT_RANGE) & (sizes < _FLOAT_RANGE) & each(acb.is_finite, x).astype(bool))
        logs = np.log10(np.where(beyond, 1, sizes))
        logs[beyond] = list(map(_log10_abs, x[beyond]))
        return logs

    def to_mpmath(self, x: Scalar) -> Any:
        x = x.mid()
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
        return LimbTable(self, cauchy_table(*cauchy_points(self, z, v, sources, gap), sources is None, self.places))
