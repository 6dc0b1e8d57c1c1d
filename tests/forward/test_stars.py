"""The star-shaped test, against margins that are known in closed form."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit


@pytest.mark.parametrize(
    ("shape", "about", "margin"),
    [
        ("disk", "0.3 + 0.4i", 0.5),
        ("disk", 3, -2),
        ("cos(t), -0.01*sin(t)", 0, 0.01),
        ("w + 1e30 + 0.5/w", None, 0.5),
        ("polygon 0,0 0,2 1,2 1,1 2,1 2,0", 0.75 + 0.5j, 0.25),
        ("l-shape", "1.5 + 0.5i", -0.5),
    ],
)
def test_the_margin_is_the_least_distance_to_a_tangent(shape, about, margin):
    found = faberkit.is_star_shaped(shape, about)
    assert bool(found) == (margin > 0)
    assert abs(found.margin - margin) <= found.error < 1e-9
    assert pickle.loads(pickle.dumps(found)) == found


def test_the_cap_fails_about_its_a0_at_the_reentrant_corner():
    found = faberkit.is_star_shaped("cap")
    assert not found
    assert complex(found.about) == pytest.approx(-0.174032 + 0.039555j, abs=1e-6)
    assert complex(found.worst) == pytest.approx(-(2**0.5) * np.pi / 4, abs=1e-6)
    assert faberkit.is_star_shaped("cap", "-0.17 - 0.1i")


@pytest.mark.parametrize(("shape", "about"), [("l-shape", "1 + 0.5i"), ("disk", "i"), ("drop", 0), ("square", 0.5)])
def test_the_edge_of_the_definition_is_outside_it(shape, about):
    assert not faberkit.is_star_shaped(shape, about)


def test_a_tangent_through_the_point_is_left_open():
    with pytest.raises(faberkit.NoAnswer, match="too close to call"):
        faberkit.is_star_shaped("(2 + sin(t))*exp(i*(t - sin(t)))", 0)


@pytest.mark.parametrize("about", ["here", "1e900", float("nan"), [1, 2, 3]])
def test_a_bad_point_is_refused(about):
    with pytest.raises(faberkit.InputError):
        faberkit.is_star_shaped("disk", about)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(0, 200).filter(lambda k: k != 100), st.integers(0, 600))
def test_it_holds_when_the_argument_rises(percent, phase):
    shape = f"(2 + sin(t + {phase}/100))*exp(i*(t - {percent}/100*sin(t + {phase}/100)))"
    assert bool(faberkit.is_star_shaped(shape, 0)) == (percent < 100)
