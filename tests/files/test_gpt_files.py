import gzip
import io
import zipfile
from dataclasses import replace

import h5py
import mpmath
import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from measures import agreement

import faberkit
from faberkit import InputError, PrecisionWarning, read_gpts

SHAPE = "w + 0.1 + 0.2i + 0.3/w + 0.1i/w^2"


@pytest.fixture(scope="module")
def data():
    return faberkit.gpts(SHAPE, lam="1.3", order=3, digits=30)


def interleave(N1, N2):
    """Written apart from the package's own."""
    plus, minus = (N2 + N1) / 2, (N2 - N1) / 2
    parts = ((plus.real, [[1, 0], [0, 0]]), (plus.imag, [[0, 1], [0, 0]]), (-minus.imag, [[0, 0], [1, 0]]))
    return sum(np.kron(block, place) for block, place in (*parts, (minus.real, [[0, 0], [0, 1]])))


def digits_right(found, data):
    with mpmath.workdps(150):
        return agreement((found.N1, found.N2), (data.N1, data.N2))


def save_v73(path, arrays):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, A in arrays.items():
            stored = np.rec.fromarrays([A.real.T, A.imag.T], names="real,imag") if np.iscomplexobj(A) else A.T
            file.create_dataset(name, data=stored, compression="gzip").attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def save_octave(path, arrays):
    text = "# Created by Octave\n# name: title\n# type: string\n# elements: 1\n# length: 2\nhi\n\n"
    for name, A in arrays.items():
        kind = "complex " * np.iscomplexobj(A)
        text += f"# name: {name}\n# type: {kind}matrix\n# rows: {len(A)}\n# columns: {len(A)}\n"
        text += "".join(
            "".join(f" ({x.real!r},{x.imag!r})" if kind else f" {x!r}" for x in r) + "\n" for r in A.tolist()
        )
    path.write_text(text)


def save_npz(path, arrays):
    with open(path, "wb") as file:
        np.savez_compressed(file, **arrays)


def save_gzipped(path, arrays):
    save_octave(path, arrays)
    path.write_bytes(gzip.compress(path.read_bytes()))


SAVERS = {
    "v6": lambda path, arrays: scipy.io.savemat(path, arrays | {"note": "text", "options": {"a": 1}}),
    "v7": lambda path, arrays: scipy.io.savemat(path, arrays, do_compression=True),
    "v7.3": save_v73,
    "octave": save_octave,
    "gzip": save_gzipped,
    "npz": save_npz,
}


@pytest.mark.parametrize("kind", SAVERS)
@pytest.mark.parametrize("interleaved", [False, True])
def test_each_container_gives_the_same_matrices(tmp_path, data, kind, interleaved):
    N1, N2 = data.to_numpy()
    SAVERS[kind](path := tmp_path / "data.mat", {"M": interleave(N1, N2)} if interleaved else {"N1": N1, "N2": N2})
    found = read_gpts(path)
    assert abs(N2[0, 1].imag) > 1  # so a transpose would show
    assert (found.digits, found.lossy) == (14, False)
    assert digits_right(found, data) > 15


@pytest.mark.parametrize("suffix", [".json", ".csv", ".txt", ".mat", ".npz"])
@pytest.mark.parametrize("shape", [SHAPE, "w + 50 + 0.3i/w", "0.001*exp(i*t)"])
def test_what_we_write_reads_back_with_honest_digits(tmp_path, cli, suffix, shape):
    path, exact = tmp_path / f"data{suffix}", faberkit.gpts(shape, lam="-40", order=3, digits=40)
    run = cli("forward", shape, "--lambda", "-40", "--order", 3, "--digits", 20, "-o", path)
    found = read_gpts(path)
    assert run.status == 0 and f"{found.digits} digits" in run.err
    assert found.digits == 15 if suffix in (".mat", ".npz") else found.digits >= 20 and found.centre is not None
    assert digits_right(found, exact) >= found.digits


