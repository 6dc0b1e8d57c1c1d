"""Points of a shape, in the files of other programs."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

import faberkit
from faberkit.shapes.point_files import read_points
from faberkit.shapes.reading import read_shape

CASES, WRITTEN = Path(__file__).parent / "cases", Path(__file__).parents[1] / "files" / "written"
XY = np.array([[0.5, 0], [2, 0], [2, 2], [0.5, 1.5]])
RING = [*XY.tolist(), [0.5, 0]]
POLYGON = {"type": "Polygon", "coordinates": [RING]}
WKT = "0.5 0, 2 0, 2 2, 0.5 1.5, 0.5 0"


def points(shape):
    return read_shape(shape).given_points.round(12).tolist()


def is_ours(shape):
    return len(read_shape(shape).corners) == 4 and set(points(shape)) == set(XY @ [1, 1j])


@pytest.mark.parametrize("path", sorted(WRITTEN.glob("*-points*")), ids=lambda path: path.name)
def test_as_each_program_writes_them(path):
    assert is_ours(path)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.wkt", f"SRID=4326;MULTIPOLYGON((({WKT})))\n"),
        ("a.wkt", "polygon z ((0.5 0 7, 2 0 7,\r\n 2 2 7, 0.5 1.5 7, 0.5 0 7))"),
        ("a.txt", f"LINESTRING ({WKT})"),
        ("a.csv", f'WKT,name\n"POLYGON (({WKT}))",pond\n'),
        ("a.json", json.dumps({"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": POLYGON}]})),
        ("a.geojson", json.dumps({"type": "MultiPolygon", "coordinates": [[RING]]})),
        ("a.json", json.dumps({"x": XY[:, 0].tolist(), "y": XY[:, 1].tolist()})),
        ("a.json", f"```json\n{json.dumps(POLYGON)}\n```\n"),
        ("a.dat", "NACA 0012\n0.5 0\n2 0\n2 2\n0.5 1.5\n\nDrawn 26/10/2001\n"),
    ],
    ids=lambda value: value[:12],
)
def test_formats(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert is_ours(tmp_path / name)


def test_typed_wkt_and_our_own_polygons():
    assert is_ours(f"POLYGON (({WKT}))")
    assert len(read_shape("polygon ((0, 0), (2 , 0), (1, 1))").corners) == 3
    assert len(read_shape("polygon (1 + 1, 0), (0, 1), (0, 0)").corners) == 3


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.wkt", f"POLYGON (({WKT}), (1 0.5, 1.5 0.5, 1 1, 1 0.5))", "2 rings"),
        ("a.wkt", f"POLYGON (({WKT}", "cut short"),
        ("a.csv", "x,y\n,0\n2.25,0.5\n2,2.5\n0.5,1.5\n", "the cell is empty"),
        ("a.wkt", "POLYGON EMPTY", "no polygon"),
        ("a.wkt", "POLYGON ((0 0 0, 1 0 0, 0 1 1, 0 0 0))", "heights"),
        ("a.wkt", "POLYGON ((0 0, 1 nan, 0 1, 0 0))", "point 2"),
        ("a.geojson", json.dumps({"type": "MultiPolygon", "coordinates": [[RING], [RING]]}), "2 rings"),
        ("a.geojson", json.dumps({"type": "Point", "coordinates": [1, 2]}), "no polygon"),
        ("a.geojson", json.dumps({"type": "Polygon", "coordinates": RING}), "rings"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_not_one_ring_is_refused(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(faberkit.InputError, match=cause):
        read_shape(tmp_path / name)


@pytest.mark.parametrize(
    ("arrays", "pick"),
    [
        ({"P": XY, "M": np.eye(4)}, ""),
        ({"out": {"D": {"points": XY.T, "normal": 2 * XY.T}}}, ""),
        ({"z": XY @ [1, 1j], "t": np.arange(4.0)}, ""),
        ({"x": XY[:, 0], "y": XY[:, 1], "t": np.arange(4.0)}, ""),
        ({"a": 2 * XY, "s": {"b": XY}}, ":s.b"),
        ({"a": {"x": XY[:, 0], "y": XY[:, 1]}, "b": {"x": XY[:, 1], "y": XY[:, 0]}}, ":a"),
    ],
)
def test_points_in_a_container(tmp_path, arrays, pick):
    savemat(tmp_path / "a.mat", arrays)
    assert is_ours(f"{tmp_path / 'a.mat'}{pick}")


def test_of_several_arrays_none_is_taken(tmp_path):
    savemat(tmp_path / "a.mat", {"a": XY, "b": 2 * XY})
    with pytest.raises(faberkit.InputError, match=r"'a' \(4×2\), 'b' \(4×2\).*Pick one"):
        read_shape(tmp_path / "a.mat")


def test_both_layouts_of_an_airfoil(tmp_path):
    rows = np.loadtxt(CASES / "two_surfaces.dat", skiprows=2)
    np.savetxt(tmp_path / "a.dat", [*rows[17::-1], *rows[19:]], "%.6f", header="NACA 2412", comments="")
    assert points(tmp_path / "a.dat") == points(CASES / "two_surfaces.dat")
    assert len(read_shape(CASES / "two_surfaces.dat").corners) == 2


def test_the_nineteen_digits_of_savetxt_are_those_of_float64(tmp_path):
    t = np.linspace(0, 2 * np.pi, 256, endpoint=False)
    np.savetxt(tmp_path / "a.txt", np.column_stack([1.5 * np.cos(t), 0.5 * np.sin(t)]))
    found = faberkit.gpts(tmp_path / "a.txt", 1, order=1, digits=16)
    assert "equal steps" in found.notes[0]
    assert float(found.N2[0, 0].real) == pytest.approx(8 * math.pi / 5, rel=1e-14)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "lat,lon\n0,0\n0,2\n1,2\n"),
        ("a.csv", "Northing (m),Easting (m)\n0,0\n0,2\n1,2\n"),
        ("a.csv", "y_px,x_px\n0,0\n0,2\n1,2\n"),
        ("a.csv", "x_px,y_px\n0,0\n2,0\n2,1\n"),
        ("a.json", '{"columns": ["y", "x"], "index": [0, 1, 2], "data": [[0, 0], [0, 2], [1, 2]]}'),
        ("a.json", "[[[0, 0]], [[2, 0]], [[2, 1]]]"),
    ],
)
def test_x_is_found_wherever_it_stands(name, text):
    assert read_points(name, text.encode(), None).points == [(0, 0), (2, 0), (2, 1)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("r,theta\n1,0\n1,2\n2,4\n", "polar"), ("x,y,x,y\n0,0,5,5\n2,0,6,5\n2,1,6,6\n", "several columns")],
)
def test_a_header_that_names_something_else_is_heeded(text, cause):
    with pytest.raises(faberkit.InputError, match=cause):
        read_points("a.csv", text.encode(), None)


def test_a_height_that_varies_is_not_dropped_in_silence():
    assert "column z varies" in read_points("a.csv", b"x,y,z\n0,0,0\n2,0,1\n2,1,5\n", None).notes[0]
    assert not read_points("a.csv", b"x,y,z\n0,0,7\n2,0,7\n2,1,7\n", None).notes
