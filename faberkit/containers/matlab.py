"""The three kinds of .mat file: level 5 (save -v6 and -v7), HDF5 (-v7.3), and Octave's text.

Only numeric arrays are read, and only when asked for, so a whole workspace costs no more than its GPTs.
"""

import io
import math
import re
import struct
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.errors import InputError
from faberkit.tabular.table import Table, parse_table

_HDF5 = b"\x89HDF\r\n\x1a\n"
_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8", 16: "u1"}
_MATRIX, _COMPRESSED, _NUMERIC_CLASSES, _COMPLEX = 14, 15, range(6, 16), 0x800
_HEADER_BYTES = 1024  # of one variable: its flags, sizes and name
_OCTAVE_VARIABLE = re.compile(r"^[#%] name: (\S+)\s+[#%] type: ([^\r\n]*)", re.MULTILINE)


class Variable(NamedTuple):
    shape: tuple[int, ...]
    load: Callable[[], Array | Table]
    is_text: bool = False  # a plain table, which is loaded already


def is_level5(content: bytes) -> bool:
    return content[124:128] in (b"\0\1IM", b"\1\0MI")


def is_hdf5(content: bytes) -> bool:
    return _HDF5 in (content[:8], content[512:520])


def is_octave_text(text: str) -> bool:
    return bool(_OCTAVE_VARIABLE.search(text, 0, 10_000))


def level5_variables(content: bytes) -> dict[str, Variable]:
    # SciPy's reader trusts the sizes and type codes in the file, and a damaged one can crash the interpreter.
    order, found = "<" if content[126:128] == b"IM" else ">", {}
    for count, (kind, data) in enumerate(_elements(memoryview(content)[128:], order), 1):
        limits.whole_number("the number of variables", count, 1, limits.VARIABLES)
        if kind not in (_MATRIX, _COMPRESSED):
            raise ValueError(f"an element of type {kind}")
        parts = _parts(kind, data, order, _HEADER_BYTES)
        flags = int(next(parts)[0])
        if flags & 0xFF in _NUMERIC_CLASSES:
            shape, name = tuple(map(int, next(parts))), next(parts).tobytes().decode("latin-1")
            if name:
                found[name] = Variable(shape, partial(_level5_array, kind, data, order, shape, bool(flags & _COMPLEX)))
    return found


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    while len(data):
        kind, size = struct.unpack_from(order + "II", data)
        if kind >> 16:  # up to four bytes share a word with their tag
            yield kind & 0xFFFF, data[4 : 4 + (kind >> 16)]
            data = data[8:]
        elif len(data) < 8 + size:
            raise ValueError("it ends inside a variable")
        else:
            yield kind, data[8 : 8 + size]
            padding = 0 if kind == _COMPRESSED else -size % 8
            data = data[8 + size + padding :]


def _parts(kind: int, data: memoryview, order: str, most: int) -> Iterator[Array]:
    """The flags, sizes, name, real part and imaginary part of a variable, from its first `most` bytes."""
    if kind == _COMPRESSED:
        stream = zlib.decompressobj()
        data = memoryview(stream.decompress(data, most))[8:]
        if most > _HEADER_BYTES and not stream.eof:
            raise ValueError("a variable is not of the size that it states")
    return (np.frombuffer(part, order + _TYPES[code]) for code, part in _elements(data, order))


def _level5_array(kind: int, data: memoryview, order: str, shape: tuple[int, ...], is_complex: bool) -> Array:
    real, *imag = list(_parts(kind, data, order, _HEADER_BYTES + 16 * math.prod(shape)))[3:]
    with np.errstate(invalid="ignore"):
        return (real + 1j * imag[0] if is_complex else real).reshape(shape, order="F")


def hdf5_variables(content: bytes) -> dict[str, Variable]:
    import h5py

    def member(group: Any, name: str) -> Any:
        """A link might lead to another file."""
        return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None

    def array(dataset: Any) -> Array:
        values = dataset[()]
        names = values.dtype.names
        if names:
            values = values[names[0]] + 1j * values[names[1]]
        return np.asarray(values.T if by_columns[dataset.name] else values)

    file, found, by_columns = h5py.File(io.BytesIO(content), "r"), {}, {}
    limits.whole_number("the number of variables", len(file), 0, limits.VARIABLES)
    for name in file:
        item = member(file, name)
        from_octave = isinstance(item, h5py.Group)
        if from_octave:
            item = member(item, "value")
        if not isinstance(item, h5py.Dataset) or item.external or item.is_virtual or item.shape is None:
            continue
        kind = item.attrs.get("MATLAB_class")
        is_numeric = item.dtype.kind in "iufc" or (item.dtype.names == ("real", "imag") and item.dtype.itemsize <= 16)
        if is_numeric and kind not in (b"char", "char") and math.prod(item.chunks or ()) <= 10 * limits.CELLS:
            # MATLAB and Octave store a matrix by columns, which HDF5 shows as its transpose.
            by_columns[item.name] = from_octave or kind is not None or content.startswith(b"MATLAB")
            found[name] = Variable(item.shape[:: -1 if by_columns[item.name] else 1], partial(array, item))
    return found


def octave_variables(text: str) -> dict[str, Variable]:
    pieces, found = _OCTAVE_VARIABLE.split(text.replace("\r\n", "\n").replace("\r", "\n"), limits.VARIABLES), {}
    for name, kind, body in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        sizes = re.match(r"\s*[#%] rows: (\d{1,9})\s+[#%] columns: (\d{1,9})", body)
        plain = re.fullmatch(r"(?:global )?(?:float )?(?:complex )?(scalar|matrix)\s*", kind)
        if plain and (sizes or plain[1] == "scalar"):
            shape = (int(sizes[1]), int(sizes[2])) if sizes else (1, 1)
            found[name] = Variable(shape, partial(_octave_table, body[sizes.end() if sizes else 0 :].lstrip(), shape))
    return found


def _octave_table(body: str, shape: tuple[int, int]) -> Table:
    table = parse_table(body)
    if table.shape != shape:
        raise InputError("it should have {} rows and {} columns, but has {} and {}".format(*shape, *table.shape))
    return table
