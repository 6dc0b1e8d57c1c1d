"""Tables of numbers, as programs and people save them. Every number is read exactly."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.tabular.cells import Cell, decimal_mark, is_number, is_word, read_cell
from faberkit.tabular.dialect import Line, split_cells, split_lines
from faberkit.tabular.display import FACTOR, unwrapped
from faberkit.tabular.prose import without_prose

_COORDINATES: tuple[tuple[str, str], ...] = (("x", "y"), ("re", "im"), ("real", "imag"), ("x1", "x2"))
_COORDINATES += (("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"), ("easting", "northing"))
_POLAR = {"r", "rho", "ρ", "radius"}, {"theta", "θ", "phi", "φ", "angle", "deg", "degrees", "t"}
_LONGEST_PREAMBLE = 1000  # lines


@dataclass(frozen=True)
class Table:
    """A rectangle of numbers, without the titles, headers and labels that stood round it.

    `names` has the header of each column, in lower case, or is empty. `captions` has each title or comment,
    with the number of rows above it. `notes` says what was left out, for the user to see.
    """

    rows: tuple[tuple[Cell, ...], ...]
    names: tuple[str, ...] = ()
    captions: tuple[tuple[int, str], ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @property
    def is_real(self) -> bool:
        return not any(cell.imag for row in self.rows for cell in row)

    @property
    def digits(self) -> int:
        """The significant digits of the longest number."""
        return max(cell.digits for row in self.rows for cell in row)

    def without_counters(self) -> "Table":
        """Without a first row or a first column that only counts 0, 1, 2, … or 1, 2, 3, …"""
        rows = self.rows[1:] if len(self.rows) > 1 and _counts([cell.real for cell in self.rows[0]]) else self.rows
        if len(rows[0]) > 1 and _counts([row[0].real for row in rows]):
            return replace(self, rows=tuple(row[1:] for row in rows), names=self.names[1:])
        return replace(self, rows=rows)

    def points(self) -> list[tuple[Fraction, Fraction]]:
        """Points of the plane: the columns named x and y, two columns, two rows, or one list of complex numbers.

        >>> [(float(x), float(y)) for x, y in parse_table("My points\\n\\nY;X\\n0,5;1\\n2;-3").points()]
        [(1.0, 0.5), (-3.0, 2.0)]
        """
        lists = self.coordinates()
        if len(lists) == 1:
            return [(cell.real, cell.imag) for cell in lists[0]]
        return [(x.real, y.real) for x, y in zip(*lists, strict=True)]

    def _named_coordinates(self) -> list[int]:
        """The columns that the header calls x and y, if it does."""
        names = [re.sub(r"\s*[(\[].*|/c$", "", name) for name in self.names]  # without units, or an airfoil's chord
        for x, y in _COORDINATES:
            if {x, y} <= set(names):
                if min(names.count(x), names.count(y)) > 1:
                    raise InputError(f"it has several columns {x} and {y}: keep one pair")
                return [names.index(x), names.index(y)]
        if all(words & set(names) for words in _POLAR):
            raise InputError("its header names polar coordinates: give x = r*cos(theta) and y = r*sin(theta)")
        if len(names) == 2 and names[0] != names[1] and "x" in names[1]:  # as in y_px, x_px
            return [1, 0] if re.sub("(?<![a-z])x(?![a-z])", "y", names[1]) == names[0] else []
        return []

    def coordinates(self) -> list[tuple[Cell, ...]]:
        """The cells of the points: x and y, or z alone."""
        columns = list(zip(*self.rows, strict=True))
        if named := self._named_coordinates():
            lists = [columns[k] for k in named]
        else:
            lists = columns if len(columns) == 2 or len(columns) <= len(self.rows) else list(self.rows)
            if len(lists) == 2 and not self.is_real and len(self.rows) == 1:
                lists = list(self.rows)
            if len(lists[0]) > len(lists) > (2 if self.is_real else 1) and _counts([cell.real for cell in lists[0]]):
                lists = lists[1:]  # the points are numbered
            if len(lists[0]) > len(lists) == 3 and not any(cell.real or cell.imag for cell in lists[2]):
                lists = lists[:2]  # a drawing in the plane z = 0
        is_real = not any(cell.imag for cells in lists for cell in cells)
        if len(lists) == (2 if is_real else 1):
            return lists
        raise InputError(
            "expected points: two real columns x and y, or one complex column. "
            f"This table is {self.shape[0]}×{self.shape[1]} and {'real' if is_real else 'complex'}"
            + ("; name two of its columns x and y" if is_real and len(columns) > 2 else "")
        )


def parse_table(text: str, headings: re.Pattern[str] | None = None) -> Table:
    """The table in a text. Between its rows, it may have only blank lines, comments, and lines that match `headings`.

    >>> parse_table("1+2i, (1+-2j)\\n0.25`30, 1.5*^-3").rows[1][0].real
    Fraction(1, 4)
    """
    lines, separator = split_lines(unwrapped(text))
    body = _body(lines, headings, separator)
    header = _header(lines[: body[0].number - 1], body, separator)
    width = _common_width(body, len(header))
    kept = _number_columns(body, header, width)
    rows = list(_read_cells(body, kept))
    captions, notes, above, power, numbers = [], [], 0, 0, {line.number for line in body}
    for line in lines:
        factor = FACTOR.fullmatch(line.text.strip())
        if line.number in numbers:
            rows[above] = tuple(cell.shifted(power) for cell in rows[above]) if power else rows[above]
            above += 1
        elif factor:
            power = int(factor[1])
        elif line.text:
            captions.append((above, line.text))
            if headings and headings.fullmatch(line.text):
                power = 0
            if any(map(is_number, line.cells)) and not (line.cells == header and _is_named(header)):
                role = (
                    "a footer" if line.number > body[-1].number else "a header" if line.cells == header else "a title"
                )
                notes.append(f"line {line.number} was taken for {role}: {excerpt(line.text)}")
    names = tuple(header[k].lower() for k in kept) if len(header) == width else ()
    return Table(tuple(rows), names, tuple(captions), tuple(notes))


def _counts(values: list[Fraction]) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and all(x == values[0] + k for k, x in enumerate(values))


def _figures(line: Line) -> int:
    """How many cells are numbers, or were meant to be."""
    return sum(bool(cell) and not is_word(cell) for cell in line.cells)


def _is_named(header: list[str]) -> bool:
    """Whether nobody could take this header for a row."""
    return not header[0] or any(set(pair) <= {cell.lower() for cell in header} for pair in _COORDINATES)


def _body(lines: list[Line], headings: re.Pattern[str] | None, separator: str) -> list[Line]:
    """The rows of numbers. A line that might be a damaged row stays among them, to be refused."""
    filled = [line for line in lines if line.cells and not (headings and headings.fullmatch(line.text))]
    filled = [line for line in filled if not FACTOR.fullmatch(line.text.strip())]
    while filled and not _figures(filled[-1]):
        filled.pop()
    if not filled:
        raise InputError("it holds no numbers")
    filled = without_prose(filled, separator)
    tail = [line for line in filled[-20:] if _figures(line)]
    figures, size = Counter((_figures(line), len(line.cells)) for line in reversed(tail)).most_common(1)[0][0]
    start = 0
    for k, line in enumerate(filled[:_LONGEST_PREAMBLE]):
        words, numbers = sum(map(is_word, line.cells)), sum(map(is_number, line.cells))
        set_apart = line.number < len(lines) and not lines[line.number].text
        is_units = k > 0 and not numbers and set(line.cells) <= {"-", ""}
        if words == 0 and not is_units and (numbers or len(line.cells) >= size):
            if start == k and k + 1 < len(filled) and _is_numbered_header(line, filled[k + 1 :]):
                start += 1
            break
        if numbers >= figures and len(line.cells) == size:
            break
        unlike = is_units or not _figures(line) or words > numbers or set_apart or len(line.cells) != size
        if unlike and (numbers < figures or words > 1):
            start = k + 1
    if start == len(filled):
        raise InputError("it holds no row of numbers")
    return filled[start:]


def _is_numbered_header(line: Line, below: list[Line]) -> bool:
    """As pandas writes it: 0, 1, 2, … after an empty corner, or above floats that keep their point when whole."""
    first, *rest = line.cells
    if not first:  # the corner stands above labels. Above measurements, it is a cell that is missing
        return (
            bool(rest)
            and all(row.cells[0].isdecimal() or is_word(row.cells[0]) for row in below)
            and all(map(str.isdecimal, rest))
            and rest == _numerals(rest)
            and (len(rest) > 1 or rest == ["0"])
        )
    if first != "0" or line.cells != _numerals(line.cells) or len(below) < 3:
        return False
    cells = [cell for row in below for cell in row.cells]
    is_float = not any(re.fullmatch(r"[-+]?\d+", cell) for cell in cells)
    return is_float and any(re.fullmatch(r"-?\d+[.,]0|\(.*j\)", cell) for cell in cells)


def _numerals(cells: list[str]) -> list[str]:
    start = int(cells[0] == "1")
    return [str(start + k) for k in range(len(cells))]


def _header(above: list[Line], body: list[Line], separator: str) -> list[str]:
    """The line that names the columns: the one with x and y, or else the last that has a name for each."""
    width = len(body[-1].cells)
    labelled = [line.cells[0] for line in body] == _numerals([line.cells[0] for line in body])
    found: list[list[str]] = []
    for line in above[-5:]:
        cells = line.cells or split_cells(line.text.lstrip("#% "), separator)
        if line.cells and len(cells) == width - 1 > 1 and labelled and line.text.startswith('"'):
            cells = ["", *cells]  # R leaves out the corner
        if line.cells and len(cells) == width - 1 and labelled and separator == " " and body[0].cells[0] == "0":
            cells = ["", *cells]  # and so does pandas, when it prints
        if line.text and len(cells) == width:
            found.append(cells)
    named = [cells for cells in found if any(set(pair) <= {c.lower() for c in cells} for pair in _COORDINATES)]
    return (named or found or [[]])[-1]


def _where(body: list[Line], row: int, column: int | None = None) -> str:
    line = "" if body[row].number == row + 1 else f" (line {body[row].number})"
    return f"row {row + 1}{line}" + ("" if column is None else f", column {column + 1}")


def _common_width(body: list[Line], named: int) -> int:
    widths = Counter(len(line.cells) for line in body)
    width = named or max(widths, key=lambda size: (widths[size], size))
    if len(body) * width > limits.CELLS:
        raise InputError(f"a table may have at most {limits.CELLS} cells")
    for row, line in enumerate(body):
        if len(line.cells) > width:
            raise InputError(f"{_where(body, row, width)}: this row has {len(line.cells)} cells, and others {width}")
        if not _figures(line):
            raise InputError(f"{_where(body, row, 0)}: {excerpt(line.text)} is not a row of numbers")
    return width


def _number_columns(body: list[Line], header: list[str], width: int) -> list[int]:
    """All but the columns of labels, and those that are empty."""

    def holds_numbers(column: int) -> bool:
        cells = [line.cells[column] if column < len(line.cells) else "" for line in body]
        if column == 0 and header and not header[0] and cells == _numerals(cells):
            return False
        return any(cell and not is_word(cell) for cell in cells)

    return [column for column in range(width) if holds_numbers(column)] or [0]


def _has_decimal_commas(body: list[Line], kept: list[int]) -> bool:
    if not any("," in cell for line in body for cell in line.cells):
        return False
    seen: dict[str, str] = {}
    for row, line in enumerate(body):
        for column in kept:
            if column >= len(line.cells):
                continue
            mark = decimal_mark(line.cells[column])
            if mark not in seen:
                seen[mark] = f"{_where(body, row, column)}: {excerpt(line.cells[column])}"
    point = seen.get(".") or seen.get(".?")
    if "," in seen and point:
        raise InputError(f"{seen[',']} has a decimal comma, but {point} has a point. Use one mark throughout")
    if ",?" in seen and "," not in seen:
        raise InputError(f"{seen[',?']} may have a decimal comma or a thousands comma. Use a point for decimals")
    return "," in seen


def _read_cells(body: list[Line], kept: list[int]) -> tuple[tuple[Cell, ...], ...]:
    decimal_comma, rows, room = _has_decimal_commas(body, kept), [], limits.TABLE_DIGITS
    for row, line in enumerate(body):
        cells = []
        for column in kept:
            try:
                if column >= len(line.cells):
                    raise InputError(f"the cell is empty: this row has {len(line.cells)} cells, not {kept[-1] + 1}")
                cell = read_cell(line.cells[column], decimal_comma)
                cells.append(cell)
            except InputError as error:
                raise InputError(f"{_where(body, row, column)}: {error}") from None
            size = max(x.numerator.bit_length() + x.denominator.bit_length() for x in (cell.real, cell.imag)) // 3
            room -= size + size * size // 10_000  # long numbers cost more than their length
            if room < 0:
                raise InputError(f"{_where(body, row, column)}: the numbers are too long, or too far from 1, to read")
        rows.append(tuple(cells))
    return tuple(rows)
