"""The matrices in a file of any format, by name. The content says which format it is, and not the suffix."""

import io
import math
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from typing import IO, TypeVar

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.containers import matlab
from faberkit.containers.matlab import Variable
from faberkit.errors import InputError, excerpt
from faberkit.tabular.cells import Cell, read_cell
from faberkit.tabular.table import Table, parse_table
from faberkit.tabular.text import decode

T = TypeVar("T")

UNNAMED = ""
_SINGLE_DIGITS = 7  # of a float32
HEADING = re.compile(r"[#%\s\"]*N_?\(?([12])\)?[\s:=,;\"]*", re.IGNORECASE)  # between N1 and N2 in one table


def split_name(path: str | os.PathLike[str]) -> tuple[str | os.PathLike[str], str | None]:
    """`data.mat:MSR_noisy` is the variable MSR_noisy of data.mat."""
    found = re.fullmatch(r"(.+\.\w+):(\w+)", str(path))
    return (found[1], found[2]) if found and not os.path.exists(path) else (path, None)


def is_json(path: str | os.PathLike[str], content: bytes) -> bool:
    return str(path).lower().endswith(".json") or bool(re.match(r'\s*\{\s*"', decode(content[:200])))


def variables(content: bytes) -> dict[str, Variable]:
    """Each numeric variable, not yet loaded. A plain table is the one variable UNNAMED."""
    if content.startswith(b"\x1f\x8b"):
        content = _gunzip(content)
    if content.startswith(b"PK"):
        return _guarded(_archive, content)
    if content.startswith(b"\x93NUMPY"):
        found = _guarded(_npy, lambda: io.BytesIO(content))
        if found is None:
            raise InputError("it holds no array of numbers. Pickled objects are never loaded")
        return {UNNAMED: found}
    if matlab.is_hdf5(content):
        return _guarded(matlab.hdf5_variables, content)
    if matlab.is_level5(content):
        return _guarded(matlab.level5_variables, content)
    if content.startswith(b"Octave-1-") or b"\0\0\0\0" in content[:20]:
        raise InputError("this binary format is not read. In MATLAB or Octave, use save -v7")
    text = decode(content)
    if matlab.is_octave_text(text):
        return matlab.octave_variables(text)
    table = parse_table(text, HEADING)
    return {UNNAMED: Variable(table.shape, lambda: table, is_text=True)}


def find(found: dict[str, Variable], names: Iterable[str]) -> str | None:
    """The first of these names that the file has, in any case and with any underscores."""
    keys = {key.lower().replace("_", ""): key for key in found}
    return next((name if name in found else keys[name.lower()] for name in names if name.lower() in keys), None)


def contents(found: dict[str, Variable]) -> str:
    """For a message."""
    names = [f"{excerpt(name, 30)} ({'×'.join(map(str, found[name].shape[:4])) or 1})" for name in list(found)[:15]]
    listed = f"{', '.join(names)}{', …' if len(found) > 15 else ''}" if names else "no array of numbers"
    return f"it holds {listed} (a matrix in a structure or a cell array, or a sparse one, must be saved on its own)"


def load(found: dict[str, Variable], name: str) -> Array | Table:
    """A matrix of finite numbers."""
    if name not in found:
        raise InputError(f"it has no variable {excerpt(name)}: {contents(found)}")
    shape, label = found[name].shape, excerpt(name) if name else "the array"
    if len(shape) > 2 or not 0 < math.prod(shape) <= limits.CELLS:
        size = "×".join(map(str, shape[:9]))
        raise InputError(f"{label} must be a matrix of 1 to {limits.CELLS} entries, but it is {size}")
    try:
        matrix = _guarded(found[name].load)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    if isinstance(matrix, Table):
        return matrix
    matrix = np.atleast_2d(matrix)
    for row, column in np.argwhere(~np.isfinite(matrix))[:1]:
        raise InputError(f"{label}, row {row + 1}, column {column + 1}: {matrix[row, column]} is not a finite number")
    return matrix


def stated_digits(found: dict[str, Variable]) -> int | None:
    """From the variable `digits`, which we write."""
    if "digits" not in found or math.prod(found["digits"].shape) != 1:
        return None
    value = as_table(load(found, "digits")).rows[0][0].real
    return int(value) if value >= 0 else None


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
    """A damaged binary file can raise nearly anything, in any of three libraries."""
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


def _archive(content: bytes) -> dict[str, Variable]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = [m for m in archive.infolist() if m.filename.endswith(".npy")]
    if not members:
        raise InputError("this archive holds no NumPy arrays. Save a spreadsheet as CSV")
    limits.whole_number("the number of variables", len(members), 1, limits.VARIABLES)
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError("this archive is not compressed as numpy.savez does it")  # the others unpack without bound
    found = {m.filename.removesuffix(".npy"): _npy(partial(archive.open, m)) for m in members}
    if not any(found.values()):
        raise InputError("it holds no array of numbers. Pickled objects are never loaded")
    return {name: variable for name, variable in found.items() if variable}


def _npy(opened: Callable[[], IO[bytes]]) -> Variable | None:
    start = io.BytesIO(opened().read(20_000))  # whatever length the header claims
    is_short = np.lib.format.read_magic(start) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if is_short else np.lib.format.read_array_header_2_0)(start)
    if dtype.kind not in "iufc":
        return None
    return Variable(shape, lambda: np.lib.format.read_array(opened(), allow_pickle=False))
