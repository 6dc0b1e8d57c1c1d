"""The digits of certified GPTs are read off their radii, in each measure that they promise."""

from fractions import Fraction

import numpy as np
import pytest

import faberkit
from faberkit.arithmetic import Matrix
from faberkit.arithmetic.balls import balls
from faberkit.forward import certified
from faberkit.shapes.reading import read_shape
from faberkit.tensors.pair import Pair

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
