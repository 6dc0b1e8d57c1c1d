"""Seeded errors of a given size, to see what a formula makes of them."""

import math
from typing import Any

import numpy as np

from faberkit.arithmetic.base import Arithmetic, Array
from faberkit.arithmetic.double import DOUBLE

LIMIT_DRAWS = 2  # of the error of a limit: in one draw, two entries may cancel


def ten_to(ar: Arithmetic, exponents: Any) -> Any:
    """10^x for a float or an array of floats, which may lie far outside float64's range."""
    x = np.nan_to_num(np.asarray(exponents, dtype=float), neginf=-1e6) * math.log(10)
    return np.exp(x) if ar is DOUBLE else ar.exp(ar.array(np.atleast_1d(x))).reshape(x.shape)[()]


def random_phases(ar: Arithmetic, shape: tuple[int, ...], log_size: Any, seed: int) -> Array:
    """Seeded complex numbers of the given moduli. None is near an axis, where a real part would miss it."""
    rng = np.random.default_rng(seed)
    phases = np.exp(0.5j * np.pi * (rng.integers(4, size=shape) + rng.uniform(0.25, 0.75, shape)))
    return ar.array(phases) * ten_to(ar, log_size)
