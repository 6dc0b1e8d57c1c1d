"""Pictures of the two operators: the entries of G, and the spectrum of K*."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from faberkit import limits
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE, Array
from faberkit.boundary.wedges import essential_edge
from faberkit.forward.spectrum import np_spectrum
from faberkit.plots import style
from faberkit.plots.maps import float_map
from faberkit.plots.plane import axes_for
from faberkit.shapes.reading import Shape, boundary_of, read_shape

_FAINTEST, _SECTION = 1e-8, 100


def grunsky_section(shape: Shape, size: int) -> tuple[Array, float]:
    """A section of G in float64, and the size below which its entries are not to be trusted."""
    psi, error = float_map(shape, 2 * size, 11)
    return Sections(DOUBLE, psi.unit, DOUBLE(1), size).G.entries, max(_FAINTEST, 2 * size * 10.0**error)


def grunsky_heatmap(shape: Any, size: int = 30, *, gamma: Any = None, ax: Any = None) -> Figure:
    """|g_mn| for m, n ≤ size, on a logarithmic scale. Entries that vanish, or nearly so, are white.

    >>> picture = grunsky_heatmap("w + 0.2/w^3", 12)
    """
    size, axes = limits.order(size), axes_for(ax)
    G, floor = grunsky_section(read_shape(shape, gamma), size)
    image = axes.imshow(
        np.ma.masked_less(np.abs(G), floor),
        cmap=colormaps["magma_r"].with_extremes(bad="white"),
        norm=LogNorm(min(floor, 0.1), 1),
        extent=(0.5, size + 0.5, size + 0.5, 0.5),
        interpolation="nearest",
    )
    axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.04, 1)), label="$|g_{mn}|$")
    axes.set(xlabel="column n", ylabel="row m")
    axes.spines[:].set(visible=True, color=style.GREY)
    axes.grid(False)
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    return style.finished(axes, f"A heat map of the first {size} rows and columns of |G| for {style.named(shape)}")


def spectrum(shape: Any, count: int = 12, *, gamma: Any = None, ax: Any = None) -> Figure:
    """The moduli of the outermost eigenvalues of K* (rings), and half the singular values of a section of G (dots).

    At a corner the spectrum is continuous, and a band takes the place of the rings. Values below 1e-8 are left out.

    >>> picture = spectrum("ellipse", 6)
    """
    name, count, shape = style.named(shape), limits.whole_number("the count", count, 1, 50), read_shape(shape, gamma)
    curve, axes, k = boundary_of(shape), axes_for(ax), np.arange(1, count + 1)

    def draw(values: Any, floor: float, **look: Any) -> None:
        axes.semilogy(k, np.where(np.abs(values) > floor, np.abs(values), np.nan), linestyle="", **look)

    G, floor = grunsky_section(shape, _SECTION)
    halves = np.linalg.svd(G, compute_uv=False)[:count] / 2
    lowest = max(min(halves[-1], 0.1), floor) / 2
    if not curve.corners:
        found = np_spectrum(shape, count, 9)
        rings = {"marker": "o", "markersize": 7, "markerfacecolor": "none", "color": style.BLUE}
        draw(found.positive, max(floor, 10.0 ** (1 - found.digits)), label="eigenvalues ±μ of K*", **rings)
    else:
        edge = max(essential_edge(corner.angle) for corner in curve.corners)
        if edge > lowest:
            axes.axhspan(lowest, edge, color=style.SKY, alpha=0.25, linewidth=0, label="continuous spectrum of K*")
    draw(halves, floor, marker=".", color=style.RED, label=f"singular values of G/2, size {_SECTION}")
    axes.set(xlabel="index k", ylabel="|μ|", xlim=(0.5, count + 0.5), ylim=(lowest, 0.6))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return style.finished(
        axes, f"The spectrum of K* for {name}, beside the singular values of G/2, against their index"
    )
