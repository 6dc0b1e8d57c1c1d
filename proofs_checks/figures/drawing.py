"""Figures 1 to 6. As in the paper, a true boundary is black and solid, and a recovered one red and dotted."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import faberkit
from faberkit import plots
from faberkit.theory import (
    DOUBLE,
    Array,
    Polygon,
    read_curve,
)
from proofs_checks.figures.values import Value
from proofs_checks.tools.examples import CAP, EXAMPLES, PERTURBED_ELLIPSE, Example

_EPSILON, _DELTA, _SMALL_DELTA = 0.05, 0.3, 0.02  # the paper does not give its own
_TERMS = 96  # of Ψ on the level curve: a_m/γ^(m+1) falls like m^(−3/2), so the rest is below 1e-4
_INK, _GREY, _RED, _BLUE, _GREEN = "#222222", "#8A8A8A", "#D55E00", "#0072B2", "#009E73"
_PANEL = (3.2, 4.2)
_TRUE: dict[str, Any] = {"color": _INK, "linewidth": 1.1}
_RECOVERED: dict[str, Any] = {"color": _RED, "linewidth": 1.9, "linestyle": (0, (1, 1.1))}
_AROUND_CORNER = {"xlim": (0.92, 1.24), "ylim": (-0.4, 0.4)}


def _boundary(example: Example) -> Array:
    """The solver's own outline, which passes through every corner."""
    curve = read_curve(example.shape)
    return curve.frame.to_plane(DOUBLE, Polygon.on(curve).vertices)


def _closed(axes: Any, z: Array, **look: Any) -> None:
    z = np.append(z, z[0])
    axes.plot(z.real, z.imag, **look)


def _plane(axes: Any, title: str, description: str) -> None:
    axes.set(xlabel="x", ylabel="y", label=description)
    axes.set_title(title, fontsize=10)


def _name(example: Example) -> str:
    return example.shape.replace("-", " ")


def _signed(number: str) -> str:
    return number.replace("-", "−")


def level_curves() -> Figure:
    """The cap between a level curve and its shrunken copy; and the corner at which a shrunken cap sticks out."""
    picture, (whole, near) = plots.figure(2, size=(5, 4))
    cap, psi = _boundary(CAP), faberkit.conformal_map(CAP.shape, _TERMS, digits=5)
    a, w = (
        np.array(psi.a, dtype=complex),
        float(psi.gamma) * (1 + _EPSILON) * np.exp(1j * np.linspace(0, 2 * np.pi, 1024)),
    )
    a0, level = a[0], w + np.polyval(a[::-1], 1 / w)
    _closed(whole, level, color=_RED, label=rf"$\partial\Omega_\varepsilon$, ε = {_EPSILON}")
    _closed(whole, cap, label=r"$\partial\Omega$", **_TRUE)
    shrunken = a0 + (1 - _DELTA) * (level - a0)
    _closed(whole, shrunken, color=_BLUE, label=rf"$\partial\Omega_\varepsilon^\delta$, δ = {_DELTA}")
    whole.plot(a0.real, a0.imag, "+", color=_INK, label="$a_0$")
    whole.set_aspect("equal", adjustable="datalim")
    _plane(whole, "(a) as in the paper", "The cap, between a level curve and a shrunken copy of that curve")

    near.fill(cap.real, cap.imag, color="#EEEEEE")
    _closed(near, cap, **_TRUE)
    label = rf"$\partial\Omega^\delta$, δ = {_SMALL_DELTA}"
    _closed(near, a0 + (1 - _SMALL_DELTA) * (cap - a0), color=_GREEN, label=label)
    near.set(xlim=(-1.17, -1.08), ylim=(-0.003, 0.002), xticks=np.arange(-116, -107, 2) / 100)
    title = "(b) the re-entrant corner, stretched in y:\na slightly shrunken copy sticks out"
    _plane(near, title, "The two boundaries cross")
    picture.legend(loc="outside lower center", ncols=5, frameon=False)
    picture.suptitle("Figure 1. Swelling and shrinking the cap")
    return picture


def shapes() -> Figure:
    picture, panels = plots.figure(4, size=(_PANEL[0], 3.2))
    for letter, axes, example in zip("abcd", panels, EXAMPLES, strict=True):
        z = _boundary(example)
        axes.fill(z.real, z.imag, facecolor="#EEEEEE", edgecolor=_INK, linewidth=_TRUE["linewidth"])
        axes.set_aspect("equal", adjustable="datalim")
        _plane(axes, f"({letter}) {_name(example)}", "Its outline")
    picture.suptitle("Figure 2. The four inclusions")
    return picture


def recoveries(number: int, example: Example, values: Sequence[Value]) -> Figure:
    picture, panels = plots.figure(4, size=_PANEL)
    true, magnified = _boundary(example), example is PERTURBED_ELLIPSE
    everything = np.concatenate([true, *(value.found.boundary for value in values)])
    box = np.array([[part.min(), part.max()] for part in (everything.real, everything.imag)])
    if magnified:
        box[0, 1] += 2.6  # room for the inset
    limits = box.mean(axis=1)[:, None] + 0.55 * np.ptp(box, axis=1).max() * np.array([-1, 1])
    for letter, axes, value in zip("abcd", panels, values, strict=True):
        axes.set(xlim=limits[0], ylim=limits[1], aspect="equal")
        views = [axes, _inset(axes)] if magnified else [axes]
        for view in views:
            _closed(view, true, label="true boundary", **_TRUE)
            _closed(view, value.found.boundary, label="recovered boundary", **_RECOVERED)
        remark = "" if value.agrees else ": the values differ"
        title = f"({letter}) order {value.order}{remark}\nλ = {_signed(value.ours)}, printed {_signed(value.printed)}"
        _plane(axes, title, "The recovered boundary, over the true one")
    picture.legend(handles=list(panels[0].lines), loc="outside lower center", ncols=2, frameon=False)
    picture.suptitle(f"Figure {number}. The {_name(example)}, with σ = {example.sigma} and λ = {_signed(example.lam)}")
    return picture


def _inset(axes: Any) -> Any:
    inset = axes.inset_axes([0.62, 0.08, 0.36, 0.84], xticks=[], yticks=[], aspect="equal", **_AROUND_CORNER)
    axes.indicate_inset_zoom(inset, edgecolor=_GREY, alpha=1)
    return inset
