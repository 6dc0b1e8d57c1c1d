"""Forward results as JSON documents, and as lines for people. Each number is cut where its digits end."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import singledispatch
from itertools import chain
from typing import Any

import mpmath

from faberkit.arithmetic.numbers import (
    ComplexFraction,
    complex_text,
    decimal,
    exact,
    fraction_text,
    log10_abs,
    rounded_up,
    shown_place,
    significant,
)
from faberkit.files.radii import covering, covering_matrix
from faberkit.tensors.modes import Spectrum
from faberkit.tensors.results import FPTs, GPTs, MapCoefficients, Potential, RealGPTs
from faberkit.tensors.symmetry import log_scale

GPT_FORMAT, GPT_VERSION = "faberkit-gpt", 1

Listing = tuple[str, Iterator[tuple[str, str]]]


def stored_place(log_scale: float, digits: int) -> int:
    """The last decimal place to store: rounding there costs a small part of the error allowed."""
    return math.floor(log_scale) - digits - 1


def pair(x: Any, place: int) -> list[str]:
    return [decimal(x.real, place), decimal(x.imag, place)]


def _cells(matrix: Any, second: Any, write: Callable[[Any, float], Any]) -> list[list[Any]]:
    scale = log_scale(second).tolist()
    return [[write(matrix[m, n], scale[m][n]) for n in range(matrix.cols)] for m in range(matrix.rows)]


def _stored(matrix: Any, second: Any, digits: int) -> list[list[Any]]:
    return _cells(matrix, second, lambda x, scale: pair(x, stored_place(scale, digits)))


def _shown(tensors: dict[str, Any], digits: int, gauge: Any = None) -> Listing:
    name, second = list(tensors.items())[1] if gauge is None else ("scale", gauge)
    rows = (
        (f"{label}[{m},{n}]", text)
        for label, matrix in tensors.items()
        if matrix is not None
        for m, row in enumerate(_cells(matrix, second, lambda x, s: complex_text(x, shown_place(s, digits))), 1)
        for n, text in enumerate(row, 1)
    )
    return f"{digits} digits: entry [m,n] is within 1e-{digits} · sqrt|{name}[m,m] {name}[n,n]|", rows


def _scales(data: GPTs) -> list[str]:
    return [significant(data.gauge[m, m], 3) for m in range(data.order)]


def document(result: Any) -> dict[str, Any]:
    return _document(result) | _about_outline(result)


@singledispatch
def _document(result: Any) -> dict[str, Any]:
    raise TypeError(f"no document for {type(result).__name__}")


@singledispatch
def listing(result: Any) -> Listing:
    """A heading, and the name and value of each number."""
    raise TypeError(f"no listing for {type(result).__name__}")


def _about_outline(result: Any) -> dict[str, Any]:
    known = result.outline
    if known is None:
        return {}
    sizes = {"distance": rounded_up(known.distance), "change": rounded_up(known.change)}
    return {"outline": {"digits": known.digits, **sizes}}


def outline_listing(result: Any) -> Listing:
    """For a fitted outline: each number as far as the points know it, whatever digits the curve was solved to."""
    names, known = [name for name, _ in listing(result)[1] if not name.startswith("scale")], result.outline
    rows = []
    for name, value, error in zip(names, known.values, known.errors, strict=True):
        if result.digits < known.digits:  # the solve's own error, in the same measure
            error += error / known.change / 10**result.digits
        place = math.floor(log10_abs(error)) - 1
        rows.append((name, f"{complex_text(value, place)} ± {decimal(error + 10 ** mpmath.mpf(place), place)}"))
    return "a fitted outline: ± is what its distance from the points may change", iter(rows)


@_document.register
def _(data: GPTs) -> dict[str, Any]:
    notes: dict[str, Any] = {"shape": data.shape, "lambda": data.lam and fraction_text(data.lam)}
    if isinstance(data.lam, ComplexFraction):
        notes["lambda"] = data.lam.texts()
    if data.centre is not None:
        notes |= {"centre": list(map(fraction_text, data.centre)), "guard": data.guard}
    kept = min(data.written_digits or 0, data.digits + data.guard)
    if kept > data.digits:
        notes["written_digits"] = kept
    file = {
        "format": GPT_FORMAT,
        "version": GPT_VERSION,
        "order": data.order,
        "digits": data.digits,
        **{key: value for key, value in notes.items() if value is not None},
        "N1": _stored(data.N1, data.gauge, data.digits + data.guard),
        "N2": _stored(data.N2, data.gauge, data.digits + data.guard),
    }
    if data.scale is not None:
        file["scale"] = _scales(data)
    if data.N3 is not None:
        file["N3"] = _stored(data.N3, data.gauge, data.digits + data.guard)
    if data.radius is not None:
        file["radius"] = {N: covering_matrix(file[N], getattr(data, N), r) for N, r in data.radius._asdict().items()}
    return file


@listing.register
def _(data: GPTs) -> Listing:
    heading, rows = _shown(data.tensors, data.digits, data.scale and data.gauge)
    if data.scale is not None:
        rows = chain(rows, ((f"scale[{m},{m}]", text) for m, text in enumerate(_scales(data), 1)))
    if data.radius is None:
        return heading, rows
    balls = zip(rows, [*data.N1, *data.N2], [*data.radius.N1, *data.radius.N2], strict=True)
    return heading, ((name, f"{text}  ± {covering(text, x, radius)}") for (name, text), x, radius in balls)


@_document.register
def _(data: FPTs) -> dict[str, Any]:
    tensors = {"F1": data.F1, "F2": data.F2, "F3": data.F3}
    stored = {name: _stored(F, data.F2, data.digits + data.guard) for name, F in tensors.items() if F is not None}
    return {"format": "faberkit-fpt", "version": 1, "order": data.F1.rows, "digits": data.digits, **stored}


@listing.register
def _(data: FPTs) -> Listing:
    return _shown({"F1": data.F1, "F2": data.F2, "F3": data.F3}, data.digits)


def _writer(values: Any, place: Callable[[float, int], int]) -> Callable[[Any, int], Any]:
    """For numbers that are real, unless λ is complex."""
    if not any(x.imag for x in values):
        return lambda x, last: decimal(x.real, last)
    return pair if place is stored_place else complex_text


def _real_cells(data: RealGPTs, place: Callable[[float, int], int]) -> list[list[str]]:
    indices, write = range(len(data.indices)), _writer(data.M, place)
    return [[write(data.M[j, k], place(log10_abs(data.scale[j, k]), data.digits)) for k in indices] for j in indices]


@_document.register
def _(data: RealGPTs) -> dict[str, Any]:
    M = _real_cells(data, stored_place)
    return {"format": "faberkit-real-gpt", "version": 1, "digits": data.digits, "indices": data.indices, "M": M}


@listing.register
def _(data: RealGPTs) -> Listing:
    rows = (
        (f"M[{alpha}, {beta}]", text)
        for alpha, row in zip(data.indices, _real_cells(data, shown_place), strict=True)
        for beta, text in zip(data.indices, row, strict=True)
    )
    return f"{data.digits} digits: M[α, β] has the source x^α and the moment x^β", rows


@_document.register
def _(psi: MapCoefficients) -> dict[str, Any]:
    unit = log10_abs(psi.gamma)
    a = [pair(a_m, stored_place((m + 1) * unit, psi.digits)) for m, a_m in enumerate(psi.a)]
    return {"gamma": decimal(psi.gamma, stored_place(unit, psi.digits)), "a": a, "digits": psi.digits}


@listing.register
def _(psi: MapCoefficients) -> Listing:
    unit = log10_abs(psi.gamma)
    rows = [("gamma", decimal(psi.gamma, shown_place(unit, psi.digits)))]
    rows += [(f"a{m}", complex_text(a_m, shown_place((m + 1) * unit, psi.digits))) for m, a_m in enumerate(psi.a)]
    return f"{psi.digits} digits: a_m is within 1e-{psi.digits} · gamma^(m+1)", iter(rows)


def _potentials(field: Potential, place: Callable[[float, int], int]) -> list[str]:
    write = _writer(field.u, place)
    return [write(u, place(log10_abs(s), field.digits)) for u, s in zip(field.u, field.scale, strict=True)]


@_document.register
def _(field: Potential) -> dict[str, Any]:
    return {"u": _potentials(field, stored_place), "inside": field.inside, "digits": field.digits}


@listing.register
def _(field: Potential) -> Listing:
    names = (f"point {k} ({'inside' if inside else 'outside'})" for k, inside in enumerate(field.inside, 1))
    return f"{field.digits} digits of u", zip(names, _potentials(field, shown_place), strict=True)


def exact_real(x: Any) -> Fraction:
    """A float or an mpmath number."""
    return Fraction(x) if isinstance(x, float) else exact(x)


def fixed(x: Any, places: int) -> str | None:
    """To so many places after the point."""
    return None if x is None else decimal(exact_real(x), -places)


@_document.register
def _(found: Spectrum) -> dict[str, Any]:
    def stored(values: Any, digits: int) -> list[str | None]:
        return [fixed(x, -stored_place(0, digits)) for x in values]

    file = {
        "positive": stored(found.positive, found.digits),
        "negative": stored(found.negative, found.digits),
        "digits": found.digits,
    }
    if found.essential:
        return file | {"essential": stored(found.essential, found.digits)}
    residues = [W and stored(W, found.weight_digits) for W in found.residues]
    weights = stored(found.weights, found.weight_digits)
    return file | {"weights": weights, "residues": residues, "weight_digits": found.weight_digits}
