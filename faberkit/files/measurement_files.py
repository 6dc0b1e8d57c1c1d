"""Multistatic measurements in files: a response matrix, with the positions of its sources and receivers."""

import json
import math
import os
import re
from typing import Any

import numpy as np

from faberkit.arithmetic import Array
from faberkit.containers.matlab import Variable
from faberkit.containers.variables import UNNAMED, contents, find, is_json, load, split_name, stated_digits, variables
from faberkit.errors import InputError, excerpt
from faberkit.files import gpt_json, precision
from faberkit.files.writing import check_destination, mat_bytes, npz_bytes, write_bytes
from faberkit.forward.measurements import MOST_DIGITS, Measurements
from faberkit.forward.sensors import is_layout, read_sensors
from faberkit.tabular.table import Table, parse_table
from faberkit.tabular.text import decode, naming, read_bytes

FORMAT = "faberkit-msr"
SUFFIXES = (".mat", ".npz", ".json", ".csv", ".txt")
_RESPONSE = ("MSR", "response", "MSRnoisy")
_SENSORS = {"sources": ("src", "sources", "source"), "receivers": ("rcv", "receivers", "receiver", "rec")}


def read_measurements(path: str | os.PathLike[str], sources: Any = None, receivers: Any = None) -> Measurements:
    """A response matrix, with a row for each source. `"data.mat:MSR_noisy"` picks a variable other than MSR.

    `sources` and `receivers` are files, points or layouts. They replace the file's own `src` and `rcv`; and where
    there are no receivers, they are the sources.
    """
    file, name = split_name(path)
    content = read_bytes(file)
    sources, receivers = sensors_from(sources, "sources"), sensors_from(receivers, "receivers")
    with naming(file):
        found = _variables_of(file, content)
        matrices = [key for key in found if key == UNNAMED or min(found[key].shape, default=0) > 2]
        name = name or find(found, _RESPONSE) or (matrices[0] if len(matrices) == 1 else None)
        if name is None:
            raise InputError(f"it has no response MSR: {contents(found)}. To pick one, add :NAME to the path")
        matrix = load(found, name)
        sources = _own(found, "sources") if sources is None else sources
        receivers = _own(found, "receivers") if receivers is None else receivers
        if sources is None:
            raise InputError("it does not say where the sources are: give them with --sources")
        notes = matrix.notes if isinstance(matrix, Table) else ()
        others = [key for key in found if key != name and key.lower().startswith("msr")]
        if others:
            notes += (f"{excerpt(name)} was read; for {excerpt(others[0])}, add a colon and that name to the path",)
        if isinstance(matrix, Table) and matrix.shape != (
            len(sources),
            len(sources if receivers is None else receivers),
        ):
            matrix = matrix.without_counters()
        values, digits = _floats(matrix)
        stated = stated_digits(found)
        return Measurements(values, sources, receivers, digits if stated is None else min(digits, stated), notes)


def write_measurements(data: Measurements, path: str | os.PathLike[str]) -> None:
    """Write the response and the sensors to one file, whole or not at all, in the format that its suffix names."""
    if not isinstance(data, Measurements):
        raise InputError(f"write_measurements takes the measurements and then the path, not {type(data).__name__}")
    path = check_destination(path, SUFFIXES)
    suffix = path.suffix.lower()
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


def holds_measurements(found: dict[str, Variable], name: str | None) -> bool:
    if UNNAMED in found:
        return "sources" in _with_comments(found)
    if name is not None:
        return name.lower().startswith("msr") or name == "response"
    return bool(find(found, _RESPONSE)) and not find(found, ("N1", "N2", "M"))


def is_measurement_file(path: str | os.PathLike[str]) -> bool:
    """Whether the file says that it holds measurements. A bare matrix does not."""
    file, name = split_name(path)
    content = read_bytes(file)
    with naming(file):
        if is_json(file, content):
            return bool(re.search(rf'"format"\s*:\s*"{FORMAT}"', decode(content)))
        is_bare = not re.search(rb"\0|name: |sources:|\A\x1f\x8b", content[:10_000])  # then spare a second reading
        return not is_bare and holds_measurements(variables(content), name)


def sensors_from(sensors: Any, role: str) -> Array | None:
    """From a file, a layout or points."""
    if sensors is None:
        return None
    if not isinstance(sensors, str | os.PathLike) or is_layout(sensors):
        return read_sensors(sensors, role)
    file, name = split_name(sensors)
    content = read_bytes(file)
    with naming(file):
        found = _variables_of(file, content)
        name = name or find(found, _SENSORS[role]) or (next(iter(found)) if len(found) == 1 else None)
        if name is None:
            raise InputError(f"it has no {role}: {contents(found)}. To pick a variable, add :NAME to the path")
        return read_sensors(load(found, name), role)


def _variables_of(file: str | os.PathLike[str], content: bytes) -> dict[str, Variable]:
    return _json_variables(content) if is_json(file, content) else _with_comments(variables(content))


def _own(found: dict[str, Variable], role: str) -> Array | None:
    name = find(found, _SENSORS[role])
    return read_sensors(load(found, name), role) if name else None


def _text(x: complex) -> str:
    return f"{x.real!r}{x.imag:+}i" if isinstance(x, complex) else repr(x)


def _variable(text: str) -> Variable:
    return Variable((1, 1), lambda: parse_table(text))


def _with_comments(found: dict[str, Variable]) -> dict[str, Variable]:
    """A table, and what `delimited` wrote above it."""
    table = found[UNNAMED].load() if UNNAMED in found and found[UNNAMED].is_text else None
    if not isinstance(table, Table) or not any(FORMAT in text for _, text in table.captions):
        return found
    comments = (re.fullmatch(r"# (sources|receivers|digits): (.*?)[,;]*", text) for _, text in table.captions)
    return found | {match[1]: _variable(match[2].replace(" ", "\n")) for match in comments if match}


def _json_variables(content: bytes) -> dict[str, Variable]:
    file = gpt_json.parse(decode(content))
    if not isinstance(file, dict) or file.get("format", FORMAT) != FORMAT or "response" not in file:
        raise InputError(f'this is not a file of measurements: expected an object with "format": "{FORMAT}"')
    version = gpt_json.count(file, "version", 1, 1, 10**6)
    if version > 1:
        raise InputError(f"it is in version {version} of the format, which needs a later faberkit")
    found = {"digits": _variable(str(gpt_json.count(file, "digits", MOST_DIGITS, 0, 10**6)))}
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
