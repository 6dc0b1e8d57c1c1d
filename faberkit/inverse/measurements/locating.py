"""Where the inclusion is: the centre about which the multipole series fits measurements best."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from faberkit.arithmetic import Array
from faberkit.inverse.measurements.multipoles import Acquisition, MultipoleModel, likeliest
from faberkit.tensors.interleaved import from_interleaved

_GRID, _PEAKS, _MOST_SENSORS, _SEARCH_ORDER, _MOST_MOVES = 41, 3, 64, 16, 40
_SAME = 0.02  # centres this close, as a share of the size at hand, give the same fit


def locate(view: Acquisition) -> complex:
    """The likeliest of several guesses, each moved towards the centre a₀ that its own GPTs give."""
    every = [slice(None, None, -(-len(points) // _MOST_SENSORS)) for points in (view.sources, view.receivers)]
    view = Acquisition(view.response[*every], view.sources[every[0]], view.receivers[every[1]], view.floor)
    rough = replace(view, floor=max(view.floor, 1e-6 * np.abs(view.response).max()))
    guesses: list[complex] = []
    for guess in _guesses(view):
        if view.distance(guess) > 0 and all(abs(guess - other) > _SAME * view.distance(guess) for other in guesses):
            guesses.append(guess)
    best = min((likeliest(rough, guess, _SEARCH_ORDER) for guess in guesses), key=lambda series: series.deviance)
    for _ in range(6):
        step = _offset(best)
        if not _SAME * best.radius < abs(step) < view.distance(best.centre):
            break
        moved = likeliest(rough, best.centre + step, _SEARCH_ORDER)
        if moved.deviance > best.deviance:
            break
        best = moved
    return complex(best.centre)


def line_of(view: Acquisition) -> tuple[complex, complex] | None:
    """A point and a unit direction, if all the sensors stand on one line."""
    points = np.append(view.sources, view.receivers)
    offsets = points - points.mean()
    direction = np.exp(0.5j * np.angle((offsets**2).sum()))
    return (
        (points.mean(), direction) if np.abs((offsets / direction).imag).max() <= 1e-9 * np.abs(offsets).max() else None
    )


def _offset(series: MultipoleModel) -> complex:
    _, (real, imag) = from_interleaved(series.posterior(*series.levels(), order=2)[0])
    return complex(real[0, 1], imag[0, 1]) / (2 * real[0, 0] or 1) * series.radius


def _guesses(view: Acquisition) -> Iterator[complex]:
    """The middle of the sensors; the centre of their circle; and the places where a dipole explains the most."""
    from scipy.ndimage import maximum_filter

    points = np.append(view.sources, view.receivers)
    middle, extent = points.mean(), np.abs(points - points.mean()).max()
    z = (points - middle) / extent
    yield middle
    x, y, _ = np.linalg.lstsq(np.column_stack([2 * z.real, 2 * z.imag, np.ones(len(z))]), np.abs(z) ** 2, rcond=None)[0]
    yield middle + extent * complex(x, y)
    steps = np.sinh(np.linspace(-3, 3, _GRID)) / 2  # fine among the sensors, and out to five times their extent
    grid = steps + 1j * steps[:, None] + (1e-3 + 2e-3j)
    explained = _explained(view, middle + extent * grid.ravel()).reshape(grid.shape)
    peaks = np.flatnonzero(explained == maximum_filter(explained, 3))
    tops = grid.flat[peaks[np.argsort(-explained.flat[peaks])[:_PEAKS]]]
    # A compass search from all the peaks at once: each moves to its best neighbour, or else halves its stride.
    compass, strides = np.append(0, np.exp(2j * np.pi * np.arange(12) / 12)), np.full(len(tops), 0.05)
    for _ in range(_MOST_MOVES):
        around = tops[:, None] + strides[:, None] * compass
        best = _explained(view, middle + extent * around.ravel()).reshape(around.shape).argmax(axis=1)
        tops, strides = tops + strides * compass[best], strides * np.where(best == 0, 0.4, 1.3)
        if strides.max() < 1e-3:
            break
    yield from middle + extent * tops


def _explained(view: Acquisition, centres: Array) -> Array:
    """The share of the response's square that the GPTs of order 1 about each centre can fit."""

    def basis(points: Array) -> Array:
        """Orthonormal rows. Turned so that Σ d² is real, the dipoles d have orthogonal real and imaginary parts."""
        dipoles = 1 / (points - centres[:, None])
        dipoles *= np.exp(-0.5j * np.angle((dipoles**2).sum(axis=1, keepdims=True)))
        rows = np.stack([dipoles.real, dipoles.imag], axis=1)
        return rows / np.linalg.norm(rows, axis=2, keepdims=True)

    with np.errstate(all="ignore"):
        left = basis(view.sources)
        right = left if view.coincident else basis(view.receivers)
        fitted = (left.reshape(2 * len(centres), -1) @ view.response).reshape(len(centres), 2, -1) @ right.swapaxes(
            1, 2
        )
    return np.nan_to_num((fitted**2).sum(axis=(1, 2))) / (view.response**2).sum()
