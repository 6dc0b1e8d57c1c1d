"""Polygons, from their vertices."""

import re
from collections.abc import Sequence

from faberkit import limits
from faberkit.arithmetic import Arithmetic, Scalar, precision
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import Expression, evaluate, point
from faberkit.shapes.parser import parse, parse_list
from faberkit.shapes.piecewise import PiecewiseCurve, segment
from faberkit.shapes.spellings import ordinary

_EXACT = limits.CORNER_DIGITS + 40  # digits to which a vertex is in line with its neighbours, if it is dropped
_NUMBER = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?")
_HOW = 'write each vertex as x,y or as one complex number, with spaces between: "polygon 0,0 2,0 1+i"'


def polygon(vertices: Sequence[Expression], text: str, remarks: tuple[str, ...] = ()) -> PiecewiseCurve:
    """The polygon, without the vertices that repeat another or lie on a straight side."""
    with precision(_EXACT + 10, "mpmath") as ar:
        z = [evaluate(vertex, ar) for vertex in vertices]
        kept = [k for k in range(len(z)) if not (k and _is_negligible(ar, z[k] - z[k - 1], z[k]))]
        kept = kept[:-1] if kept and _is_negligible(ar, z[-1] - z[0], z[0]) else kept
        sides = [z[k] - z[kept[j - 1]] for j, k in enumerate(kept)]
        turns = [after / before for before, after in zip(sides, sides[1:] + sides[:1], strict=True)]
        kept = [k for k, q in zip(kept, turns, strict=True) if q.real < 0 or not _is_negligible(ar, q.imag, q)]
    if len(kept) < 3:
        raise InputError(f"the polygon {excerpt(text)} needs three vertices that are not in one line")
    ends = zip(kept, kept[1:] + kept[:1], strict=True)
    return PiecewiseCurve([segment(vertices[j], vertices[k]) for j, k in ends], text, remarks)


def _is_negligible(ar: Arithmetic, part: Scalar, whole: Scalar) -> bool:
    return bool(ar.log10_abs(part) <= ar.log10_abs(whole) - _EXACT)


def regular_vertices(sides: int) -> list[Expression]:
    """Of side 1, about the origin, with a vertex on the positive real axis."""
    limits.whole_number("the number of sides", sides, 3, limits.CORNERS)
    return [parse(f"exp(2i*pi*{k}/{sides})/(2*sin(pi/{sides}))") for k in range(sides)]


def read_vertices(text: str) -> list[Expression]:
    """`0,0 2,0 1+i`, or the same with brackets, semicolons or spaces after the commas."""
    if len(text) > limits.FORMULA_LENGTH:
        raise InputError(f"a polygon may have at most {limits.FORMULA_LENGTH} characters, not {len(text)}")
    text = ordinary(text)
    rows = [row.split() for row in text.strip("() ").split(";") if row.strip()]
    if len(rows) > 2 and all(len(row) == 2 and all(map(_NUMBER.fullmatch, row)) for row in rows):  # MATLAB's [0 0; 2 0]
        text = " ".join(map(",".join, rows))
    if re.fullmatch(r"[\s(]*\([^(),]+,[^(),]+\)([\s,;]*\([^(),]+,[^(),]+\))*[\s,;)]*", text):
        words = re.findall(r"\(([^()]+)\)", text)
    elif ";" in text:
        words = [word for word in text.split(";") if word.strip()]
    else:
        spaced = " ".join(text.split())
        words = re.sub(r" ?, ?", ",", re.sub(r" ([-+*/]) ", r"\1", spaced)).split()
        if any(word.count(",") > 1 for word in words):  # the commas that a space follows part the vertices
            words = [word.rstrip(",") for word in spaced.split()]
    vertices = [parse_list(word) for word in words]
    if {len(parts) for parts in vertices} - {1, 2}:
        raise InputError(f"cannot read the vertices {excerpt(text)}: {_HOW}")
    with precision(30, "mpmath") as ar:
        if any(len(parts) == 2 and evaluate(part, ar).imag for parts in vertices for part in parts):
            raise InputError(f"cannot read the vertices {excerpt(text)}: in x,y both are real; {_HOW}")
        if vertices and not any(len(parts) == 2 or evaluate(parts[0], ar).imag for parts in vertices):
            raise InputError(f"the vertices {excerpt(text)} are all real numbers: {_HOW}")
    return [point(*parts) if len(parts) == 2 else parts[0] for parts in vertices]
