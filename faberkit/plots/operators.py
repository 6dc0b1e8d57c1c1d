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
from faberkit.plots import style
from faberkit.plots.maps import float_map
from faberkit.plots.plane import axes_for
from faberkit.shapes.reading import Shape, read_shape

_FAINTEST = 1e-8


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
    axes.set(xlabel="n", ylabel="m")
    axes.spines[:].set(visible=True, color=style.GREY)
    axes.grid(False)
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    return axes.figure


def spectrum(shape: Any, count: int = 12, *, gamma: Any = None, ax: Any = None) -> Figure:
    """The largest singular values of G/2, which are the positive eigenvalues of K* below 1/2.

    >>> picture = spectrum("ellipse", 6)
    """
    count, axes = limits.whole_number("the count", count, 1, 50), axes_for(ax)
    G, floor = grunsky_section(read_shape(shape, gamma), max(64, 2 * count))
    halves = np.linalg.svd(G, compute_uv=False)[:count] / 2
    k = np.arange(1, count + 1)
    axes.semilogy(k, np.where(halves > floor, halves, np.nan), ".", color=style.RED, label="singular values of G/2")
    axes.set(xlabel="k")
    return axes.figure
