"""MATLAB's own binary files: level 4 (save -v4), and level 5 (-v6 and -v7).

SciPy's reader trusts the sizes and type codes in the file, and a damaged one can crash the interpreter.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from functools import partial

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.containers.tree import Budget, Elements, Node, Variable, from_columns, structures
from faberkit.errors import InputError

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8", 16: "u1"}
_MATRIX, _COMPRESSED = 14, 15  # kinds of element
_CELL, _STRUCT, _OBJECT, _SPARSE, _NUMERIC = 1, 2, 3, 5, range(6, 16)  # classes of array
_COMPLEX = 0x800
_HEADER_BYTES = 1024  # of one variable: its flags, sizes and name
_LEVEL4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_LEVEL4_FULL, _LEVEL4_SPARSE = 0, 2


def is_level5(content: bytes) -> bool:
    return content[124:128] in (b"\0\1IM", b"\1\0MI")


def level5(content: bytes) -> dict[str, Node]:
    return _Level5("<" if content[126:128] == b"IM" else ">").variables(memoryview(content)[128:])


class _Level5:
    def __init__(self, order: str) -> None:
        self.order, self.budget, self.room = order, Budget(), limits.FILE_BYTES

    def variables(self, body: memoryview) -> dict[str, Node]:
        found: dict[str, Node] = {}
        for count, (kind, data) in enumerate(self.elements(body), 1):
            limits.whole_number("the number of variables", count, 1, limits.VARIABLES)
            if kind not in (_MATRIX, _COMPRESSED):
                raise ValueError(f"an element of type {kind}")
            start = memoryview(zlib.decompressobj().decompress(data, _HEADER_BYTES))[8:] if kind != _MATRIX else data
            flags, shape, name = self.header(self.elements(start))
            if name and flags & 0xFF in (_CELL, _STRUCT, _OBJECT):
                found[name] = self.budget.attempt(partial(self.container, kind, data))
            elif name:
                found[name] = Variable(shape, partial(self.array, kind, data, shape))
        return found

    def elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        while len(data):
            kind, size = struct.unpack_from(self.order + "II", data)
            if kind >> 16:  # up to four bytes share a word with their tag
                yield kind & 0xFFFF, data[4 : 4 + (kind >> 16)]
                data = data[8:]
            elif len(data) < 8 + size:
                raise ValueError("it ends inside a variable")
            else:
                yield kind, data[8 : 8 + size]
                padding = 0 if kind == _COMPRESSED else -size % 8
                data = data[8 + size + padding :]

    def numbers(self, element: tuple[int, memoryview]) -> Array:
        return np.frombuffer(element[1], self.order + _TYPES[element[0]])

    def header(self, parts: Iterator[tuple[int, memoryview]]) -> tuple[int, tuple[int, ...], str]:
        """The flags, shape and name. A class that cannot hold numbers gets none of them."""
        flags = int(self.numbers(next(parts))[0])
        if flags & 0xFF not in (_CELL, _STRUCT, _OBJECT, _SPARSE, *_NUMERIC):
            return 0, (), ""
        return flags, tuple(map(int, self.numbers(next(parts)))), bytes(next(parts)[1]).decode("latin-1")

    def container(self, kind: int, data: memoryview) -> Node:
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            data = memoryview(stream.decompress(data, max(self.room, 1)))[8:]
            self.room -= len(data)
            if not stream.eof:
                raise InputError(f"it is cut short, or past the limit of {limits.FILE_BYTES // 10**6} MB, unpacked")
        return self.node(data, 0)

    def node(self, data: memoryview, depth: int) -> Node:
        if not len(data):
            return None
        parts = self.elements(data)
        flags, shape, _ = self.header(parts)
        kind, count = flags & 0xFF, math.prod(shape)
        if kind == _CELL:
            return Elements(shape, self.children(parts, count, depth))
        if kind not in (_STRUCT, _OBJECT):
            return Variable(shape, partial(self.array, _MATRIX, data, shape)) if kind else None
        if kind == _OBJECT:
            next(parts)  # the name of its class
        width, packed = int(self.numbers(next(parts))[0]), bytes(next(parts)[1])
        values = self.children(parts, count * (len(packed) // max(width, 1)), depth)
        names = [packed[k : k + width].split(b"\0")[0].decode("latin-1") for k in range(0, len(packed), width or 1)]
        return structures(shape, {name: values[k :: len(names)] for k, name in enumerate(names)})

    def children(self, parts: Iterator[tuple[int, memoryview]], count: int, depth: int) -> list[Node]:
        self.budget.spend(depth, max(count, 0))
        return [self.node(next(parts)[1], depth + 1) for _ in range(count)]

    def array(self, kind: int, data: memoryview, shape: tuple[int, ...]) -> Array:
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            data = memoryview(stream.decompress(data, 2 * _HEADER_BYTES + 32 * math.prod(shape)))[8:]
            if not stream.eof:
                raise ValueError("a variable is not of the size that it states")
        parts = self.elements(data)
        flags = self.header(parts)[0]
        *indices, values = map(self.numbers, parts)
        if flags & _COMPLEX:
            with np.errstate(invalid="ignore"):
                values = indices.pop() + 1j * values
        if flags & 0xFF == _SPARSE:
            return from_columns(shape, indices[0], indices[1], values)
        return values.reshape(shape, order="F")


def level4_order(content: bytes) -> str | None:
    """The byte order, if the file starts as one of level 4 does. That has no signature."""
    for order, machine in (("<", 0), (">", 1)):
        code, rows, columns, imaginary, length = struct.unpack_from(order + "5I", content[:20].ljust(20, b"\xff"))
        is_type = code // 100 == 10 * machine and code % 100 // 10 < len(_LEVEL4_TYPES) and code % 10 <= _LEVEL4_SPARSE
        if is_type and imaginary < 2 and 1 < length < _HEADER_BYTES and rows * columns < len(content):
            return order
    return None


def level4(content: bytes) -> dict[str, Node]:
    found: dict[str, Node] = {}
    order, start, budget = str(level4_order(content)), 0, Budget()
    while start < len(content):
        budget.spend(0)
        code, rows, columns, imaginary, length = struct.unpack_from(order + "5I", content, start)
        name, start = content[start + 20 : start + 19 + length].decode("latin-1"), start + 20 + length
        values = np.frombuffer(content, order + _LEVEL4_TYPES[code % 100 // 10], rows * columns << imaginary, start)
        start += values.nbytes
        parts = values.reshape((rows, columns, 1 + imaginary), order="F")
        if code % 10 == _LEVEL4_FULL:
            found[name] = Variable((rows, columns), partial(_joined, parts))
        elif code % 10 == _LEVEL4_SPARSE:  # a row for each entry, and a last one for the sizes
            shape = int(parts[-1, 0, 0]), int(parts[-1, 1, 0])
            found[name] = Variable(shape, partial(_from_entries, shape, parts[:-1, :, 0]))
    return found


def _joined(parts: Array) -> Array:
    """From the real part, and perhaps the imaginary, along the last axis."""
    with np.errstate(invalid="ignore"):
        return parts[..., 0] + 1j * parts[..., 1] if parts.shape[-1] == 2 else parts[..., 0]


def _from_entries(shape: tuple[int, int], entries: Array) -> Array:
    values = _joined(entries[:, 2:])
    matrix = np.zeros(shape, values.dtype)
    matrix[entries[:, 0].astype(int) - 1, entries[:, 1].astype(int) - 1] = values
    return matrix
