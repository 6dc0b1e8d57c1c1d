"""Reading curves from formulas: `z`, or `x, y`, either of which may end in a range such as `0 <= t <= 1`."""

import re
from collections.abc import Sequence

from faberkit.arithmetic import precision
from faberkit.errors import InputError, excerpt
from faberkit.shapes.arc import Arc, equal_steps
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Expression, evaluate, name, point, substitute
from faberkit.shapes.forms import is_plainly_real
from faberkit.shapes.parser import parse, parse_list
from faberkit.shapes.piecewise import PiecewiseCurve, on_interval

_RANGE = re.compile(r"([^<≤]+)(?:<=?|≤)\s*([stux])\s*(?:<=?|≤)([^<≤]+)")


def joined(formulas: Sequence[Expression], text: str) -> Curve:
    """The closed curve with these pieces. One that goes on smoothly from its own end has no corner."""
    curve = Curve(formulas[0], text)
    return curve if len(formulas) == 1 and curve.is_periodic else PiecewiseCurve(formulas, text)


def read_piece(text: str) -> Expression:
    formula, _, last = text.rpartition(",")
    if found := _RANGE.fullmatch(last):
        return ranged(formula, found[1], found[3], found[2])
    return _formula(text, "t")


def ranged(formula: str, start: str, end: str, variable: str = "t") -> Expression:
    """A formula on [start, end], as one in t on [0, 2π]."""
    ends = parse(start), parse(end)
    with precision(30, "mpmath") as ar:
        if any(evaluate(bound, ar).imag for bound in ends):
            raise InputError(f"the range of {variable} must be real, not {excerpt(start)} to {excerpt(end)}")
    return on_interval(_formula(formula, variable, ends), "t", *ends)


def _formula(text: str, variable: str, ends: tuple[Expression, Expression] | None = None) -> Expression:
    if "," in text and _is_bracketed(text.strip()):
        text = text.strip()[1:-1]
    parts = [substitute(part, variable, name("t")) for part in parse_list(text, variable)]
    if len(parts) == 1:
        return parts[0]
    coordinates = (Arc(on_interval(part, "t", *ends) if ends else part, text) for part in parts)
    if len(parts) > 2 or not all(map(_is_real, coordinates)):
        raise InputError(
            f"cannot read {excerpt(text)}: a comma separates two real formulas x(t), y(t); write decimals with a point"
        )
    return point(*parts)


def _is_bracketed(text: str) -> bool:
    depth = 0
    for position, character in enumerate(text, 1):
        depth += (character in "([") - (character in ")]")
        if depth <= 0:
            return position == len(text) > 1
    return False


def _is_real(coordinate: Arc) -> bool:
    if is_plainly_real(coordinate.formula):
        return True
    with precision(30, "mpmath") as ar:
        x = coordinate.jet(ar, equal_steps(ar, 5)).value
        return bool(ar.log10_abs(ar.imag(x)).max() <= ar.log10_abs(x).max() - 25)
