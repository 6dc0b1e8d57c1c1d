"""What a user gave to be checked, read before any work starts."""

import math
import os
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from faberkit.arithmetic.numbers import fraction_text, log10_abs
from faberkit.claims.trials import Subject
from faberkit.errors import InputError
from faberkit.files import gpt_tables, read_gpts
from faberkit.files.precision import stray_entry
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.tensors.results import GPTs

_CLOSED_TO = 50  # digits


def _parts(gpts: Any) -> list[Any]:
    return list(gpts) if isinstance(gpts, list | tuple) else [gpts]


def paths(gpts: Any) -> list[str]:
    """The files that the tensors are in, if they are."""
    return [str(part) for part in _parts(gpts)] if all(isinstance(p, str | os.PathLike) for p in _parts(gpts)) else []


def read_subject(shape: Any, lam: Any, sigma: Any, gamma: Any, gpts: Any) -> tuple[Subject, tuple[str, ...]]:
    """The subject, and notes on how it was read."""
    contrast = None if lam is None and sigma is None else read_contrast(lam, sigma)
    data = None if gpts is None else _read_data(gpts)
    notes = list(data.notes) if data else []
    if data and contrast is None and data.lam is not None and not data.lam.imag:
        contrast = read_contrast(data.lam)
        notes.append(f"λ = {fraction_text(contrast)} is taken from the data's own note")
    if data and shape is None and data.shape is not None:
        try:
            boundary_of(shape := read_shape(data.shape, gamma))
            notes.append("the shape is taken from the data's own note")
        except InputError as error:
            shape = None
            notes.append(f"the data's own note of their shape cannot be used: {error}")
    elif shape is not None:
        shape = read_shape(shape, gamma)
    elif gamma is not None:
        raise InputError("gamma goes with a shape that is an exterior map")
    if shape is not None:
        boundary_of(shape).require_closed(_CLOSED_TO)
        notes += boundary_of(shape).notes
    if data and (lacking := [name for name, x in (("--shape", shape), ("--lambda", contrast)) if x is None]):
        notes.append(f"without {' and '.join(lacking)}, the tensors cannot be compared with the paper's formulas")
    return Subject(shape, contrast, data), tuple(notes)


def _read_data(gpts: Any) -> GPTs:
    if isinstance(gpts, GPTs):
        data = gpts
    elif not 1 <= len(parts := _parts(gpts)) <= 2:
        raise InputError(f"tensors come in one file, or in two with N1 first, not in {len(parts)}")
    elif all(isinstance(part, np.ndarray) for part in parts):
        data = gpt_tables.from_one(parts[0]) if len(parts) == 1 else gpt_tables.from_two(parts[0], parts[1])
    elif paths(gpts):
        data = read_gpts(*parts)
    else:
        raise InputError("gpts must be GPTs, a file, the NumPy array M, or a pair of files or arrays with N1 first")
    for name, m, n in product(("N1", "N2"), range(data.order), range(data.order)):
        size = log10_abs(getattr(data, name)[m, n])
        if size == math.inf or (size == -math.inf and name == "N2" and m == n):
            what = "not a number" if size > 0 else "zero, which no inclusion gives"
            raise InputError(f"{name}, row {m + 1}, column {n + 1}: it is {what}")
    if stray := stray_entry(data):  # or a wrong entry would lower the digits by which it is judged
        note = f"{stray.reason}, so the data are judged to {stray.digits} digits"
        return replace(data, digits=stray.digits, notes=(*data.notes, note))
    return data
