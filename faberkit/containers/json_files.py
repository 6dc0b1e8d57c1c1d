"""JSON from other programs: lists of numbers are matrices, and objects are structures. pandas' tables are known."""

import json
import re
from typing import Any

from faberkit import limits
from faberkit.containers.tree import Budget, Elements, Node, Variable
from faberkit.errors import InputError, excerpt
from faberkit.tabular.cells import Cell, is_number, read_cell
from faberkit.tabular.table import Table
from faberkit.tabular.text import decode, unfenced


def is_json(path: object, content: bytes) -> bool:
    return str(path).lower().endswith("json") or bool(re.match(r'[\s\[]*\{\s*"', decode(content[:200])))


def parse(text: str) -> Any:
    try:  # a bare number stays text, so that no digit passes through float64
        return json.loads(unfenced(text), parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"this is not valid JSON: {_cause(error)} ({place})") from None
    except RecursionError:
        raise InputError("its brackets are nested too deeply") from None


def _cause(error: json.JSONDecodeError) -> str:
    """The parser says only what it expected."""
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if rest.startswith(("//", "/*", "#", "%")):
        return "JSON has no comments, so remove this one"
    if re.match(r"\s*[\]}]", rest[1:] if rest[:1] == "," else rest) and "," in (before[-1:], rest[:1]):
        return "remove the comma before the closing bracket"
    if rest.startswith(("'", "“", "”")):
        return 'names and texts need plain double quotes, "like this"'
    if error.msg == "Extra data":
        return "more follows the end of the document, and a file may hold only one"
    if not rest or error.msg.startswith("Unterminated"):
        return "it ends too soon, and may be cut short"
    if re.match(r"[-+]?\.\d|\+\d", rest) or (before[-1:].isdigit() and rest[0] in ".ij"):
        return 'write a number as 0.5 or 1.0, with no plus sign, and a complex one in quotes, as "1+2i"'
    return error.msg


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {excerpt(key)} appears twice")
        found[key] = value
    return found


def tree(value: Any, budget: Budget | None = None, depth: int = 0) -> Node:
    budget = budget or Budget()
    budget.spend(depth)
    if isinstance(value, dict):
        if _is_frame(value):
            return tree([dict(zip(value, row, strict=True)) for row in _across(value)], budget, depth + 1)
        if _is_split_frame(value):
            return {"data": matrix(value["data"], tuple(str(name).lower() for name in value["columns"]))}
        return {key: tree(item, budget, depth + 1) for key, item in value.items()}
    if not isinstance(value, list):
        return matrix([[value]]) if _is_numeral(value) else None
    if not value:
        return None
    if not any(isinstance(item, list | dict) for item in value):
        return matrix([value]) if any(map(_is_numeral, value)) else None
    if all(isinstance(row, list) and row and not isinstance(row[0], list | dict) for row in value):
        return matrix(value)
    if len(value) > 2 and all(_is_rows(item, 2) and len(item) == 1 for item in value):  # a contour of OpenCV
        return matrix([row for (row,) in value])
    if len(value) > 1 and all(isinstance(row, dict) and not any(map(_is_nested, row.values())) for row in value):
        names = [name for name, first in value[0].items() if first is None or _is_numeral(first)]
        return matrix([[row.get(name) for name in names] for row in value], tuple(name.lower() for name in names))
    return Elements((1, len(value)), [tree(item, budget, depth + 1) for item in value])


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | dict)


def _is_numeral(value: Any) -> bool:
    return isinstance(value, str) and len(value) < 10_000 and is_number(value)


def _is_frame(value: dict[str, Any]) -> bool:
    """pandas writes each column as an object, with the row numbers for keys."""
    columns = list(value.values())
    if not columns or not all(isinstance(column, dict) and list(column) == list(columns[0]) for column in columns):
        return False
    return len(columns[0]) > 1 and all(map(str.isdecimal, columns[0]))


def _is_split_frame(value: dict[str, Any]) -> bool:
    """With orient="split", the names of the columns stand beside the rows."""
    columns = value.get("columns")
    is_split = isinstance(columns, list) and value.keys() <= {"columns", "index", "data"}
    return is_split and _is_rows(value.get("data"), len(value["columns"]))


def _is_rows(value: Any, width: int) -> bool:
    if not (isinstance(value, list) and value and width):
        return False
    return all(isinstance(row, list) and len(row) == width and not any(map(_is_nested, row)) for row in value)


def _across(frame: dict[str, Any]) -> Any:
    return zip(*(column.values() for column in frame.values()), strict=True)


def matrix(rows: list[list[Any]], names: tuple[str, ...] = ()) -> Variable:
    def load() -> Table:
        for j, row in enumerate(rows, 1):
            if len(row) != len(rows[0]):
                raise InputError(f"row {j} has {len(row)} entries, and the first has {len(rows[0])}")
        cells = (tuple(_cell(value, j, k) for k, value in enumerate(row, 1)) for j, row in enumerate(rows, 1))
        return Table(tuple(cells), names)

    return Variable((len(rows), len(rows[0])), load)


def _cell(value: Any, row: int, column: int) -> Cell:
    try:
        cell = read_cell("null" if value is None else str(value))
        if abs(cell.place) > limits.EXPONENT:
            raise InputError(f"{excerpt(value)} is out of range")
    except InputError as error:
        raise InputError(f"row {row}, column {column}: {error}") from None
    return cell
