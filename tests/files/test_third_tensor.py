"""N3 in every format, and the complex M of SIES."""

import numpy as np
import pytest
import scipy.io

import faberkit
from faberkit.tensors.results import to_numpy

SHAPE, SUFFIXES = "w + 0.2 + 0.3/w + 0.1i/w^2", [".json", ".csv", ".txt", ".mat", ".npz"]


def gap(found, data):
    assert found.tensors.keys() == data.tensors.keys()
    return max(np.abs(to_numpy(found.tensors[name] - N)).max() for name, N in data.tensors.items())


@pytest.mark.filterwarnings("ignore::faberkit.PrecisionWarning")
@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    ("sigma", "order"), [("-2+0.1i", 3), ("3+1e-30i", 2), ("-1.2", 1), ("-1.2+0.01i", 1), ("3", 2)]
)
def test_every_format_keeps_the_tensors(tmp_path, sigma, order, suffix):
    data = faberkit.gpts(SHAPE, sigma=sigma, order=order, digits=16)
    faberkit.write_gpts(data, path := tmp_path / f"data{suffix}")
    found = faberkit.read_gpts(path)
    assert (found.N3 is not None) == ("i" in sigma)
    assert found.digits >= 14 and gap(found, data) < 1e-12 and not any("differs" in note for note in found.notes)


def test_a_complex_matrix_alone_holds_all_three(tmp_path):
    data = faberkit.gpts(SHAPE, sigma="-2+0.1i", order=2, digits=16)
    with pytest.warns(faberkit.PrecisionWarning):
        faberkit.write_gpts(data, tmp_path / "data.mat")
    assert gap(faberkit.read_gpts(f"{tmp_path}/data.mat:M"), data) < 1e-12
    real = faberkit.real_gpts(SHAPE, sigma="-2+0.1i", order=1, digits=15)
    assert np.abs(scipy.io.loadmat(tmp_path / "data.mat")["M"][:2, :2] - to_numpy(real.M)).max() < 1e-12


def test_a_third_tensor_of_another_size_is_refused(tmp_path):
    np.savez(tmp_path / "data.npz", N1=np.eye(2), N2=2 * np.eye(2), N3=np.eye(3))
    with pytest.raises(faberkit.InputError, match="N3 has 3"):
        faberkit.read_gpts(tmp_path / "data.npz")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_lossy_measurements_come_back(tmp_path, suffix):
    seen = faberkit.simulate("ellipse", sigma="-3+i", sources="circle 5 6", digits=6)
    faberkit.write_measurements(seen, tmp_path / f"seen{suffix}")
    assert np.array_equal(faberkit.read_measurements(tmp_path / f"seen{suffix}").response, seen.response)
    assert seen.response.imag.all()


def test_the_file_of_sies_gets_its_third_tensor_from_its_matrix(shared):
    path = shared / "peers/sies/ellipse_complex.mat"
    assert gap(faberkit.read_gpts(path), faberkit.read_gpts(f"{path}:M")) < 1e-12
    assert faberkit.read_gpts(path).N3 is not None
