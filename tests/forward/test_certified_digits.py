"""The digits of certified GPTs are read off their radii, in each measure that they promise."""

from fractions import Fraction

import numpy as np
import pytest

import faberkit
from faberkit.arithmetic import Matrix
from faberkit.arithmetic.balls import balls
from faberkit.forward import certified
from faberkit.shapes.curve import Frame
from faberkit.shapes.reading import read_shape
from faberkit.tensors.pair import Pair
from faberkit.tensors.results import to_mpmath

pytestmark = pytest.mark.filterwarnings("ignore::faberkit.PrecisionWarning")


@pytest.mark.parametrize(("radii", "expected"), [((1e-9, 1e-5), -7), ((1e-5, 1e-9), -4)])
def test_the_first_tensor_counts_on_its_own_scale(radii, expected):
    """N2 is 100, and at λ = 500 the scale of N1 is a thousandth of that."""
    with balls(20) as ring:
        entries = (ring.real(ring.widened(ring(x), ring(r))) for x, r in zip((0, 100), radii, strict=True))
        tensors = Pair(*(Matrix.of(ring, [[x]]) for x in entries))
        assert certified._log_radius(tensors, Fraction(500)) == pytest.approx(expected)


@pytest.mark.parametrize("a0", [0, 1, 1000])
def test_a_short_section_states_the_digits_that_its_radii_prove(a0, monkeypatch, mp):
    """Far from the origin the radii look smaller than they are, so it is the centred shape's that count."""
    monkeypatch.setitem(certified.LONGEST, "flint", 4)
    centred, moved = (faberkit.gpts(f"w + {a} + 0.1/w + 0.03i/w^2", 1, 2, certify=True) for a in (0, a0))

    def proved(data):
        scale = np.sqrt(np.abs(np.outer(*[data.to_numpy()[1].diagonal()] * 2)))
        first, second = ((np.array(R.tolist(), dtype=float) / scale).max() for R in data.radius)
        return -np.log10(max(2 * first, second))

    assert moved.digits == int(min(proved(centred), proved(moved)) - 0.5)


def test_the_balls_of_a_section_hold_the_truth_and_half_of_them_would_not(mp):
    shape = "w + 0.1 + 0.03/w + 0.02i/w^2, gamma 1.2"
    truth = faberkit.gpts(shape, "1.3", 1, 20).N2[0, 0]
    with balls(30) as ring:
        found = certified.CertifiedMap(read_shape(shape)).gpts(ring, Fraction("1.3"), 1, 1).second[0, 0]
        low, high = ring.interval(found)
    assert low < float(truth.real) < low + (high - low) / 10


def test_rounding_that_swamps_the_balls_is_met_with_more_digits(monkeypatch, mp):
    monkeypatch.setattr(certified, "_rounding_digits", lambda *job: -12)
    found = faberkit.gpts("w + 100 + 0.5/w", 1, 2, 25, certify=True)
    S = mp.matrix([[1, 0], [-200, 1]])
    centred, truth = S * found.N2 * S.T, faberkit.gpts("w + 0.5/w", 1, 2, 60).N2
    assert found.digits >= 25 and mp.mnorm(centred - truth, 1) < mp.mpf(10) ** -found.digits


@pytest.mark.parametrize("lam", ["1.3", "-40"])
def test_the_radii_of_a_result_are_nearly_attained(lam, monkeypatch, mp):
    """They are the half-diagonals of squares about the errors' disks, so the share is below 1/√2."""
    monkeypatch.setitem(certified.LONGEST, "flint", 2)
    shape = "w + 0.03/w + 0.02i/w^2"
    found = faberkit.gpts(shape, lam, 1, certify=True)
    truth = faberkit.gpts(shape, lam, 1, digits=24)
    assert 0.55 < abs(found.N2[0, 0] - truth.N2[0, 0]) / found.radius.N2[0, 0] < 0.71
    assert abs(found.N1[0, 0] - truth.N1[0, 0]) <= found.radius.N1[0, 0]


