"""GPTs as other programs hold them: one interleaved matrix M, or the two matrices N1 and N2."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
from mpmath import libmp

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.containers.variables import HEADING, as_table
from faberkit.errors import InputError
from faberkit.files import precision
from faberkit.tabular.table import Table
from faberkit.tensors.interleaved import Parts, from_interleaved
from faberkit.tensors.results import GPTs
from faberkit.tensors.symmetry import log_scale

_GIVE_BOTH = "If it is N1 or N2, give both files, with N1 first"


def square(matrix: Array | Table, name: str, most: int) -> Table:
    if max(matrix.shape) > most + 1:
        raise InputError(f"{name} is {matrix.shape[0]}×{matrix.shape[1]}, but the order may be {limits.ORDER} at most")
    table = as_table(matrix)
    bare = table.without_counters()
    if bare.shape[0] == bare.shape[1] > 1:
        return bare
    rows, columns = table.shape
    if rows != columns:
        hint = ". Write each complex number in one cell, as 1+2i" if columns == 2 * rows and table.is_real else ""
        raise InputError(f"{name} must be square, but it has {rows} rows and {columns} columns{hint}")
    return table


def from_one(matrix: Array | Table, stated: int | None = None) -> GPTs:
    """From M; or from a table with N1 above N2, and perhaps N3."""
    rows, columns = matrix.shape
    if isinstance(matrix, Table) and rows in (2 * columns, 3 * columns):
        matches = ((row, HEADING.fullmatch(text)) for row, text in matrix.captions)
        headings = sorted((match[1], row) for row, match in matches if match)
        blocks = {row: replace(matrix, rows=matrix.rows[row : row + columns]) for row in range(0, rows, columns)}
        names, starts = [name for name, _ in headings], [row for _, row in headings]
        if names == ["1", "2", "3"][: len(blocks)] and sorted(starts) == list(blocks):
            first, second, *third = (blocks[row] for row in starts)
            return from_two(first, second, stated, *third)
        if not matrix.is_real:
            first, second, *third = blocks.values()
            data = from_two(first, second, stated, *third)
            if data.digits:
                return data
    table = square(matrix, "the matrix", 2 * limits.ORDER)
    size = len(table.rows)
    if size % 2:
        raise InputError(f"the interleaved matrix M has an even size, but this one is {size}×{size}. {_GIVE_BOTH}")
    real, imag = _parts(table)
    if _is_ring_response(real):
        raise InputError("its rows sum to zero, as measurements on a circle do, and GPTs do not: give its --sources")
    if not table.is_real and not (all(imag.diagonal() > 0) or all(imag.diagonal() < 0)):
        raise InputError(f"this complex matrix is not the interleaved M of a lossy inclusion. {_GIVE_BOTH}")
    by_parts = list(zip(from_interleaved(real), from_interleaved(imag), strict=True))
    tensors = [(x[0] - y[1], x[1] + y[0]) for x, y in by_parts]
    if not table.is_real:  # N3 is N1 with −i for the i of z, and not for that of M
        x, y = by_parts[0]
        tensors.append((x[0] + y[1], y[0] - x[1]))
    # Each entry of N1 or N2 takes up the rounding of two entries of M in its real part, and two in its imaginary.
    rounding = precision.log_rounding(table).reshape(size // 2, 2, size // 2, 2).max(axis=(1, 3)) + math.log10(8) / 2
    return _assemble(tensors, rounding, [table], not isinstance(matrix, Table), stated, table.is_real)


def from_two(
    first: Array | Table, second: Array | Table, stated: int | None = None, third: Array | Table | None = None
) -> GPTs:
    tables = [square(first, "N1", limits.ORDER), square(second, "N2", limits.ORDER)]
    if third is not None:
        tables.append(square(third, "N3", limits.ORDER))
    for k, table in enumerate(tables, 1):
        if table.shape != tables[0].shape:
            raise InputError(f"N1 has {tables[0].shape[0]} rows, but N{k} has {table.shape[0]}")
    tensors = list(map(_parts, tables))
    size1, size2 = (real.diagonal() ** 2 + imag.diagonal() ** 2 for real, imag in tensors[:2])
    # |N1_mm| < |N2_mm| unless the inclusion is plasmonic. Such data have N3, or come from us and state their digits.
    if size1[0] and all(size1 >= size2) and third is None and stated is None:
        raise InputError("the diagonal of N1 is nowhere smaller than that of N2: they seem swapped, or the same")
    joined = Table(tuple(row for table in tables for row in table.rows))
    rounding = np.max(np.vsplit(precision.log_rounding(joined), len(tables)), axis=0)  # N1 alone may be all zeros
    return _assemble(tensors, rounding, tables, not isinstance(first, Table), stated, False)


def _parts(table: Table) -> Parts:
    real, imag = (np.array([[cell[k] for cell in row] for row in table.rows], dtype=object) for k in (0, 1))
    return real, imag


def _is_ring_response(M: Array) -> bool:
    """A response has the mean zero on a circle round the inclusion, and a diagonal that does not grow with the row."""
    diagonal = np.abs(M.diagonal())
    is_level = len(M) >= 8 and diagonal.max() < 100 * diagonal.min()
    return bool(is_level and all(30 * abs(row.sum()) < np.abs(row).sum() for row in M))


def _assemble(
    tensors: list[Parts], rounding: Array, tables: list[Table], is_binary: bool, stated: int | None, is_real: bool
) -> GPTs:
    N2 = tensors[1]
    limits.order(len(N2[0]))
    for m in np.flatnonzero((N2[0].diagonal() == 0) & (N2[1].diagonal() == 0))[:1]:
        raise InputError(f"N2, row {m + 1}, column {m + 1}: it is zero, which no inclusion gives")
    longest = max(table.digits for table in tables)
    bits = libmp.dps_to_prec(longest + 20)

    def number(*parts: Fraction) -> Any:
        return mpmath.mp.make_mpc(tuple(libmp.from_rational(*x.as_integer_ratio(), bits, "n") for x in parts))

    first, second, *third = (mpmath.matrix(np.frompyfunc(number, 2, 1)(*N).tolist()) for N in tensors)
    bound = precision.written(float((rounding - log_scale(second)).max()), longest, is_binary)
    # A spreadsheet may have shortened the numbers, and kept the line that states their digits.
    if stated is not None and stated <= (bound.digits + 1 if is_binary else max(bound.digits, longest - 1)):
        bound = precision.stated(stated)
    notes = tuple(dict.fromkeys(note for table in tables for note in table.notes))
    data = GPTs(first, second, bound.digits, notes=notes, N3=third[0] if third else None)
    return precision.with_digits(data, bound, precision.symmetric(data, is_real))
