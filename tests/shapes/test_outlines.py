"""Fitted outlines, against the shapes that their points were drawn from."""

import json
import math
from pathlib import Path

import contourpy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
import faberkit.plots
from faberkit.inclusions.subject import read_subject
from faberkit.shapes import geometry
from faberkit.shapes.reading import read_shape

CASES, WRITTEN = Path(__file__).parent / "cases", Path(__file__).parents[1] / "files" / "written"
L_SHAPE = np.array([0, 2, 2 + 1j, 1 + 1j, 1 + 2j, 2j]) * np.exp(0.3j)
HALF_DISK = 4 / math.sqrt(27)  # its γ


def even(n):
    return 2 * np.pi * np.arange(n) / n


def uneven(n, seed=0):
    return np.sort(np.random.default_rng(seed).uniform(0, 2 * np.pi, n))


def noisy(z, deviation):
    return z + deviation * np.random.default_rng(1).normal(size=(len(z), 2)) @ [1, 1j]


def kite(t):
    return np.cos(t) + 0.65 * np.cos(2 * t) + 1.5j * np.sin(t)


def starfish(t):
    return (1 + 0.3 * np.cos(5 * t)) * np.exp(1j * t)


def half_disk(t):
    s = t / (2 * np.pi) * (np.pi + 2)
    return np.where(s < np.pi, np.exp(1j * s), s - np.pi - 1)


def along(vertices, t):
    vertices = np.append(vertices, vertices[0])
    lengths = np.append(0, np.cumsum(np.abs(np.diff(vertices))))
    return np.interp(t / (2 * np.pi) * lengths[-1], lengths, vertices)


def airfoil(n, last=0.1036):
    """NACA 0012. Its tail is sharp, or with 0.1015 blunt."""
    x = (1 - np.cos(np.linspace(0, np.pi, n))) / 2
    z = x + 0.6j * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - last * x**4)
    return np.append(z[::-1], z[1:].conj())


def contour(level):
    y, x = np.mgrid[:160, :160]
    return contourpy.contour_generator(z=level((x - 80.3 + 1j * (y - 79.6)) * np.exp(0.4j))).lines(1)[0] @ [1, 1j]


def square(z):
    return np.maximum(abs(z.real), abs(z.imag)) / 45


def save(folder, z, form="%.18e"):
    np.savetxt(folder / "points.csv", np.column_stack([z.real, z.imag]), form, ",")
    return folder / "points.csv"


def traced(curve):
    return curve.survey.outline * float(curve.frame.scale) + complex(curve.frame.x, curve.frame.y)


@pytest.mark.parametrize(
    ("z", "form", "corners", "distance"),
    [
        (kite(np.arange(0, 2 * np.pi, 0.01)), "%.18e", 0, 1e-14),
        (starfish(np.arange(0, 2 * np.pi, 0.1)), "%.18e", 0, 1e-14),
        (kite(uneven(400)), "%.3f", 0, 1e-3),
        (np.cos(uneven(300)) + 0.05j * np.sin(uneven(300)), "%.5f", 0, 1e-5),
        (along(L_SHAPE, uneven(400)), "%.3f", 6, 1e-3),
        (noisy(along(L_SHAPE, even(600)), 5e-3), "%.6f", 6, 2.5e-2),
        (half_disk(even(300) + 0.01), "%.4f", 2, 1e-4),
        (np.exp(1j * np.linspace(0, np.pi, 60)), "%.18e", 2, 1e-14),
        (airfoil(60), "%.5f", 1, 3e-5),
        (airfoil(60, 0.1015), "%.5f", 2, 3e-5),
        (contour(square), "%.18e", 4, 0.3),
        (contour(lambda z: 2.0 * (square(z) > 1)), "%.1f", 4, 0.7),
        (contour(lambda z: 2.0 * (np.hypot(z.real / 70, z.imag / 18) > 1)), "%.1f", 0, 0.7),
    ],
    ids=lambda value: str(len(value)) if isinstance(value, np.ndarray) else None,
)
def test_the_fit_keeps_the_corners_and_is_as_close_as_the_points_are_exact(tmp_path, z, form, corners, distance):
    curve = read_shape(save(tmp_path, z, form))
    assert len(curve.corners) == corners
    assert curve.fit.distances.max() * curve.fit.frame.scale < distance
    assert "read as an outline" in curve.notes[0]


