"""Multistatic measurements in files: a response matrix, with the positions of its sources and receivers."""

import json
import math
import os
import re
from typing import Any

import numpy as np

from faberkit.arithmetic import Array
from faberkit.containers import choice, json_files
from faberkit.containers.tree import Node, Variable
from faberkit.containers.variables import UNNAMED, Contents, read_tree, split_name
from faberkit.errors import InputError, excerpt
from faberkit.files import gpt_json, precision
from faberkit.files.writing import check_destination, format_of, mat_bytes, npz_bytes, write_bytes
from faberkit.forward.measurements import MOST_DIGITS, Measurements
from faberkit.forward.sensors import is_layout, read_sensors
from faberkit.tabular.table import Table, parse_table
from faberkit.tabular.text import decode, naming, read_bytes

FORMAT = "faberkit-msr"
SUFFIXES = (".mat", ".npz", ".json", ".csv", ".txt")
_RESPONSE = ("MSR", "response", "MSRnoisy")
_SENSORS = {"sources": ("src", "sources", "source"), "receivers": ("rcv", "receivers", "receiver", "rec")}


def read_measurements(path: str | os.PathLike[str], sources: Any = None, receivers: Any = None) -> Measurements:
    """A response matrix, with a row for each source. `"data.mat:out.MSR{2}"` picks an array.

    `sources` and `receivers` are files, points or layouts. They replace the file's own `src` and `rcv`; and where
    there are no receivers, they are the sources.
    """
    file, name = split_name(path)
    content = read_bytes(file)
    sources, receivers = sensors_from(sources, "sources"), sensors_from(receivers, "receivers")
    with naming(file):
        found = _contents(file, content, name)
        name, notes = choice.search(
            found, _RESPONSE, lambda path: min(found[path].shape, default=0) > 2, "the response"
        )
        matrix, own = found.load(name), _own_sources(found, name, needed=sources is None)
        if sources is None:
            if own is None:
                raise InputError("it does not say where the sources are: give them with --sources")
            sources = read_sensors(found.load(own), "sources")
            notes += () if choice.scope(own) == choice.scope(name) else (f"{excerpt(own)} was read as the sources",)
        if receivers is None:
            paths = (choice.beside(found, path, _SENSORS["receivers"]) for path in (name, own or name))
            beside = next(filter(None, paths), None)
            receivers = read_sensors(found.load(beside), "receivers") if beside else None
        notes += matrix.notes if isinstance(matrix, Table) else ()
        others = [
            path
            for path in found.arrays
            if choice.scope(path) == choice.scope(name) and choice.field(path) != choice.field(name)
            if choice.field(path).startswith("msr")
        ]
        if others:
            notes += (f"{excerpt(name)} was read; for {excerpt(others[0])}, write {found.spelled(others[0])}",)
        if isinstance(matrix, Table) and matrix.shape != (
            len(sources),
            len(sources if receivers is None else receivers),
        ):
            matrix = matrix.without_counters()
        values, digits = _floats(matrix)
        stated = found.stated_digits(name)
        return Measurements(values, sources, receivers, digits if stated is None else min(digits, stated), notes)


def write_measurements(data: Measurements, path: str | os.PathLike[str]) -> None:
    """Write the response and the sensors to one file, whole or not at all, in the format that its suffix names."""
    if not isinstance(data, Measurements):
        raise InputError(f"write_measurements takes the measurements and then the path, not {type(data).__name__}")
    path = check_destination(path, SUFFIXES)
    suffix = format_of(path, (".json",))
    if suffix in (".mat", ".npz"):
        src, rcv = (np.stack([z.real, z.imag]) for z in (data.sources, data.receivers))
        if 2 in (len(data.sources), len(data.receivers)):  # a 2×2 matrix would not say which way it runs
            src, rcv = data.sources, data.receivers
        arrays = {"MSR": data.response, "src": src, "rcv": rcv, "digits": float(data.digits)}
        write_bytes(path, mat_bytes(arrays) if suffix == ".mat" else npz_bytes(arrays))
    else:
        text = json.dumps(document(data)) if suffix == ".json" else delimited(data, "," if suffix == ".csv" else " ")
        write_bytes(path, text.encode() + b"\n")


def document(data: Measurements) -> dict[str, Any]:
    pairs = {key: [[repr(z.real), repr(z.imag)] for z in getattr(data, key).tolist()] for key in _SENSORS}
    rows = [list(map(_text, row)) for row in data.response.tolist()]
    return {"format": FORMAT, "version": 1, "digits": data.digits, **pairs, "response": rows}


def delimited(data: Measurements, separator: str = ",") -> str:
    """The matrix, under comments that hold the sensors."""
    lines = [f"# {FORMAT}: a row for each source", f"# digits: {data.digits}"]
    lines += [f"# {key}: {' '.join(map(_text, getattr(data, key).tolist()))}" for key in _SENSORS]
    return "\n".join(lines + [separator.join(map(_text, row)) for row in data.response.tolist()])


