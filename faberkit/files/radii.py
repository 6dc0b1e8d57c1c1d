"""Radii that still hold once the numbers are written down: each grows by the rounding of its own midpoint."""

from typing import Any

import mpmath
from mpmath import libmp

from faberkit.arithmetic.numbers import exact, read_complex, rounded_up
from faberkit.errors import InputError, excerpt
from faberkit.tensors.results import Radii


def covering(written: str | list[str], midpoint: Any, radius: Any) -> str:
    """The radius of a disk about the written number, one text or a pair, that holds the disk about `midpoint`."""
    real, imag = read_complex(written) if isinstance(written, str) else (read_complex(part)[0] for part in written)
    return rounded_up(exact(radius) + abs(real - exact(midpoint.real)) + abs(imag - exact(midpoint.imag)))


def covering_matrix(written: list[list[Any]], midpoints: Any, radii: Any) -> list[list[str]]:
    return [[covering(x, midpoints[m, n], radii[m, n]) for n, x in enumerate(row)] for m, row in enumerate(written)]


def read_radii(written: Any, tensors: tuple[Any, Any], digits: int) -> Radii | None:
    """The key `radius` of a file, about its entries as they were read: in binary, with more than `digits` digits."""
    if not isinstance(written, dict):  # it is missing, or another program's note
        return None
    return Radii(*(_read(written.get(name), name, N, digits) for name, N in zip(Radii._fields, tensors, strict=True)))


def _read(rows: Any, name: str, N: Any, digits: int) -> Any:
    if not (isinstance(rows, list) and [isinstance(row, list) and len(row) for row in rows] == [N.rows] * N.rows):
        raise InputError(f'"radius" must hold a matrix "{name}" of {N.rows} rows and columns')

    def radius(cell: Any, m: int, n: int) -> Any:
        try:
            real, imag = read_complex(cell) if isinstance(cell, str) else (-1, 0)
        except InputError:
            real, imag = -1, 0
        if real < 0 or imag:
            raise InputError(f"the radius of {name}, row {m + 1}, column {n + 1}: {excerpt(cell)} is not a number ≥ 0")
        x = real + (abs(exact(N[m, n].real)) + abs(exact(N[m, n].imag))) / 10 ** (digits + 5)
        return mpmath.mp.make_mpf(libmp.from_rational(x.numerator, x.denominator, 53, libmp.round_up))

    return mpmath.matrix([[radius(cell, m, n) for n, cell in enumerate(row)] for m, row in enumerate(rows)])