def test_the_stated_distance_is_that_of_the_curve_that_is_solved(tmp_path):
    z = noisy(half_disk(uneven(300)), 2e-3)
    curve = read_shape(save(tmp_path, z))
    outline = traced(curve)
    measured = geometry.distances(z, outline, np.roll(outline, -1)).min(axis=1)
    assert measured == pytest.approx(curve.fit.distances * float(curve.fit.frame.scale), abs=1e-5)


@pytest.mark.slow
def test_ten_thousand_noisy_points(tmp_path):
    curve = read_shape(save(tmp_path, noisy(along(L_SHAPE, uneven(10_000)), 1e-3), "%.5f"))
    assert len(curve.corners) == 6 and all(piece.is_straight for piece in curve.pieces)
    assert geometry.hausdorff(traced(curve), along(L_SHAPE, even(8000))) < 5e-4


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(3, 7), st.integers(-6, 6), st.booleans())
def test_a_sampled_polygon_comes_back_at_any_scale(tmp_path_factory, seed, sides, power, is_clockwise):
    jitter = np.random.default_rng(seed).uniform(-0.15, 0.15, (2, sides))
    vertices = ((1 + jitter[0]) * np.exp(1j * (even(sides) + jitter[1])) + 3) * 10.0**power
    z = along(vertices, (even(500) + 0.004)[:: -1 if is_clockwise else 1])
    curve = read_shape(save(tmp_path_factory.mktemp("polygon"), z, "%.5e"))
    found = np.array([c.z for c in curve.corners]) * float(curve.frame.scale) + complex(curve.frame.x, curve.frame.y)
    assert len(found) == sides
    assert np.abs(found - vertices[:, None]).min(axis=1).max() < 3e-4 * 10.0**power


