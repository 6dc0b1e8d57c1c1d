"""Recovery at a complex λ."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit.arithmetic import DOUBLE
from faberkit.inverse.lossy.errors import from_truncation

SHAPE, A = "w + 0.2 + 0.3/w + 0.1i/w^2", [0.2, 0.3, 0.1j]


def lambda_of(sigma):
    return (sigma + 1) / (2 * (sigma - 1))


def assert_covers(found, sigma, a=A, gamma=1):
    assert abs(complex(found.lam) - lambda_of(sigma)) <= found.lambda_error + 1e-15
    assert abs(found.gamma - gamma) <= found.error.gamma
    for value, exact, error in zip(found.a, a + [0] * len(found.a), found.error.a, strict=False):
        assert abs(complex(value) - exact) <= error + 1e-15 * abs(exact)


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.integers(-40, 60), st.sampled_from([-1, 0.125, 0.5, 4]))
def test_the_root_is_found_with_no_first_guess(eighths, loss):
    sigma = complex(eighths / 8, loss)
    found = faberkit.recover(faberkit.gpts(SHAPE, sigma=sigma, order=8, digits=18))
    assert_covers(found, sigma)
    assert found.lambda_error < 1e-7 * abs(found.lam) and not found.warnings


@pytest.mark.parametrize("engine", ["flint", "mpmath"])
def test_a_far_and_small_ellipse_comes_back_to_many_digits(mp, engine):
    data = faberkit.gpts("w + 5 + 0.00005i/w, gamma 0.01", lam="0.125-0.0625i", order=3, digits=40)
    found = faberkit.recover(data, engine=engine)
    assert abs(mp.mpc(0.125, -0.0625) - found.lam) <= found.lambda_error < 1e-35
    assert abs(mp.mpc(0, "0.00005") - found.a[1]) <= found.error.a[1] < 1e-38


def test_noise_reaches_the_third_tensor_and_the_errors():
    data = faberkit.gpts(SHAPE, sigma=-2 + 0.25j, order=6, digits=10)
    noisy = faberkit.add_noise(data, 1e-4)
    found = faberkit.recover(noisy, noise=1e-4)
    assert noisy.N3 != data.N3 and 1e-5 < found.lambda_error < 1e-2
    assert_covers(found, -2 + 0.25j)
    assert "worse than stated" in faberkit.recover(noisy, noise=1e-8).warnings[0]


def test_swamped_coefficients_are_left_out():
    data = faberkit.add_noise(faberkit.gpts("w + 1 + 0.2/w", sigma="10+10i", order=10, digits=8), 1e-3)
    found = faberkit.recover(data, 10, noise=1e-3)
    assert len(found.a) < 11 and "swamp" in " ".join(found.notes)
    assert np.abs(found.boundary() - 1).max() < 1.2 + found.band.max() * found.gamma


def test_from_measurements(cli, tmp_path):
    path = tmp_path / "seen.mat"
    cli("simulate", SHAPE, "--sigma=-2+0.25i", "--sources", "circle 24 3", "--noise", "1e-6", "--digits", 8, "-o", path)
    found = faberkit.recover(faberkit.read_measurements(path))
    assert_covers(found, -2 + 0.25j)
    assert found.lambda_error < 1e-4 and found.data_digits == pytest.approx(6, abs=0.2)
    assert any("at 95%" in note for note in found.notes)  # noise that nobody stated is still noise, and no rounding
    run = cli("recover", path, "--json", "--plot", tmp_path / "shape.png")
    assert list(map(float, run.json["sigma"])) == pytest.approx([-2, 0.25], abs=1e-3) and len(run.json["lambda"]) == 2


@pytest.mark.parametrize("sigma", [3 + 2j, -5])
def test_a_known_contrast(sigma):
    found = faberkit.recover(faberkit.gpts(SHAPE, sigma=sigma, order=6, digits=15), 5, sigma=sigma)
    assert_covers(found, sigma)
    assert (found.order, found.lambda_error) == (5, 0) and abs(found.gamma - 1) < 1e-7


@pytest.mark.parametrize("sigma", [-5, -1.25, -0.125])
def test_a_metal_without_loss(sigma):
    found = faberkit.recover(faberkit.gpts(SHAPE, sigma=sigma, order=6, digits=12))
    assert_covers(found, sigma)
    assert float(found.sigma) == pytest.approx(sigma, rel=1e-6)


def test_arrays_and_refusals():
    data = faberkit.gpts(SHAPE, sigma=3 + 2j, order=4, digits=15)
    arrays = [np.array(N.tolist(), dtype=complex) for N in data.tensors.values()]
    assert_covers(faberkit.recover(arrays), 3 + 2j)
    with pytest.raises(faberkit.NoAnswer, match="third tensor"):
        faberkit.recover(replace(data, N3=None))
    with pytest.raises(faberkit.InputError, match="method formula"):
        faberkit.recover(data, method="refine")
    with pytest.raises(faberkit.NoAnswer, match="does not fit"):
        faberkit.recover(data, lam=-1)


@pytest.mark.parametrize(
    "scene",
    [
        [("exp(i*t) + 2", "3+2i"), ("exp(i*t) - 2", "3+2i")],
        [("exp(i*t)", "2+i"), ("0.2*exp(i*t) + 0.5", 1)],
        [("ellipse", "2+i"), ("0.3*exp(i*t)", 7)],
        [("exp(i*t)", "-3+i"), ("0.02*exp(i*t)", 1)],
    ],
)
def test_a_second_body_a_hole_or_a_core_earns_a_warning(scene):
    assert "one simply connected" in faberkit.recover(faberkit.gpts(scene, order=6, digits=10)).warnings[0]


@pytest.mark.parametrize(("shape", "sigma"), [("square", "-5+i"), ("starfish", "-8+i")])
def test_corners_and_ripples_earn_none(shape, sigma):
    assert "simply connected" not in " ".join(faberkit.recover(faberkit.gpts(shape, None, 8, 8, sigma=sigma)).warnings)


def test_the_lossy_ellipse_of_sies(cli, shared):
    found = cli("recover", shared / "peers/sies/ellipse_complex.mat", "--json").json
    assert list(map(float, found["sigma"])) == pytest.approx([5, np.pi], abs=1e-12)


def test_a_change_from_order_two_counts_twice_since_that_order_has_no_defect():
    def solution(order, lam):
        parts = {"lam": lam, "gamma": 1.0, "a": np.zeros(order + 1), "values": np.array([lam, 1, *[0] * (order + 1)])}
        exact = {"defects": np.full((order, order), -15.0), "defect": -15, "slope": 1}
        return SimpleNamespace(ar=DOUBLE, order=order, **parts, **exact)

    assert 10 ** from_truncation(solution(3, 1 + 1j), [solution(2, 1.01 + 1j)])[0] == pytest.approx(0.02)
