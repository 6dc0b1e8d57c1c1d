"""The limits of sections, against the boundary solver."""

import hostile_limits
import pytest
from measures import agreement

import faberkit

slow = pytest.mark.slow


@pytest.mark.parametrize("seed", [2, 3, 7, 8, 16, *(pytest.param(seed, marks=slow) for seed in (5, 9, 11, 15, 24))])
def test_a_hostile_limit_lies_within_its_error(seed):
    found = hostile_limits.outcome(hostile_limits.case(seed))
    assert found.margin >= 0
    assert found.reported > 4


@pytest.mark.parametrize(
    ("shape", "lam", "digits"),
    [
        ("polygon 0,0 3,0 0.5,1.5", "-0.8", 6),
        ("square", "1 + 0.5i", 6),
        pytest.param("square", "2", 16, marks=slow),
        pytest.param("starfish", "-4.5", 14, marks=slow),
    ],
)
def test_the_grunsky_route_reaches_the_digits(shape, lam, digits):
    found = faberkit.gpts(shape, lam, 3, digits, method="grunsky")
    assert found.digits >= digits
    expected = faberkit.gpts(shape, lam, 3, found.digits + 3)
    assert agreement((found.N1, found.N2), (expected.N1, expected.N2)) >= found.digits
