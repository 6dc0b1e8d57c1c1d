"""The files in `written` come from the real programs: see make.m and make.py there."""

import gzip
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import faberkit
from faberkit import InputError, read_gpts
from faberkit.containers.variables import Contents, as_table, read_tree
from faberkit.files import read_data

WRITTEN = Path(__file__).parent / "written"
M = np.array([[4, 1, 0.5, 0], [1, 3, 0.25, 0.75], [0.5, 0.25, 9, 2], [0, 0.75, 2, 8]])
N = np.array([[1 + 2j, 3], [4j, 5]])
NESTED = {"M": M, "N": N, "old.M": 2 * M, "old(1).inner.z": N, "runs{1}": 3 * M, "runs{2, 1}{1}": N, "runs{2,2}": 4 * M}
NESTED |= {"list(1).M": 5 * M, "list(1,2).M": 6 * M}
SPECIAL = {"D": np.diag([1, 2, 3]), "DC": np.diag([1j, 2]), "S": [[1, 0, 2], [0, 0, 3]], "SC": N, "R": [[1, 3, 5, 7]]}
TYPED = {"P": np.eye(3)[:, [1, 2, 0]], "F": [[1, 2], [3, 4.5]], "K": [[1, 2, 3], [4, 5, 6]]}
TYPED |= {"T(:,:,2)": [[7, 9, 11], [8, 10, 12]]}
OCTAVE = ["octave-text.mat", "octave-v6.mat", "octave-v7.mat", "octave-hdf5.mat.gz"]


def array(file, path):
    found = Contents(read_tree(file, file.read_bytes()), file, path)
    return [[complex(cell.real, cell.imag) for cell in row] for row in as_table(found.load(found.within)).rows]


def multiple(data):
    """Of M, from an entry off the diagonal."""
    return np.round(data.to_numpy()[1][0, 1] / (1.25 - 0.25j), 12)


@pytest.mark.parametrize(
    ("name", "expected", "has_h5py"),
    [
        *((name, NESTED | SPECIAL | TYPED, True) for name in OCTAVE),
        ("octave-hdf5.mat.gz", NESTED | SPECIAL | TYPED, False),
        ("octave-v4.mat", {"M": M, "N": N} | SPECIAL, True),
        *(("hdf5storage-v7.3.mat.gz", NESTED | {"big": np.eye(100)}, has_h5py) for has_h5py in (True, False)),
    ],
    ids=lambda value: "" if isinstance(value, dict) else str(value),
)
def test_every_array_is_found_by_its_path(monkeypatch, name, expected, has_h5py):
    if not has_h5py:
        monkeypatch.setitem(sys.modules, "h5py", None)
    for path, matrix in expected.items():
        np.testing.assert_array_equal(array(WRITTEN / name, path), matrix, path)


@pytest.mark.parametrize("name", [*OCTAVE, "hdf5storage-v7.3.mat.gz"])
def test_a_nested_namesake_never_replaces_a_variable(name):
    found = read_gpts(WRITTEN / name)
    assert multiple(found) == 1 and found.notes[0].startswith("'M' was read; for ")
    assert [multiple(read_gpts(f"{WRITTEN / name}:{path}")) for path in ("old", "runs{4}", "list(2)")] == [2, 4, 6]
    with pytest.raises(InputError, match=r"'runs\{1\}' \(4×4\), 'runs\{4\}' \(4×4\), .* Pick one: .*:runs\{1\}"):
        read_gpts(f"{WRITTEN / name}:runs")
    with pytest.raises(InputError, match=r"no array 'runs\{3,1\}': it holds"):
        read_gpts(f"{WRITTEN / name}:runs{{3,1}}")


@pytest.mark.parametrize(
    "file", [*sorted(WRITTEN.glob("*-M*")), *WRITTEN.glob("octave-[ac]s*")], ids=lambda file: file.name
)
def test_a_matrix_as_each_program_writes_it(file):
    assert multiple(read_data(file)) == 1


