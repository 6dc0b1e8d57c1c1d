"""How many digits GPTs from a file have: no more than it writes, than it states, or than their symmetry bears out."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.logs import power
from faberkit.arithmetic.numbers import log10_abs
from faberkit.tabular.table import Table
from faberkit.tensors.results import GPTs
from faberkit.tensors.symmetry import log_gap, log_scale, symmetry

FLOAT_DIGITS = 15  # that a float64 always keeps
_FLOAT_PRINT = range(16, 22)  # the lengths at which programs print a float64
# These four are empirical. They tell mistakes from noise.
_APART = 3  # digits by which a wrong entry stands out from noise
_FEW = 5  # wrong entries at most, and at most one in so many
_WITNESSES = 2  # other entries that show what the noise is
_LEAST_WITNESS = -8  # log10 of the least entry, on its scale, that is not zero by symmetry


class Bound(NamedTuple):
    digits: int
    reason: str


def log_rounding(table: Table) -> Array:
    """log10 of what writing each entry may have rounded off.

    A writer keeps so many significant digits, or so many decimals, and may drop zeros at the end. So an entry is
    as long as the longest, unless that would take it past the last decimal place that any entry has.
    """
    digits, finest = table.digits, min(cell.place for row in table.rows for cell in row)
    if digits in _FLOAT_PRINT:
        digits = FLOAT_DIGITS + 2
    places = [[max(c.place + c.digits - digits, finest) if c.digits else finest for c in row] for row in table.rows]
    return np.array(places) + math.log10(0.5 if table.is_real else math.sqrt(0.5))


def digits_within(error: float) -> int:
    return max(0, math.floor(-error + 1e-9)) if error < 0 else 0


def written(error: float, longest: int, is_binary: bool) -> Bound:
    """From the log10 of the largest scaled rounding, and the significant digits of the longest number."""
    digits = min(digits_within(max(error, -longest)), longest)
    if longest in _FLOAT_PRINT and digits >= FLOAT_DIGITS - 1:
        reason = (
            f"the numbers {'are' if is_binary else 'look like'} 64-bit floats, and computing in those costs a digit"
        )
        return Bound(FLOAT_DIGITS - 1, reason)
    return Bound(digits, f"the file's numbers are rounded to {longest} significant digits or fewer")


def stated(digits: int) -> Bound:
    return Bound(digits, "the file says so")


def symmetric(data: GPTs, is_real: bool = False) -> Bound | None:
    """The digits to which the symmetries hold, unless they hold exactly. `is_real` rules out a complex λ."""
    found = symmetry(data.N1, data.N2)
    lossy = not is_real and found.is_lossy(-data.digits)
    defect, what = (found.first, "N1 is unsymmetric")
    if not lossy and found.second > defect:
        defect, what = (found.second, "N2 differs from a Hermitian matrix")
    if not math.isfinite(defect):
        return None
    reason = f"{what} by {power(defect)} of the scale"
    return Bound(digits_within(defect - math.log10(2)), reason)  # two entries share the defect


def stray_entry(data: GPTs) -> Bound | None:
    """The digits of the other entries, if a few alone spoil the symmetry: those are mistakes, and not noise."""
    if data.written_digits is None or data.digits >= data.written_digits:
        return None
    N1, N2, scale = data.N1, data.N2, log_scale(data.N2)
    defects = {
        (m, n): max(log_gap(N1[m, n], N1[n, m]), log_gap(N2[m, n], N2[n, m], conjugate=True)) - scale[m, n]
        for n in range(data.order)
        for m in range(n + 1)
    }
    places = sorted(defects, key=defects.__getitem__, reverse=True)
    for count in range(min(_FEW, len(places) // _FEW), 0, -1):
        rest = max(defects[places[count]], -data.written_digits)
        # Entries that a symmetric shape makes zero stay symmetric on any grid, and show nothing.
        least = max(rest + _APART, _LEAST_WITNESS)
        others = sum(j < k and log10_abs(N2[j, k]) - scale[j, k] > least for j, k in places[count:])
        if defects[places[count - 1]] > rest + _APART and others >= _WITNESSES:
            (m, n), more = places[0], (f" and in {count - 1} more" if count > 1 else "")
            return Bound(digits_within(rest), f"the symmetry is broken only in row {m + 1}, column {n + 1}{more}")
    return None


def with_digits(data: GPTs, written: Bound, symmetric: Bound | None) -> GPTs:
    """The data with the fewer of these digits, its reason, and a note that says both."""
    digits, reason = min(filter(None, (written, symmetric)), key=lambda bound: bound.digits)
    if digits < data.digits:  # whatever spoiled these digits has spoiled those of the centred GPTs
        data = replace(data, centre=None, guard=0)
    note = f"the data have {digits} digit{'' if digits == 1 else 's'}: {reason}"
    return replace(data, digits=digits, digits_reason=reason, written_digits=written.digits, notes=(*data.notes, note))
