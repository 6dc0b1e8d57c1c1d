"""Our own format for GPTs: JSON, with every number as decimal text."""

import json
import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

import mpmath
from mpmath import libmp

from faberkit import limits
from faberkit.arithmetic.numbers import read_complex
from faberkit.errors import InputError, excerpt
from faberkit.files import precision
from faberkit.files.documents import GPT_FORMAT, GPT_VERSION, document
from faberkit.files.radii import read_radii
from faberkit.shapes.contrast import read_contrast
from faberkit.tensors.results import GPTs

_MOST_DIGITS = 2 * (limits.DIGITS + limits.GUARD_DIGITS)


def write(data: GPTs) -> bytes:
    return json.dumps(document(data)).encode() + b"\n"


def is_ours(file: Any) -> bool:
    """Other JSON is a container like any other."""
    return isinstance(file, dict) and bool(file.keys() & {"format", "N1", "N2"})


def read(file: Any) -> GPTs:
    """From a parsed document."""
    if not isinstance(file, dict) or file.get("format", GPT_FORMAT) != GPT_FORMAT:
        raise InputError(f'this is not a file of GPTs: expected an object with "format": "{GPT_FORMAT}"')
    version = count(file, "version", GPT_VERSION, 1, 10**6)
    if version > GPT_VERSION:
        raise InputError(f"it is in version {version} of the format, which needs a later faberkit")
    first, second = _rows(file, "N1"), _rows(file, "N2")
    if len(first) != len(second):
        raise InputError(f"N1 has {len(first)} rows, but N2 has {len(second)}")
    order = count(file, "order", len(first), 1, limits.ORDER)
    if order != len(first):
        raise InputError(f"the order is given as {order}, but N1 and N2 have {len(first)} rows")
    written = max(_significant(part) for row in first + second for cell in row for part in cell)
    N1, N2 = _matrix(first, "N1", written), _matrix(second, "N2", written)
    # Whatever the file declares, its numbers hold no more digits than the longest of them shows.
    digits = min(count(file, "digits", max(1, written - 1), 0, _MOST_DIGITS), written)
    guard = count(file, "guard", 0, 0, _MOST_DIGITS)
    centre = read_centre(file.get("centre")) if digits + guard <= written else None
    shape = file.get("shape") if isinstance(file.get("shape"), str) else None
    data = GPTs(N1, N2, digits, shape, read_lambda(file.get("lambda")), centre, guard if centre else 0)
    data = replace(data, radius=read_radii(file.get("radius"), (N1, N2), written))
    if file.get("scale") is not None:
        data = replace(data, scale=_scale(file["scale"], order))
    if file.get("N3") is not None:
        third = _rows(file, "N3")
        if len(third) != order:
            raise InputError(f"N1 has {order} rows, but N3 has {len(third)}")
        data = replace(data, N3=_matrix(third, "N3", written))
    data = replace(data, notes=_about_outline(file.get("outline"), digits))
    promised = count(file, "digits", 0, 0, _MOST_DIGITS)
    if promised > written:
        note = f"the file states {promised} digits, but its longest number has {written}"
        data = replace(data, notes=(*data.notes, note))
    if file.get("digits") is None or digits == written:
        return precision.with_digits(data, precision.written(-digits, written, False), precision.symmetric(data))
    # Our format's digits are a promise, which `verify` must be able to find broken.
    before_noise = min(max(digits, count(file, "written_digits", 0, 0, _MOST_DIGITS)), written)
    data = replace(data, digits_reason=precision.stated(digits).reason, written_digits=before_noise)
    seen = precision.symmetric(data)
    if seen and seen.digits < digits - 1:
        return replace(data, notes=(*data.notes, f"the file states {digits} digits, but {seen.reason}"))
    return data


def _about_outline(outline: Any, digits: int) -> tuple[str, ...]:
    known = count(outline, "digits", digits, 0, _MOST_DIGITS) if isinstance(outline, dict) else digits
    note = f"these GPTs are those of a curve fitted to points, which determine only {known} of their {digits} digits"
    return (note,) if known < digits else ()


def _scale(texts: Any, order: int) -> tuple[Any, ...]:
    """What stands for |N2_mm| where several inclusions cancel."""
    if not isinstance(texts, list) or len(texts) != order:
        raise InputError(f'"scale" must be a list of {order} positive numbers')
    values = list(_matrix([[[str(text)] for text in texts]], "scale", 20))
    if not all(value.real > 0 and not value.imag for value in values):
        raise InputError(f'"scale" must be a list of {order} positive numbers')
    return tuple(value.real for value in values)


def count(file: dict[str, Any], key: str, default: int, least: int, most: int) -> int:
    value = file.get(key)
    if value is None:
        return default
    whole = re.fullmatch(r"\s*([0-9]{1,9})(\.0*)?\s*", str(value))
    return limits.whole_number(f'"{key}"', int(whole[1]) if whole else value, least, most)


def _rows(file: dict[str, Any], name: str) -> list[list[list[str]]]:
    """A square matrix of texts: for each entry its two parts, or the one text that holds both."""
    rows = file.get(name)
    if not isinstance(rows, list) or not rows:
        raise InputError(f'it has no matrix "{name}": expected a list of rows')
    limits.order(len(rows))
    for m, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(rows):
            held = f"has {len(row)} entries" if isinstance(row, list) else "is not a list"
            raise InputError(f"{name} must be square: it has {len(rows)} rows, but row {m} {held}")
        for n, cell in enumerate(row, 1):
            if not (isinstance(cell, str) or _is_pair(cell)):
                raise InputError(f"{name}, row {m}, column {n}: expected a pair [re, im], not {excerpt(cell)}")
    return [[[cell] if isinstance(cell, str) else cell for cell in row] for row in rows]


def _is_pair(cell: Any) -> bool:
    return isinstance(cell, list) and len(cell) == 2 and all(isinstance(part, str) for part in cell)


def _significant(text: str) -> int:
    mantissas = re.findall(r"(?<![\d.eEdD`])[\d.]+", text)
    return max((len(mantissa.replace(".", "").lstrip("0")) for mantissa in mantissas), default=0)


def _real(text: str) -> Fraction:
    real, imag = read_complex(text)
    if imag:
        raise InputError(f"{excerpt(text)} is not a real number")
    return real


def _matrix(rows: list[list[list[str]]], name: str, digits: int) -> Any:
    bits = libmp.dps_to_prec(digits + 10)

    def entry(cell: list[str], m: int, n: int) -> Any:
        try:
            parts = read_complex(cell[0]) if len(cell) == 1 else tuple(map(_real, cell))
        except InputError as error:
            raise InputError(f"{name}, row {m}, column {n}: {error}") from None
        return mpmath.mp.make_mpc(tuple(libmp.from_rational(x.numerator, x.denominator, bits, "n") for x in parts))

    return mpmath.matrix([[entry(cell, m, n) for n, cell in enumerate(row, 1)] for m, row in enumerate(rows, 1)])


def read_note(text: Any) -> Fraction | None:
    """A note that cannot be read is no reason to refuse the data."""
    try:
        return _real(text) if isinstance(text, str) else None
    except InputError:
        return None


def read_lambda(text: Any) -> Fraction | None:
    """The note of the contrast, which may be a formula such as sqrt(2)."""
    number = read_note(text)
    try:
        return read_contrast(text) if number is None and isinstance(text, str) else number
    except InputError:
        return None


def read_centre(cell: Any) -> tuple[Fraction, Fraction] | None:
    x, y = map(read_note, cell) if _is_pair(cell) else (None, None)
    return None if x is None or y is None else (x, y)
