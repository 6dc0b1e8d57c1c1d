"""What all pictures share: their look, legend and alt text, and saving one whole or not at all."""

import io
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import offset_copy
from pylatexenc.latex2text import LatexNodes2Text

from faberkit.errors import excerpt
from faberkit.files.writing import check_destination, format_of, write_bytes

SUFFIXES = (".png", ".svg", ".pdf")

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9")
INK, GREY = "#222222", "#8A8A8A"

_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_LETTER, _HANDLE, _UNDER_LABEL = 4.4, 26, 30  # in points: two widths in a legend, and its distance below the axes
_FORMULA = re.compile(r"(?<!\\)\$.+?(?<!\\)\$")


class _Layout(ConstrainedLayoutEngine):
    def execute(self, fig: Figure) -> Any:
        """Axes of a fixed aspect move as their margins change, and one round can leave their legend cut off."""
        if any(axes.get_aspect() != "auto" for axes in fig.axes):
            super().execute(fig)
        return super().execute(fig)


class _Picture(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows it, though pyplot was never loaded."""
        return render(self)


def figure(columns: int = 1, rows: int = 1, size: tuple[float, float] = (4.6, 4.2)) -> tuple[Figure, list[Any]]:
    """A figure and its axes, row by row. `size` is that of one panel, in inches."""
    picture = _Picture(figsize=(size[0] * columns, size[1] * rows), layout=_Layout(), facecolor="white")
    panels = list(picture.subplots(rows, columns, squeeze=False).flat)
    for axes in panels:
        axes.set_prop_cycle(color=COLOURS)
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["bottom", "left"]].set_color(GREY)
        axes.tick_params(color=GREY, labelcolor=INK, labelsize=9)
        axes.grid(color="#E8E8E8", linewidth=0.6)
        axes.set_axisbelow(True)
    return picture, panels


def literal(text: str) -> str:
    """A user's text, which matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")


def named(shape: Any) -> str:
    """A shape in a description: as it was typed, if it was."""
    return "the shape " + literal(excerpt(shape, 60)) if isinstance(shape, str) else "the shape"


def legend(axes: Any) -> None:
    """Under the axes, where it hides nothing, in as many columns as fit. One kind of mark needs none."""
    labels = axes.get_legend_handles_labels()[1]
    if len(labels) < 2:
        return
    picture, cell = axes.get_figure(), axes.get_subplotspec()
    share = len(cell.colspan) / cell.get_gridspec().ncols if cell else axes.get_position().width
    room = 0.9 * share * 72 * picture.bbox.width / picture.dpi
    widths = np.array([_HANDLE + _LETTER * max(map(len, map(_spoken, label.split("\n")))) for label in labels])
    fitting = (n for n in range(len(labels), 1, -1) if sum(part.max() for part in np.array_split(widths, n)) < room)
    axes.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=offset_copy(axes.transAxes, picture, y=-_UNDER_LABEL, units="points"),
        ncols=next(fitting, 1),
        fontsize=8,
        frameon=False,
        columnspacing=1,
        handlelength=1.6,
        handletextpad=0.5,
    )


def finished(axes: Any, description: str) -> Figure:
    """The figure, with a legend for these axes, and a sentence on them for its alt text."""
    legend(axes)
    axes.set_label(f"{axes.get_label()} {description}.".strip())
    return axes.figure


def _spoken(text: str) -> str:
    plain = _FORMULA.sub(lambda formula: LatexNodes2Text().latex_to_text(formula[0]), text)
    return " ".join(plain.replace(r"\$", "$").split())


def alt_text(picture: Figure) -> str:
    """What a figure shows, in words: its titles, each panel's description or else its axes, and its legends.

    >>> picture, (ax,) = figure()
    >>> _ = ax.set(xlabel="order", ylabel="error")
    >>> alt_text(picture)
    'A graph of error against order.'
    """
    sentences, legends = [picture.get_suptitle()], [*picture.legends]
    for axes in picture.axes:
        if axes.get_label() != "<colorbar>":
            graph = f"A graph of {axes.get_ylabel()} against {axes.get_xlabel()}"
            sentences += [axes.get_title(), str(axes.get_label()) or graph]
            legends += filter(None, [axes.get_legend()])
    if entries := dict.fromkeys(text.get_text() for box in legends for text in box.get_texts()):
        sentences.append("Legend: " + "; ".join(entries))
    return " ".join(_spoken(sentence).removesuffix(".") + "." for sentence in sentences if sentence)


def render(picture: Figure, kind: str = "png") -> bytes:
    """The file carries the alt text, so that whatever shows it can say what it is."""
    content, described = io.BytesIO(), {"Subject" if kind == "pdf" else "Description": alt_text(picture)}
    picture.savefig(content, format=kind, dpi=150, metadata=described | _UNDATED.get(kind, {}))
    return content.getvalue()


def save(picture: Figure, path: str | os.PathLike[str]) -> Path:
    """Write a picture in the format that the suffix names."""
    path = check_destination(path, SUFFIXES)
    write_bytes(path, render(picture, format_of(path, SUFFIXES)[1:]))
    return path
