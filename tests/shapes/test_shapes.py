import numpy as np
import pytest
from measures import agreement, matrices

import faberkit
from faberkit.shapes.gallery import GALLERY
from faberkit.shapes.reading import boundary_of, read_shape

HALF_DISK = '[[piece]]\nz = "exp(i*t)"\nt = [0, "pi"]\n\n[[piece]]\nx = "t"\ny = 0\nt = [-1.0, 1]\n'


def vertices(shape):
    curve = read_shape(shape)
    z = np.array([corner.z for corner in curve.corners]) * float(curve.frame.scale)
    return sorted(np.round(z + complex(curve.frame.x, curve.frame.y), 9).tolist(), key=lambda z: (z.real, z.imag))


@pytest.mark.parametrize(
    "text",
    [
        "polygon 0,0 2,0 2,1 0,1 0,0",
        "polygon 0,0 1,0 2,0 2,1 2,1 0,1",
        "polygon 1,0 2,0 2,1/3 2,1 0,1 0,0",
        "Polygon: 0, 0  2, 0  2, 1  0, 1",
        "polygon (0, 0), (2, 0), (2, 1), (0, 1)",
        "polygon [[0,0],[2,0],[2,1],[0,1]]",
        "polygon 0,0; 2,0; 2,1; 0,1;",
        "polygon 0,0, 2,0, 2,1, 0,1",
        "polygon 0 2 2 + i i",
        "polygon 0,1 2,1 2,0 0,0",
    ],
)
def test_a_polygon_however_it_is_typed(text):
    assert vertices(text) == [0, 1j, 2, 2 + 1j]


def test_spare_vertices_and_the_direction_change_no_digit(mp):
    clean, spare, reversed_ = (
        faberkit.gpts(f"polygon {text}", "-0.7", order=3, digits=10)
        for text in ("0,0 2,0 1.5,1", "0,0 1,0 2,0 1.5,1 0,0", "1.5,1 2,0 0,0")
    )
    assert (clean.N1, clean.N2) == (spare.N1, spare.N2)
    assert agreement((reversed_.N1, reversed_.N2), (clean.N1, clean.N2)) > 10
    assert "reversed" in reversed_.notes[0]


def test_the_angles_of_a_clockwise_curve_stay_with_their_corners():
    corners = read_shape("polygon 0,2 1,2 1,1 2,1 2,0 0,0").corners
    assert min(corners, key=lambda corner: abs(corner.z)) == max(corners, key=lambda corner: corner.angle)
    assert sorted(round(np.degrees(corner.angle)) for corner in corners) == [90] * 5 + [270]


@pytest.mark.parametrize("name", GALLERY)
def test_the_gallery_closes_to_any_precision(name):
    curve = boundary_of(read_shape(name))
    curve.require_closed(100)
    assert curve.notes == ()


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ("polygon 0,0 1,1 1,0 0,1", "not a simple curve"),
        ("polygon 0,0 2,0 2,2 1,0 0,2", "not a simple curve"),
        ("polygon 0,0 1,0 0,1 0,0 1,0 0,1", "not a simple curve"),
        ("polygon 0,0 2,0 1,0 1,1", "cusp"),
        ("polygon 0,0 1,0 1,0.001", "the limit is 1°"),
        ("polygon 0,0 1,0 2,0", "three vertices"),
        ("polygon", "three vertices"),
        ("polygon 0 0 1 0 1 1", "x,y"),
        ("polygon 0,0 1,5,0 1,1", "x,y"),
        ("polygon 0,0 1,0 1,1 1e-13,1 0,1-1e-13", "shorter"),
        ("t + i*t^2, 0 <= t <= 1; t + i, 1 <= t <= 0; i*t, 1 <= t <= 0; t, 0 <= t <= 0", "single point"),
        ("t, 0 <= t <= 1; 1 + i*t, 0 <= t <= 1; t + i*t^2, 1 <= t <= 0", "cusp"),
        ("t^2 + i*t^3, -1 <= t <= 1; 1 + i*t, 1 <= t <= -1", "cusp"),
        ("exp(it), 0 <= t <= 3.14159265358979; t, -1 <= t <= 1", "piece 2 is 3.24e-15"),
        ("t + i*sqrt(1 - t^2), 1 <= t <= -1; t, -1 <= t <= 1", "infinite"),
        ("exp(it), 0 <= t <= i", "real"),
        ("2-gon", "from 3 to 200"),
        ("1000000-gon", "from 3 to 200"),
        ("missing.toml", "cannot read"),
    ],
)
def test_bad_corners_are_refused_by_name(cli, shape, cause):
    run = cli("forward", shape, "--lambda", 1, "--order", 2)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_too_many_digits_on_corners_are_refused_at_once(cli):
    run = cli("map", "square", "--order", 2, "--digits", 500)
    assert run.status == 2
    assert "limit is 120" in run.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_pieces_in_toml(tmp_path, encoding):
    (path := tmp_path / "half disk.toml").write_bytes(HALF_DISK.replace("\n", "\r\n").encode(encoding))
    assert vertices(path) == [-1, 1]