def holds_measurements(found: Contents) -> bool:
    if UNNAMED in found.arrays:
        return bool(_comments(found[UNNAMED]))
    if found.within in found.arrays:
        return choice.field(found.within).startswith("msr") or choice.field(found.within) == "response"
    arrays = [path for path in found.candidates if math.prod(found[path].shape) > 1]
    responses = choice.named(found, _RESPONSE, arrays)
    tensors = choice.named(found, ["N1", "N2"]) + choice.named(found, ["M"], arrays)
    if any(choice.is_top(found, path) for path in responses):
        return not any(choice.is_top(found, path) for path in tensors)
    return bool(responses) and not tensors


def is_measurement_file(path: str | os.PathLike[str]) -> bool:
    """Whether the file says that it holds measurements. A bare matrix does not."""
    file, name = split_name(path)
    content = read_bytes(file)
    with naming(file):
        if json_files.is_json(file, content) and re.search(r'"(format|N1)"\s*:', decode(content)):
            return bool(re.search(rf'"format"\s*:\s*"{FORMAT}"', decode(content)))
        is_bare = not re.search(rb'\0|name: |sources:|"\s*:|\A\x1f\x8b', content[:10_000])  # spare a second reading
        return not is_bare and holds_measurements(Contents(read_tree(file, content), file, name))


def sensors_from(sensors: Any, role: str) -> Array | None:
    """From a file, a layout or points."""
    if sensors is None:
        return None
    if not isinstance(sensors, str | os.PathLike) or is_layout(sensors):
        return read_sensors(sensors, role)
    file, name = split_name(sensors)
    content = read_bytes(file)
    with naming(file):
        found = _contents(file, content, name)

        def fits(path: str) -> bool:
            return len(found.candidates) == 1 or sorted(found[path].shape)[:1] == [2]

        name, _ = choice.search(found, _SENSORS[role], fits, f"the {role}")
        return read_sensors(found.load(name), role)


def _contents(file: str | os.PathLike[str], content: bytes, name: str | None) -> Contents:
    document = json_files.parse(decode(content)) if json_files.is_json(file, content) else None
    if isinstance(document, dict) and document.keys() & {"format", "response"}:
        return Contents(_json_variables(document), file, name)
    root = read_tree(file, content)
    comments = _comments(root)
    return Contents({"response": root, **comments} if comments else root, file, name)


def _own_sources(found: Contents, response: str, needed: bool) -> str | None:
    """Those beside the response, or in a structure that holds it; or the only others that belong to no response."""
    path = response
    while True:
        own = choice.beside(found, path, _SENSORS["sources"])
        if own or not choice.scope(path):
            break
        path = choice.scope(path)
    if own or not needed:
        return own
    others = choice.named(found, _SENSORS["sources"], list(found.arrays))
    taken = {choice.scope(path) for path in choice.named(found, _RESPONSE, list(found.arrays))} - {""}
    others = [path for path in others if choice.scope(path) not in taken - {choice.scope(response)}]
    if len(others) > 1:
        raise InputError(f"it holds {found.listed(others)}. Pick the sources: --sources {found.spelled(others[0])}")
    return others[0] if others else None


def _text(x: complex) -> str:
    return f"{x.real!r}{x.imag:+}i" if isinstance(x, complex) else repr(x)


def _variable(text: str) -> Variable:
    """Its shape is that of a column with as many entries, which is all that a search needs."""
    return Variable((len(re.findall("[;\n]", text)) + 1, 1), lambda: parse_table(text))


def _comments(root: Node) -> dict[str, Node]:
    """What `delimited` wrote above a table."""
    table = root.load() if isinstance(root, Variable) and root.is_text else None
    if not isinstance(table, Table) or not any(FORMAT in text for _, text in table.captions):
        return {}
    comments = (re.fullmatch(r"# (sources|receivers|digits): (.*?)[,;]*", text) for _, text in table.captions)
    return {match[1]: _variable(match[2].replace(" ", "\n")) for match in comments if match}


def _json_variables(file: dict[str, Any]) -> dict[str, Node]:
    if file.get("format", FORMAT) != FORMAT or "response" not in file:
        raise InputError(f'this is not a file of measurements: expected an object with "format": "{FORMAT}"')
    version = gpt_json.count(file, "version", 1, 1, 10**6)
    if version > 1:
        raise InputError(f"it is in version {version} of the format, which needs a later faberkit")
    found: dict[str, Node] = {"digits": _variable(str(gpt_json.count(file, "digits", MOST_DIGITS, 0, 10**6)))}
    for key in ("response", *_SENSORS):
        if key in file:
            if not isinstance(file[key], list) or not all(isinstance(row, list) for row in file[key]):
                raise InputError(f'"{key}" must be a list of rows')
            found[key] = _variable("\n".join(";".join(map(str, row)) for row in file[key]))
    return found


def _floats(matrix: Array | Table) -> tuple[Array, int]:
    """The values, and their digits against the largest."""
    if not isinstance(matrix, Table):
        with np.errstate(over="ignore"):
            return matrix, 7 if np.array_equal(matrix.astype(np.complex64), matrix) else MOST_DIGITS
    try:
        values = np.array([[complex(cell.real, cell.imag) for cell in row] for row in matrix.rows])
    except OverflowError:
        raise InputError("the response lies outside the range of 64-bit floats") from None
    error = precision.log_rounding(matrix).max() - math.log10(np.abs(values).max() or 1)
    return values, min(precision.digits_within(error), MOST_DIGITS)
