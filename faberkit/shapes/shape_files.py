"""Shapes in files: pieces in TOML, or points."""

import re
import tomllib
from fractions import Fraction
from functools import lru_cache
from typing import Any

from faberkit import limits
from faberkit.arithmetic.numbers import fraction_text
from faberkit.containers.variables import split_name
from faberkit.errors import InputError, excerpt
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Expression
from faberkit.shapes.parser import parse_rational
from faberkit.shapes.pieces import joined, ranged
from faberkit.shapes.point_files import read_points
from faberkit.shapes.point_lists import READINGS, through_points
from faberkit.tabular.text import decode, naming, read_bytes, unfenced

_SUFFIXES = "toml|csv|tsv|txt|dat|xy|mat|npy|npz|h5|hdf5|json|geojson|wkt|gz"
FILE = re.compile(
    rf"(?:(?P<reading>{'|'.join(READINGS)}):?\s+)?(?P<path>.+\.(?:{_SUFFIXES})(?::[\w{{(][\w.{{}}(),:/ -]*?)?)"
    r"(?:\s*[,;]\s*tolerance\s*=?(?P<tolerance>.*))?",
    re.IGNORECASE,
)
FOR_SEVERAL = "Several inclusions go with forward's plain GPTs, potential, simulate, draw, outline and field_lines"

_EXAMPLE = 'each [[piece]] has z = "exp(i*t)", or x and y, and a range such as t = [0, "pi"]'
_TOML_LENGTH = 10 * limits.FORMULA_LENGTH


class Inclusions(InputError):
    """The file describes several inclusions. A caller that takes those finds their `tables` here."""

    path: str
    tables: list[Any]


def read_shape_file(path: str, reading: str | None = None, tolerance: str | None = None) -> Curve:
    """For a file of points, `reading` may say what they are, and `tolerance` how closely to fit them."""
    file = split_name(path)[0]
    allowed = None if tolerance is None else parse_rational(tolerance, "the tolerance")
    if allowed is not None and allowed <= 0:
        raise InputError(f"the tolerance is a distance above 0, in the units of the points, not {excerpt(tolerance)}")
    content = read_bytes(file)
    with naming(file):
        found = _curve(content, path, reading and reading.lower(), allowed)
    if isinstance(found, Curve):
        return found
    several = Inclusions(f"{excerpt(path, 200)} has [[inclusion]] tables, but this takes one shape. {FOR_SEVERAL}")
    several.path, several.tables = path, found
    raise several


@lru_cache(maxsize=8)  # by content, since the file may change
def _curve(content: bytes, path: str, reading: str | None, tolerance: Fraction | None) -> Curve | list[Any]:
    if not path.lower().endswith(".toml"):
        file, name = split_name(path)
        text = f"{reading} {path}" if reading else path  # notes and commands must give this very curve again
        text += f", tolerance {fraction_text(tolerance)}" if tolerance else ""
        return through_points(read_points(str(file), content, name), text, reading, tolerance)
    if reading or tolerance:
        raise InputError(f'"{reading or "tolerance"}" goes with a table of points, not with pieces')
    document, formulas = _document(unfenced(decode(content))), []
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