def test_wrapped_columns(tmp_path):
    found = read_gpts(WRITTEN / "octave-display.txt")
    assert found.order == 8 and found.to_numpy()[1][6, 7] == pytest.approx(1e3 * np.pi * (1.25 - 0.25j), rel=1e-4)
    blocks = "  Columns 1 through 3\n\n{}\n\n  Column 4\n\n{}\n".format(
        *("\n".join("   ".join(f"{x:.4f}" for x in row) for row in part) for part in (M[:, :3], M[:, 3:]))
    )
    (tmp_path / "M.txt").write_text("M =\n\n   1.0e+02 *\n\n" + blocks)
    assert multiple(read_gpts(tmp_path / "M.txt")) == 100
    (tmp_path / "M.txt").write_text(blocks.replace("Column 4", "Column 5"))
    with pytest.raises(InputError, match="column 4 should come next"):
        read_gpts(tmp_path / "M.txt")


@pytest.mark.parametrize(
    ("arrays", "expected"),
    [
        ({"out": {"tensor": 2 * M, "rotation": [[0.0, -1], [1, 0]]}, "m": 3}, "'out.tensor' was read as"),
        ({"a": {"b": {"M": 2 * M, "other": M}}}, "'a.b.M' was read as"),
        ({"A": 2 * M, "options": {"B": M}}, "'A' was read; for 'options.B'"),
        ({"M": 2 * M, "old": {"N1": np.eye(2), "N2": 3 * np.eye(2), "digits": 1}}, "'M' was read; for 'old.N1'"),
    ],
)
def test_the_one_thing_that_fits_is_taken_and_named(tmp_path, arrays, expected):
    scipy.io.savemat(tmp_path / "data.mat", arrays)
    found = read_gpts(tmp_path / "data.mat")
    assert multiple(found) == 2 and expected in found.notes[0]


@pytest.mark.parametrize(
    "arrays",
    [
        {"a": {"M": M}, "b": {"CGPT": M}},
        {"A": M, "b": {"M": M}},
        {"a": {"N1": N, "N2": N}, "b": {"M": M}},
        {"a": {"N1": N}, "b": {"N2": N}},
    ],
)
def test_of_several_none_is_taken(tmp_path, arrays):
    scipy.io.savemat(tmp_path / "data.mat", arrays)
    with pytest.raises(InputError, match="Pick one"):
        read_gpts(tmp_path / "data.mat")


def test_a_response_gets_its_own_sensors_and_never_another_run_s(tmp_path):
    seen, file = faberkit.simulate("ellipse", lam=1, sources="circle 8 4"), tmp_path / "runs.mat"
    cell = np.empty(1, object)
    cell[0] = seen.response
    other = {"MSR": 2 * seen.response, "src": 2 * seen.sources, "rcv": 3 * seen.sources}
    scipy.io.savemat(file, {"data": {"MSR": cell, "MSR_noisy": cell}, "cfg": {"src": seen.sources}, "old": other})
    found = read_data(f"{file}:data")
    assert (found.response == seen.response).all() and (found.sources == found.receivers).all()
    assert (found.sources == seen.sources).all() and "'cfg.src' was read as the sources" in found.notes
    assert (read_data(f"{file}:old.MSR").receivers == 3 * seen.sources).all()
    with pytest.raises(InputError, match="Pick one"):
        read_data(file)
    scipy.io.savemat(file, {"MSR": seen.response, "old": other})
    with pytest.raises(InputError, match="where the sources are"):
        read_data(file)


def test_a_huge_cell_array_does_not_keep_the_rest_from_being_read(tmp_path):
    scipy.io.savemat(tmp_path / "data.mat", {"log": np.full(10_001, 1.0, object), "M": M})
    assert multiple(read_gpts(tmp_path / "data.mat")) == 1
    with pytest.raises(InputError, match="'log' could not be opened"):
        read_gpts(f"{tmp_path}/data.mat:log")


@given(st.sampled_from([*OCTAVE[:3], "octave-v4.mat"]), st.floats(0, 0.999), st.integers(0, 255), st.booleans())
def test_a_damaged_container_is_read_or_refused(tmp_path, name, where, byte, cut):
    content = (WRITTEN / name).read_bytes()
    k = int(where * len(content))
    (tmp_path / "data.mat").write_bytes(gzip.compress(content[:k] + bytes([byte]) + content[k + 1 :] * (not cut)))
    try:
        assert read_gpts(f"{tmp_path}/data.mat:old").order == 2
    except InputError as error:
        assert "data.mat" in str(error)
