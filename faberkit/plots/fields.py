"""Equipotentials and lines of current, from the boundary equation in float64."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from faberkit.arithmetic import DOUBLE, Array
from faberkit.boundary.fields import Field
from faberkit.boundary.nystrom import System
from faberkit.boundary.resolution import Values
from faberkit.errors import InputError
from faberkit.forward.common import digits_reached, read_contrasts
from faberkit.forward.fields import read_background
from faberkit.forward.resonances import off_spectrum
from faberkit.plots import style
from faberkit.plots.plane import axes_for, draw_shape, drawable, in_plane, show_window, window
from faberkit.shapes.contrast import AnyContrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Expression, jet
from faberkit.shapes.scene import Scene
from faberkit.shapes.scene_reading import read_shape_or_scene

_PIXELS, _MARGIN, _LINES = 151, 1.8, 22
_DEPTH = 7  # halvings of the panels at a corner, to less than a pixel


@dataclass(frozen=True)
class _Solved(Values):
    """u at a few points, by which the solve is judged, and the field that gives it at any others."""

    field: Any = None


def perturbation(curve: Curve | Scene, h: Expression, factor: complex, lam: AnyContrast, grid: Array) -> Array:
    """u − H for H = Re(factor·h), on a grid in the curve's frame, to a picture's accuracy."""
    probes, scale = grid[::7, ::7].ravel(), float(curve.frame.scale)

    def job(system: System) -> _Solved:
        derivative = np.full(system.n, factor * scale) * jet(h, DOUBLE, "z", in_plane(curve, system.z)).first
        field = Field(system, derivative, lam)
        return _Solved(DOUBLE, field.perturbation(probes, _DEPTH)[0].real, np.log10(np.abs(derivative).max()), field)

    solved = off_spectrum(curve, lam).resolve(DOUBLE, curve, job, 3, degree=4)
    digits_reached(solved.error, 1)
    return solved.fine.field.perturbation(grid.ravel(), _DEPTH)[0].real.reshape(grid.shape)


def _levels(within: Array, step: float) -> Array:
    """An extreme contrast makes u or the stream function constant inside, and no level may fall on such a constant."""
    phases = np.sort((within - within[0]) % step)
    gaps = np.diff(phases, append=step)
    return np.asarray(within[0] + (phases + gaps / 2)[gaps.argmax()] + step * np.arange(-_LINES, _LINES))


def field_lines(
    shape: Any, lam: Any = None, *, sigma: Any = None, background: str = "z", gamma: Any = None, ax: Any = None
) -> Figure:
    """Lines of current (blue) and equipotentials (orange), when H is the real part of `background`.

    The same current flows between any two neighbouring lines, so they crowd into a good conductor. Several
    inclusions take no λ. Where a σ is complex, the lines are those of the real parts: the instant at which H peaks.

    >>> picture = field_lines("kite", sigma=3, background="(1 + i)*z")
    """
    curve, formula = drawable(read_shape_or_scene(shape, gamma)), read_background(background)
    lam = read_contrasts(curve, lam, sigma)
    axes = axes_for(ax)
    middle, half = window(curve, _MARGIN)
    steps = np.linspace(-half, half, _PIXELS)
    grid = middle + steps + 1j * steps[:, None] + 1e-7 * (2 + 3j)  # no pixel on a node
    z = in_plane(curve, grid)

    with np.errstate(all="ignore"):
        h = jet(formula, DOUBLE, "z", z).value
    if not (np.abs(h).max() < 1e100 and np.ptp(h.real) > 1e-9 * np.abs(h).max()):
        raise InputError("the background is too large, or too nearly constant, to be drawn")
    # The stream function of the current solves the same problem, for Im h and the reciprocal conductivity.
    u = h.real + perturbation(curve, formula, 1, lam, grid)
    stream = h.imag + perturbation(curve, formula, -1j, -lam, grid)
    step = max(np.ptp(u), np.ptp(stream)) / _LINES
    if isinstance(curve, Scene):
        centres = [face.placed(face.curve.inner_point) for face in curve.interfaces]
        centres += [face.outline.z[0] + 0.02j * face.outline.first[0] for face in curve.interfaces]  # in a coating
    else:
        centres = [curve.inner_point]
    pixels = [np.abs(grid - centre).argmin() for centre in centres]
    for values, colour, width, label in (u, style.ORANGE, 0.7, "equipotential"), (stream, style.BLUE, 0.9, "current"):
        levels = _levels(values.flat[pixels], step)
        axes.contour(z.real, z.imag, values, levels, colors=colour, linewidths=width, linestyles="solid")
        axes.plot([], [], color=colour, linewidth=width, label=label)
    draw_shape(axes, curve)
    show_window(axes, curve, _MARGIN)
    return style.finished(axes, f"Lines of current and equipotentials in and round {style.named(shape)}")
