"""The kernel Im(v_i / (z_i − s_j)) in limbs, a few rows at a time.

It is Im(v conj(z − s)) over |z − s|². Both have low rank, so BLAS forms them, and long division does the rest.
"""

import math
from collections.abc import Iterator

import numpy as np

from faberkit.arithmetic.base import Array
from faberkit.arithmetic.limb_products import RightFactor, entrywise
from faberkit.arithmetic.limbs import BASE, BITS, CARRY_LIMBS, FLOAT_LIMBS, Limbs
from faberkit.errors import NoAnswer

_ENTRIES = 2800  # in the rows that are formed together. Empirical: their limbs then stay in the cache
_DEEPEST_DIVISOR = 6  # places after the point
_TERMS = 24  # products of 2^46 that a limb takes between two carries. A `RightFactor` leaves room for 40
_TOO_CLOSE = "two parts of the boundary are too close together for the solver"


def _quotient(rest: Limbs, divisor: Limbs, steps: int, deepest: int) -> Array:
    """Long division, entry by entry, to digits of 32 bits at the places 0, −2, −4, …. It uses up `rest`.

    Only a window of the remainder's limbs is kept up to date. A lower one takes all its products at once, on entering.
    """
    rough = divisor.floats(depth=divisor.top + deepest + FLOAT_LIMBS)
    smallest = math.floor(math.log(np.abs(rough).min() or 1e-300, BASE))
    if not smallest > -deepest:
        raise NoAnswer(_TOO_CLOSE)
    r, d, q = rest.digits, divisor.digits, np.empty((steps, *rough.shape))
    lead, width = rest.top - divisor.top, divisor.top - smallest + FLOAT_LIMBS
    folded = 0
    for step, digit in enumerate(q):
        first = min(lead + 2 * step, len(r) - 1)
        last = min(first + width, len(r))
        for k in range(lead + 2 * step + width - 2, last):
            factors = d[k - lead :: -2][:step]
            for start in range(0, step, _TERMS):
                if start:
                    Limbs(r[k - 1 : k + 1], 0).carried()
                r[k] -= np.einsum("k...,k...->...", q[:step][start : start + _TERMS], factors[start : start + _TERMS])
        for k in range(folded, first):  # what is left above the window is small, and moves down
            r[k] *= BASE
            r[k + 1] += r[k]
        folded, digit[:] = first, r[first]
        for limb in r[first + 1 : last]:  # summed from the top, they cancel exactly
            digit *= BASE
            digit += limb
        digit *= BASE ** (rest.top - last + 1 + 2 * step)
        digit /= rough
        np.rint(digit, out=digit)
        if not step and not np.abs(digit).max() < BASE**2 / 4:
            raise NoAnswer(_TOO_CLOSE)
        if step < steps - 1:
            r[first:last] -= d[: last - first] * digit
    return q


def _halved(quotient: Array) -> Limbs:
    """Digits of 32 bits from the place 0 down, as carried limbs of two bytes."""
    words = quotient.astype(np.int64) + 0x8000_8000
    for k in range(len(words) - 1, 0, -1):
        words[k - 1] += words[k] >> 2 * BITS
    digits = np.empty((2 * len(words), *words.shape[1:]), dtype=np.int16)
    digits[::2], digits[1::2] = words >> BITS, words  # each keeps its lowest 16 bits
    digits ^= -0x8000
    return Limbs(digits, 1)


def cauchy_rows(zv: Limbs, s: Limbs, own: Array | None, places: int) -> Iterator[tuple[slice, Limbs]]:
    """The columns of `zv` are z and v, and `s` is one column. Row i has a zero in the column `own[i]`, where s = z.

    Whatever they hold beyond `places` makes up for what cancels in a small divisor.
    """
    steps, bottom = (places + 3) // 2, min(zv.bottom, -places - 1) - CARRY_LIMBS
    deepest, z = _DEEPEST_DIVISOR - places - zv.bottom, zv.columns(slice(1))
    sources = RightFactor(s.parted().map(lambda digits: digits.swapaxes(1, 2)))
    numerators = zv.map(lambda digits: np.stack([-digits[..., 1].imag, digits[..., 1].real], axis=-1))
    divisors = z.parted().map(lambda digits: digits * -2).spanning(z.top + 1, z.bottom).carried().trimmed()
    squares = entrywise(zv, z.map(np.conj), bottom), entrywise(s, s.map(np.conj), bottom)  # |z|², v conj z; and |s|²
    top = max(0, max(zv.top, divisors.top) + s.top, *(limbs.top for limbs in squares))
    by_row, by_column = (limbs.spanning(top, bottom).digits for limbs in squares)
    by_column = by_column.real.swapaxes(1, 2).copy()
    height = max(1, _ENTRIES // s.digits.shape[1])
    for start in range(0, zv.digits.shape[1], height):
        rows = slice(start, start + height)
        above, below = (sources.after(factor.rows(rows), top, bottom) for factor in (numerators, divisors))
        above.digits += by_row[:, rows, 1:].imag
        below.digits += by_row[:, rows, :1].real
        below.digits += by_column
        if own is not None:
            diagonal = np.arange(len(own[rows])), own[rows]
            above.digits[:, *diagonal] = below.digits[:, *diagonal] = 0
            below.digits[top, *diagonal] = 1
        yield rows, _halved(_quotient(above, below.carried().trimmed(), steps, deepest))


def cauchy_table(zv: Limbs, s: Limbs, hollow: bool, places: int) -> Limbs:
    """All the rows, in two bytes for each 16 bits. A `hollow` table has s = z, and a zero diagonal."""
    height, width = zv.digits.shape[1], s.digits.shape[1]
    table = np.empty((places + places % 2 + 2, height, width), dtype=np.int16)
    for rows, limbs in cauchy_rows(zv, s, np.arange(height) if hollow else None, places):
        table[:, rows] = limbs.digits
    return Limbs(table, 1).trimmed()
