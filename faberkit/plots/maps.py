"""Pictures of the exterior map: the image of the polar grid, and the zeros of the Faber polynomials."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.linalg import eigvals, toeplitz

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Array, precision
from faberkit.boundary.resolution import GUARD
from faberkit.forward.common import digits_reached
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.plots import style
from faberkit.plots.plane import axes_for, draw_shape, drawable, show_window
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape, read_shape
from faberkit.shapes.series import map_values

_TERMS, _RAYS = 128, 48
MOST_ZEROS = 60


def float_map(shape: Shape, count: int, digits: int) -> tuple[NumericMap, float]:
    """The map in float64 and the log10 of its error. Coefficients that a solve cannot tell from zero are zero."""
    if digits > 12:
        with precision(digits + GUARD, "flint") as ar:
            psi, error = numeric_map(ar, shape, count, digits)
            psi = psi.over(DOUBLE)
    else:
        psi, error = numeric_map(DOUBLE, shape, count, digits)
    digits_reached(error, 2)
    if isinstance(shape, Curve):
        psi.unit[np.abs(psi.unit) < 10.0**error] = 0
    return psi, error


def conformal_grid(shape: Any, *, gamma: Any = None, ax: Any = None) -> Figure:
    """The images under Ψ of circles (blue) and rays (orange) outside |w| = γ. They cross at right angles.

    >>> picture = conformal_grid("w + 0.3/w + 0.1i/w^2")
    """
    name, shape, axes = style.named(shape), read_shape(shape, gamma), axes_for(ax)
    curve, psi = drawable(shape), float_map(shape, _TERMS, 3)[0]
    step = 2 * np.pi / _RAYS  # in log w, the cells are squares
    circles = np.exp(step * np.arange(1, 16)[:, None] + 2j * np.pi * np.linspace(0, 1, 400))
    rays = np.exp(step * (1j * np.arange(_RAYS)[:, None] + 16 * np.linspace(0, 1, 80) ** 2))
    for w, colour, label in (rays, style.ORANGE, "Ψ(ray)"), (circles, style.BLUE, "Ψ(circle)"):
        z = psi.a0 + psi.gamma * map_values(psi.unit, w)
        lines = list(z[..., None].view(float))
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.7, zorder=0.7, label=label))
    draw_shape(axes, curve)
    show_window(axes, curve, 2)
    return style.finished(axes, f"The polar grid, carried by the exterior map Ψ to the outside of {name}")


def zeros_of(shape: Shape, degree: int) -> Array:
    """The zeros of F_degree are the eigenvalues of the matrix that multiplies F₀, F₁, … by z in recursion (6)."""
    k = np.arange(degree)
    psi, error = float_map(shape, degree + 1, 9)
    reach = _reach(psi.unit)
    # Inside, F_m is as small as reach^m, and an error of that size in the map moves its zeros.
    needed = 4 - degree * np.log10(reach)
    if isinstance(shape, Curve) and needed > -error:
        psi, _ = float_map(shape, degree + 1, int(needed) + 1)
        reach = _reach(psi.unit)
    a = psi.unit[:degree] / reach ** (k + 1)
    times_z = toeplitz(a, np.where(k == 1, 1, 0))
    times_z[:, 0] += k * a
    return psi.a0 + psi.gamma * reach * eigvals(times_z)


def _reach(unit: Array) -> float:
    """The least radius on which no term of the map exceeds the first; or a radius too small to see."""
    return float((np.abs(unit) ** (1 / np.arange(1, len(unit) + 1))).max(initial=0.02))


def faber_zeros(shape: Any, degree: int = 20, *, gamma: Any = None, ax: Any = None) -> Figure:
    """The zeros of the Faber polynomial of this degree, at most 60. They head for the singularities of Ψ⁻¹.

    >>> picture = faber_zeros("ellipse", 12)
    """
    degree = limits.whole_number("the degree", degree, 1, MOST_ZEROS)
    name, shape, axes = style.named(shape), read_shape(shape, gamma), axes_for(ax)
    curve, z = drawable(shape), zeros_of(shape, degree)
    draw_shape(axes, curve)
    axes.plot(z.real, z.imag, "o", color=style.RED, markersize=3.5, zorder=3, label=f"zeros of $F_{{{degree}}}$")
    return style.finished(axes, f"The zeros of the Faber polynomial of degree {degree} of {name}")
