"""The tools behind Section 5: level curves, and the theorems on shapes that no claim holds."""

import numpy as np
import pytest

import faberkit
from faberkit.claims import Case, Equal, verified
from faberkit.theory import Polygon
from proofs_checks.section_5.lemma_5_7 import square_grunsky
from proofs_checks.tools.lipschitz import exponent
from proofs_checks.tools.nested import level

THEOREMS = ("lipschitz-factorization", "lipschitz-recovery")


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