def test_other_programs_read_what_we_write(tmp_path, data):
    M = interleave(*data.to_numpy())
    faberkit.write_gpts(data, tmp_path / "M.csv")
    with pytest.warns(PrecisionWarning, match="keep 15"):
        assert faberkit.write_gpts(data, tmp_path / "M.mat") == 15
    np.testing.assert_allclose(np.loadtxt(tmp_path / "M.csv", delimiter=","), M, atol=1e-14)
    np.testing.assert_allclose(scipy.io.loadmat(tmp_path / "M.mat")["M"], M, atol=1e-14)


@pytest.mark.parametrize("style", ["%.3e", "%.5g", "%.8g", "%.4f", "%.12f", "%.18e"])
def test_the_digits_follow_the_rounding(tmp_path, data, style):
    N1, N2 = data.to_numpy()
    np.savetxt(tmp_path / "M.txt", interleave(N1, N2), style)
    np.savetxt(tmp_path / "N1.txt", N1, style)
    np.savetxt(tmp_path / "N2.txt", N2, style)
    for found in (read_gpts(tmp_path / "M.txt"), read_gpts(tmp_path / "N1.txt", tmp_path / "N2.txt")):
        assert found.digits <= digits_right(found, data) < found.digits + 2.5
        assert found.digits_reason in found.notes[-1]


def test_single_precision_is_seen_even_when_widened(tmp_path, data):
    np.save(tmp_path / "M.npy", interleave(*data.to_numpy()).astype(np.float32).astype(float))
    found = read_gpts(tmp_path / "M.npy")
    assert 6 <= found.digits <= digits_right(found, data)


def test_asymmetry_lowers_the_digits_whatever_the_file_states(tmp_path, data):
    M = interleave(*data.to_numpy()) + 1e-5 * np.random.default_rng(1).standard_normal((6, 6))
    np.savez(tmp_path / "M.npz", M=M, digits=15)
    found = read_gpts(tmp_path / "M.npz")
    assert (found.digits, found.written_digits, found.lossy) == (5, 15, False)
    assert "of the scale" in found.digits_reason


@pytest.mark.parametrize("suffix", [".json", ".csv", ".npz"])
def test_lossy_data_load_and_are_recognised(tmp_path, data, suffix):
    np.savez(tmp_path / "M.npz", M=interleave(*data.to_numpy()) * (1 + 0.01j))
    found = read_gpts(tmp_path / "M.npz")
    assert (found.lossy, found.digits, data.lossy) == (True, 14, False)
    assert digits_right(found, replace(data, N1=data.N1 * (1 + 0.01j), N2=data.N2 * (1 + 0.01j))) > 14
    faberkit.write_gpts(found, tmp_path / f"again{suffix}")
    again = read_gpts(tmp_path / f"again{suffix}")
    assert again.lossy and digits_right(again, found) >= again.digits == 14


def test_a_variable_can_be_named_and_a_stale_one_is_noted(tmp_path, data):
    N1, N2 = data.to_numpy()
    np.savez(tmp_path / "all.npz", N1=N1, N2=N2, M=2 * interleave(N1, N2))
    assert "M differs" in read_gpts(tmp_path / "all.npz").notes[-1]
    assert complex(read_gpts(f"{tmp_path}/all.npz:M").N2[0, 1]) == pytest.approx(2 * N2[0, 1])


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"M": np.array([{"a": 1}], dtype=object)}, "Pickled objects are never loaded"),
        ({"M": np.ones((3, 3))}, "even size"),
        ({"M": np.ones((4, 2))}, "4 rows and 2 columns"),
        ({"M": np.ones((2, 2, 2))}, r"Pick one: .*M\(:,:,1\)"),
        ({"M": np.ones((2, 2, 2, 2))}, "2×2×2×2"),
        ({"M": np.zeros((2, 2))}, "it is zero"),
        ({"M": np.array([[1, np.nan], [0, 1]])}, "row 1, column 2"),
        ({"M": np.eye(402)}, "order may be 200"),
        ({"M": np.array([[1j, 1], [1, -1j]])}, "give both files"),
        ({"N1": np.eye(2)}, "no N2"),
        ({"N1": np.eye(2), "N2": np.eye(3)}, "N2 has 3"),
        ({"N1": 2 * np.eye(2), "N2": np.eye(2)}, "swapped"),
        ({"A": np.eye(2), "B": np.eye(2)}, r"holds 'A' \(2×2\), 'B'"),
        ({"MSR": np.eye(4)}, "measurements"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arrays_are_refused_by_cause(tmp_path, arrays, message):
    np.savez(tmp_path / "bad.npz", **arrays)
    with pytest.raises(InputError, match=message):
        read_gpts(tmp_path / "bad.npz")


def test_a_huge_array_is_refused_from_its_header(tmp_path):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)})
    with zipfile.ZipFile(tmp_path / "huge.npz", "w") as archive:
        archive.writestr("M.npy", header.getvalue())
    with h5py.File(tmp_path / "huge.mat", "w") as file:
        file.create_dataset("M", (10**6, 10**6), float, chunks=(10, 10))
    for name in ("huge.npz", "huge.mat"):
        with pytest.raises(InputError, match="1000000×1000000"):
            read_gpts(tmp_path / name)


