"""What the pictures of a shape share: their axes, and the shape in float64."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from faberkit.arithmetic import DOUBLE, Array
from faberkit.errors import InputError
from faberkit.plots import style
from faberkit.shapes.curve import Curve
from faberkit.shapes.scene import Scene
from faberkit.shapes.scene_reading import read_shape_or_scene

FILL = "#F3EDE0"
_MATERIALS = FILL, "#CFE8D9", "#EBCFE0", "#CFE3F2", "#F7F0A8", "#D8D8D8"  # pale, so that lines show on them


def axes_for(ax: Any, size: tuple[float, float] = (4.6, 4.2)) -> Any:
    if ax is None:
        return style.figure(size=size)[1][0]
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    return ax


def drawable(shape: Any) -> Any:
    """The boundary, if float64 can tell its points apart. A map with cusps has one too."""
    curve = shape if isinstance(shape, Curve | Scene) else shape.outline
    if curve.frame.offset_digits > 8 or not 1e-30 < curve.frame.scale < 1e30:
        raise InputError("the shape is too small, too large or too far from the origin to be drawn")
    return curve


def in_plane(curve: Curve | Scene, z: Array) -> Array:
    """From the curve's own frame."""
    return curve.frame.to_plane(DOUBLE, z)


def plane_axes(axes: Any) -> None:
    axes.set(aspect="equal", xlabel=axes.get_xlabel() or "x", ylabel=axes.get_ylabel() or "y")
    axes.grid(False)


def draw_shape(axes: Any, curve: Curve | Scene, label: str = "boundary") -> None:
    plane_axes(axes)
    if isinstance(curve, Scene):
        return _draw_scene(axes, curve)
    z = in_plane(curve, curve.survey.outline)
    axes.fill(z.real, z.imag, color=FILL, linewidth=0, zorder=0.8)
    axes.fill(z.real, z.imag, fill=False, edgecolor=style.INK, linewidth=1.4, zorder=2.5, label=label)


def _draw_scene(axes: Any, scene: Scene) -> None:
    """A colour for each conductivity. The last colour may serve many."""
    materials: dict[Any, str] = {}
    for body in scene.bodies:
        if body.lam is not None:
            materials.setdefault(body.lam, f"σ = {style.literal(body.sigma[:24])}")
    named = list(materials) if len(materials) <= len(_MATERIALS) else list(materials)[: len(_MATERIALS) - 1]
    shown = {None: ("white", "σ = 1")} | {lam: (_MATERIALS[k], materials[lam]) for k, lam in enumerate(named)}
    labelled = set()
    for body, placed in sorted(zip(scene.bodies, scene.outlines, strict=True), key=lambda pair: -pair[1].area):
        z, (colour, text) = in_plane(scene, placed.z), shown.get(body.lam, (_MATERIALS[-1], "another σ"))
        label = None if text in labelled else text
        axes.fill(z.real, z.imag, facecolor=colour, edgecolor=style.INK, linewidth=0.6, zorder=0.8, label=label)
        axes.fill(z.real, z.imag, fill=False, edgecolor=style.INK, linewidth=1.2, zorder=2.5)
        labelled.add(text)


def window(curve: Curve | Scene, margin: float) -> tuple[complex, float]:
    """The middle and the half-width of a square about the curve, in its own frame."""
    x, y = curve.contour.real, curve.contour.imag
    return complex(x.max() + x.min(), y.max() + y.min()) / 2, margin * max(np.ptp(x), np.ptp(y)) / 2


def show_window(axes: Any, curve: Curve | Scene, margin: float) -> None:
    middle, half = window(curve, margin)
    low, high = in_plane(curve, middle + half * (1 + 1j) * np.array([-1, 1]))
    axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag))


def outline(shape: Any, *, gamma: Any = None, ax: Any = None, details: bool = False) -> Figure:
    """The shape itself. With `details`, also its corners and any points that it was read from.

    >>> picture = outline("polygon 0,0 2,0 2,1")
    """
    curve, axes = drawable(read_shape_or_scene(shape, gamma)), axes_for(ax)
    draw_shape(axes, curve, "the curve" if details else "boundary")
    if details and isinstance(curve, Curve):
        _draw_details(axes, curve)
    return style.finished(axes, f"The outline of {style.named(shape)}")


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


def as_read(shape: Any, gamma: Any = None) -> Figure:
    """The shape in detail; and for a fit, how far it lies from each point."""
    curve = drawable(read_shape_or_scene(shape, gamma))
    if isinstance(curve, Scene):
        return outline(curve)
    picture, panels = style.figure(2 if curve.fit else 1, size=(5.6, 4.8))
    outline(curve, ax=panels[0], details=True)
    if curve.fit:
        distances = curve.fit.distances * float(curve.fit.frame.scale)
        panels[1].plot(np.arange(1, len(distances) + 1), distances, ".", color=style.BLUE, markersize=3)
        panels[1].set(xlabel="point, in order", ylabel="distance from the curve", ylim=(0, None))
    return picture
