"""An exterior map of capacity 1 from its series, in float64."""

import numpy as np

from faberkit.arithmetic import Array

POINTS = 1024


def map_values(unit: Array, w: Array) -> Array:
    """w + Σ unit[k] w^−k.

    >>> map_values(np.array([1, 0.5]), np.array([1, 2])).tolist()
    [2.5, 3.25]
    """
    return w + np.polyval(unit[::-1], 1 / w)


def outline(unit: Array, points: int = POINTS) -> Array:
    """The same at equal steps round |w| = 1, for each row of coefficients."""
    return np.exp(2j * np.pi * np.arange(points) / points) + np.fft.fft(unit, points)
