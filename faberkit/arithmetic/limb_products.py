"""Products of arrays in limbs. Each is exact down to the place that is asked for."""

import math

import numpy as np

from faberkit.arithmetic.base import Array
from faberkit.arithmetic.limbs import BASE, BITS, CARRY_LIMBS, Limbs

ROWS = 256  # of a table, turned into float64 at a time
_BYTE = 256.0
_BAND = 24  # places of a product that are formed together
_WIDE_TERMS = 88  # products of a limb and a double limb, of 2^46 each, in one sum. float64 holds 128


def _products(limb: Array, factor: Array, out: Array) -> None:
    """One limb of a table, times columns. Complex columns of a real table act as twice as many real ones."""
    if not np.iscomplexobj(limb):
        factor, out = factor.view(float), out.view(float)
    for start in range(0, len(limb), ROWS):
        np.matmul(limb[start : start + ROWS].astype(factor.dtype, copy=False), factor, out=out[start : start + ROWS])


def add_product(total: Limbs, A: Limbs, X: Limbs) -> None:
    """total += A X, skipping the products that fall below the bottom of `total`."""
    (count, n, columns), height = X.digits.shape, A.digits.shape[1]
    side_by_side = np.ascontiguousarray(X.digits.transpose(1, 0, 2), dtype=total.digits.dtype).reshape(n, -1)
    space = np.empty((height, count * columns), dtype=total.digits.dtype)
    for k, limb in enumerate(A.digits[: max(0, A.top + X.top - total.bottom + 1)]):
        top = A.top - k + X.top
        needed = slice(min(count, top - total.bottom + 1) * columns)
        _products(limb, side_by_side[:, needed], space[:, needed])
        total.add(space[:, needed].reshape(height, -1, columns).transpose(1, 0, 2), top)


def spare_bits(terms: int) -> int:
    """That the first limb of X may have beyond its 16, if the sums of `add_short_product` are to be exact."""
    return 53 - (BITS - 1) - (3 * BITS // 2 - 1) - math.ceil(math.log2(2 * terms))  # a complex product has two terms


def add_short_product(total: Limbs, A: Limbs, X: Limbs) -> None:
    """The same for X of three limbs. Cut into two halves of 24 bits, they need two products in place of three."""
    first, second, third = X.digits.astype(total.digits.dtype, copy=False)
    split = np.rint(second / _BYTE)
    halves = np.hstack([first * _BYTE + split, (second - split * _BYTE) * BASE + third])
    top, columns = A.top + X.top, first.shape[1]
    limbs = A.digits[: max(0, top - total.bottom)]
    products = np.zeros((len(limbs), A.digits.shape[1], 2 * columns), dtype=halves.dtype)
    for k, limb in enumerate(limbs):
        needed = slice(2 * columns if top - k - 2 >= total.bottom else columns)
        _products(limb, halves[:, needed], products[k, :, needed])
    high = products[..., :columns] / _BYTE  # in units of the first limb's place
    whole = np.rint(high)
    high -= whole
    high *= BASE
    for k, digits in enumerate((whole, high, products[..., columns:])):
        total.add(digits, top - k)


def multiply(A: Limbs, X: Limbs, bottom: int | None = None) -> Limbs:
    """A X down to the place `bottom`; by default, for X of size 1, to the last place of X."""
    shape, dtype = (A.digits.shape[1], X.digits.shape[2]), np.result_type(A.digits, X.digits, float)
    product = Limbs.zeros(
        A.top + X.top + CARRY_LIMBS, X.bottom - CARRY_LIMBS if bottom is None else bottom, shape, dtype
    )
    add_product(product, A, X)
    return product.carried()


def entrywise(X: Limbs, factor: Limbs, bottom: int) -> Limbs:
    """Each row of X times that row of a complex column."""
    columns = np.ascontiguousarray(X.digits.swapaxes(1, 2))  # NumPy is quick along the last axis
    product = Limbs.zeros(X.top + factor.top + 2, bottom, columns.shape[1:], complex)
    for k, limb in enumerate(factor.digits[: len(product.digits) - 2, :, 0], 2):
        product.add(columns[: len(product.digits) - k] * limb, product.top - k)
    return product.carried().trimmed().map(lambda digits: digits.swapaxes(1, 2))


class RightFactor:
    """A real matrix of a few long rows, ready for many products. Two of its limbs act as one, where sums stay exact."""

    def __init__(self, V: Limbs) -> None:
        count, self.rank, self.width = V.digits.shape
        self.stride = 2 if (count + 1) // 2 * self.rank <= _WIDE_TERMS else 1
        digits = V.digits
        if self.stride == 2:
            digits = V.digits[::2] * BASE
            digits[: count // 2] += V.digits[1::2]
        self.top, self.count = V.top + 1 - self.stride, len(digits)
        self.digits = np.ascontiguousarray(digits, dtype=float).reshape(-1, self.width)

    def after(self, U: Limbs, top: int, bottom: int) -> Limbs:
        """U V between two places, not yet carried. A Toeplitz matrix of U's limbs gives many places in one product."""
        height, digits = U.digits.shape[1], np.empty((top - bottom + 1, U.digits.shape[1], self.width))
        shifts = np.arange(len(digits))[:, None] - self.stride * np.arange(self.count) + U.top + self.top - top
        for start in range(0, len(digits), _BAND):
            band = shifts[start : start + _BAND]
            first = max(0, (band[0, 0] - len(U.digits)) // self.stride + 1)  # the limbs of V that reach these places
            last = max(first, min(self.count, band[-1, 0] // self.stride + 1))
            toeplitz = U.limbs_at(band[:, first:last]).transpose(0, 2, 1, 3).reshape(len(band) * height, -1)
            out = digits[start : start + _BAND].reshape(-1, self.width)
            np.matmul(toeplitz, self.digits[first * self.rank : last * self.rank], out=out)
        return Limbs(digits, top)
