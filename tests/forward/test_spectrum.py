"""The Neumann–Poincaré spectrum, by both routes."""

import pickle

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
        ({"shape": "square"}, "continuous"),
        ({"shape": "w + 0.5/w^2"}, "cusp"),
        ({"shape": "disk", "count": 0}, "count"),
        ({"shape": "disk", "digits": 30}, "float64"),
        ({"shape": "disk", "method": "guess"}, "method"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(faberkit.InputError, match=message):
        faberkit.np_spectrum(**arguments)
