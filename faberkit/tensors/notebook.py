"""Tensors and maps in a notebook: their first entries, in a few digits, all of which are right."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from faberkit.arithmetic.numbers import complex_text, log10_abs, shown_place
from faberkit.display.markdown import blocks, bullets, matrix, table, typeset
from faberkit.display.notation import number
from faberkit.tensors.symmetry import log_scale

BLOCK, COEFFICIENTS, DIGITS = 4, 12, 5


def _short(x: Any, scale: float, digits: int) -> str:
    return complex_text(x, math.floor(max(shown_place(scale, digits), log10_abs(x) + 1 - DIGITS)))


def _block(name: str, entries: Any, scale: Any, digits: int) -> str:
    size = range(min(entries.rows, BLOCK))
    rows = [[_short(entries[m, n], scale[m][n], digits) for n in size] for m in size]
    return f"$$\n{name} = {matrix(rows, entries.rows > BLOCK)}\n$$"


def _page(what: str, digits: int, parts: Sequence[str], notes: Sequence[str]) -> str:
    return blocks([f"**{typeset(what)}**, to {digits} digits. Shown rounded:", *parts, bullets(map(typeset, notes))])


def tensors(what: str, named: Mapping[str, Any], gauge: Any, digits: int, notes: Sequence[str]) -> str:
    """They are named as N1 and F2 are. The diagonal of `gauge` sets the unit of each entry."""
    scale = log_scale(gauge).tolist()
    present = {rf"\mathbb {name[0]}^{{({name[1]})}}": each for name, each in named.items() if each is not None}
    parts = [_block(name, each, scale, digits) for name, each in present.items()]
    return _page(f"{what} of order {gauge.rows}", digits, parts, notes)


def real_tensors(data: Any) -> str:
    scale = [[log10_abs(x) for x in row] for row in data.scale.tolist()]
    indices = ", ".join(map(str, data.indices[:BLOCK]))
    parts = [_block(r"(M_{\alpha\beta})", data.M, scale, data.digits), f"Its rows and columns start with {indices}."]
    return _page("Real GPTs", data.digits, parts, data.notes)


def exterior_map(psi: Any) -> str:
    unit = log10_abs(psi.gamma)
    values = [(r"\gamma", psi.gamma, unit), *((f"a_{{{m}}}", a, (m + 1) * unit) for m, a in enumerate(psi.a))]
    rows = [(f"${name}$", f"${number(_short(x, scale, psi.digits))}$") for name, x, scale in values[:COEFFICIENTS]]
    return _page(f"An exterior map of order {len(psi.a) - 1}", psi.digits, [table(("", "Value"), rows)], psi.notes)
