"""Products of arrays in limbs. Each is exact down to the place that is asked for."""

import numpy as np

from faberkit.arithmetic.limbs import BASE, CARRY_LIMBS, Limbs

ROWS = 256  # of a table, turned into float64 at a time
_BAND = 24  # places of a product that are formed together
_WIDE_TERMS = 88  # products of a limb and a double limb, of 2^46 each, in one sum. float64 holds 128


def add_product(total: Limbs, A: Limbs, X: Limbs) -> None:
    """total += A X, skipping the products that fall below the bottom of `total`."""
    count, n, columns = X.digits.shape
    side_by_side = np.ascontiguousarray(X.digits.transpose(1, 0, 2), dtype=total.digits.dtype).reshape(n, -1)
    for k, limb in enumerate(A.digits[: max(0, A.top + X.top - total.bottom + 1)]):
        top = A.top - k + X.top
        needed = min(count, top - total.bottom + 1)
        factor = side_by_side[:, : needed * columns]
        for start in range(0, len(limb), ROWS):
            rows = slice(start, start + ROWS)
            if A.is_complex:
                products = limb[rows] @ factor
            else:
                products = (limb[rows].astype(float, copy=False) @ factor.view(float)).view(factor.dtype)
            total.rows(rows).add(products.reshape(-1, needed, columns).transpose(1, 0, 2), top)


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