@given(st.sampled_from(["v6", "v7", "octave", "gzip", "npz"]), st.floats(0, 0.999), st.integers(0, 255), st.booleans())
def test_a_damaged_file_is_read_or_refused_and_never_crashes(tmp_path, data, kind, where, byte, cut):
    SAVERS[kind](path := tmp_path / "data.mat", {"M": interleave(*data.to_numpy())})
    content = path.read_bytes()
    k = int(where * len(content))
    path.write_bytes(content[:k] + bytes([byte]) + content[k + 1 :] * (not cut))
    try:
        assert read_gpts(path).order >= 1
    except InputError as error:
        assert "data.mat" in str(error)


@pytest.mark.parametrize(
    "names",
    [
        ["ellipse.mat"],
        ["ellipse_M.csv"],
        ["ellipse_N1.csv", "ellipse_N2.csv"],
        ["kite.mat"],
        ["kite_M_ascii_double.txt"],
        ["kite_M_default_csvwrite.csv"],
        ["kite_M_octave_text.mat"],
    ],
    ids=lambda names: names[0],
)
def test_files_of_sies_agree_with_our_solver(shared, names):
    found = read_gpts(*(shared / "peers" / "sies" / name for name in names))
    ellipse = "exp(0.7i)*(cos(t) + 0.5i*sin(t)) + 0.3 - 0.2i", "0.75"
    exact = faberkit.gpts(*(("kite", "1") if "kite" in names[0] else ellipse), order=found.order, digits=18)
    assert digits_right(found, exact) >= found.digits == 14


def test_imperfect_and_lossy_files_of_sies(shared):
    square, lossy = (read_gpts(shared / "peers/sies" / name) for name in ("square_corners.mat", "ellipse_complex.mat"))
    assert (square.digits, square.lossy, lossy.digits, lossy.lossy) == (2, False, 14, True)
    assert digits_right(read_gpts(f"{shared}/peers/sies/ellipse_complex.mat:M"), lossy) > 15


def test_single_precision_claims_no_more_than_it_has(tmp_path):
    M = np.diag([1 + 2.0**-23 + 0.49 * 2.0**-23] * 2)
    np.save(tmp_path / "M.npy", M.astype(np.float32))
    found = faberkit.read_gpts(tmp_path / "M.npy")
    assert abs(found.to_numpy()[1][0, 0] / M.trace() - 1) <= 10.0**-found.digits


def test_the_factor_that_matlab_displays_is_applied(tmp_path):
    (tmp_path / "M.txt").write_text(">> M\n\nM =\n\n   1.0e+03 *\n\n    1.2500    0.0000\n    0.0000    0.7500\n")
    (tmp_path / "N.txt").write_text("N1 =\n 1.0e-02 *\n 5.0 0.0\n 0.0 2.0\nN2 =\n 3.0 0.0\n 0.0 4.0\n")
    for name, corners in (("M.txt", [500, 2000]), ("N.txt", [0.05, 3])):
        assert [N[0, 0] for N in faberkit.read_gpts(tmp_path / name).to_numpy()] == pytest.approx(corners)