def test_a_half_disk_from_its_file(cli, tmp_path, mp):
    (path := tmp_path / "half.toml").write_text(HALF_DISK)
    run = cli("forward", path, "--sigma", "inf", "--order", 1, "--digits", 10, "--json")
    assert abs(matrices(run.json)[1][0, 0] / (4 * mp.pi * 16 / 27) - 1) < 1e-10  # γ = 4/√27


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("z = 3 +", "not valid TOML"),
        ("title = 'none'", "no [[piece]]"),
        (HALF_DISK.replace("t = [0", "s = [0"), "piece 1: its keys"),
        (HALF_DISK.replace("-1.0", "-1,0"), "piece 2: t must be a range"),
        (HALF_DISK.replace('"pi"', "nan"), "nan"),
        (HALF_DISK.replace("exp(i*t)", "print(7)"), "print"),
        ("scale = 2\n" + HALF_DISK, "scale"),
        ("a = " + "[" * 100_000, "not valid TOML"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_toml_is_refused_by_name(cli, tmp_path, text, cause):
    (path := tmp_path / "bad.toml").write_text(text)
    run = cli("map", path, "--order", 1)
    assert run.status == 2
    assert cause in run.err


def save(path, z, digits=17):
    path.write_text("x,y\n" + "".join(f"{w.real:.{digits}g},{w.imag:.{digits}g}\n" for w in z))
    return path


@pytest.mark.parametrize(("digits", "count", "closed"), [(17, 64, False), (17, 33, True), (6, 200, False)])
def test_samples_of_a_smooth_curve(tmp_path, mp, digits, count, closed):
    t = np.linspace(0, 2 * np.pi, count, endpoint=closed)
    path = save(tmp_path / "kite.csv", np.cos(t) + 0.65 * np.cos(2 * t) + 1.5j * np.sin(t), digits)
    found, expected = (faberkit.gpts(shape, 1, order=3, digits=16) for shape in (path, "kite"))
    assert "read as samples of a smooth curve" in found.notes[0]
    assert agreement((found.N1, found.N2), (expected.N1, expected.N2)) > min(digits, 15) - 1.5


def test_points_are_vertices_unless_they_look_smooth_and_the_user_may_say(tmp_path):
    side = np.arange(32) / 32
    square = save(tmp_path / "square.csv", np.concatenate([side, 1 + 1j * side, 1 + 1j - side, 1j - 1j * side]))
    assert vertices(square) == [0, 1j, 1, 1 + 1j]
    assert "vertices of a polygon" in read_shape(square).notes[0]
    few, many = (save(tmp_path / f"{n}.csv", np.exp(2j * np.pi * np.arange(n) / n)) for n in (8, 20))
    assert [len(read_shape(text).corners) for text in (few, f"smooth {few}", many, f"polygon {many}")] == [8, 0, 0, 20]


def test_the_ellipse_points_of_sies(shared):
    found = faberkit.gpts(shared / "peers" / "sies" / "ellipse_points.csv", "0.75", order=8, digits=14)
    expected = faberkit.read_gpts(shared / "peers" / "sies" / "ellipse.mat")
    assert agreement((found.N1, found.N2), (expected.N1, expected.N2)) > 13
