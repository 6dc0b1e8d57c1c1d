"""The tools behind Section 5: extrapolation, level curves, and the theorems on shapes that no claim holds."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit.claims import Case, Equal, verified
from faberkit.theory import Polygon
from proofs_checks.section_5.lemma_5_7 import square_grunsky
from proofs_checks.tools.extrapolation import algebraic_limit, exponent, first_size, richardson
from proofs_checks.tools.nested import level

SIZES = np.arange(first_size(128), 129)[:, None]
THEOREMS = ("lipschitz-factorization", "lipschitz-recovery")


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.floats(0.6, 3), st.floats(0.7, 3), st.integers(0, 1000))
def test_unknown_powers_and_beats_are_removed_within_the_stated_error(power, beat, seed):
    limit, a, b, c = np.random.default_rng(seed).normal(size=(4, 6, 2)) @ np.array([1, 1j])
    terms = limit + (a + (b + c * np.cos(beat * SIZES)) / SIZES) / SIZES**power
    found = algebraic_limit(terms, 128)
    assert np.abs(found.value - limit).max() <= found.error < np.abs(terms[-1] - limit).max() / 3


def test_terms_with_no_steady_rate_are_not_extrapolated():
    terms = np.exp(-(((SIZES - 30) / 9) ** 2)) * [1, 2j]
    found = algebraic_limit(terms, 128)
    assert found.powers == 0
    assert np.abs(found.value).max() <= found.error


@pytest.mark.parametrize("power", [0.5, 1.3, 2])
def test_growing_terms_are_not_traced_back_to_their_start(power):
    assert algebraic_limit(1 + SIZES**power * np.array([1e-9, 2e-9j]), 128).powers == 0


def test_constant_terms_are_their_own_limit():
    found = algebraic_limit(np.ones((len(SIZES), 2)), 128)
    assert (found.value.tolist(), found.error) == ([1, 1], 0)


def test_richardson_finds_the_value_at_zero():
    found = richardson([np.exp(np.array([1, -3j]) / 10 / 2**k) for k in range(5)])
    assert np.abs(found.value - 1).max() <= found.error < 1e-6


def test_the_exponent_of_a_power():
    assert exponent([1, 2, 6], [9, 2**-1.5, 6**-1.5]) == pytest.approx(-1.5)


def test_inside_a_polygon_with_a_notch():
    L = np.array([0, 2, 2 + 1j, 1 + 1j, 1 + 2j, 2j])
    points = np.array([0.5 + 1j, 1.5 + 0.5j, 1.5 + 1.5j, -1 + 1j, 3])
    for vertices in (L, L[::-1]):
        assert Polygon(vertices).contains(points).tolist() == [True, True, False, False, False]


def test_the_closed_form_of_the_square_is_the_solver_s_up_to_a_rotation():
    psi = faberkit.conformal_map("square", 7, digits=8)
    first_row = [abs(psi.a[n]) * n**0.5 / psi.gamma ** (n + 1) for n in range(1, 8)]
    assert np.abs(square_grunsky(8)[0, :7]) == pytest.approx(np.array(first_row, dtype=float), abs=1e-7)


@verified(
    cases=[Case("w + 0.3/w", "1"), Case("1e6 + 1300*cos(t), 700*sin(t)", "-2")],
    float64=True,
    broken={"δ": "0.5 -> 0.4"},
)
def level_ellipse(x):
    """A level curve of an ellipse is a confocal one."""
    y = level(x, 1, 0.25)
    yield Equal([y.gamma, y.a[0], y.a[1]], [0.75 * x.gamma / 0.5, x.a[0], 0.75**2 * x.a[1]])


def test_a_level_curve_lies_where_it_should_in_any_coordinates():
    assert faberkit.verify(level_ellipse).passed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "lam"),
    [
        ("polygon 0,0 1,0 1,0.997 0.997,1 0,1", "1.3"),  # a side too short for the sections to show
        ("l-shape", "1.3"),  # so slow that the sections are lengthened
        ("polygon 0,0 90,0 20,60", "-1/2"),  # γ^256 overflows, and the sections are exact
    ],
)
def test_the_theorems_hold_on_hard_corners(shape, lam):
    report = faberkit.verify(*THEOREMS, shape=shape, lam=lam)
    assert [report[claim].status for claim in THEOREMS] == ["verified"] * 2


@pytest.mark.slow
@pytest.mark.parametrize(("lam", "status"), [("2", "verified"), ("2.001", "failed")])
def test_a_user_s_tensors_are_judged_on_corners(lam, status):
    data = faberkit.gpts("square", "2", order=6, digits=10)
    assert faberkit.verify(THEOREMS[0], gpts=data, lam=lam)[THEOREMS[0]].status == status
