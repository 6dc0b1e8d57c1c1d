"""What the fast engine and ball arithmetic share: Arb's numbers in NumPy arrays. Nothing here drops a radius."""

from typing import Any

import numpy as np
from flint import acb, acb_mat, acb_poly, arb

from faberkit.arithmetic.base import Array, Ring, each


class FlintRing(Ring):
    def nonzero(self, x: Array) -> Array:
        return ~each(acb.is_zero, x).astype(bool)

    def conj(self, x: Any) -> Any:
        return each(acb.conjugate, x)

    def real(self, x: Any) -> Any:
        return each(lambda value: acb(value.real), x)

    def imag(self, x: Any) -> Any:
        return each(lambda value: acb(value.imag), x)

    def dot(self, A: Array, B: Array) -> Array:
        return to_array(to_matrix(A) * to_matrix(B))

    def convolve(self, a: Array, b: Array, length: int) -> Array:
        coefficients = (acb_poly(a[:length].tolist()) * acb_poly(b[:length].tolist())).coeffs()[:length]
        return self.array(coefficients + [0] * (length - len(coefficients)))


def from_mpf(raw: tuple[int, Any, int, int]) -> Any:
    sign, mantissa, exponent, _ = raw
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))


def to_matrix(A: Array) -> Any:
    return acb_mat(*A.shape, A.ravel().tolist())


def to_array(A: Any) -> Array:
    return np.fromiter(A.entries(), dtype=object).reshape(A.nrows(), A.ncols())
