"""What the pictures of a shape share: their axes, and the shape in float64."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from faberkit.arithmetic import DOUBLE, Array
from faberkit.errors import InputError
from faberkit.plots import style
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape, read_shape

FILL = "#F3EDE0"


def axes_for(ax: Any, size: tuple[float, float] = (4.6, 4.2)) -> Any:
    if ax is None:
        return style.figure(size=size)[1][0]
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    return ax


def drawable(shape: Shape) -> Curve:
    """The boundary, if float64 can tell its points apart. A map with cusps has one too."""
    curve = shape if isinstance(shape, Curve) else shape.outline
    if curve.frame.offset_digits > 8 or not 1e-30 < curve.frame.scale < 1e30:
        raise InputError("the shape is too small, too large or too far from the origin to be drawn")
    return curve


def in_plane(curve: Curve, z: Array) -> Array:
    """From the curve's own frame."""
    return curve.frame.to_plane(DOUBLE, z)


def draw_shape(axes: Any, curve: Curve, label: str | None = None) -> None:
    z = in_plane(curve, curve.survey.outline)
    axes.fill(z.real, z.imag, color=FILL, linewidth=0, zorder=0.8)
    axes.fill(z.real, z.imag, fill=False, edgecolor=style.INK, linewidth=1.4, zorder=2.5, label=label)
    axes.set_aspect("equal")
    axes.grid(False)


def window(curve: Curve, margin: float) -> tuple[complex, float]:
    """The middle and the half-width of a square about the curve, in its own frame."""
    x, y = curve.survey.outline.real, curve.survey.outline.imag
    return complex(x.max() + x.min(), y.max() + y.min()) / 2, margin * max(np.ptp(x), np.ptp(y)) / 2


def show_window(axes: Any, curve: Curve, margin: float) -> None:
    middle, half = window(curve, margin)
    low, high = in_plane(curve, middle + half * (1 + 1j) * np.array([-1, 1]))
    axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag))


def outline(shape: Any, *, gamma: Any = None, ax: Any = None, details: bool = False) -> Figure:
    """The shape itself. With `details`, also its corners and any points that it was read from.

    >>> picture = outline("polygon 0,0 2,0 2,1")
    """
    curve, axes = drawable(read_shape(shape, gamma)), axes_for(ax)
    draw_shape(axes, curve, "the curve" if details else None)
    if details:
        _draw_details(axes, curve)
    return axes.figure


def _draw_details(axes: Any, curve: Curve) -> None:
    z = curve.given_points
    if z is not None:
        size = np.clip(60 / np.sqrt(len(z)), 1, 4)
        axes.plot(z.real, z.imag, "o", color=style.BLUE, markersize=size, mew=0, zorder=2.6, label="the points")
    if curve.corners:
        z = in_plane(curve, np.array([corner.z for corner in curve.corners]))
        label = f"{len(z)} corner{'s' if len(z) > 1 else ''}"
        axes.plot(z.real, z.imag, "o", color=style.RED, markersize=9, mfc="none", mew=1.5, zorder=2.7, label=label)
    axes.set_adjustable("datalim")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, fontsize=9, handletextpad=0.4)


def as_read(shape: Any, gamma: Any = None) -> Figure:
    """The shape in detail; and for a fit, how far it lies from each point."""
    curve = drawable(read_shape(shape, gamma))
    picture, panels = style.figure(2 if curve.fit else 1, size=(5.6, 4.8))
    outline(curve, ax=panels[0], details=True)
    if curve.fit:
        distances = curve.fit.distances * float(curve.fit.frame.scale)
        panels[1].plot(np.arange(1, len(distances) + 1), distances, ".", color=style.BLUE, markersize=3)
        panels[1].set(xlabel="point, in order", ylabel="distance from the curve", ylim=(0, None))
    return picture
