"""GPTs for other programs. Each file states its digits, since its numbers run on past them."""

import math
import warnings
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit.arithmetic.numbers import complex_text, decimal, exact, fraction_text
from faberkit.errors import InputError, PrecisionWarning
from faberkit.files.documents import GPT_FORMAT, stored_place
from faberkit.files.precision import FLOAT_DIGITS
from faberkit.files.writing import mat_bytes, npz_bytes
from faberkit.tensors.interleaved import complex_interleaved, to_interleaved
from faberkit.tensors.results import GPTs, to_numpy
from faberkit.tensors.symmetry import log_scale

_FLOAT_RANGE = 285  # a scale of 1e-285 leaves its last digit above the denormal numbers


def float_digits(data: GPTs) -> int:
    return min(data.digits, FLOAT_DIGITS)


def without_scale(data: GPTs) -> GPTs:
    """Only JSON keeps `scale`. Other files state the digits that N⁽²⁾'s own diagonal leaves."""
    if data.scale is None:
        return data
    lost = math.ceil(min((log_scale(data.gauge) - log_scale(data.N2)).max(), data.digits))
    message = (
        f"the inclusions cancel, and only .json can say so: this file states {data.digits - lost} of the "
        f"{data.digits} digits, relative to N2's own diagonal"
    )
    warnings.warn(message, PrecisionWarning, stacklevel=3)
    return replace(data, digits=data.digits - lost, guard=data.guard + lost)


def mat(data: GPTs) -> bytes:
    return mat_bytes(_arrays(data))


def npz(data: GPTs) -> bytes:
    return npz_bytes(_arrays(data))


def csv(data: GPTs) -> bytes:
    return _delimited(data, ",")


def text(data: GPTs) -> bytes:
    return _delimited(data, " ")


def _arrays(data: GPTs) -> dict[str, Any]:
    if np.abs(log_scale(data.gauge)).max() > _FLOAT_RANGE:
        raise InputError("these GPTs lie outside the range of 64-bit floats: write a .json or .csv file")
    if data.digits > FLOAT_DIGITS:
        message = f"the file's 64-bit floats keep {FLOAT_DIGITS} of the {data.digits} digits; .json and .csv keep all"
        warnings.warn(message, PrecisionWarning, stacklevel=4)
    N1, N2 = data.to_numpy()
    arrays = {"N1": N1, "N2": N2, "digits": float(float_digits(data))}
    if data.N3 is not None:
        N3 = to_numpy(data.N3)
        return arrays | {"N3": N3, "M": complex_interleaved(N1, N2, N3)}
    return arrays if data.lossy else arrays | {"M": _interleaved(data).astype(float)}


def _interleaved(data: GPTs) -> Any:
    real, imag = np.frompyfunc(lambda x: exact(x.real), 1, 1), np.frompyfunc(lambda x: exact(x.imag), 1, 1)
    N1, N2 = (np.array(N.tolist(), dtype=object) for N in (data.N1, data.N2))
    return to_interleaved((real(N1), imag(N1)), (real(N2), imag(N2)))


def _delimited(data: GPTs, separator: str) -> bytes:
    """M; or for lossy data the tensors, one above the other."""
    fields: dict[str, Any] = {"digits": data.digits}
    if isinstance(data.lam, Fraction):
        fields["lambda"] = fraction_text(data.lam)
    if data.centre is not None:
        fields |= {"x": fraction_text(data.centre[0]), "y": fraction_text(data.centre[1]), "guard": data.guard}
    lines = [f"# {GPT_FORMAT} " + " ".join(f"{key}={value}" for key, value in fields.items())]
    places = [[stored_place(scale, data.digits + data.guard + 1) for scale in row] for row in log_scale(data.gauge)]
    if data.N3 is not None or data.lossy:
        for name, N in data.tensors.items():
            lines.append(f"# {name}")
            for row, ends in zip(N.tolist(), places, strict=True):
                lines.append(separator.join(map(complex_text, row, ends)).replace(" + ", "+").replace(" - ", "-"))
    else:
        for j, row in enumerate(_interleaved(data)):
            lines.append(separator.join(decimal(x, places[j // 2][k // 2]) for k, x in enumerate(row)))
    return "\n".join([*lines, ""]).encode()
