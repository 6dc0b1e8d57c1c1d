"""What the page shows. Each picture is kept, so a slider redraws only those that depend on it."""

import base64
import io
import threading
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from html import escape
from typing import Any

import numpy as np

from faberkit import plots
from faberkit.arithmetic.numbers import exact
from faberkit.errors import NoAnswer
from faberkit.inverse.recovery import recover
from faberkit.inverse.result import Recovery, interval_text
from faberkit.lab.experiment import Map, Obstacle, measured, obstacle
from faberkit.plots import style
from faberkit.plots.plane import FILL
from faberkit.shapes.contrast import sigma_of
from faberkit.tensors.results import GPTs

_SECTION = 16
_DRAWING = threading.Lock()  # each tab has a thread, and matplotlib's fonts are shared


@dataclass(frozen=True)
class Panel:
    title: str
    caption: str
    png: bytes

    @property
    def html(self) -> str:
        source, title = "data:image/png;base64," + base64.b64encode(self.png).decode(), escape(self.title)
        return (
            f'<figure style="margin:0"><img src="{source}" alt="{title}" style="width:100%">'
            f'<figcaption style="font-size:13px"><b>{title}.</b> {escape(self.caption)}</figcaption></figure>'
        )


@dataclass(frozen=True)
class View:
    """Where nothing is `found`, the headline and the details explain why."""

    headline: str
    details: tuple[str, ...]
    panels: tuple[Panel, ...]
    found: Recovery | None = None

    @property
    def html(self) -> str:
        colour = style.GREEN if self.found else style.ORANGE
        details = "".join(f"<div>{escape(text)}</div>" for text in self.details)
        return (
            f'<div id="result" style="border-left:4px solid {colour};padding:2px 12px;margin-bottom:12px">'
            f'<b style="font-size:18px">{escape(self.headline)}</b>{details}</div>'
            '<div style="display:grid;grid-template-columns:repeat(auto-fill,minmax(235px,1fr));gap:16px">'
            f"{''.join(panel.html for panel in self.panels)}</div>"
        )


def _axes(right: float = 0.97) -> Any:
    """With fixed margins: a computed layout costs more than the drawing, and would move as the sliders do."""
    picture, (axes,) = plots.figure(size=(3.6, 3.3))
    picture.set_layout_engine(None)
    picture.subplots_adjust(left=0.14, right=right, bottom=0.13, top=0.98)
    axes.locator_params(nbins=4)
    return axes


def _panel(axes: Any, title: str, caption: str) -> Panel:
    content = io.BytesIO()
    axes.figure.savefig(content, format="png", dpi=120, pil_kwargs={"compress_level": 1})
    return Panel(title, caption, content.getvalue())


@lru_cache(maxsize=16)
def _shape(psi: Map) -> Panel:
    axes = _axes()
    plots.conformal_grid(psi.formula, ax=axes)
    return _panel(axes, "The shape", "Ψ carries the circles and rays outside |w| = 1 to this grid.")


@lru_cache(maxsize=16)
def _field(psi: Map, lam: Fraction) -> Panel:
    axes = _axes()
    plots.field_lines(psi.formula, lam, ax=axes)
    return _panel(axes, "The field", "Current (blue) crowds into the inclusion if λ > 0, and avoids it if λ < 0.")


@lru_cache(maxsize=16)
def _grunsky(psi: Map) -> Panel:
    axes = _axes(right=0.76)
    plots.grunsky_heatmap(psi.formula, _SECTION, ax=axes)
    return _panel(axes, "The Grunsky matrix G", "The slower its entries fall, the higher the order that is needed.")


def _equation(data: GPTs, order: int) -> tuple[Panel, ...]:
    axes = _axes()
    try:
        plots.cobweb(data, order=order, ax=axes)
    except NoAnswer:  # the noise has left no equation, and the headline says so
        return ()
    return (_panel(axes, "The equation t = f(t)", "λ is where f meets the diagonal. The paper iterates to it."),)


def _outline(psi: Map) -> Any:
    z, axes = psi.boundary, _axes()
    axes.fill(z.real, z.imag, facecolor=FILL, edgecolor=style.INK, linewidth=1.4)
    axes.set_aspect("equal", adjustable="datalim")
    return axes


def _recovery(psi: Map, found: Recovery) -> Panel:
    z, axes = found.boundary(), _outline(psi)
    axes.fill(z.real, z.imag, fill=False, edgecolor=style.RED, linewidth=1.6, linestyle="--", zorder=3)
    return _panel(axes, "The recovery", f"The boundary that Theorem 4.4 gives at order {found.order} is dashed.")


def _obstructed(psi: Map, why: Obstacle) -> View:
    z, axes = np.array(why.places), _outline(psi)
    axes.plot(z.real, z.imag, "o", color=style.RED)
    panel = _panel(axes, "The image of the circle", "Dots mark where it goes wrong." if why.places else "")
    return View(why.title, (f"Ψ(w) = {psi.formula}", why.reason), (panel,))


def recovered(data: GPTs, order: int, noise: float) -> tuple[Recovery, tuple[str, ...]]:
    """At this order, or else at the one that the data choose."""
    level = f"{noise:g}" if noise else None
    try:
        return recover(data, order, noise=level), ()
    except NoAnswer as reason:
        found = recover(data, noise=level)
        cause = str(reason).partition(". ")[0]
        return found, (f"order {order} gives no answer, so order {found.order} is shown ({cause})",)


def view(psi: Map, lam: Fraction, order: int, noise: float, seed: int = 0) -> View:
    """The whole page for one setting of the sliders. No setting is an error."""
    with _DRAWING, np.errstate(all="ignore"):
        why = obstacle(psi)
        if why:
            return _obstructed(psi, why)
        sigma = "∞" if 2 * lam == 1 else f"{float(sigma_of(lam)):.4g}"
        truth = f"The truth is λ = {float(lam):g} (σc/σm = {sigma}) and Ψ(w) = {psi.formula}."
        data, forward = measured(psi, lam, noise, seed), (_shape(psi), _field(psi, lam), _grunsky(psi))
        try:
            found, remarks = recovered(data, order, noise)
        except NoAnswer as reason:
            return View("No λ fits these GPTs", (truth, _sentence(reason)), (*forward, *_equation(data, order)))
        error = float(abs(exact(found.lam) - lam))
        if found.lambda_interval:
            estimate = "λ lies between {} and {}, at 95%".format(*interval_text(found))
        else:
            estimate = f"it was estimated as {float(found.lambda_error):.1e}"
        errors = f"The error in λ is {error:.1e}. From the data alone, {estimate}."
        details = (truth, errors, *map(_sentence, (*remarks, *found.warnings, *found.notes)))
        panels = (*forward, *_equation(data, found.order), _recovery(psi, found))
        return View(f"Recovered λ = {float(found.lam):.6f}", details, panels, found)


def _sentence(text: object) -> str:
    words = str(text)
    return f"{words[0].upper() if words[0].isascii() else words[0]}{words[1:]}."
