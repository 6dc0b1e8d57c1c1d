"""The arrays in a file of any format, by their paths. The content says which format it is, and not the suffix."""

import math
import os
import re
import zlib
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeVar

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.containers import hdf5, json_files, matlab, numpy_files, octave
from faberkit.containers.tree import Node, Unread, Variable, canonical, leaves
from faberkit.errors import InputError, excerpt
from faberkit.tabular.cells import Cell, read_cell
from faberkit.tabular.table import Table, parse_table
from faberkit.tabular.text import decode

T = TypeVar("T")

UNNAMED = ""  # the path of a plain table, or of the one array of an .npy file
HEADING = re.compile(r"[#%\s\"]*N_?\(?([123])\)?[\s:=,;\"]*", re.IGNORECASE)  # between tensors in one table
_SINGLE_DIGITS = 7  # of a float32
_LISTED = 15  # arrays in one message


def split_name(path: str | os.PathLike[str]) -> tuple[str | os.PathLike[str], str | None]:
    """A file, and the path of an array in it.

    >>> split_name("data.mat:out.MSR{1}")
    ('data.mat', 'out.MSR{1}')
    """
    found = re.fullmatch(r"(.+?\.\w+):([\w{(][\w.{}(),:/ -]*)", str(path)[:5000])
    return (found[1], found[2]) if found and not os.path.exists(path) else (path, None)


class Contents:
    """The arrays of a file. `within` is the array, structure or cell array that the user named, if any."""

    def __init__(self, root: Node, file: str | os.PathLike[str], name: str | None = None) -> None:
        found = dict(leaves(root))
        self.file, self.arrays = str(file), {k: v for k, v in found.items() if isinstance(v, Variable)}
        self._unread = {k: v for k, v in found.items() if isinstance(v, Unread)}
        self.within = name if name in found else canonical(root, (name or "").replace("/", "."))
        starts = tuple(self.within + mark for mark in ".{(") if self.within else ""
        self.candidates = [path for path in self.arrays if path == self.within or path.startswith(starts)]
        if name and not self.candidates:
            raise InputError(f"it has no array {excerpt(name)}: {self.summary}")

    def __getitem__(self, path: str) -> Variable:
        return self.arrays[path]

    def listed(self, paths: Sequence[str]) -> str:
        names = [f"{excerpt(path, 40)} ({'×'.join(map(str, self[path].shape[:4])) or 1})" for path in paths[:_LISTED]]
        return ", ".join(names) + (f" and {len(paths) - _LISTED} more" if len(paths) > _LISTED else "")

    @property
    def summary(self) -> str:
        """For a message."""
        if UNNAMED in self.arrays:
            return f"it holds one array, {'×'.join(map(str, self[UNNAMED].shape[:4]))}, with no name"
        return f"it holds {self.listed(list(self.arrays)) or 'no array of numbers'}{self.unread}"

    @property
    def unread(self) -> str:
        reasons = [f"{excerpt(path)} could not be opened: {excerpt(x.reason, 100)}" for path, x in self._unread.items()]
        return f" ({reasons[0]})" if reasons else ""

    def spelled(self, path: str) -> str:
        """As it is typed in a command."""
        return excerpt(f"{self.file}:{path}", 200)

    def load(self, path: str) -> Array | Table:
        """A matrix of finite numbers."""
        shape, label = self[path].shape, excerpt(path) if path else "the array"
        if len(shape) > 2 or not 0 < math.prod(shape) <= limits.CELLS or min(shape, default=1) < 0:
            size, page = "×".join(map(str, shape[:9])), f"{path}(:,:,1)"
            hint = f". Pick a page: {self.spelled(page)}" if page in self.arrays else ""
            raise InputError(f"{label} must be a matrix of 1 to {limits.CELLS} entries, but it is {size}{hint}")
        try:
            matrix = _guarded(self[path].load)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        if isinstance(matrix, Table):
            return matrix
        matrix = np.atleast_2d(matrix)
        for row, column in np.argwhere(~np.isfinite(matrix))[:1]:
            value = matrix[row, column]
            raise InputError(f"{label}, row {row + 1}, column {column + 1}: {value} is not a finite number")
        return matrix

    def stated_digits(self, path: str) -> int | None:
        """From the variable `digits`, which we write, in the same structure as this array."""
        name = path[: path.rfind(".") + 1] + "digits"
        if name not in self.arrays or math.prod(self[name].shape) != 1:
            return None
        value = as_table(self.load(name)).rows[0][0].real
        return int(value) if value >= 0 else None


def read_tree(file: str | os.PathLike[str], content: bytes) -> Node:
    """What the file holds, with no array loaded yet."""
    if content.startswith(b"\x1f\x8b"):
        content = _gunzip(content)
    if content.startswith(b"PK\3\4"):
        return _guarded(numpy_files.npz, content)
    if content.startswith(b"\x93NUMPY"):
        return _guarded(numpy_files.npy, content)
    if hdf5.is_hdf5(content):
        return _guarded(hdf5.variables, content)
    if matlab.is_level5(content):
        return _guarded(matlab.level5, content)
    if matlab.level4_order(content):
        return _guarded(matlab.level4, content)
    if content.startswith(b"Octave-1-") or b"\0\0\0\0" in content[:20]:
        raise InputError("this binary format is not read. In MATLAB or Octave, use save -v7")
    if re.match(rb"\x80[\2-\5]", content):
        raise InputError("pickled objects are never loaded. Save the numbers as .npy or CSV")
    text = decode(content)
    if json_files.is_json(file, content):
        return json_files.tree(json_files.parse(text))
    if octave.is_octave_text(text):
        return _guarded(octave.variables, text)
    table = parse_table(text, HEADING)
    return Variable(table.shape, lambda: table, is_text=True)


def as_table(matrix: Array | Table) -> Table:
    """Binary floats keep their exact values, and count as many digits as it takes to tell them apart."""
    if isinstance(matrix, Table):
        return matrix
    matrix = matrix.astype(complex)
    with np.errstate(over="ignore"):
        single = matrix.astype(np.complex64)
        shown = single if np.array_equal(single, matrix) else matrix

    def cell(z: complex, short: complex) -> Cell:
        digits, place = max(read_cell(str(part))[2:] for part in (short.real, short.imag))
        spare = max(0, digits - _SINGLE_DIGITS) if shown is single else 0  # they tell floats apart, and are not right
        return Cell(Fraction(z.real), Fraction(z.imag), digits - spare, place + spare)

    return Table(tuple(tuple(map(cell, *rows)) for rows in zip(matrix, shown, strict=True)))


def _guarded(read: Callable[..., T], *arguments: object) -> T:
    """A damaged file can raise nearly anything, in any library."""
    try:
        return read(*arguments)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the file is damaged or cut short ({excerpt(error, 100)})") from None


def _gunzip(content: bytes) -> bytes:
    content = _guarded(zlib.decompressobj(wbits=31).decompress, content, limits.FILE_BYTES + 1)
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"a file may hold {limits.FILE_BYTES // 10**6} MB at most, once unpacked")
    return content
