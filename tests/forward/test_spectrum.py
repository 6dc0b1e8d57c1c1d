"""The Neumann–Poincaré spectrum, by both routes."""

import pickle

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit

METHODS = ["boundary", "grunsky"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("shape", "q"), [("disk", 0), ("500 + 3*cos(t), -sin(t)", 0.5), ("w + 3.6i/w, gamma 2", 0.9)])
def test_an_ellipse_has_its_closed_form(shape, q, method):
    found = faberkit.np_spectrum(shape, 5, 10, method=method)
    halves = q ** np.arange(1, 6) / 2
    assert found.digits >= 10
    assert np.abs([found.positive - halves, found.negative + halves]).max() <= 10.0**-found.digits
    assert pickle.loads(pickle.dumps(found)) == found


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(-30, 30), st.integers(-20, 20), st.integers(2, 5))
def test_the_routes_agree_to_the_digits_that_they_claim(a1, ak, k):
    shape = f"w + ({a1}/100)/w + ({ak}i/50/{k})/w^{k}"
    first, second = (faberkit.np_spectrum(shape, 6, method=method) for method in METHODS)
    gap = np.subtract(first.positive + first.negative, second.positive + second.negative)
    assert np.abs(gap).max() <= 10.0**-first.digits + 10.0**-second.digits


@pytest.mark.slow
def test_a_shortfall_warns_and_the_digits_left_are_right():
    with pytest.warns(faberkit.PrecisionWarning):
        slow = faberkit.np_spectrum("starfish", method="grunsky")
    assert slow.positive == pytest.approx(faberkit.np_spectrum("starfish").positive, abs=10.0**-slow.digits)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"shape": "w + 0.5/w^2"}, "cusp"),
        ({"shape": "disk", "count": 0}, "count"),
        ({"shape": "disk", "digits": 1001}, "digits"),
        ({"shape": "disk", "method": "guess"}, "method"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(faberkit.InputError, match=message):
        faberkit.np_spectrum(**arguments)


@pytest.mark.parametrize(("method", "engine"), [("boundary", "flint"), ("grunsky", "flint"), ("grunsky", "mpmath")])
@pytest.mark.parametrize("q", ["0.3", "1e-7", "1e-20"])  # float64 tells apart all three, the first two, and none
def test_a_turned_ellipse_to_many_digits(mp, q, method, engine):
    found = faberkit.np_spectrum(f"w + {q}*i/w", 3, 30, method=method, engine=engine)
    exact = [mp.mpf(q) ** k / 2 for k in (1, 2, 3)]
    assert found.digits >= 30 and isinstance(found.positive[0], mpmath.mpf)
    assert max(abs(a - b) + abs(a + c) for a, b, c in zip(exact, found.positive, found.negative, strict=True)) < 1e-30
    assert max(abs(W - 0.5) for W in found.residues[0]) <= 10.0**-found.weight_digits < 1e-5  # along the diagonal


def test_equal_eigenvalues_share_their_weight_and_close_ones_do_not(mp):
    for shape, equal in ("w + 0.1/w^3", True), ("w + 0.1/w^3 + 1e-12i/w", False):
        first, second = (faberkit.np_spectrum(shape, 3, 22, method=method) for method in METHODS)
        digits = min(first.weight_digits, second.weight_digits)
        assert digits >= 8 and (first.residues[1] == first.residues[2]) == equal
        assert mp.mnorm(mp.matrix(first.residues) - mp.matrix(second.residues), 1) < 6 * 10.0**-digits


def test_the_poles_add_up_to_the_polarization_tensor():
    shape, lam = "w + (0.1 + 0.1i)/w + 0.02/w^2", 0.3 + 0.2j
    found, M = faberkit.np_spectrum(shape, 12, 11), faberkit.real_gpts(shape, lam, 1, 12).M
    poles = [(mu, W) for mu, W in zip(found.positive, found.residues, strict=True) if W]
    total = sum(np.array([xx, xy]) / (lam - mu) + np.array([yy, -xy]) / (lam + mu) for mu, (xx, xy, yy) in poles)
    area = np.pi * (1 - 0.02 - 2 * 0.02**2)
    assert area * total == pytest.approx([complex(M[0, 0]), complex(M[0, 1])], abs=1e-7)
    assert sum(filter(None, found.weights)) == pytest.approx(1, abs=1e-8)


def test_the_command(cli, mp, tmp_path):
    run = cli("spectrum", "w + 0.5/w", "--count", 2, "--digits", 25, "--json", "--plot", tmp_path / "modes.png")
    assert run.status == 0 and run.json["digits"] >= 25 and (tmp_path / "modes.png").stat().st_size > 10_000
    found = [mp.mpf(text) for key in ("positive", "negative", "weights") for text in run.json[key]]
    assert mp.norm(mp.matrix(found) - mp.matrix([0.25, 0.125, -0.25, -0.125, 1, 0])) < 1e-22
    assert "-3.000000" in cli("spectrum", "w + 0.5/w", "--count", 1).out
    assert cli("spectrum", "disk", "--count", 1, "--json").json["weights"] == [None]


def test_the_sharpest_corner_sets_the_essential_spectrum(cli, mp):
    run = cli("spectrum", "polygon 0,0 2,0 0,1", "--digits", 30, "--json")
    assert run.status == 0 and run.json["positive"] == []
    assert abs(mp.mpf(run.json["essential"][1]) - (1 - mp.atan(0.5) / mp.pi) / 2) < 1e-30
