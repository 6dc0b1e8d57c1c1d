"""What a user gave to be checked, read before any work starts."""

import math
import os
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from faberkit.arithmetic.logs import power
from faberkit.arithmetic.numbers import fraction_text, log10_abs
from faberkit.errors import InputError
from faberkit.files import gpt_tables, read_gpts
from faberkit.files.precision import stray_entry
from faberkit.forward.measurements import noise_level
from faberkit.inclusions import noise
from faberkit.inclusions.inclusion import Context
from faberkit.inclusions.measured import Measured
from faberkit.judging.run import Rerun, Run, Skip
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.shapes.shape_files import Inclusions
from faberkit.tensors.results import GPTs

_CLOSED_TO = 50  # digits
_MOST_NOISE = -1  # with errors above a tenth of their scale in the first entries, no tensors could fail


@dataclass(frozen=True)
class Subject:
    """What a check is run on: nothing, a shape and a contrast, or a user's tensors with what is known of them."""

    shape: Any = None
    lam: Fraction | None = None
    data: GPTs | None = None
    noise: float | None = None  # of the data, as the user states it
    outside: str = ""  # why the paper says nothing of the data

    def __hash__(self) -> int:
        return hash((self.shape, self.lam))

    def __str__(self) -> str:
        shape = getattr(self.shape, "text", self.shape)
        lam = None if self.lam is None else f"λ = {fraction_text(self.lam)}"
        data = None if self.data is None else f"tensors of order {self.data.order}"
        return ", ".join(filter(None, (data, shape, lam)))

    @property
    def is_mostly_noise(self) -> bool:
        return self.data is not None and noise.first_level(self.data, self.noise) > _MOST_NOISE

    def context(self, run: Run, rerun: Rerun) -> Context:
        if self.outside:
            raise Skip(self.outside)
        if self.data is not None:
            shape = None if self.shape is None else read_shape(self.shape)
            return Measured(run, rerun, self.data, shape, self.lam, self.noise)
        return Context(run, rerun) if self.shape is None else Context(run, rerun).inclusion(self.shape, self.lam)


def _parts(gpts: Any) -> list[Any]:
    return list(gpts) if isinstance(gpts, list | tuple) else [gpts]


def paths(gpts: Any) -> list[str]:
    """The files that the tensors are in, if they are."""
    return [str(part) for part in _parts(gpts)] if all(isinstance(p, str | os.PathLike) for p in _parts(gpts)) else []


def read_subject(
    shape: Any, lam: Any, sigma: Any, gamma: Any, gpts: Any = None, level: Any = None
) -> tuple[Subject, tuple[str, ...]]:
    """The subject, and notes on how it was read."""
    contrast = None if lam is None and sigma is None else read_contrast(lam, sigma)
    data = None if gpts is None else _read_data(gpts)
    notes = list(data.notes) if data else []
    if data and contrast is None and data.lam is not None and not data.lam.imag:
        contrast = read_contrast(data.lam)
        notes.append(f"λ = {fraction_text(contrast)} is taken from the data's own note")
    outside = _outside(data, is_single=shape is not None) if data and contrast is None else ""
    if outside:
        return Subject(data=data, outside=outside), (*notes, outside)
    if data and shape is None and data.shape is not None:
        try:
            shape = read_shape(data.shape, gamma)
            boundary_of(shape)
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
        notes += boundary_of(shape).notes_if_exact
    lacking = [name for name, x in (("--shape", shape), ("--lambda", contrast)) if x is None]
    if data and lacking:
        notes.append(f"without {' and '.join(lacking)}, the tensors cannot be compared with the paper's formulas")
    if level is not None and data is None:
        raise InputError("a level of noise goes with tensors: give --gpts")
    if data and level is None and noise.is_inferred(data):
        first = power(noise.first_level(data, None))
        notes.append(
            f"their noise, {first} of the scale in the first entries, is estimated from their lack of symmetry, which "
            "then fails only by a few stray entries; if you know the noise, give --noise"
        )
    return Subject(shape, contrast, data, None if level is None else noise_level(level)), tuple(notes)


def _outside(data: GPTs, is_single: bool) -> str:
    """Right tensors of another problem need not satisfy the paper: contrasts of both signs leave N2 indefinite."""
    if not is_single and _names_several(data.shape or ""):
        return "the tensors are those of several inclusions, and the paper is about one"
    return "the tensors are those of a lossy inclusion, and the paper's λ is real" if data.lossy else ""


def _names_several(note: str) -> bool:
    if note.startswith("[") and " with sigma " in note:
        return True
    try:
        read_shape(note)
    except InputError as error:
        return isinstance(error, Inclusions)
    return False


def _read_data(gpts: Any) -> GPTs:
    parts = _parts(gpts)
    if isinstance(gpts, GPTs):
        data = gpts
    elif not 1 <= len(parts) <= 2:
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
    stray = stray_entry(data)
    if stray:  # or a wrong entry would lower the digits by which it is judged
        note = f"{stray.reason}, so the data are judged to {stray.digits} digits"
        return replace(data, digits=stray.digits, written_digits=stray.digits, notes=(*data.notes, note))
    return data
