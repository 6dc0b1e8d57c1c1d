"""GPTs in files: ours, and those of MATLAB, Octave, NumPy and spreadsheets."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from faberkit.arithmetic import Array
from faberkit.containers.matlab import Variable
from faberkit.containers.variables import UNNAMED, contents, find, is_json, load, split_name, stated_digits, variables
from faberkit.errors import InputError, excerpt
from faberkit.files import gpt_json, gpt_tables, gpt_writers, measurement_files
from faberkit.files.writing import check_destination, write_bytes
from faberkit.tabular.table import Table
from faberkit.tabular.text import naming, read_bytes
from faberkit.tensors.results import GPTs
from faberkit.tensors.symmetry import log_gap, log_scale

WRITERS = {
    ".json": gpt_json.write,
    ".mat": gpt_writers.mat,
    ".npz": gpt_writers.npz,
    ".csv": gpt_writers.csv,
    ".txt": gpt_writers.text,
}
_INTERLEAVED = ("M", "CGPT", "GPT")
_OUR_HEADER = re.compile(r"# faberkit-gpt\b.*")


def read_gpts(path: str | os.PathLike[str], second_path: str | os.PathLike[str] | None = None) -> GPTs:
    """The GPTs in a .json, .mat, .npz or text file; or in two files, with N1 in the first and N2 in the second.

    One matrix alone is the interleaved M of SIES. `"data.mat:name"` picks a variable. The result's `digits` are the
    least that the file writes, states and bears out by its symmetry, and `digits_reason` says which.
    """
    if second_path is not None:
        first, second = _matrix(path, "N1"), _matrix(second_path, "N2")
        try:
            return gpt_tables.from_two(first, second)
        except InputError as error:
            raise InputError(f"{excerpt(path, 200)} and {excerpt(second_path, 200)}: {error}") from None
    file, name = split_name(path)
    content = read_bytes(file)
    with naming(file):
        return gpt_json.read(content) if is_json(file, content) else _read(content, name)


def write_gpts(data: GPTs, path: str | os.PathLike[str]) -> int:
    """Write GPTs in the format that the file's suffix names, whole or not at all. Returns the digits written.

    A .mat or .npz file holds 64-bit floats, and so at most 15 digits.
    """
    if not isinstance(data, GPTs):
        raise InputError(f"write_gpts takes the GPTs and then the path, not {type(data).__name__} first")
    path = check_destination(path, tuple(WRITERS))
    write_bytes(path, WRITERS[path.suffix.lower()](data))
    return gpt_writers.float_digits(data) if path.suffix.lower() in (".mat", ".npz") else data.digits


def _matrix(path: str | os.PathLike[str], role: str) -> Array | Table:
    file, name = split_name(path)
    content = read_bytes(file)
    with naming(file):
        if is_json(file, content):
            raise InputError("a JSON file holds both N1 and N2: give it alone")
        found = variables(content)
        name = name or find(found, [role]) or (next(iter(found)) if len(found) == 1 else None)
        if name is None:
            raise InputError(f"it has no matrix {role}: {contents(found)}. Name one, as in {Path(file).name}:NAME")
        return load(found, name)


def _read(content: bytes, name: str | None) -> GPTs:
    found = variables(content)
    if measurement_files.holds_measurements(found, name):
        raise InputError("it holds multistatic measurements, which read_measurements reads, and not GPTs")
    if name is None and UNNAMED in found:
        return _from_plain(load(found, UNNAMED))
    stated = stated_digits(found)
    first, second, interleaved = find(found, ["N1"]), find(found, ["N2"]), find(found, _INTERLEAVED)
    if name is None and first and second:
        data = gpt_tables.from_two(load(found, first), load(found, second), stated)
        if interleaved and found[interleaved].shape == (2 * data.order,) * 2 and _differ(data, found, interleaved):
            return replace(data, notes=(*data.notes, f"N1 and N2 were read; {interleaved} differs from them"))
        return data
    if name is None and not interleaved and (first or second):
        raise InputError(f"it has {first or second}, but no {'N2' if first else 'N1'}: give that as a second file")
    squares = [key for key, (shape, *_) in found.items() if len(shape) == 2 and shape[0] == shape[1] > 1]
    name = name or interleaved or (squares[0] if len(squares) == 1 else None)
    if name is None:
        raise InputError(f"it has neither N1 and N2, nor M: {contents(found)}. To pick one, add :NAME to the path")
    return gpt_tables.from_one(load(found, name), stated)


def _differ(data: GPTs, found: dict[str, Variable], interleaved: str) -> bool:
    """Someone who edits M in a file that has all three should learn that it was not read."""
    try:
        other = gpt_tables.from_one(load(found, interleaved))
    except InputError:
        return True
    gaps = [log_gap(x, y) for x, y in zip([*data.N1, *data.N2], [*other.N1, *other.N2], strict=True)]
    return bool((gaps - np.tile(log_scale(data.N2).ravel(), 2)).max() > -min(data.digits, 12))


def _from_plain(matrix: Array | Table) -> GPTs:
    if not isinstance(matrix, Table):
        return gpt_tables.from_one(matrix)
    header = next((text for _, text in matrix.captions if _OUR_HEADER.fullmatch(text)), "")
    fields = dict(re.findall(r"(\w+)=([^\s,;]+)", header))
    stated = int(fields["digits"]) if re.fullmatch("[0-9]{1,5}", fields.get("digits", "")) else None
    data = gpt_tables.from_one(matrix, stated)
    centre = gpt_json.read_centre([fields.get("x"), fields.get("y")])
    guard = int(fields["guard"]) if re.fullmatch("[0-9]{1,5}", fields.get("guard", "")) else None
    if centre and guard is not None and data.digits == stated and data.digits + guard <= matrix.digits:
        data = replace(data, centre=centre, guard=guard)
    return replace(data, lam=gpt_json.read_lambda(fields.get("lambda")))
