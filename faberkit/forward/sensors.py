"""Where the sources and the receivers stand."""

import os
import re
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.errors import InputError, excerpt
from faberkit.tabular.cells import read_cell
from faberkit.tabular.table import Table

LAYOUTS = "'circle COUNT RADIUS [CENTRE]' or 'arc COUNT RADIUS FROM TO [CENTRE]', with angles in degrees"
_LARGEST = 1e100


def is_layout(sensors: Any) -> bool:
    return isinstance(sensors, str) and bool(re.match(r"\s*(circle|arc)\b", sensors)) and not os.path.exists(sensors)


def read_sensors(sensors: Any, name: str) -> Array:
    """Complex positions: from a layout in words, complex numbers, or two rows or columns of x and y.

    >>> read_sensors("arc 3 2 0 180 1i", "sources").round(12) + 0
    array([ 2.+1.j,  0.+3.j, -2.+1.j])
    """
    try:
        if is_layout(sensors):
            points = _layout(*sensors.split())
        elif isinstance(sensors, Table):
            points = np.array([complex(x, y) for x, y in sensors.points()])
        elif isinstance(sensors, str):
            raise InputError(f"the {name} must be points, or a layout: {LAYOUTS}; not {excerpt(sensors)}")
        else:
            points = _points(np.array(sensors, dtype=complex, ndmin=1), name)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"the {name} must be complex numbers, or pairs (x, y), below {_LARGEST:g}") from None
    limits.whole_number(f"the number of {name}", len(points), 1, limits.SENSORS)
    if not (np.abs(points) < _LARGEST).all():
        raise InputError(f"the {name} must be finite, and within {_LARGEST:g} of the origin")
    return points


def _points(values: Array, name: str) -> Array:
    if values.ndim == 2 and 2 in values.shape and not values.imag.any():
        x, y = (values.T if values.shape[1] == 2 else values).real
        return x + 1j * y
    if values.ndim > 2 or values.size != max(values.shape):
        size = "×".join(map(str, values.shape))
        raise InputError(f"the {name} must be two rows or columns of x and y, or one of complex numbers, not {size}")
    return values.ravel()


def _layout(kind: str, *words: str) -> Array:
    needed = 2 if kind == "circle" else 4
    if kind not in ("circle", "arc") or len(words) not in (needed, needed + 1) or not words[0].isdecimal():
        raise InputError(f"a layout of sensors is {LAYOUTS}; not {excerpt(' '.join([kind, *words]))}")
    count = limits.whole_number("the number of sensors", int(words[0][:20]), 1, limits.SENSORS)
    cells = [read_cell(f"({word})" if "," in word and "(" not in word else word) for word in words[1:]]
    radius, *rest = (complex(cell.real, cell.imag) for cell in cells)
    if not radius.real > 0 or any(cell.imag for cell in cells[: needed - 1]):
        raise InputError("the radius of a layout must be positive, and its angles real")
    degrees = np.arange(count) * 360 / count if kind == "circle" else np.linspace(rest[0].real, rest[1].real, count)
    return radius * np.exp(1j * np.radians(degrees)) + (rest[-1] if len(words) > needed else 0)
