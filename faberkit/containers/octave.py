"""Octave's text, which `save` writes by default.

Nothing marks where a structure or a cell array ends. Its header says how many of the variables after it are its own.
"""

import math
import re
from fractions import Fraction
from functools import partial

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.containers.tree import Elements, Node, Unread, Variable, evenly_spaced, structures
from faberkit.errors import InputError, excerpt
from faberkit.tabular.cells import Cell, read_cell
from faberkit.tabular.table import Table

_START = re.compile(r"^[#%] name: ([^\n]*)\s+[#%] type: (?:global )?([^\n]*)\n?", re.MULTILINE)
_KEY = re.compile(r"^[#%] (\w+): *([^\n]*)", re.MULTILINE)
_COMMENT = re.compile(r"^[#%].*", re.MULTILINE)
_STRING = re.compile(r"\s*[#%] length: (\d{1,9})\n")
_NUMERIC = re.compile(r"(?:float |u?int\d+ )?(?:sparse )?(?:complex )?(?:diagonal )?(?:scalar|matrix)")
_MOST_VARIABLES = 20 * limits.VARIABLES  # with those that are only passed over
_ZERO = Cell(Fraction(0), Fraction(0), 0, 0)


def is_octave_text(text: str) -> bool:
    return bool(_START.search(text[:10_000].replace("\r", "\n")))


def variables(text: str) -> dict[str, Node]:
    reader, found = _Reader(re.sub(r"\r\n?", "\n", text)), dict[str, Node]()
    while _START.search(reader.text, reader.position):
        before = reader.count
        name, node = reader.variable(0)
        is_large = reader.count - before > limits.VARIABLES
        found[name] = Unread(f"it has more than {limits.VARIABLES} elements") if is_large else node
    return found


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.position, self.count = text, 0, 0

    def variable(self, depth: int) -> tuple[str, Node]:
        start = _START.search(self.text, self.position)
        if start is None:
            raise InputError("the file is cut short: it ends inside a structure or a cell array")
        self.count += 1
        if self.count > _MOST_VARIABLES or depth > limits.NESTING:
            raise InputError(f"a file may hold {_MOST_VARIABLES} elements, nested {limits.NESTING} deep")
        name, kind, self.position = start[1].strip(), start[2].strip(), start.end()
        if kind.endswith("string"):
            self.skip_strings()
        following = _START.search(self.text, self.position)
        body = self.text[self.position : following.start() if following else None]
        self.position += len(body)
        return name, None if kind.endswith("string") else self.node(kind, body, depth + 1)

    def skip_strings(self) -> None:
        """By their lengths in bytes, since a string may hold lines that look like a header."""
        header = re.compile(r"\s*[#%] elements: \d+").match(self.text, self.position)
        found = _STRING.match(self.text, header.end()) if header else None
        while found:
            length = int(found[1])
            written = self.text[found.end() : found.end() + length].encode()[:length].decode(errors="ignore")
            self.position = found.end() + len(written)
            found = _STRING.match(self.text, self.position)

    def node(self, kind: str, body: str, depth: int) -> Node:
        keys = dict(_KEY.findall(body, 0, 2000))
        shape = _shape(keys, body)
        if kind == "cell":
            return Elements(shape, [self.variable(depth)[1] for _ in range(math.prod(shape))])
        if kind == "lazy_index":
            return self.variable(depth)[1]
        if "length" in keys:  # the fields of a structure or an object, or what a function has captured
            fields = dict(self.variable(depth) for _ in range(int(keys["length"])))
            if kind in ("struct", "class"):
                cells = {name: field for name, field in fields.items() if isinstance(field, Elements)}
                return structures(shape, {name: field.items for name, field in cells.items()})
            return fields if kind == "scalar struct" else None
        if kind.endswith("range"):
            ends = [float(word) for word in _words(body)[:3]]
            return evenly_spaced(*ends) if all(map(math.isfinite, ends)) else None
        if kind == "permutation matrix":
            return Variable((int(keys["size"]),) * 2, partial(_permutation, body, keys["orient"].strip() == "c"))
        if _NUMERIC.fullmatch(kind):
            return Variable(shape, partial(_array, kind, body, shape, "ndims" in keys))
        return None


def _words(body: str) -> list[str]:
    return _COMMENT.sub("", body).split()


def _shape(keys: dict[str, str], body: str) -> tuple[int, ...]:
    if "ndims" in keys:
        return tuple(map(int, _words(body[:2000])[: int(keys["ndims"])]))
    return int(keys.get("rows", 1)), int(keys.get("columns", 1))


def _permutation(body: str, by_columns: bool) -> Array:
    order = [int(word) - 1 for word in _words(body)]
    return np.eye(len(order))[:, order] if by_columns else np.eye(len(order))[order]


def _array(kind: str, body: str, shape: tuple[int, ...], by_columns: bool) -> Array | Table:
    """A matrix keeps the digits that were written."""
    words, rows, columns = _words(body), shape[0], math.prod(shape[1:])
    if "sparse" in kind:
        places = [(int(j) - 1, int(k) - 1) for j, k in zip(words[0::3], words[1::3], strict=True)]
        count, words = int(dict(_KEY.findall(body))["nnz"]), words[2::3]
    elif "diagonal" in kind:
        count, places = min(shape), [(k, k) for k in range(min(shape))]
    elif by_columns:
        count, places = rows * columns, [(j, k) for k in range(columns) for j in range(rows)]
        words = words[len(shape) :]
    else:
        count, places = rows * columns, list(np.ndindex(rows, columns))
    if len(words) != count:
        raise InputError(f"it should have {count} numbers, in {rows} rows and {columns} columns, but has {len(words)}")
    cells = [[_ZERO] * columns for _ in range(rows)]
    for (j, k), word in zip(places, words, strict=True):
        try:
            cells[j][k] = read_cell(word)
            if abs(cells[j][k].place) > limits.EXPONENT:
                raise InputError(f"{excerpt(word)} is out of range")
        except InputError as error:
            raise InputError(f"row {j + 1}, column {k + 1}: {error}") from None
    if len(shape) == 2 and not kind.startswith("float"):
        return Table(tuple(map(tuple, cells)))
    values = np.array([[complex(cell.real, cell.imag) for cell in row] for row in cells])
    values = values.astype(np.complex64 if kind.startswith("float") else complex).reshape(shape, order="F")
    return values if "complex" in kind else values.real
