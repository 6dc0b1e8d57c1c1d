"""Where the inclusion is: the centre about which the multipole series fits measurements best."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from faberkit.arithmetic import Array
from faberkit.inverse.measurements.multipoles import Acquisition, MultipoleModel, likeliest
from faberkit.tensors.interleaved import from_interleaved

_GRID, _PEAKS, _MOST_SENSORS, _SEARCH_ORDER = 41, 3, 64, 16


def locate(view: Acquisition) -> complex:
    """The likeliest of several guesses, each moved towards the centre a₀ that its own GPTs give."""
    every = [slice(None, None, -(-len(points) // _MOST_SENSORS)) for points in (view.sources, view.receivers)]
    view = Acquisition(view.response[*every], view.sources[every[0]], view.receivers[every[1]], view.floor)
    rough = replace(view, floor=max(view.floor, 1e-6 * np.abs(view.response).max()))
    guesses = (likeliest(rough, centre, _SEARCH_ORDER) for centre in _guesses(view) if view.distance(centre) > 0)
    best = min(guesses, key=lambda series: series.deviance)
    for _ in range(6):
        step = _offset(best)
        if not 0.02 * best.radius < abs(step) < view.distance(best.centre):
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
    from scipy.optimize import minimize

    points = np.append(view.sources, view.receivers)
    middle, extent = points.mean(), np.abs(points - points.mean()).max()
    z = (points - middle) / extent
    yield middle
    x, y, _ = np.linalg.lstsq(np.column_stack([2 * z.real, 2 * z.imag, np.ones(len(z))]), np.abs(z) ** 2)[0]
    yield middle + extent * complex(x, y)
    steps = np.sinh(np.linspace(-3, 3, _GRID)) / 2  # fine among the sensors, and out to five times their extent
    grid = steps + 1j * steps[:, None] + (1e-3 + 2e-3j)
    explained = _explained(view, middle + extent * grid.ravel()).reshape(grid.shape)
    peaks = np.flatnonzero(explained == maximum_filter(explained, 3))
    for start in grid.flat[peaks[np.argsort(-explained.flat[peaks])[:_PEAKS]]]:
        simplex = np.array([start, start + 0.05, start + 0.05j]).view(float).reshape(3, 2)
        top = minimize(
            lambda p: -_explained(view, middle + extent * p.view(complex))[0],
            simplex[0],
            method="Nelder-Mead",
            options={"initial_simplex": simplex, "xatol": 1e-3, "fatol": 1e-9, "maxfev": 120},
        )
        yield middle + extent * complex(*top.x)


def _explained(view: Acquisition, centres: Array) -> Array:
    """The share of the response's square that the GPTs of order 1 about each centre can fit."""

    def basis(points: Array) -> Array:
        with np.errstate(all="ignore"):
            dipoles = np.nan_to_num(1 / (points - centres[:, None]), posinf=0, neginf=0)
        return np.linalg.qr(np.stack([dipoles.real, dipoles.imag], axis=-1))[0]

    fitted = basis(view.sources).swapaxes(1, 2) @ view.response @ basis(view.receivers)
    return (fitted**2).sum(axis=(1, 2)) / (view.response**2).sum()
