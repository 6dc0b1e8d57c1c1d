"""The methods side by side: a row for each noise level, with the boundaries, and the errors against the order."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from faberkit.inverse.comparison import FINEST_DISTANCE, Comparison, Outcome
from faberkit.inverse.methods import METHODS
from faberkit.plots import style

_MARKERS = "osD*^vP"
_COLOURS = (*style.COLOURS[:3], "black", *style.COLOURS[3:])
_DASHES = ("-", (0, (4, 3)), "-.", "-", "-", (0, (4, 3)), ":")  # methods that agree would hide one another
_FINEST_LAMBDA = 1e-16


def comparison_figure(found: Comparison) -> Figure:
    levels = sorted({outcome.noise for outcome in found.outcomes})
    methods = list(dict.fromkeys(outcome.method for outcome in found.outcomes))
    orders = sorted({outcome.order for outcome in found.outcomes})
    columns = 2 + any(outcome.lambda_error is not None for outcome in found.outcomes)
    picture, panels = style.figure(columns, len(levels), size=(4, 3.3))
    for row, level in enumerate(levels):
        plane, *graphs = panels[row * columns : (row + 1) * columns]
        plane.fill(found.outline.real, found.outline.imag, color="#DDDDDD", label=None if row else "true shape")
        plane.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal", xlabel="x / radius", ylabel="y / radius")
        plane.set_label("The boundary that each method recovers, over the true shape")
        plane.grid(False)
        plane.set_title(f"order {orders[-1]}, " + (f"noise {level:g}" if level else "no noise"), fontsize=10)
        for method in methods:
            k = list(METHODS).index(method) % len(_MARKERS)
            runs = [outcome for outcome in found.outcomes if (outcome.method, outcome.noise) == (method, level)]
            look = {"color": _COLOURS[k], "linestyle": _DASHES[k], "linewidth": 1.3}
            z = runs[-1].boundary
            if z is not None:
                plane.plot(np.append(z, z[0]).real, np.append(z, z[0]).imag, **look)
            look |= {"marker": _MARKERS[k], "markersize": 5, "markerfacecolor": "none"}
            _draw(graphs[0], runs, "distance", FINEST_DISTANCE, label=None if row else method, **look)
            for axes in graphs[1:]:
                _draw(axes, runs, "lambda_error", _FINEST_LAMBDA, **look)
        for axes, name in zip(graphs, ("distance to the boundary / radius", "relative error in λ"), strict=False):
            axes.set(yscale="log", xlabel="order of the data", ylabel=name, xticks=orders[:: len(orders) // 10 + 1])
    for k in range(columns, len(panels)):
        if k % columns:
            panels[k].sharey(panels[k % columns])
            panels[k].autoscale(axis="y")
    name = found.shape if len(found.shape) < 60 else found.shape[:59] + "…"
    picture.suptitle(f"{style.literal(name)},  λ = {float(found.lam):g}")
    picture.legend(loc="outside lower center", ncols=min(len(methods) + 1, 2 * columns + 1), frameon=False, fontsize=9)
    return picture


def _draw(axes: Any, runs: list[Outcome], key: str, floor: float, **look: Any) -> None:
    """A run with no answer leaves a gap."""
    values = np.array([getattr(run, key) for run in runs], dtype=float)
    axes.plot([run.order for run in runs], np.maximum(values, floor), **look)
    axes.update_datalim([(runs[0].order, 0.1), (runs[0].order, 1)])  # a decade at least, even with no answers
