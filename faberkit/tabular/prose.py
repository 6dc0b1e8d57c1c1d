"""Titles and footers that have numbers in them, such as "NACA 0012" or "Drawn 26/10/2001".

A line that might be a damaged row is not among them. It stays in the table, to be refused.
"""

import re
from collections import Counter

from faberkit.errors import InputError
from faberkit.tabular.cells import is_missing, is_number, read_cell
from faberkit.tabular.dialect import Line

_SAMPLE = 60  # lines, from which the usual row is found
_LONGEST = 1000  # lines of a title or a footer
_WORD = re.compile(r"[^\W\d_]{2}|(?<![\d.])[^\W\d_ijIJ]")  # not the e of an exponent, nor the i of a complex number


def without_prose(lines: list[Line], separator: str) -> list[Line]:
    sample = lines[:: len(lines) // _SAMPLE + 1]
    forms = Counter((sum(map(is_number, line.cells)), len(line.cells)) for line in reversed(sample))
    rows = [form for form, _ in forms.most_common() if 2 * form[0] > form[1]]
    if not rows:
        return lines
    figures, size = rows[0]

    def is_row(line: Line) -> bool:
        return len(line.cells) == size and sum(map(_is_readable, line.cells[: 2 * _SAMPLE])) >= min(figures, _SAMPLE)

    def is_prose(line: Line, is_first: bool = False) -> bool:
        if (
            is_row(line)
            or not _WORD.search(line.text)
            or all(is_missing(cell) or _is_readable(cell) for cell in line.cells)
        ):
            return False
        if len(line.cells) == size > 1 and separator != " ":
            return False
        return not _is_readable(line.cells[0]) or (is_first and line.cells[0].isdecimal())

    first = next((k for k, line in enumerate(lines[:_LONGEST]) if is_row(line)), None)
    last = next((k for k in reversed(range(len(lines))[-_LONGEST:]) if is_row(lines[k])), None)
    if first is None or last is None:
        return lines
    end = last + 1 if last + 1 < len(lines) and is_prose(lines[last + 1]) else len(lines)
    start = 0
    while start < first:
        line, count = lines[start], str(end - start - 1)
        # An airfoil's title may be followed by the four sides of a box round it, or by the number of its points.
        is_box = start > 0 and size == 2 and len(line.cells) == 4 and separator in " \t" and start + 1 == first
        is_count = size > 1 and [cell.rstrip(".") for cell in line.cells] == [count]
        is_columns = size == len(line.cells) + 1 and line.cells == [str(k) for k in range(size - 1)] and start == 0
        if not (is_prose(line, start == 0) or is_box or is_count or is_columns):
            break
        start += 1
    return lines[start:end]


def _is_readable(cell: str) -> bool:
    try:
        return is_number(cell) and bool(read_cell(cell, decimal_comma=True))
    except InputError:
        return False
