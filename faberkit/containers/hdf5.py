"""HDF5 files: MATLAB's -v7.3, Octave's -hdf5, and plain ones. h5py reads them, or pyfive where h5py has no wheel."""

import io
import math
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.containers.tree import Budget, Elements, Node, Variable, evenly_spaced, from_columns, structures

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_LARGEST = 10 * limits.CELLS  # entries in one chunk, or in one part of a sparse matrix
_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


def is_hdf5(content: bytes) -> bool:
    return _SIGNATURE in (content[:8], content[512:520])


@contextmanager
def _opened(content: bytes) -> Iterator[Any]:
    try:
        import h5py
    except ImportError:
        import pyfive

        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:  # it reads cells only from a disk
            path = Path(folder, "content.h5")
            path.write_bytes(_without_user_block(content))
            with pyfive.File(str(path)) as file:
                yield file
    else:
        with h5py.File(io.BytesIO(content), "r") as file:
            yield file


def _without_user_block(content: bytes) -> bytes:
    """MATLAB's header moves every address by 512 bytes, which pyfive forgets when it maps an array from a disk."""
    body = content[content.index(_SIGNATURE) :]
    base = {0: 24, 1: 28}.get(body[8], 12)  # where each version of the superblock has its base address
    return body[:base] + bytes(8) + body[base + 8 :]


def variables(content: bytes) -> dict[str, Node]:
    with _opened(content) as file:
        limits.whole_number("the number of variables", len(file), 0, limits.VARIABLES)
        reader = _Reader(content, file)
        names = [name for name in file if not name.startswith("#")]  # MATLAB keeps the insides of cells in #refs#
        return {name: reader.budget.attempt(partial(reader.node_at, file, name, 0)) for name in names}


class _Reader:
    def __init__(self, content: bytes, file: Any) -> None:
        self.content, self.file, self.budget = content, file, Budget()

    def node_at(self, group: Any, name: str, depth: int) -> Node:
        return self.node(_member(group, name), depth)

    def node(self, item: Any, depth: int) -> Node:
        if item is None or "MATLAB_empty" in item.attrs:
            return None
        kind = _text(item.attrs.get("MATLAB_class", ""))
        if _is_group(item):
            if "MATLAB_sparse" in item.attrs:
                shape = int(item.attrs["MATLAB_sparse"]), _member(item, "jc").shape[0] - 1
                return self.sparse(item, shape, "ir", "jc")
            if not kind and set(item) == {"type", "value"}:
                return self.from_octave(_text(_values(_member(item, "type"))), _member(item, "value"), depth)
            return self.group(item, kind, depth) if kind != "function_handle" else None
        if kind == "cell":
            return self.cells(item, depth)
        if kind and not kind.startswith(_MATLAB_NUMBERS):
            return None
        return self.array(item, by_columns=bool(kind) or self.content.startswith(b"MATLAB"))

    def group(self, item: Any, kind: str, depth: int) -> Node:
        self.budget.spend(depth, len(item))
        members = {name: _member(item, name) for name in item}
        if kind == "struct" and members and all(map(_is_field_of_array, members.values())):
            fields = {name: self.cells(member, depth) for name, member in members.items()}
            return _structures(fields)
        return {name: self.node(member, depth + 1) for name, member in members.items()}

    def cells(self, item: Any, depth: int) -> Elements:
        self.budget.spend(depth, math.prod(item.shape))
        items = [self.node(_safe(target), depth + 1) for target in self.targets(item)]
        return Elements(item.shape[::-1], items)

    def targets(self, dataset: Any) -> list[Any]:
        references = dataset[()].ravel()
        if type(self.file).__module__.startswith("h5py"):
            return [self.file[reference] for reference in references]
        # pyfive makes one reference of a whole row, and cannot follow it into a group of MATLAB's kind.
        store = self.file["#refs#"]
        names = {address: name for name, address in store._links.items()}
        return [store[names[address]] for row in references for address in np.ravel(row.address_of_reference).tolist()]

    def from_octave(self, kind: str, value: Any, depth: int) -> Node:
        if value is None or "string" in kind:
            return None
        if not _is_group(value):
            if "range" in kind:
                return evenly_spaced(*value[()].tolist()[:3])
            is_empty = "matrix" in kind and len(value.shape) == 1  # then it holds the sizes
            return None if is_empty or kind == "cell" else self.array(value, by_columns=True)
        if "sparse" in kind:
            shape = int(_values(_member(value, "nr"))), int(_values(_member(value, "nc")))
            return self.sparse(value, shape, "ridx", "cidx")
        self.budget.spend(depth, len(value))
        if kind == "cell":
            names = sorted((name for name in value if name != "dims"), key=lambda name: int(name[1:]))
            sizes = tuple(_values(_member(value, "dims")).tolist()[::-1])
            return Elements(sizes, [self.node_at(value, name, depth + 1) for name in names])
        if kind not in ("struct", "scalar struct"):
            return None
        fields = {name: self.node_at(value, name, depth + 1) for name in value}
        return fields if kind == "scalar struct" else _structures(fields)

    def array(self, item: Any, by_columns: bool) -> Node:
        """MATLAB and Octave store a matrix by columns, which HDF5 shows as its transpose."""
        dtype = item.dtype
        if item.shape is None or not (
            dtype.kind in "iufc" or (dtype.names == ("real", "imag") and dtype.itemsize <= 16)
        ):
            return None
        if by_columns:
            return Variable(item.shape[::-1], self.later(item, lambda dataset: _values(dataset).T))
        return Variable(item.shape, self.later(item, _values))

    def sparse(self, group: Any, shape: tuple[int, int], rows: str, starts: str) -> Variable:
        def dense(item: Any) -> Array:
            if "data" not in item:
                return np.zeros(shape)
            return from_columns(shape, *(_values(_member(item, name)) for name in (rows, starts, "data")))

        return Variable(shape, self.later(group, dense))

    def later(self, item: Any, read: Callable[[Any], Array]) -> Callable[[], Array]:
        name, content = item.name, self.content

        def load() -> Array:
            with _opened(content) as file:
                return read(file[name])

        return load


def _structures(fields: dict[str, Any]) -> Node:
    """From a cell array for each field."""
    cells = {name: field for name, field in fields.items() if isinstance(field, Elements)}
    shape = next((field.shape for field in cells.values()), ())
    return structures(shape, {name: field.items for name, field in cells.items()})


def _is_group(item: Any) -> bool:
    return hasattr(item, "keys")


def _is_field_of_array(item: Any) -> bool:
    """In MATLAB's array of structures, a field is an array of references, with no class."""
    if item is None or _is_group(item) or "MATLAB_class" in item.attrs:
        return False
    return item.dtype.kind in "OV" and not item.dtype.names


def _member(group: Any, name: str) -> Any:
    """h5py would follow a link to another file."""
    if type(group).__module__.startswith("h5py") and type(group.get(name, getlink=True)).__name__ != "HardLink":
        return None
    return _safe(group[name])


def _safe(item: Any) -> Any:
    """None for data that lie in another file, or that would unpack without bound."""
    if _is_group(item):
        return item
    is_outside = getattr(item, "external", None) or getattr(item, "is_virtual", False)
    return None if is_outside or math.prod(item.chunks or ()) > _LARGEST else item


def _values(dataset: Any) -> Array:
    if math.prod(dataset.shape) > _LARGEST:
        raise ValueError("an array is not of the size that it states")
    values = np.array(dataset[()])
    names = values.dtype.names
    return values[names[0]] + 1j * values[names[1]] if names else values


def _text(value: Any) -> str:
    value = np.asarray(value).item()
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)
