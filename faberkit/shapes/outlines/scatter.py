"""How precise the points of an outline are: by their rounding, and by how well each follows from its neighbours."""

import math
from dataclasses import dataclass

import numpy as np

from faberkit.arithmetic import Array

_KEPT, _KEPT_RMS = 0.9, 0.789  # the share of residuals that count, lest corners do; and its rms for a unit normal law
_MEDIAN = 0.6745  # of the modulus, for the same law
_CLEAR = 10  # deviations in a chord, for its direction to mean something: it is then good to 8°
_FEWEST_CHORDS = 40  # round an outline


@dataclass(frozen=True)
class Scatter:
    """Standard deviations across the curve."""

    rounding: float
    total: float  # on exact points that are far apart, this is the error of cubic interpolation
    typical: float  # from the median, which a few tight bends do not raise
    stride: int  # points so many apart make chords that are clear of it


def scatter_of(z: Array, step: float) -> Scatter:
    """`step` is that to which the coordinates were rounded."""
    rounding, stride = step / math.sqrt(12), 1
    while True:
        misses = residuals(z, stride)
        total, typical = max(rounding, _trimmed_rms(misses)), max(rounding, float(np.median(misses)) / _MEDIAN)
        if np.median(np.abs(np.roll(z, stride) - z)) > _CLEAR * typical or len(z) < 2 * stride * _FEWEST_CHORDS:
            return Scatter(rounding, total, typical, stride)
        stride *= 2


def residuals(z: Array, stride: int = 1, reach: int = 2) -> Array:
    """From each point to the polynomial through `reach` neighbours on each side, scaled to the noise of one point."""
    near = np.array([np.roll(z, k * stride) - z for k in range(-reach, reach + 1) if k])
    near = near * np.exp(-1j * np.angle(near[reach] - near[reach - 1]))
    x, y, others = near.real, near.imag, ~np.eye(2 * reach, dtype=bool)
    with np.errstate(all="ignore"):
        weights = np.array([np.prod(x[rest] / (x[rest] - own), axis=0) for own, rest in zip(x, others, strict=True)])
        return np.nan_to_num(np.abs((weights * y).sum(axis=0)) / np.sqrt(1 + (weights**2).sum(axis=0)))


def _trimmed_rms(values: Array) -> float:
    return math.sqrt(np.mean(np.sort(values)[: math.ceil(_KEPT * len(values))] ** 2)) / _KEPT_RMS


def pixel_of(z: Array) -> float:
    """The side of a pixel, if the points walk from each to the next on a grid, as the contour of a mask does; or 0."""
    moves = np.roll(z, -1) - z
    parts = np.abs([moves.real, moves.imag])
    pixel = parts.max()
    halves = 2 * parts / pixel  # marching squares stop halfway between pixels
    return float(pixel) if np.abs(halves - np.rint(halves)).max() < 1e-3 else 0.0


def turns(z: Array) -> Array:
    """The angle by which a closed polygon turns at each vertex."""
    return np.angle((np.roll(z, -1) - z) * (z - np.roll(z, 1)).conj())
