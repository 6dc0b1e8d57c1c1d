"""Pictures of plasmons: the modes of K*, and the peaks that they make in a sweep."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Array
from faberkit.boundary.nystrom import Nystrom
from faberkit.errors import InputError, excerpt
from faberkit.forward.spectrum import by_boundary
from faberkit.forward.sweeps import SweepCase
from faberkit.plots import style
from faberkit.plots.plane import axes_for
from faberkit.shapes.contrast import HALF, sigma_of
from faberkit.shapes.reading import boundary_of, read_shape

_DIGITS = 6
_PIXELS, _SOURCES, _MARGIN = 130, 700, 0.35  # across a panel; charges on the curve, at least; in the curve's frame


def modes(shape: Any, count: int = 4, *, gamma: Any = None) -> Figure:
    """The potentials of the first eigenfunctions of K*: a row for the positive eigenvalues, and one for the negative.

    >>> picture = modes("ellipse", 2)
    """
    from scipy.signal import resample

    count, curve = limits.whole_number("the count", count, 1, 8), boundary_of(read_shape(shape, gamma))
    if curve.corners:
        raise InputError("the modes are drawn for a smooth shape: at a corner the spectrum is continuous")
    found = by_boundary(DOUBLE, curve, count, _DIGITS).fine
    nodes = max(_SOURCES, found.vectors.shape[-1])
    z, centre, scale = Nystrom(curve, DOUBLE, nodes).z, complex(curve.frame.x, curve.frame.y), float(curve.frame.scale)
    x, y = (np.linspace(part.min() - _MARGIN, part.max() + _MARGIN, _PIXELS) for part in (z.real, z.imag))
    kernel = np.log(np.abs((x + 1j * y[:, None])[..., None] - z) + 1 / nodes)
    aspect = np.clip(np.ptp(y) / np.ptp(x), 0.5, 1.5)
    picture, panels = style.figure(count, 2, (2.5 + 1 / count, 2.1 * aspect + 0.8))
    outline = centre + scale * np.append(z, z[0])
    for axes, (side, k) in zip(panels, np.ndindex(2, count), strict=True):
        mu, u = found.values[side, k].real, kernel @ resample(_real(found.vectors[side, k]), nodes)
        u = u / np.abs(u).max() if abs(mu) > 10.0**-_DIGITS else np.zeros_like(u)
        levels = np.linspace(-1, 1, 22)
        image = axes.contourf(centre.real + scale * x, centre.imag + scale * y, u, levels, cmap="RdBu_r")
        axes.plot(outline.real, outline.imag, color=style.INK, linewidth=1)
        axes.set_title(f"μ = {mu:.4g}, σ = {sigma_of(mu):.4g}" if u.any() else "μ = 0: no mode stands out", fontsize=9)
        axes.set(aspect="equal", xlabel="x", ylabel="y", label=f"The potential of a mode of {style.named(shape)}")
        axes.grid(False)
    picture.colorbar(image, ax=panels, ticks=[-1, 0, 1], shrink=0.7, label="potential, over its largest value")
    return picture


def _real(vector: Array) -> Array:
    """An eigenvector of a real eigenvalue, without its phase."""
    return (vector * np.conj(vector[np.abs(vector).argmax()])).real


def resonance_curve(cases: Sequence[SweepCase], *, ax: Any = None) -> Figure:
    """The mean polarizability, tr M / 2 = N⁽²⁾₁₁ / 2, along a sweep. Its imaginary part is the absorption.

    It is drawn against Re σ, or against Im σ if only that changes.

    >>> from faberkit import sweep
    >>> picture = resonance_curve(sweep("ellipse", sigma=[f"{-k / 10} + 0.1i" for k in range(30)], order=1, digits=4))
    """
    cases = [case for case in cases if case.lam != HALF and case.order == cases[0].order]
    if len({case.lam for case in cases}) < 2:
        raise InputError("a resonance curve needs a sweep over two or more finite values of σ")
    axes, sigmas = axes_for(ax), np.array([complex(sigma_of(case.lam)) for case in cases])
    part, name = (np.real, "Re σ") if np.ptp(sigmas.real) else (np.imag, "Im σ")
    several = len({case.shape for case in cases}) > 1
    for k, (shape, group) in enumerate(groupby(zip(cases, sigmas, strict=True), lambda item: item[0].shape)):
        own = sorted(group, key=lambda item: part(item[1]))
        x = [part(sigma) for _, sigma in own]
        mean = np.array([complex(case.gpts.N2[0, 0]) / 2 if case.gpts else complex(np.nan, np.nan) for case, _ in own])
        whose, colour = style.literal(excerpt(shape, 24)[1:-1]) + ": " if several else "", style.COLOURS[k % 6]
        if sigmas.imag.any():
            axes.plot(x, mean.imag, color=colour, label=f"{whose}imaginary part (absorption)")
        axes.plot(x, mean.real, "--", color=colour, linewidth=1, label=f"{whose}real part")
    axes.set(xlabel=name, ylabel="mean polarizability, tr M / 2")
    return style.finished(axes, f"The mean polarizability against {name}, over a sweep of {len(cases)} cases")
