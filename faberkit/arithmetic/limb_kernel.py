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

_ENTRIES, _LIMBS = 16_000, 600_000  # in the rows that are formed together. Empirical: fewer cost more in calls
_DEEPEST_DIVISOR = 6  # places after the point
_TERMS = 24  # products of 2^46 that a limb takes between two carries. A `RightFactor` leaves room for 40
_TOO_CLOSE = "two parts of the boundary are too close together for the solver"


def _value(limbs: Array, top: int) -> Array:
    """Limbs that are not carried, in float64. Summed from the top, they cancel exactly."""
    total = limbs[0].copy()
    for limb in limbs[1:]:
        total *= BASE
        total += limb
    total *= BASE ** (top - len(limbs) + 1)
    return total


def _quotient(rest: Limbs, divisor: Limbs, places: int, deepest: int) -> Array:
    """Long division, entry by entry, to digits of 32 bits, the last at the place −places. It uses up `rest`.

    Only a window of the remainder's limbs is kept up to date. A lower one takes all its products at once, on entering.
    """
    rough = divisor.floats(depth=divisor.top + deepest + FLOAT_LIMBS)
    smallest = math.floor(math.log(np.abs(rough).min() or 1e-300, BASE))
    if not smallest > -deepest:
        raise NoAnswer(_TOO_CLOSE)
    largest = (np.abs(_value(rest.digits[: rest.top - smallest + FLOAT_LIMBS + 2], rest.top)) / rough).max()
    if not largest < BASE**2 / 8:
        raise NoAnswer(_TOO_CLOSE)
    start = math.ceil(math.log(8 * largest + BASE**-1, BASE)) - 2
    start = max(start + (start + places) % 2, -places)
    if divisor.top + start > rest.top:
        rest = rest.spanning(divisor.top + start, rest.bottom)
    if start > 0:
        divisor = divisor.spanning(divisor.top, divisor.bottom - start)
    r, d, q = rest.digits, divisor.digits, np.zeros(((start + places) // 2 + 1, *rough.shape))
    lead, width = rest.top - divisor.top - start, divisor.top - smallest + FLOAT_LIMBS
    folded = 0
    for step, digit in enumerate(q):
        first = lead + 2 * step
        if first >= len(r):  # every divisor is so small that nothing is known of the later digits
            break
        last = min(first + width, len(r))
        for k in range(first + width - 2, last):
            factors = d[k - lead :: -2][:step]
            for done in range(0, step, _TERMS):
                if done:
                    Limbs(r[k - 1 : k + 1], 0).carried()
                r[k] -= np.einsum("k...,k...->...", q[:step][done : done + _TERMS], factors[done : done + _TERMS])
        for k in range(folded, first):  # what is left above the window is small, and moves down
            r[k] *= BASE
            r[k + 1] += r[k]
        folded = first
        np.divide(_value(r[first:last], divisor.top), rough, out=digit)
        np.rint(digit, out=digit)
        if step < len(q) - 1:
            r[first:last] -= d[: last - first] * digit
    return q


def _halved(quotient: Array, places: int) -> Limbs:
    """Digits of 32 bits down to the place −places, as carried limbs of two bytes."""
    words = quotient.astype(np.int64) + 0x8000_8000
    for k in range(len(words) - 1, 0, -1):
        words[k - 1] += words[k] >> 2 * BITS
    digits = np.empty((2 * len(words), *words.shape[1:]), dtype=np.int16)
    digits[::2], digits[1::2] = words >> BITS, words  # each keeps its lowest 16 bits
    digits ^= -0x8000
    return Limbs(digits, len(digits) - 1 - places)


def cauchy_rows(zv: Limbs, s: Limbs, own: Array | None, places: int) -> Iterator[tuple[slice, Limbs]]:
    """The columns of `zv` are z and v, and `s` is one column. Row i has a zero in the column `own[i]`, where s = z.

    Whatever they hold beyond `places` makes up for what cancels in a small divisor.
    """
    bottom = min(zv.bottom, -places) - CARRY_LIMBS
    deepest, z = _DEEPEST_DIVISOR - places - zv.bottom, zv.columns(slice(1))
    sources = RightFactor(s.parted().map(lambda digits: digits.swapaxes(1, 2)))
    numerators = zv.map(lambda digits: np.stack([-digits[..., 1].imag, digits[..., 1].real], axis=-1))
    divisors = z.parted().map(lambda digits: digits * -2).spanning(z.top + 1, z.bottom).carried().trimmed()
    squares = entrywise(zv, z.map(np.conj), bottom), entrywise(s, s.map(np.conj), bottom)  # |z|², v conj z; and |s|²
    top = max(0, max(zv.top, divisors.top) + s.top, *(limbs.top for limbs in squares))
    by_row, by_column = (limbs.spanning(top, bottom).digits for limbs in squares)
    by_column = by_column.real.swapaxes(1, 2).copy()
    height = max(1, min(_ENTRIES, _LIMBS // places) // s.digits.shape[1])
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
        yield rows, _halved(_quotient(above, below.carried().trimmed(), places, deepest), places)


def cauchy_table(zv: Limbs, s: Limbs, hollow: bool, places: int) -> Limbs:
    """All the rows, in two bytes for each 16 bits. A `hollow` table has s = z, and a zero diagonal."""
    height, width = zv.digits.shape[1], s.digits.shape[1]
    table, highest = np.zeros((places + 3, height, width), dtype=np.int16), -places  # unwritten pages take no memory
    for rows, limbs in cauchy_rows(zv, s, np.arange(height) if hollow else None, places):
        table[-len(limbs.digits) :, rows], highest = limbs.digits, max(highest, limbs.top)
    return Limbs(table[2 - highest :], highest).trimmed()
