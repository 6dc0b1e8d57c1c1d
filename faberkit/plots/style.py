"""The look that all pictures share, and saving one whole or not at all."""

import io
import os
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from faberkit.files.writing import check_destination, format_of, write_bytes

SUFFIXES = (".png", ".svg", ".pdf")

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9")
INK, GREY = "#222222", "#8A8A8A"

_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class _Picture(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows it, though pyplot was never loaded."""
        return render(self)


def figure(columns: int = 1, rows: int = 1, size: tuple[float, float] = (4.6, 4.2)) -> tuple[Figure, list[Any]]:
    """A figure and its axes, row by row. `size` is that of one panel, in inches."""
    picture = _Picture(figsize=(size[0] * columns, size[1] * rows), layout="constrained", facecolor="white")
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


def render(picture: Figure, kind: str = "png") -> bytes:
    content = io.BytesIO()
    picture.savefig(content, format=kind, dpi=150, metadata=_UNDATED.get(kind))
    return content.getvalue()


def save(picture: Figure, path: str | os.PathLike[str]) -> Path:
    """Write a picture in the format that the suffix names."""
    path = check_destination(path, SUFFIXES)
    write_bytes(path, render(picture, format_of(path, SUFFIXES)[1:]))
    return path
