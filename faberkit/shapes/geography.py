"""One polygon in well-known text (WKT) or in GeoJSON. Its coordinates are taken as those of the plane."""

import re
from typing import Any

from faberkit import limits
from faberkit.containers import json_files
from faberkit.containers.variables import as_table
from faberkit.errors import InputError, excerpt
from faberkit.tabular.cells import Cell, read_cell
from faberkit.tabular.table import Table

_KINDS = "MULTIPOLYGON|POLYGON|MULTILINESTRING|LINESTRING|LINEARRING|GEOMETRYCOLLECTION"
_START = rf"(?:SRID=\d+;)?(?:{_KINDS}) ?(?P<axes>ZM|Z|M)?\s*(?:EMPTY|\()"
_WKT = re.compile(_START, re.IGNORECASE)
# Our own "polygon (0, 0), (2, 0), …" has a comma inside each pair.
_TYPED = re.compile(rf"{_START}(?:(?<=EMPTY)|[\s(]*[-+\d.eE]+\s+[-+]?[\d.][^()]*,|\s*[A-Z]{{7}})", re.IGNORECASE)
_GEOMETRIES = ("Polygon", "MultiPolygon", "LineString", "MultiLineString")


def is_wkt(text: str) -> bool:
    return bool(_TYPED.match(text))


def holds_wkt(text: str) -> bool:
    """Alone, or in a cell of a table, as a GIS exports it."""
    return bool(_TYPED.search(text[:2000]))


def read_wkt(text: str) -> Table:
    """
    >>> read_wkt("POLYGON ((0 0, 2 0, 2 1, 0 0))").shape
    (4, 2)
    """
    starts = list(_WKT.finditer(text))
    text = text[starts[0].start() :]
    if text.count("(") != text.count(")"):
        raise InputError("the brackets of this WKT do not match: it may be cut short")
    rings = re.findall(r"\(([^()]*)\)", text)
    _require_one(len(rings))
    limits.whole_number("the number of points", rings[0].count(",") + 1, 3, limits.POINTS)
    axes, rows = (starts[-1]["axes"] or "").upper(), list[tuple[Cell, ...]]()
    for k, place in enumerate(rings[0].split(","), 1):
        words = place.split()
        words = words[:-1] if "M" in axes else words
        if len(words) not in (2, 3) or (rows and len(words) != len(rows[0])):
            raise InputError(f"point {k} of the WKT is {excerpt(place.strip())}: expected x and y, and then a comma")
        try:
            rows.append(tuple(map(read_cell, words)))
        except InputError as error:
            raise InputError(f"point {k} of the WKT: {error}") from None
    return _flat(Table(tuple(rows)))


def is_geojson(document: Any) -> bool:
    kinds = (*_GEOMETRIES, "Feature", "FeatureCollection", "GeometryCollection", "Point", "MultiPoint")
    return isinstance(document, dict) and document.get("type") in kinds


def read_geojson(document: Any) -> Table:
    rings = _rings(document, 0)
    _require_one(len(rings))
    if not (isinstance(rings[0], list) and rings[0] and all(isinstance(place, list) for place in rings[0])):
        raise InputError("the coordinates of this GeoJSON are not a list of points")
    limits.whole_number("the number of points", len(rings[0]), 3, limits.POINTS)
    table = as_table(json_files.matrix(rings[0]).load())
    if table.shape[1] not in (2, 3):
        raise InputError("each point of a GeoJSON outline must have two coordinates, or three")
    return _flat(table)


def _rings(item: Any, depth: int) -> list[Any]:
    if not isinstance(item, dict) or depth > limits.NESTING:
        return []
    if item.get("type") not in _GEOMETRIES:
        parts = item.get("features") or item.get("geometries") or [item.get("geometry")]
        return [ring for part in _listed(parts) for ring in _rings(part, depth + 1)]
    rings = [item.get("coordinates")]
    for _ in range(item["type"].count("Multi") + item["type"].count("Polygon")):
        rings = [ring for group in rings for ring in _listed(group)]
    return rings


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _require_one(rings: int) -> None:
    if not rings:
        raise InputError("it holds no polygon")
    if rings > 1:
        raise InputError(f"it has {rings} rings, as holes or as separate parts. A shape is one ring: save that alone")


def _flat(table: Table) -> Table:
    if len({cell.real for row in table.rows for cell in row[2:]}) > 1:
        raise InputError("its points have different heights z, and a shape lies in a plane")
    return Table(tuple(row[:2] for row in table.rows), ("x", "y"))
