"""The pictures that the server draws. Each is kept, so a move redraws only those that depend on it."""

import base64
import io
import threading
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from faberkit import plots
from faberkit.errors import NoAnswer
from faberkit.lab.experiment import Map
from faberkit.lab.result import result_of
from faberkit.lab.settings import Settings, plain
from faberkit.plots.inversion import equation_of

_SECTION = 16
_DRAWING = threading.Lock()  # each request has a thread, and matplotlib's fonts are shared


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    description: str  # for a reader who cannot see it
    source: str  # a data URL


def _drawn(draw: Callable[..., Any], *arguments: Any, **options: Any) -> str:
    content = io.BytesIO()
    with _DRAWING, np.errstate(all="ignore"):
        figure, (axes,) = plots.figure(size=(4, 4))
        draw(*arguments, **options, ax=axes)
        figure.savefig(content, format="png", dpi=140, pil_kwargs={"compress_level": 1})
    return "data:image/png;base64," + base64.b64encode(content.getvalue()).decode()


@lru_cache(maxsize=16)
def _field(psi: Map, lam: Fraction) -> Picture:
    effect = (
        "crowds into the inclusion, which conducts better" if lam > 0 else "avoids the inclusion, which conducts worse"
    )
    return Picture(
        "The field",
        f"A current from left to right (blue) {effect} than its surroundings. The GPTs measure this disturbance.",
        f"Lines of current and equipotentials round the shape, at λ = {plain(lam)}",
        _drawn(plots.field_lines, psi.formula, lam),
    )


@lru_cache(maxsize=16)
def _grunsky(psi: Map) -> Picture:
    return Picture(
        "The Grunsky matrix G",
        "It links the GPTs to the shape. The slower its entries fall, the higher the order that is needed.",
        f"A heat map of the first {_SECTION} rows and columns of |G|",
        _drawn(plots.grunsky_heatmap, psi.formula, _SECTION),
    )


@lru_cache(maxsize=16)
def _equation(settings: Settings) -> Picture:
    result = result_of(settings)
    assert result.data is not None
    order = result.found.order if result.found else settings.order
    with np.errstate(all="ignore"):
        steps = equation_of(result.data, order).iterate()
    end = f"settles at {complex(steps.history[-1]).real:.5g}" if steps.converged else "does not settle"
    return Picture(
        "The equation t = f(t)",
        f"λ is where f meets the diagonal. Here the paper's iteration (orange) {end}. faberkit brackets the root.",
        f"The graph of f at order {order}, the diagonal, and the steps of an iteration that {end}",
        _drawn(plots.cobweb, result.data, order=order),
    )


def pictures_of(settings: Settings) -> tuple[Picture, ...]:
    if result_of(settings).data is None:
        return ()
    forward = _field(settings.psi, settings.lam), _grunsky(settings.psi)
    try:
        return *forward, _equation(settings)
    except NoAnswer:  # the noise has left no equation, and the headline says so
        return forward
