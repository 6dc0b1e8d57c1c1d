"""Pictures, made without pyplot: no window opens and no setting changes.

Each function takes a shape as you would type it, draws on `ax` or on a new figure, and returns the figure. A notebook
shows it, and `savefig` writes it.
"""

from typing import TYPE_CHECKING, Any

from faberkit import lazy

if TYPE_CHECKING:
    from faberkit.plots.fields import field_lines
    from faberkit.plots.inversion import cobweb, recoveries
    from faberkit.plots.maps import conformal_grid, faber_zeros
    from faberkit.plots.operators import grunsky_heatmap, spectrum
    from faberkit.plots.plane import outline
    from faberkit.plots.resonances import modes, resonance_curve
    from faberkit.plots.style import alt_text, figure

__all__ = [
    "alt_text",
    "cobweb",
    "conformal_grid",
    "faber_zeros",
    "field_lines",
    "figure",
    "grunsky_heatmap",
    "modes",
    "outline",
    "recoveries",
    "resonance_curve",
    "spectrum",
]

_HOMES = {
    "fields": ("field_lines",),
    "inversion": ("cobweb", "recoveries"),
    "maps": ("conformal_grid", "faber_zeros"),
    "operators": ("grunsky_heatmap", "spectrum"),
    "plane": ("outline",),
    "resonances": ("modes", "resonance_curve"),
    "style": ("alt_text", "figure"),
}


def __getattr__(name: str) -> Any:
    return lazy.export(__name__, _HOMES, name)


def __dir__() -> list[str]:
    return __all__
