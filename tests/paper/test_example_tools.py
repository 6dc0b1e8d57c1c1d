from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE
from faberkit.shapes.reading import read_shape
from faberkit.theory import Scheme
from proofs_checks.tools.examples import Reconstruction, hausdorff, spacing
from proofs_checks.tools.family import family

CIRCLE = np.exp(2j * np.pi * np.arange(500) / 500)


def ellipse(q, a0=0.3 - 0.2j, gamma=1.5):
    sections = Sections(DOUBLE, DOUBLE.array([a0, q * gamma**2, *[0] * 6]), DOUBLE(gamma), 4)
    return Scheme(sections.fpts(-2), sections.P)


@given(st.complex_numbers(max_magnitude=0.4))
def test_the_two_steps_return_an_ellipse_from_its_faber_tensors(q):
    found = Reconstruction(ellipse(q))
    w = np.exp(2j * np.pi * np.arange(len(found.boundary)) / len(found.boundary))
    assert found.lam == pytest.approx(-2, rel=1e-9)
    assert found.boundary == pytest.approx(0.3 - 0.2j + 1.5 * (w + q / w), abs=1e-8)


def test_the_faber_basis_changes_no_answer():
    sections = Sections(DOUBLE, DOUBLE.array([0.4j, 0.2, 0.1j, 0.05, *[0] * 36]), DOUBLE(1.1), 20)
    through_faber = Reconstruction(Scheme(sections.fpts(1), sections.P).section(4))
    direct = Reconstruction(Scheme(sections.gpts(1).section(4)))
    assert (through_faber.lam, *through_faber.boundary) == pytest.approx((direct.lam, *direct.boundary), abs=1e-9)


def test_an_iteration_that_diverges_gives_no_answer():
    with pytest.raises(faberkit.NoAnswer, match="Step 1 does not converge at order 4"):
        _ = Reconstruction(ellipse(0.5)).lam


@given(st.floats(0.1, 3), st.complex_numbers(max_magnitude=2))
def test_the_distance_between_circles_is_right_within_the_spacing(radius, centre):
    other = centre + radius * CIRCLE * np.exp(0.1j)
    gaps = [np.abs(np.abs(z - c) - r).max() for z, c, r in ((other, 0, 1), (CIRCLE, centre, radius))]
    assert abs(hausdorff(CIRCLE, other) - max(gaps)) <= spacing(CIRCLE, other)


def test_the_family_is_seeded_and_varied():
    members = list(family())
    assert members == list(family()) != list(family(1))
    assert Counter(member.kind for member in members) == {"crescent": 8, "U": 8, "S": 8, "spiral": 8}
    assert len({member.shape for member in members}) == len({(member.kind, member.lam) for member in members}) == 32


@settings(max_examples=4)
@given(st.integers(0, 1000))
def test_any_seed_gives_jordan_curves_that_are_not_star_shaped_about_their_deepest_point(seed):
    for member in list(family(seed))[1:4]:
        curve = read_shape(member.shape)
        inside = curve.frame.centre(DOUBLE) + float(curve.frame.scale) * curve.inner_point
        assert not faberkit.is_star_shaped(curve, about=f"{inside.real:.6f}{inside.imag:+.6f}i")
