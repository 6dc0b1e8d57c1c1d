"""The manual's table of low-order formulas: python -m faberkit.formulas.table > docs/formula-table.md"""

import sys
from typing import Any

from faberkit.formulas.result import formula

_ELLIPSE, _CUBIC = "w + a0 + a1/w", "w + a1/w + a2/w^2 + a3/w^3"
_PERTURBED = {"map": "w + a/w + t/w^3", "gamma": 1, "real": "a,t", "small": "t", "degree": 1}
_TENSORS, _ENTRY = ("N1", "N2"), ("m", "n")
_Row = tuple[str, tuple[int | str, ...], dict[str, Any]]

_SECTIONS: dict[str, list[_Row]] = {
    "Faber polynomials": [("faber", (m,), {}) for m in range(1, 6)],
    "P and its inverse": [("P", (4,), {}), ("P-inverse", (4,), {})],
    "Grunsky coefficients": [("grunsky", (3,), {}), ("grunsky", (4, 4), {}), ("G", (3,), {})],
    "Ellipses, at any contrast": [(name, (2,), {"map": _ELLIPSE}) for name in _TENSORS],
    "A letter for an index": [
        *((name, at, {"map": "w + a/w"}) for name, at in (("faber", ("m",)), ("F1", _ENTRY), ("F2", _ENTRY))),
        *((name, at, {"map": "w + a/w^d"}) for name, at in (("faber", ("m",)), ("P", _ENTRY), ("grunsky", _ENTRY))),
        *((name, at, {}) for name, at in (("P", ("m", "m-3")), ("grunsky", (3, "n")), ("grunsky", _ENTRY))),
    ],
    "Any shape, at λ = 1/2": [(name, (2,), {"lam": "1/2"}) for name in _TENSORS],
    "Series in the coefficients": [
        *((name, (1, 1), {}) for name in _TENSORS),
        *((name, (1, 1), {"map": _CUBIC, "degree": 3}) for name in _TENSORS),
    ],
    "Series in 1/λ": [(name, (1, 1), {"map": "w + a1/w + a2/w^2", "terms": int(name[1])}) for name in _TENSORS],
    "Series about an ellipse": [(name, (1, 1), _PERTURBED) for name in _TENSORS],
    "Standard quantities": [(name, (), {}) for name in ("equivalent-ellipse", "hashin-shtrikman", "polya-szego")],
    "Area and moments": [("area", (), {}), ("moment", (1,), {"map": _CUBIC + " + a0"})],
    "Motions": [(f"{motion}-N2", (2, 3), {}) for motion in ("translate", "rotate", "scale")],
    "The map from the GPTs, at λ = ±1/2": [("extreme-gamma", (), {}), *(("extreme-a", (m,), {}) for m in range(5))],
    "The scheme of order 2": [
        ("order2-lambda", (), {}),
        ("order2-gamma", (), {}),
        *(("order2-a", (m,), {}) for m in (0, 1)),
    ],
    "The error of the scheme of order 3": [(f"error-{x}", (3,), {}) for x in ("lambda", "gamma", "a0", "map")],
}


def page() -> str:
    parts = [
        "# Table of formulas",
        "Each formula follows the command that prints it; [Closed forms](formulas.md) explains the notation.\n"
        f"This page is the output of `python -m {__package__}.table`.",
    ]
    for heading, rows in _SECTIONS.items():
        parts.append(f"## {heading}")
        for name, indices, options in rows:
            result = formula(name, *indices, **options)
            parts += [f"`{result.command}`", str(result._repr_latex_())]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
