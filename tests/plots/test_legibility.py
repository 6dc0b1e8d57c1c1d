"""Every picture has labelled axes, a legend that fits and names each kind of mark, and an alt text of its own."""

import io
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import faberkit
from faberkit import plots
from faberkit.inverse.comparison import compare
from faberkit.plots import style
from faberkit.plots.comparison import comparison_figure
from faberkit.plots.plane import as_read
from faberkit.plots.recovery import recovery_figure
from faberkit.report.convergence import convergence_figure
from proofs_checks.figures import FIGURES

DOCS = Path(__file__).parents[2] / "docs"
CELL = re.compile(r"^```\{code-cell\}.*?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
MAP = "w + 0.3/w + 0.1i/w^2"


def small(draw, *arguments):
    """At the size that the laboratory draws."""
    return draw(*arguments, ax=plots.figure(size=(4, 4))[1][0])


def fitted_outline():
    z = np.exp(2j * np.pi * np.linspace(0, 1, 40, endpoint=False) ** 1.2)
    np.savetxt("outline.csv", np.column_stack([2 * z.real, z.imag]), fmt="%.3f", delimiter=",")
    return as_read("fit outline.csv")


def many_series():
    series = [SimpleNamespace(name=f"case {k}", x=[1, 2], y=[k, 0.1], x_name="n", log_x=False) for k in range(1, 15)]
    return convergence_figure(SimpleNamespace(trials=[SimpleNamespace(findings=[], series=series)]))


QUICK = {
    "outline": lambda: plots.outline("triangle", details=True),
    "field_lines": lambda: small(plots.field_lines, MAP, 1),
    "grunsky_heatmap": lambda: small(plots.grunsky_heatmap, MAP, 16),
    "cobweb": lambda: small(plots.cobweb, "4cos(t), sin(t)", 1, 2),
    "conformal_grid": lambda: plots.conformal_grid(MAP),
    "faber_zeros": lambda: plots.faber_zeros(MAP),
    "spectrum": lambda: small(plots.spectrum, MAP, 4),
    "modes": lambda: plots.modes("ellipse", 1),
    "recoveries": lambda: plots.recoveries(MAP, 1, [2, 3]),
    "resonance_curve": lambda: plots.resonance_curve(faberkit.sweep("disk", None, 1, 4, sigma=["-2+i", "-1+i"])),
    "draw": fitted_outline,
    "recover": lambda: recovery_figure(faberkit.recover(faberkit.gpts(MAP, 1, 4, 10))),
    "report": many_series,
}
SLOW = {
    "compare": lambda: comparison_figure(compare(MAP, 1, [2, 3], [0], trials=1)),
    "polygon": lambda: recovery_figure(faberkit.recover(faberkit.gpts("triangle", 1, 3, 8), method="polygon")),
    **{f"figure-{number}": lambda draw=draw: draw()[0] for number, draw in FIGURES.items()},
}


def assert_legible(picture):
    picture.set_dpi(150)  # that of the file, so that the extents below are those that were drawn
    content = Image.open(io.BytesIO(style.render(picture)))
    assert content.info["Description"] == plots.alt_text(picture)
    assert not re.search(r"[$\\]", content.info["Description"])
    panels = [axes for axes in picture.axes if axes.get_label() != "<colorbar>"]
    legends = [*picture.legends, *filter(None, (axes.get_legend() for axes in panels))]
    for axes in panels:
        assert axes.axison and axes.get_xlabel() and axes.get_ylabel()
        handles = [handle for box in (axes.get_legend(), *picture.legends) if box for handle in box.legend_handles]
        if len(kinds(axes.lines)) + bool(axes.patches) > 1:
            assert {style for _, style in kinds(axes.lines)} <= {style for _, style in kinds(handles)} | {"-"}
            assert {colour for colour, _ in kinds(axes.lines)} <= {colour for colour, _ in kinds(handles)}
    labels = [axis.label for axes in panels for axis in (axes.xaxis, axes.yaxis)]
    for part in *legends, *labels:
        assert picture.bbox.padded(2).count_contains(part.get_window_extent().corners()) == 4, part
    for box in legends:
        assert not any(box.get_window_extent().overlaps(label.get_window_extent()) for label in labels)


def kinds(marks):
    return {(str(mark.get_color()), mark.get_linestyle()) for mark in marks if hasattr(mark, "get_xydata")}


def test_no_public_picture_is_left_out():
    assert set(plots.__all__) - set(QUICK) == {"figure", "alt_text"}


@pytest.mark.parametrize("name", [*QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW)])
def test_a_picture_is_legible(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_legible((QUICK | SLOW)[name]())


@pytest.mark.slow
@pytest.mark.parametrize("page", [DOCS / "plots.md", *sorted(DOCS.glob("book/[0-9]*.md"))], ids=lambda path: path.stem)
def test_the_pictures_of_a_page_are_legible_and_have_different_alt_texts(page, monkeypatch):
    pictures, names, start = [], {}, Figure.__init__
    monkeypatch.setattr(Figure, "__init__", lambda self, **look: (start(self, **look), pictures.append(self))[0])
    cells = CELL.findall(page.read_text("utf-8"))
    for cell in cells[: 1 + max(k for k, cell in enumerate(cells) if "plots." in cell)]:
        exec(cell, names)
    for picture in pictures:
        assert_legible(picture)
    assert len(set(map(plots.alt_text, pictures))) == len(pictures) >= 2


def test_a_legend_that_is_missing_is_noticed():
    picture = plots.faber_zeros("ellipse", 3)
    picture.axes[0].get_legend().remove()
    with pytest.raises(AssertionError):
        assert_legible(picture)


def test_the_alt_text_names_the_shape_and_the_marks():
    assert plots.alt_text(plots.faber_zeros("ellipse", 3)) == (
        "The zeros of the Faber polynomial of degree 3 of the shape 'ellipse'. Legend: boundary; zeros of F_3."
    )
