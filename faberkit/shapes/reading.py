"""From whatever a user gives as a shape to a curve or an exterior map."""

import difflib
import os
import re
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

from faberkit.arithmetic.numbers import as_text
from faberkit.errors import InputError, excerpt
from faberkit.shapes import geography
from faberkit.shapes.curve import Curve
from faberkit.shapes.gallery import GALLERY
from faberkit.shapes.pieces import joined, read_piece
from faberkit.shapes.point_files import point_list
from faberkit.shapes.point_lists import through_points
from faberkit.shapes.polygons import polygon, read_vertices, regular_vertices
from faberkit.shapes.shape_files import FILE, FOR_SEVERAL, read_shape_file
from faberkit.shapes.spellings import has_letter, in_our_letters

if TYPE_CHECKING:
    from faberkit.shapes.rational import RationalMap

Shape: TypeAlias = "Curve | RationalMap"

_LONGEST_PATH = 5000
_POLYGON = re.compile(r"polygon\b:?", re.IGNORECASE)
_REGULAR = re.compile(r"(?:regular[ -])?([0-9]{1,9})-gon|regular(?:[ -]polygon)?[ -]([0-9]{1,9})", re.IGNORECASE)
_GAMMA = re.compile(r"[,;]\s*(?:gamma|γ)\s*=?(.*)$")


def read_shape(shape: Any, gamma: Any = None) -> Shape:
    """A name, formulas in t, a polygon, a file, or an exterior map in w, which may end in ", gamma 1.2"."""
    shape = os.fspath(shape) if isinstance(shape, os.PathLike) else shape
    if isinstance(shape, str):
        if len(shape) < _LONGEST_PATH and (found := FILE.fullmatch(shape.strip())):
            return _without_gamma(read_shape_file(**found.groupdict()), gamma)
        return _read(shape.strip(), None if gamma is None else as_text(gamma, "gamma"))
    if not (isinstance(shape, Curve) or hasattr(shape, "level_curve")):
        hint = f". {FOR_SEVERAL}" if isinstance(shape, list | tuple) else ""
        raise InputError(f"a shape is a name, a formula in quotes or an ExteriorMap, not {type(shape).__name__}{hint}")
    if gamma is not None:
        raise InputError("gamma goes with a formula in w; this shape already has its own")
    return shape


def read_points_shape(shape: Any, gamma: Any = None) -> Curve | None:
    """The curve, if the shape is one already or is a file of points. Any other shape is left unread."""
    text = os.fspath(shape) if isinstance(shape, os.PathLike) else shape
    found = FILE.fullmatch(text.strip()) if isinstance(text, str) and len(text) < _LONGEST_PATH else None
    if isinstance(shape, Curve) or (found and not found["path"].lower().endswith(".toml")):
        return boundary_of(read_shape(shape, gamma))
    return None


def boundary_of(shape: Shape) -> Curve:
    return shape if isinstance(shape, Curve) else shape.curve


@lru_cache(maxsize=32)  # a shape keeps its survey
def _read(text: str, gamma: str | None) -> Shape:
    key = re.sub("[ _]", "-", text.lower())
    label, formula = (key, GALLERY[key]) if key in GALLERY else (text, text)
    if found := _REGULAR.fullmatch(formula):
        return _without_gamma(polygon(regular_vertices(int(found[1] or found[2])), label), gamma)
    if geography.is_wkt(formula):
        return _without_gamma(through_points(point_list(geography.read_wkt(formula)), label, "polygon"), gamma)
    if found := _POLYGON.match(formula):
        return _without_gamma(polygon(read_vertices(formula[found.end() :]), label), gamma)
    formula = in_our_letters(formula)
    if re.fullmatch(r"[^\W\d][\w. /\\-]+", text) and key not in GALLERY and not re.search(r"\b[tw]\b", formula):
        close = difflib.get_close_matches(key[:50], GALLERY, 1)
        raise InputError(
            f"there is no shape named {excerpt(text)}{f' (is it {close[0]}?)' if close else ''}. "
            f"Give one of {', '.join(GALLERY)}, a formula in t or in w, a polygon, or a .toml, .csv or .mat file"
        )
    if found := _GAMMA.search(formula):
        if gamma is not None:
            raise InputError(f"the shape {excerpt(text)} already has its gamma")
        formula, gamma = formula[: found.start()], found[1]
    if has_letter(formula, "w"):
        from faberkit.shapes.rational import RationalMap  # only maps need SymPy

        return RationalMap(formula.strip(), 1 if gamma is None else gamma)
    return _without_gamma(joined([read_piece(piece) for piece in formula.rstrip("; ").split(";")], label), gamma)


def _without_gamma(curve: Curve, gamma: str | None) -> Curve:
    if gamma is not None:
        raise InputError("gamma goes with an exterior map in w; any other shape has its own")
    return curve
