"""What the pictures draw, against closed forms and against the calls that work at high precision."""

import runpy
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import faberkit
from faberkit import plots
from faberkit.plots.fields import perturbation
from faberkit.plots.plane import in_plane
from faberkit.shapes.parser import parse
from faberkit.shapes.reading import read_shape

DOCS = Path(__file__).parents[2] / "docs"


def line(picture, label):
    """The points of the line whose label starts so."""
    (found,) = [line for line in picture.axes[0].lines if line.get_label().startswith(label)]
    return found.get_xydata() @ [1, 1j]


def farthest(points, others):
    gaps = np.abs(np.subtract.outer(points, others))
    return max(gaps.min(axis=0).max(), gaps.min(axis=1).max())


@pytest.mark.parametrize("sigma", [0, 3, "inf", -5, -2 + 1j])
def test_the_lines_round_a_disk_are_level_curves_of_the_closed_form(sigma):
    k = 1 if sigma == "inf" else (sigma - 1) / (sigma + 1)
    potential, stream = plots.field_lines("disk", sigma=sigma).axes[0].collections
    exact = [
        (potential, lambda z: np.where(abs(z) < 1, (1 - k.real) * z, z - k.real / z).real),
        (stream, lambda z: np.where(abs(z) < 1, (1 + k.real) * z, z - k.real / z).imag),
    ]
    for contours, function in exact:
        drawn = [
            (level, path.vertices @ [1, 1j]) for level, path in zip(contours.levels, contours.get_paths(), strict=True)
        ]
        errors = np.concatenate([function(z) - level for level, z in drawn])
        assert len(errors) > 1000
        assert np.abs(errors).max() < 3.6 / 150  # a pixel, where the lines bend at the boundary


@pytest.mark.parametrize("shape", ["pebble", "polygon 0,0 2,0 1,1/2 1/2,2"])
def test_the_field_is_that_of_the_potential(shape):
    curve, steps = read_shape(shape), np.linspace(-1.01, 0.98, 4)
    grid = steps + 0.9j * steps[:, None]
    z = in_plane(curve, grid).ravel()
    points = [f"{x.real:.15f} + {x.imag:.15f}i" for x in z]
    exact = faberkit.potential(shape, points, "-0.7", background="z^2 + i*z", digits=4)
    u = (z**2 + 1j * z).real + perturbation(curve, parse("z^2 + i*z", "z"), 1, Fraction("-0.7"), grid).ravel()
    assert set(exact.inside) == {True, False}
    assert np.abs(u - np.array(exact.u, float)).max() < 1e-3 * float(max(exact.scale))


def test_the_grid_of_an_ellipse_is_confocal():
    rays, circles = plots.conformal_grid("5cos(t) + 7, 3sin(t)").axes[0].collections
    for lines, sign in (rays, -1), (circles, 1):
        z = np.array(lines.get_segments()) @ [1, 1j]
        assert np.ptp(abs(z - 3) + sign * abs(z - 11), axis=1).max() < 5e-3


@pytest.mark.parametrize(("shape", "focus"), [("w + 0.01/w", 0.2), ("1.1cos(t), 0.9sin(t)", 0.4**0.5), ("disk", 0)])
def test_the_faber_zeros_of_an_ellipse_are_chebyshev_points(shape, focus):
    z = line(plots.faber_zeros(shape, 40), "zeros")
    assert farthest(z, focus * np.cos(np.pi * (np.arange(40) + 0.5) / 40)) < 1e-4


@settings(max_examples=4)
@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), min_size=4, max_size=4))
def test_the_faber_zeros_are_those_of_the_exact_polynomial(parts):
    psi = faberkit.ExteriorMap.from_coefficients([f"({x} + {y}i)/100" for x, y in parts])
    polynomial = sympy.Poly(psi.faber(12), *psi.faber(1).free_symbols).sqf_part()
    exact = np.array(polynomial.nroots(n=20, maxsteps=500), complex)
    assert farthest(line(plots.faber_zeros(psi, 12), "zeros"), exact) < 2e-3


def test_the_heat_map_holds_the_exact_entries():
    psi = faberkit.ExteriorMap("w + 1 + 0.2/w^2 + 0.1i/w^5", gamma="1.1")
    shown, exact = plots.grunsky_heatmap(psi, 8).axes[0].images[0].get_array(), abs(np.array(psi.G(8), complex))
    assert (shown.mask == (exact == 0)).all()
    assert np.allclose(shown.filled(0), exact, rtol=1e-12, atol=0)


