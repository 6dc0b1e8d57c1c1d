"""From whatever a user gives as a shape to a curve or an exterior map."""

import difflib
import re
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

from faberkit.arithmetic import precision
from faberkit.arithmetic.numbers import as_text
from faberkit.errors import InputError, excerpt
from faberkit.shapes.curve import Curve, equal_steps
from faberkit.shapes.expression import Expression, name
from faberkit.shapes.gallery import GALLERY
from faberkit.shapes.parser import parse_list

if TYPE_CHECKING:
    from faberkit.shapes.rational import RationalMap

Shape: TypeAlias = "Curve | RationalMap"

_LEFT_SIDE = re.compile(r"^\s*(z|x|psi|Psi|Ψ)\s*(\(\s*[tw]\s*\))?\s*=")
_GAMMA = re.compile(r"[,;]\s*(?:gamma|γ)\s*=?(.*)$")


def read_shape(shape: Any, gamma: Any = None) -> Shape:
    """A name, a formula in t, a pair of them, or an exterior map in w, which may end in ", gamma 1.2"."""
    if isinstance(shape, str):
        return _read(shape.strip(), None if gamma is None else as_text(gamma, "gamma"))
    if not (isinstance(shape, Curve) or hasattr(shape, "level_curve")):
        raise InputError(f"a shape is a name, a formula in quotes or an ExteriorMap, not {type(shape).__name__}")
    if gamma is not None:
        raise InputError("gamma goes with a formula in w; this shape already has its own")
    return shape


def boundary_of(shape: Shape) -> Curve:
    return shape if isinstance(shape, Curve) else shape.curve


@lru_cache(maxsize=32)  # a shape keeps its survey
def _read(text: str, gamma: str | None) -> Shape:
    key = re.sub("[ _]", "-", text.lower())
    if re.fullmatch(r"[^\W\d][\w. /\\-]+", text) and key not in GALLERY and not re.search(r"\b[tw]\b", text):
        close = difflib.get_close_matches(key[:50], GALLERY, 1)
        raise InputError(
            f"there is no shape named {excerpt(text)}{f' (is it {close[0]}?)' if close else ''}. "
            f"Give one of {', '.join(GALLERY)}, or a formula in t or in w"
        )
    formula = _LEFT_SIDE.sub("", GALLERY.get(key, text))
    if found := _GAMMA.search(formula):
        if gamma is not None:
            raise InputError(f"the shape {excerpt(text)} already has its gamma")
        formula, gamma = formula[: found.start()], found[1]
    if re.search(r"(?<![A-HK-Za-hk-z])w(?![A-Za-z])", formula):
        from faberkit.shapes.rational import RationalMap  # only maps need SymPy

        return RationalMap(formula.strip(), 1 if gamma is None else gamma)
    curve = Curve(_curve_formula(formula), key if key in GALLERY else text)
    if gamma is not None:
        raise InputError("gamma goes with an exterior map in w; a curve in t has its own")
    return curve


def _curve_formula(text: str) -> Expression:
    if "," in text and _is_bracketed(text.strip()):
        text = text.strip()[1:-1]
    parts = parse_list(text, "t")
    if len(parts) == 1:
        return parts[0]
    if len(parts) > 2 or not all(_is_real(Curve(part, text)) for part in parts):
        raise InputError(
            f"cannot read {excerpt(text)}: a comma separates two real formulas x(t), y(t); write decimals with a point"
        )
    return Expression("+", (parts[0], Expression("*", (name("i"), parts[1]))))


def _is_bracketed(text: str) -> bool:
    depth = 0
    for position, character in enumerate(text, 1):
        depth += (character in "([") - (character in ")]")
        if depth <= 0:
            return position == len(text) > 1
    return False


def _is_real(coordinate: Curve) -> bool:
    with precision(30, "mpmath") as ar:
        x = coordinate.jet(ar, equal_steps(ar, 5)).value
        return bool(ar.log10_abs(ar.imag(x)).max() <= ar.log10_abs(x).max() - 25)
