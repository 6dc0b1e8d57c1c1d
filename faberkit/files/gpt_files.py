"""GPTs in files: ours, and those of MATLAB, Octave, NumPy and spreadsheets."""

import math
import os
import re
from dataclasses import replace
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.containers import choice, json_files
from faberkit.containers.variables import UNNAMED, Contents, read_tree, split_name
from faberkit.errors import InputError, excerpt
from faberkit.files import gpt_json, gpt_tables, gpt_writers, measurement_files
from faberkit.files.writing import check_destination, format_of, write_bytes
from faberkit.tabular.table import Table
from faberkit.tabular.text import decode, naming, read_bytes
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
_MOST_TRIED = 20  # square matrices with other names, which are read to see whether they are symmetric
_OUR_HEADER = re.compile(r"# faberkit-gpt\b.*")


def read_gpts(path: str | os.PathLike[str], second_path: str | os.PathLike[str] | None = None) -> GPTs:
    """The GPTs in a .json, .mat, .npz or text file; or in two files, with N1 in the first and N2 in the second.

    One matrix alone is the interleaved M of SIES, a MATLAB library. `"data.mat:out.M{1}"` picks an array. The
    result's `digits` are the least that the file writes, states and bears out by its symmetry, and `digits_reason`
    says which.
    """
    if second_path is not None:
        (first, notes), (second, more) = _matrix(path, "N1"), _matrix(second_path, "N2")
        try:
            return _noted(gpt_tables.from_two(first, second), (*notes, *more))
        except InputError as error:
            raise InputError(f"{excerpt(path, 200)} and {excerpt(second_path, 200)}: {error}") from None
    file, name = split_name(path)
    content = read_bytes(file)
    with naming(file):
        document = _our_document(file, content)
        return gpt_json.read(document) if document else _read(Contents(read_tree(file, content), file, name))


def write_gpts(data: GPTs, path: str | os.PathLike[str]) -> int:
    """Write GPTs in the format that the file's suffix names, whole or not at all. Returns the digits written.

    A .mat or .npz file holds 64-bit floats, and so at most 15 digits.
    """
    if not isinstance(data, GPTs):
        raise InputError(f"write_gpts takes the GPTs and then the path, not {type(data).__name__} first")
    path = check_destination(path, tuple(WRITERS))
    suffix = format_of(path, tuple(WRITERS))
    data = data if suffix == ".json" else gpt_writers.without_scale(data)
    write_bytes(path, WRITERS[suffix](data))
    return gpt_writers.float_digits(data) if suffix in (".mat", ".npz") else data.digits


def _our_document(file: str | os.PathLike[str], content: bytes) -> Any:
    document = json_files.parse(decode(content)) if json_files.is_json(file, content) else None
    return document if gpt_json.is_ours(document) else None


def _noted(data: GPTs, notes: tuple[str, ...]) -> GPTs:
    return replace(data, notes=(*notes, *data.notes))


def _matrix(path: str | os.PathLike[str], role: str) -> tuple[Array | Table, tuple[str, ...]]:
    file, name = split_name(path)
    content = read_bytes(file)
    with naming(file):
        if _our_document(file, content):
            raise InputError("a JSON file holds both N1 and N2: give it alone")
        found = Contents(read_tree(file, content), file, name)
        only = len(found.candidates) == 1
        name, notes = choice.search(found, [role], lambda path: only or _is_square(found, path), role)
        return found.load(name), notes


def _is_square(found: Contents, path: str) -> bool:
    shape = found[path].shape
    return len(shape) == 2 and shape[0] == shape[1] > 1


def _read(found: Contents) -> GPTs:
    if measurement_files.holds_measurements(found):
        raise InputError("it holds multistatic measurements, which read_measurements reads, and not GPTs")
    if found.within == UNNAMED and UNNAMED in found.arrays:
        return _from_plain(found.load(UNNAMED))
    if found.within in found.arrays:
        return gpt_tables.from_one(found.load(found.within), found.stated_digits(found.within))
    matrices = choice.named(
        found, _INTERLEAVED, [path for path in found.candidates if math.prod(found[path].shape) > 1]
    )
    pairs = {path: choice.beside(found, path, ["N2"]) for path in choice.named(found, ["N1"])}
    whole = [path for path, second in pairs.items() if second]
    if whole:
        apart = [path for path in matrices if choice.scope(path) not in map(choice.scope, whole)]
        name, notes = choice.choose(found, whole + apart, "the GPTs")
        if name in whole:
            return _noted(_from_pair(found, name, str(pairs[name])), notes)
        return _noted(gpt_tables.from_one(found.load(name), found.stated_digits(name)), notes)
    halves = [path for path in [*pairs, *choice.named(found, ["N2"])] if choice.is_top(found, path)]
    if halves and not matrices:
        missing = "N2" if halves[0] in pairs else "N1"
        raise InputError(f"it has {halves[0]}, but no {missing}: give that as a second file")
    squares = [path for path in found.candidates if _is_square(found, path)]
    if 1 < len(squares) <= _MOST_TRIED and not any(choice.is_top(found, path) for path in matrices):
        squares = [path for path in squares if _may_be_gpts(found, path)] or squares
    name, notes = choice.search(found, _INTERLEAVED, set(squares).__contains__, "the matrix M of GPTs")
    return _noted(gpt_tables.from_one(found.load(name), found.stated_digits(name)), notes)


def _may_be_gpts(found: Contents, path: str) -> bool:
    """Even in size, and nearer to a symmetric matrix than to an antisymmetric one, with one sign on its diagonal."""
    size = found[path].shape[0]
    if size % 2 or size > 2 * limits.ORDER:
        return False
    try:
        matrix = found.load(path)
        if isinstance(matrix, Table):
            matrix = np.array([[complex(cell.real, cell.imag) for cell in row] for row in matrix.rows])
    except (InputError, OverflowError):
        return True  # damaged GPTs are no reason to take something else
    M = matrix.astype(complex)
    signs = set(np.sign(M.diagonal().real if not M.imag.any() else M.diagonal().imag))
    return signs in ({1}, {-1}) and bool(np.abs(M - M.T).max() < np.abs(M + M.T).max())


def _from_pair(found: Contents, first: str, second: str) -> GPTs:
    third, interleaved = (choice.beside(found, first, names) for names in (["N3"], _INTERLEAVED))
    N3 = found.load(third) if third else None
    data = gpt_tables.from_two(found.load(first), found.load(second), found.stated_digits(first), N3)
    if not interleaved or found[interleaved].shape != (2 * data.order,) * 2:
        return data
    same = _if_the_same(data, found, interleaved)
    if same is None:  # someone who edits M in a file that has all three should learn that it was not read
        return replace(data, notes=(*data.notes, f"N1 and N2 were read; {interleaved} differs from them"))
    return data if third else replace(data, N3=same.N3)


def _if_the_same(data: GPTs, found: Contents, interleaved: str) -> GPTs | None:
    """The tensors of M, if they are the same data."""
    try:
        other = gpt_tables.from_one(found.load(interleaved))
    except InputError:
        return None
    gaps = [log_gap(x, y) for x, y in zip([*data.N1, *data.N2], [*other.N1, *other.N2], strict=True)]
    return None if (gaps - np.tile(log_scale(data.N2).ravel(), 2)).max() > -min(data.digits, 12) else other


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