def test_a_strip_with_no_rows_below_its_section_leans_on_the_radius_of_univalence(mp):
    """For w + b/w² the squared norm of what it leaves out is 2b², and the bound on that is r⁶ = 4b²."""
    shape = "w + 0.004/w^2"
    with balls(30) as ring:
        found = certified.CertifiedMap(read_shape(shape)).gpts(ring, Fraction(2), 1, 1, 1).second[0, 0]
        low, high = map(float, ring.interval(found))
    assert 0.49 < (low + high - 2 * faberkit.gpts(shape, 2, 1, 20).N2[0, 0].real) / (high - low) < 0.5


def attempt(shape, order, digits):
    with balls(digits) as ring:
        found = certified._attempt(ring, certified.CertifiedMap(read_shape(shape)), Fraction(1), order, order)
        return found, certified._log_radius(found.whole, Fraction(1))


def test_the_truncation_counts_about_the_origin_too():
    """This shape's radii are twice as large there as about its centre."""
    found, about_the_origin = attempt("w + 0.5 + 0.5i + 0.02/w^5", 3, 30)
    assert found.truncation >= about_the_origin


def recentred(N, a0, mp):
    S = mp.matrix([[mp.binomial(m, k) * mp.mpf(-a0) ** abs(m - k) for k in range(1, 4)] for m in range(1, 4)])
    return S * N * S.T


def test_the_rounding_counts_about_the_centre(mp):
    """At 25 digits, 12 of which the way back from 1000 cancels. An ellipse's section is exact."""
    found, truth = attempt("w + 1000.1 + 0.3/w", 3, 25)[0], faberkit.gpts("w + 0.3/w", 1, 3, 40).N2
    error = mp.mnorm(recentred(to_mpmath(found.section.second), mp.mpf("1000.1"), mp) - truth, 1) / truth[2, 2].real
    assert found.rounding - 5 < mp.log10(error) < found.rounding


@pytest.mark.parametrize(("a0", "lam"), [(1000, 1), (0, 7 * 10**12)])
def test_a_file_keeps_the_digits_about_the_centre_and_those_of_the_first_tensor(a0, lam, tmp_path, mp):
    faberkit.write_gpts(faberkit.gpts(f"w + {a0} + 0.3/w", lam, 3, 8, certify=True), tmp_path / "far.json")
    found, truth = faberkit.read_gpts(tmp_path / "far.json"), faberkit.gpts("w + 0.3/w", lam, 3, 60)
    for N, T, scale in ((found.N1, truth.N1, truth.N2[2, 2] / (2 * lam)), (found.N2, truth.N2, truth.N2[2, 2])):
        assert mp.mnorm(recentred(N, a0, mp) - T, 1) < 3 * abs(scale) / mp.mpf(10) ** found.digits


def test_the_powers_of_a_frame_are_those_of_the_moved_shape():
    psi = certified.CertifiedMap(read_shape("w + 40 + 30/w + 20i/w^2, gamma 10"))
    moved = certified.CertifiedMap(read_shape("w + 0.5 + 1.2/w + 0.16i/w^2, gamma 2"))  # (z − 37.5)/5
    with balls(30) as ring:
        found = psi.to_powers(ring, 3, Frame(Fraction(75, 2), Fraction(0), Fraction(5)))
        assert all(map(ring.overlap, found.entries.flat, moved.to_powers(ring, 3).entries.flat))


def test_too_few_working_digits_are_made_up_in_one_step(monkeypatch):
    sizes, attempt = [], certified._attempt
    monkeypatch.setattr(certified, "_rounding_digits", lambda *job: -15)
    monkeypatch.setattr(certified, "_attempt", lambda *job: sizes.append(job[-1]) or attempt(*job))
    assert faberkit.gpts("w + 0.01/w^2", 1, 24, 30, certify=True).digits >= 30
    assert sizes.count(24) == 2
