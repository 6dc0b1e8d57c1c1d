"""The points of a shape, from a table, a container, WKT or GeoJSON; and how finely they were written."""

import math
from collections.abc import Sequence
from fractions import Fraction

from faberkit import limits
from faberkit.containers import choice, json_files
from faberkit.containers.variables import UNNAMED, Contents, as_table, read_tree
from faberkit.errors import InputError, excerpt
from faberkit.shapes import geography
from faberkit.shapes.point_lists import PointList
from faberkit.shapes.samples import Points
from faberkit.tabular.cells import Cell
from faberkit.tabular.table import Table
from faberkit.tabular.text import decode

_NAMES = ("points", "vertices", "boundary", "outline", "contour", "xy", "pts", "coords", "coordinates")
_WHAT = "the points of a shape"
_FLOAT_DIGITS = 17


def read_points(file: str, content: bytes, name: str | None) -> PointList:
    """`name` may pick an array in the file."""
    if json_files.is_json(file, content):
        document = json_files.parse(decode(content))
        if geography.is_geojson(document) and not name:
            return point_list(geography.read_geojson(document))
    elif geography.holds_wkt(decode(content[:8000])):
        return point_list(geography.read_wkt(decode(content)))
    found = Contents(read_tree(file, content), file, name)
    table, notes = _table(found)
    listed = point_list(table)
    return listed._replace(notes=(*notes, *listed.notes))


def _table(found: Contents) -> tuple[Table, tuple[str, ...]]:
    if UNNAMED in found.arrays:
        return as_table(found.load(UNNAMED)), ()

    def length(path: str) -> int:
        """Of a list of numbers; or 0."""
        return math.prod(found[path].shape) if math.prod(found[path].shape) in found[path].shape else 0

    def fits(path: str) -> bool:
        shape = found[path].shape
        if not 3 <= max(shape, default=0) <= limits.POINTS:
            return False
        return (len(shape) == 2 and min(shape) == 2) or (length(path) > 0 and not as_table(found.load(path)).is_real)

    # Two lists x and y count as one array, unless another has a name that says what it is.
    xs = [x for x in choice.named(found, ["x"]) if length(x) > 2 and found.within not in found.arrays]
    pairs = {x: y for x in xs if (y := choice.beside(found, x, ["y"])) and length(y) == length(x)}
    if not any(map(fits, choice.named(found, _NAMES))) and pairs:
        others = [path for path in found.candidates if fits(path)]
        if len(pairs) > 1:
            choice.refuse_several(found, list(pairs), f"the x of {_WHAT}; name its structure")
        ((x, y),) = pairs.items()
        columns = [[cell for row in as_table(found.load(path)).rows for cell in row] for path in (x, y)]
        note = f"{excerpt(x)} and {excerpt(y)} were read as {_WHAT}"
        note += f"; for {excerpt(others[0])}, write {found.spelled(others[0])}" if others else ""
        return Table(tuple(zip(*columns, strict=True)), ("x", "y")), (note,)
    path, notes = choice.search(found, _NAMES, fits, _WHAT)
    return as_table(found.load(path)), notes


def point_list(table: Table) -> PointList:
    points, lists, notes = table.points(), table.coordinates(), table.notes
    rows = list(zip(*lists, strict=True))
    if {"x", "y", "z"} <= set(table.names) and len({row[table.names.index("z")].real for row in table.rows}) > 1:
        notes += ("the column z varies, and was left out: the shape is that of x and y",)
    if _is_two_surfaces(points):
        upper = int(points[0][0])
        order = [*range(upper, 0, -1), *range(upper + 1, len(points))]
        notes += (f"the first row counts the points of an airfoil's two surfaces: {upper} and {points[0][1]}",)
    elif runs := _contours(points):
        if runs > 1:
            raise InputError(f"it is a matrix of {runs} contours, and a shape is one: save that one's points alone")
        order = list(range(1, len(points)))
        notes += ("the first pair was taken for the level and the count of a contour, as contourc writes them",)
    else:
        order = list(range(len(points)))
    cells = [cell for k in order for cell in rows[k]]
    digits = max(cell.digits for cell in cells)
    if _FLOAT_DIGITS < digits < 60 and all(map(_is_float, cells)):
        digits = _FLOAT_DIGITS  # NumPy prints 19
    return PointList([points[k] for k in order], digits, _step(cells), notes)


def _is_two_surfaces(points: Points) -> bool:
    """Lednicer's layout: two counts, and then each surface from the nose to the tail."""
    (upper, lower), rest = points[0], points[1:]
    if upper + lower != len(rest) or upper.denominator != 1 or min(upper, lower) < 2:
        return False
    first, second = rest[: int(upper)], rest[int(upper) :]
    chord = first[-1][0] - first[0][0]
    return chord > 0 and all(abs(first[k][0] - second[k][0]) < chord / 10 for k in (0, -1))


def _contours(points: Points) -> int:
    """How many closed contours there are, if each follows its level and its count; or 0."""
    start, runs = 0, 0
    while start < len(points):
        count = points[start][1]
        if count.denominator != 1 or not 3 < count < len(points) - start:
            return 0
        (x, y), (last_x, last_y) = points[start + 1], points[start + int(count)]
        size = max(abs(a - x) + abs(b - y) for a, b in points[start + 1 : start + int(count)])
        if abs(last_x - x) + abs(last_y - y) > size / 10**9:
            return 0
        start, runs = start + int(count) + 1, runs + 1
    return runs


def _is_float(cell: Cell) -> bool:
    """Whether it is a float64, rounded to the digits that it shows."""
    unit = Fraction(10) ** (1 - cell.digits)
    return all(abs(x) < 1e300 and abs(Fraction(float(x)) - x) <= unit * abs(x) / 2 for x in (cell.real, cell.imag))


def _step(cells: Sequence[Cell]) -> Fraction:
    """The last place of the larger numbers. Some programs drop final zeros, so the longest of those numbers counts."""
    sizes = [max(abs(cell.real), abs(cell.imag)) for cell in cells]
    largest = max(sizes)
    place = min(cell.place for cell, size in zip(cells, sizes, strict=True) if 2 * size >= largest)
    return max(Fraction(10) ** place, largest / 2**52)