@pytest.mark.parametrize(
    "vertices",
    [
        np.exp(1j * even(80)) * (1 + 0.3 * (np.arange(80) % 2)),
        np.exp(1j * even(120)) * (1 + 0.2 * (np.arange(120) // 2 % 2)),
        np.exp(1j * even(60)) * np.random.default_rng(0).uniform(0.9, 1.1, 60),
        np.exp(1j * uneven(24)),
        np.array([0, *(k + step + 1j * (40 - k) for k in range(40, 0, -1) for step in (0, -1)), 40j]),
    ],
    ids=["star", "gear", "jagged", "inscribed", "stairs"],
)
def test_polygons_stay_polygons(tmp_path, vertices):
    assert "vertices of a polygon" in read_shape(save(tmp_path, vertices, "%.6f")).remarks[0]


@pytest.mark.parametrize(
    ("path", "gamma", "a1"),
    [
        (CASES / "contour.csv", 60, 1200),
        (WRITTEN / "contourpy-mask.npy", 45, 675),
        pytest.param(WRITTEN / "contourpy-half-disk.npy", 55 * HALF_DISK, None, marks=pytest.mark.slow),
        (WRITTEN / "octave-contourc.mat", 1.5, 0.75),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_the_true_map_is_within_the_stated_errors(path, gamma, a1):
    found = faberkit.conformal_map(path, 1)
    errors = found.outline.errors
    assert abs(found.gamma - gamma) < errors[0] < 10.0**-found.digits * gamma
    assert a1 is None or abs(found.a[1] - a1) < errors[2]
    assert found.digits == found.outline.digits <= 4


def test_the_change_is_that_of_a_curve_moved_by_the_distance(tmp_path):
    """On a disk of radius r, N2_mm = 2πm r^(2m)/λ."""
    found = faberkit.gpts(save(tmp_path, 2 * np.exp(1j * uneven(300)), "%.3f"), 1, order=2)
    errors, distance = np.array(found.outline.errors, float).reshape(2, 2, 2), float(found.outline.distance)
    assert 5e-4 <= distance < 1e-3
    assert errors[1].diagonal() == pytest.approx(
        [2 * np.pi * m * 2 * m * 2 ** (2 * m - 1) * distance for m in (1, 2)], 0.03
    )
    assert found.digits == 2


def test_no_digit_is_shown_that_the_points_do_not_know(cli):
    path = CASES / "contour.csv"
    for digits in ((), ("--digits", 12)):
        run = cli("map", path, "--order", 1, *digits)
        assert run.status == 0 and "60.0011 ± 0.0039" in run.out and "the points determine 3 digits" in run.err
    asked = json.loads(cli("map", path, "--order", 1, "--digits", 12, "--json").out)
    assert asked["digits"] >= 12 and asked["outline"]["digits"] == 3
    run = cli("sweep", path, "--lambda", 1, "--order", 1, "--jobs", 1, "--json")
    assert run.status == 0 and '"digits": 3' in run.out


def test_the_tolerance(cli, tmp_path):
    t = uneven(500)
    path = save(tmp_path, (1 + 0.01 * np.cos(12 * t)) * np.exp(1j * t), "%.4f")
    loose, tight = (read_shape(f"{path}, tolerance {tolerance}").fit for tolerance in (0.02, 0.001))
    assert 0.009 < loose.distances.max() < 0.02 and tight.distances.max() < 0.001
    for tolerance, cause in (("0", "above 0"), ("-1", "above 0"), ("wide", "wide")):
        run = cli("draw", path, "--tolerance", tolerance)
        assert run.status == 2 and cause in run.err
    assert "the best is" in cli("draw", save(tmp_path, kite(uneven(60)), "%.3f"), "--tolerance", "1e-9").err
    assert "file of points" in cli("draw", "kite", "--tolerance", 1).err


@pytest.mark.slow
def test_even_samples_with_too_many_modes_are_fitted(tmp_path):
    t, k = even(3000), np.arange(2, 900)
    z = np.exp(1j * t) * (1 + np.cos(np.outer(t, k) + k**2) @ (0.1 / k**1.3))
    assert read_shape(save(tmp_path, z, "%.6f")).fit.distances.max() < 0.01


def test_points_out_of_order_are_refused(tmp_path):
    with pytest.raises(faberkit.InputError, match="in order"):
        read_shape(save(tmp_path, np.random.default_rng(0).permutation(kite(even(220)))))


def test_drawing_shows_the_points_the_curve_and_the_corners(cli, tmp_path):
    path = WRITTEN / "contourpy-half-disk.npy"
    run = cli("draw", path, "-o", tmp_path / "shape.svg")
    assert run.status == 0 and "108.30, 32.10: 90.0°" in run.out
    assert "2 corners" in (tmp_path / "shape.svg").read_text()
    points, corners = faberkit.plots.outline(path, details=True).axes[0].lines
    assert len(points.get_xdata()) == 374 and sorted(corners.get_xdata()) == pytest.approx([20.3, 108.3], abs=0.02)


def test_points_that_go_round_twice_are_refused(tmp_path):
    with pytest.raises(faberkit.InputError, match="once round"):
        read_shape(save(tmp_path, np.tile(np.exp(1j * uneven(150)), 2), "%.3f"))


def test_every_command_says_whose_digits_it_gives(tmp_path, cli):
    points, written = save(tmp_path, np.exp(1j * uneven(210)), "%.3f"), tmp_path / "gpts.json"
    job = ("forward", str(points), "--lambda", "1", "--order", "2", "-o", str(written))
    assert cli(*job).status == 0  # it has all the digits that the points determine
    assert not faberkit.read_gpts(written).notes
    assert cli(*job, "--digits", "12").status == 0
    assert "determine only 2 of their" in faberkit.recover(faberkit.read_gpts(written)).notes[0]
    others = faberkit.simulate(points, 1, [3]), faberkit.np_spectrum(points, 1, digits=3)
    for notes in (*(result.notes for result in others), read_subject(points, 1, None, None)[1]):
        assert any("taken to be exact" in note for note in notes)


@pytest.mark.parametrize("count", [32, pytest.param(64, marks=pytest.mark.slow)])
def test_a_bend_that_passes_for_a_corner_is_within_the_stated_distance(tmp_path, count):
    w = np.exp(1j * even(count))
    curve = read_shape(save(tmp_path, w + 0.03 / (w - 0.8)))
    found = faberkit.conformal_map(curve, 1)
    assert abs(found.gamma - 1) < found.outline.errors[0] < 1e-2


@pytest.mark.parametrize(("count", "form"), [(18, "%.5f"), (21, "%.4f"), (51, "%.4f")])
def test_a_short_or_rounded_airfoil_has_one_corner(tmp_path, count, form):
    assert len(read_shape(save(tmp_path, airfoil(count), form)).corners) == 1


def test_few_samples_of_many_lobes_are_no_gear(tmp_path):
    z = (1 + 0.3 * np.cos(9 * even(32))) * np.exp(1j * even(32))
    assert "samples of a smooth curve" in read_shape(save(tmp_path, z, "%.6f")).remarks[0]


def test_the_two_tips_of_a_thin_shape_are_no_tails(tmp_path):
    t = even(32)
    z = np.cos(t) + 0.03j * np.sin(t) + 0.2j * np.exp(np.cos(t))
    assert "samples of a smooth curve" in read_shape(save(tmp_path, z, "%.4f")).remarks[0]
