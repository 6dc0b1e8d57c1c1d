"""NumPy's .npy and .npz files. Nothing is ever unpickled."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from typing import IO

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.containers.tree import Node, Variable
from faberkit.errors import InputError

_NO_NUMBERS = "it holds no array of numbers. Pickled objects are never loaded"


def npy(content: bytes) -> Node:
    found = _array(lambda: io.BytesIO(content))
    if not found:
        raise InputError(_NO_NUMBERS)
    return found


def npz(content: bytes) -> dict[str, Node]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = [m for m in archive.infolist() if m.filename.endswith(".npy")]
    if not members:
        raise InputError("this archive holds no NumPy arrays. Save a spreadsheet as CSV")
    limits.whole_number("the number of variables", len(members), 1, limits.VARIABLES)
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError("this archive is not compressed as numpy.savez does it")  # the others unpack without bound
    found = {m.filename.removesuffix(".npy"): _array(partial(archive.open, m)) for m in members}
    if not any(found.values()):
        raise InputError(_NO_NUMBERS)
    return found


def _array(opened: Callable[[], IO[bytes]]) -> Node:
    start = io.BytesIO(opened().read(20_000))  # whatever length the header claims
    is_short = np.lib.format.read_magic(start) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if is_short else np.lib.format.read_array_header_2_0)(start)

    def load(field: str | None = None) -> Array:
        array = np.lib.format.read_array(opened(), allow_pickle=False)
        return array[field] if field else array.reshape(shape)

    if dtype.names and dtype.itemsize <= 1000:  # records, as pandas and genfromtxt make them
        return {name: Variable(shape, partial(load, name)) for name in dtype.names if dtype[name].kind in "iufc"}
    if len(shape) == 3 and 1 in shape:  # a list of one matrix; or OpenCV's contour, with its points one by one
        shape = tuple(np.delete(shape, shape.index(1)).tolist())
    return Variable(shape, load) if dtype.kind in "iufc" else None
