"""The picture of a claim: its residuals against the size of the sections, and the series that it measured."""

import base64
import math
import re
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import FuncFormatter, LogFormatter, MaxNLocator

from faberkit.claims.results import Outcome
from faberkit.display.notation import pieces
from faberkit.plots import style

_Line = tuple[str, list[float], list[float]]  # a label, x, and log10 y
_MARKERS = "os^Dv"  # one for each round of the colours
_PANEL, _LEGEND_ROW = 2.4, 0.19  # heights, in inches


def _panels(outcome: Outcome) -> dict[tuple[str, str, bool], list[_Line]]:
    """Lines, by the names of their axes and whether x is logarithmic."""
    panels: dict[tuple[str, str, bool], list[_Line]] = {}
    for trial in outcome.trials:
        converging = [finding for finding in trial.findings if finding.rate]
        if converging:
            worst = max(converging, key=lambda finding: finding.history[-1][1])
            sizes, residuals = zip(*worst.history, strict=True)
            axes = ("section size", "difference of the two routes", worst.rate.startswith("size"))
            panels.setdefault(axes, []).append((f"{trial.case}: {worst.rate}".lstrip(": "), [*sizes], [*residuals]))
        for series in trial.series:
            label = f"{series.name} ({trial.case})" if len(outcome.trials) > 1 else series.name
            logs = [math.log10(y) if y > 0 else math.nan for y in series.y]
            panels.setdefault((series.x_name, "measured value", series.log_x), []).append((label, [*series.x], logs))
    return panels


def _typeset(text: str) -> str:
    """In matplotlib's own LaTeX, which needs more braces; or else as it is."""
    line = "".join(f"${piece.latex}$" if piece.latex else style.literal(piece.text) for piece in pieces(text))
    line = re.sub(r"(\\math(?:bb|cal)) (\w)", r"\1{\2}", line)
    try:
        MathTextParser("path").parse(line)
    except ValueError:
        return style.literal(text)
    return line


def _draw(axes: Any, lines: list[_Line], x_name: str, y_name: str, log_x: bool) -> None:
    for k, (label, x, y) in enumerate(lines):
        marker = _MARKERS[k // len(style.COLOURS) % len(_MARKERS)]
        axes.plot(x, y, marker=marker, markersize=3.5, linewidth=1.2, label=_typeset(label))
    low, high = axes.get_ylim()
    axes.set_ylim(math.floor(low), math.ceil(high))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"1e{y:.0f}".replace("-", "−")))
    if log_x:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
        axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1.5, 0.4)))
        axes.tick_params(which="minor", labelsize=8)
    axes.set_xlabel(_typeset(x_name), fontsize=9)
    axes.set_ylabel(y_name, fontsize=9)
    axes.legend(fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def convergence_figure(outcome: Outcome) -> Figure | None:
    """None if the claim measured no sequence."""
    if not (panels := _panels(outcome)):
        return None
    height = max(_PANEL, _LEGEND_ROW * (3 + max(map(len, panels.values()))))
    picture, all_axes = style.figure(rows=len(panels), size=(7.6, height))
    for axes, (names, lines) in zip(all_axes, panels.items(), strict=True):
        _draw(axes, [(label if len(label) < 56 else label[:54] + "…", x, y) for label, x, y in lines], *names)
    return picture


def convergence_plot(outcome: Outcome) -> tuple[str, str] | None:
    """A data URL, and its alt text."""
    picture = convergence_figure(outcome)
    if picture is None:
        return None
    with rc_context({"svg.hashsalt": "faberkit"}):  # the same run gives the same page
        content = base64.b64encode(style.render(picture, "svg")).decode()
    return f"data:image/svg+xml;base64,{content}", style.alt_text(picture)
