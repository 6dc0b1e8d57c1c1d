"""Shapes in files: pieces in TOML, or a table of points."""

import re
import tomllib
from functools import lru_cache
from typing import Any

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Expression
from faberkit.shapes.pieces import joined, ranged
from faberkit.shapes.samples import through_points
from faberkit.tabular.table import parse_table
from faberkit.tabular.text import decode, naming, read_bytes

FILE = re.compile(r"(?:(polygon|smooth):?\s+)?(.+\.(toml|csv|tsv|txt|dat))", re.IGNORECASE)
FOR_SEVERAL = "Several inclusions go with forward's plain GPTs, potential, simulate, outline and field_lines"

_EXAMPLE = 'each [[piece]] has z = "exp(i*t)", or x and y, and a range such as t = [0, "pi"]'
_TOML_LENGTH = 10 * limits.FORMULA_LENGTH


class Inclusions(InputError):
    """The file describes several inclusions. A caller that takes those finds their `tables` here."""

    path: str
    tables: list[Any]


def read_shape_file(path: str, reading: str | None = None) -> Curve:
    """`reading` may say that a table of points is a "polygon", or that it is "smooth"."""
    content = read_bytes(path)
    with naming(path):
        found = _curve(decode(content), path, reading)
    if isinstance(found, Curve):
        return found
    several = Inclusions(f"{excerpt(path, 200)} has [[inclusion]] tables, but this takes one shape. {FOR_SEVERAL}")
    several.path, several.tables = path, found
    raise several


@lru_cache(maxsize=8)  # by content, since the file may change
def _curve(text: str, path: str, reading: str | None) -> Curve | list[Any]:
    if not path.lower().endswith(".toml"):
        table = parse_table(text)
        return through_points(table.points(), table.digits, path, reading, table.notes)
    if reading:
        raise InputError(f'"{reading}" goes with a table of points, not with pieces')
    document, formulas = _document(text), []
    if document.keys() & {"inclusion", "inclusions"}:
        return _tables(document, "inclusion", 'each [[inclusion]] has shape = "exp(i*t)" and sigma = "3/4"')
    pieces = _tables(document, "piece", _EXAMPLE)
    limits.whole_number("the number of pieces", len(pieces), 1, limits.CORNERS)
    for k, piece in enumerate(pieces, 1):
        try:
            formulas.append(_piece(piece))
        except InputError as error:
            raise InputError(f"piece {k}: {error}") from None
    return joined(formulas, path)


def _document(text: str) -> dict[str, Any]:
    if len(text) > _TOML_LENGTH or text.count(".") > _TOML_LENGTH // 100:  # the parser is slow on long dotted keys
        raise InputError(f"it is too long: the limits are {_TOML_LENGTH} characters and {_TOML_LENGTH // 100} dots")
    text = re.sub(r"\r\n?", "\n", text).translate(str.maketrans("“”‘’\xa0", "\"\"'' "))
    try:
        return {key.lower(): value for key, value in tomllib.loads(text, parse_float=str).items()}
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {excerpt(error, 120)}; {_EXAMPLE}") from None


def _tables(document: dict[str, Any], name: str, example: str) -> list[Any]:
    tables = document.get(name, document.get(name + "s"))
    tables = [tables] if isinstance(tables, dict) else tables
    if not isinstance(tables, list) or not tables:
        raise InputError(f"it has no [[{name}]] tables; {example}")
    unknown = document.keys() - {name, name + "s", "name", "title", "description"}
    if unknown:
        raise InputError(f"the key {excerpt(min(unknown))} has no meaning here; {example}")
    return tables


def _piece(piece: Any) -> Expression:
    keys = {key.lower(): value for key, value in piece.items()} if isinstance(piece, dict) else {}
    keys.pop("name", None)
    if keys.keys() not in ({"z", "t"}, {"x", "y", "t"}):
        raise InputError(f"its keys are {excerpt(', '.join(keys))}, but {_EXAMPLE}")
    bounds = keys.pop("t")
    if not isinstance(bounds, list) or len(bounds) != 2:
        raise InputError('t must be a range of two ends, such as t = [0, "pi"]; write decimals with a point')
    formula = _text(keys["z"]) if "z" in keys else f"({_text(keys['x'])}), ({_text(keys['y'])})"
    return ranged(formula, *map(_text, bounds))


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"expected a number or a formula in quotes, not {excerpt(value)}")
    return re.sub(r"(?<=\d)_(?=\d)", "", str(value))