def test_the_spectrum_of_an_ellipse_is_drawn_by_both_routes():
    picture = plots.spectrum("3cos(t), sin(t)", 6)
    for label in "eigenvalues", "singular values":
        assert line(picture, label).imag == pytest.approx(0.5 ** np.arange(2, 8), abs=1e-8)


def test_the_singular_values_of_a_triangle_lie_in_its_continuous_spectrum():
    picture = plots.spectrum("triangle", 4)
    (band,) = picture.axes[0].patches
    assert band.get_y() + band.get_height() == pytest.approx(1 / 3)
    assert 0.25 < line(picture, "singular values").imag.max() < 1 / 3


def test_the_cobweb_of_an_ellipse_has_its_root_pole_and_slope():
    picture, q = plots.cobweb("4cos(t) + 30, sin(t)", -2, order=6), 3 / 5
    graph = line(picture, "f(t)")[::-1]
    assert line(picture, "λ") == pytest.approx([-2 - 2j])
    assert line(picture, "pole").real == pytest.approx([-2 / q] * 2)
    slope = np.interp(-2, graph.real, np.gradient(graph.imag, graph.real))
    assert slope == pytest.approx(-(4 * q**2 + 2 * q**4) / (1 - q**4), rel=1e-3)
    steps = line(picture, "t ←")
    assert steps[0].real == -0.5
    assert np.interp(steps[::2].real[:2], graph.real, graph.imag) == pytest.approx(steps[::2].imag[:2], abs=1e-3)


@pytest.mark.filterwarnings("error")
def test_a_cobweb_that_runs_off_shows_its_first_step():
    picture = plots.cobweb("10cos(t), sin(t)", 10**6, order=10)
    assert 2e6 < line(picture, "t ←")[0].imag < picture.axes[0].get_ylim()[1]


def test_the_recoveries_are_those_of_precise_data():
    shape = "20 + 3(cos(t) + 0.65cos(2t)) + 4.5i*sin(t)"
    data = faberkit.gpts(shape, 1, 5, 20)
    for picture in plots.recoveries(shape, 1, [5, 2]), plots.recoveries(data, orders=[2, 5]):
        for order in 2, 5:
            found = faberkit.recover(data, order)
            label = f"order {order}\nλ = {mpmath.nstr(found.lam, 5)}"
            assert np.abs(line(picture, label)[:-1] - found.boundary()).max() < 1e-5


def test_an_order_without_an_answer_says_so():
    assert len(line(plots.recoveries("w + 0.2/w^3", 1, 2), "order 2\nno answer")) == 0


def test_a_picture_goes_on_the_axes_given_and_shows_in_a_notebook():
    picture, (left, right) = plots.figure(columns=2, size=(2, 2))
    assert plots.outline("w + 0.5/w^2", ax=right) is picture
    assert right.patches and not left.patches
    assert picture._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: plots.outline("w + 0.6/w^2"), "not a simple curve"),
        (lambda: plots.outline("w + 1e20"), "too far"),
        (lambda: plots.outline("disk", ax=[]), "Axes"),
        (lambda: plots.field_lines("disk"), "contrast"),
        (lambda: plots.field_lines("w + 0.5/w", sigma=-3), "nearest point is λ = 0.25"),
        (lambda: plots.field_lines("disk", 1, background="1/z"), "entire"),
        (lambda: plots.field_lines("disk", 1, background="exp(900z)"), "too large"),
        (lambda: plots.faber_zeros("disk", 61), "from 1 to 60"),
        (lambda: plots.grunsky_heatmap("w + a1/w"), "numbers"),
        (lambda: plots.cobweb("disk", 1, 1), "from 2"),
        (lambda: plots.cobweb(faberkit.gpts("disk", 1, 2, 8), order=3), "only to order 2"),
        (lambda: plots.cobweb(faberkit.gpts("disk", 1, 2, 8), 1, 2), "already have"),
        (lambda: plots.recoveries("disk", 1, []), "at least one"),
    ],
)
def test_bad_input_is_named(draw, cause):
    with pytest.raises(faberkit.InputError, match=cause):
        draw()


@pytest.mark.slow
def test_the_picture_of_the_readme_is_what_its_script_draws(tmp_path):
    runpy.run_path(str(DOCS / "picture.py"))["redraw"](tmp_path / "picture.png")
    # Thumbnails, as fonts and smoothing change with matplotlib.
    new, kept = (np.array(Image.open(p / "picture.png").convert("L").resize((36, 10)), int) for p in (tmp_path, DOCS))
    assert np.abs(new - kept).mean() < 3
    assert (DOCS / "picture.png").stat().st_size < 100_000
