"""Each radius of a certified recovery against the truth, on equations and data so small that it is nearly attained."""

import math
from contextlib import suppress
from fractions import Fraction

import mpmath
import pytest

import faberkit
from faberkit.arithmetic import Matrix
from faberkit.arithmetic.balls import balls
from faberkit.inverse.direct.certified import data_balls
from faberkit.inverse.direct.enclosure import BallEquation
from faberkit.tensors.pair import Pair


@pytest.fixture
def ring():
    with balls(30) as ring:
        yield ring


class Parabola(BallEquation):
    """(t − vertex)² = c, for every c within `radius` of `middle`."""

    def __init__(self, ring, vertex, middle, radius):
        self.ring, self.vertex, self.c = ring, vertex, ring.real(ring.widened(ring(middle), ring(radius)))

    def gap(self, t):
        return (t - self.vertex) ** 2 - self.c

    def slope(self, t):
        return 2 * (t - self.vertex)


@pytest.mark.parametrize("guess", [1, 1.7])
def test_the_newton_step_holds_the_roots_of_a_curved_equation(ring, guess):
    """The tangent alone would give 1 ± 0.1, and miss √0.8."""
    root, bracket = Parabola(ring, 0, 1, 0.2).root(ring(guess))
    low, high = ring.interval(root)
    assert 0.8 < low <= 0.8**0.5 and 1.2**0.5 <= high < 1.2 and ring.holds(bracket, root)


@pytest.mark.parametrize("radius", [0.9, 1.1])
def test_an_equation_that_may_lose_its_root_gets_no_bracket(ring, radius):
    with pytest.raises(faberkit.NoAnswer):
        Parabola(ring, 9, 1, radius).root(ring(10))


@pytest.mark.parametrize(("vertex", "width"), [(0.5, 0.1), (0.92, 0.01), (0.992, 0.001)])
def test_the_widest_bracket_stops_short_of_a_turning_point(ring, vertex, width):
    equation = Parabola(ring, vertex, (1 - vertex) ** 2, 1e-12)
    low, high = ring.interval(equation.widest(equation.root(ring(1))[1]))
    assert (low, high) == pytest.approx((1 - width, 1 + width))


def test_a_bracket_is_never_narrowed(ring):
    equation = Parabola(ring, 0, 1, 0.2)
    bracket = equation.root(ring(1))[1]
    assert ring.holds(equation.widest(bracket), bracket)


def data(N1, N2, digits):
    return faberkit.GPTs(mpmath.matrix(N1), mpmath.matrix(N2), digits)


def test_the_data_may_be_off_by_a_share_of_the_true_scale(ring):
    """10 is within a tenth of 10 of 9, and 40 within a tenth of 40 of 36. The unit between them is then 2."""
    N1, N2 = data_balls(ring, data([[0, 0], [0, 0]], [[9, 0], [0, 36]], 1), 2, ring(0))
    for ball, centre, error in ((N2[0, 0], 9, 1), (N2[1, 1], 36, 4), (N2[0, 1], 0, 2), (N1[1, 0], 0, 2j)):
        assert ring.holds(ball, centre + error) and not ring.overlap(ball, centre + 1.01 * error)


def test_an_entry_far_above_its_unit_may_have_been_rounded_to_binary(ring):
    """By a millionth of its own last digit, which is more than any reader's rounding."""
    ball = data_balls(ring, data([[10**9]], [[1]], 3), 1, ring(0)).first[0, 0]
    assert ring.holds(ball, 10**9 + 1) and not ring.overlap(ball, 10**9 + 2)


def test_data_are_held_to_the_symmetries_by_both_their_radii(ring):
    def asymmetric(by):
        return data_balls(ring, data([[0, 0], [0, 0]], [[1, by], [0, 1]], 3), 2, ring(0))

    assert ring.overlap(asymmetric(0.0019).second[0, 1], 0.001)
    with pytest.raises(faberkit.NoAnswer, match="N2 is not Hermitian"):
        asymmetric(0.0021)


def test_the_radii_of_the_map_of_a_disk_are_nearly_attained(mp):
    """With λ = 1 known, γ² = N2_11/2π, a₁ = N1_11/π and a₀ = N2_12/(2 N2_11), to first order."""
    disk, error = data([[0, 0], [0, 0]], [[2 * mp.pi, 0], [0, 4 * mp.pi]], 8), mp.mpf("1e-8")
    proof = faberkit.recover(disk, 2, lam=1, certify=True).certificate
    assert 0.9 < error / 2 / (proof.gamma[1] - 1) <= 1 and 0.9 < error / 2 / (1 - proof.gamma[0]) <= 1
    assert 0.6 < error / mp.sqrt(2) / proof.a_radius[0] <= 1 and 0.6 < 2 * error / proof.a_radius[1] <= 1


def test_the_map_takes_in_the_whole_interval_of_the_contrast(ring):
    equation = BallEquation(data([[0, 0], [0, 0]], [[8, 0], [0, 16]], 20).pair(ring))
    low, high = ring.interval(equation.map(ring.hull(ring(1), ring(Fraction(11, 10))))[0])
    assert 1.12 < low <= (4 / math.pi) ** 0.5 and (4.4 / math.pi) ** 0.5 <= high < 1.19


def test_a_root_is_inside_its_bracket_however_hard_it_was_to_find(ring):
    found = 0
    for percent in range(5, 60, 2):
        with suppress(faberkit.NoAnswer):
            root, bracket = Parabola(ring, 0, 1, percent / 100).root(ring(1))
            assert ring.holds(bracket, root)
            found += 1
    assert found > 10


def test_the_answer_for_a_disk_is_nearly_attained(mp):
    """λ = π N2_22/N2_11² moves by three times the data's error, and γ = sqrt(N2_22/2 N2_11) by once."""
    disk, error = data([[0, 0], [0, 0]], [[2 * mp.pi, 0], [0, 4 * mp.pi]], 8), mp.mpf("1e-8")
    proof = faberkit.recover(disk, 2, certify=True).certificate
    assert all(0.55 < 3 * error / abs(end - 1) <= 1 for end in proof.lam)
    assert all(0.3 < error / abs(end - 1) <= 1 for end in proof.gamma)


def ellipse(ring, first):
    return BallEquation(Pair(Matrix.of(ring, [[first, 0], [0, 1]]), Matrix.of(ring, [[6, 0], [0, 12]])))


def test_the_equation_takes_in_the_whole_ball_of_the_first_tensor(ring):
    wide = ellipse(ring, ring.hull(ring(1), ring(1.01)))
    for first in (1.0001, 1.0099):
        assert ring.holds(wide.gap(ring(2)), ellipse(ring, first).gap(ring(2)))
        assert ring.holds(wide.slope(ring(2)), ellipse(ring, first).slope(ring(2)))


def test_the_modified_tensors_take_in_the_whole_interval_of_the_contrast(ring):
    equation = ellipse(ring, 1)
    gamma, a = equation.map(ring.hull(ring(2), ring(2.01)))
    for lam in (2.0001, 2.0099):
        assert ring.holds(gamma, equation.map(ring(lam))[0]) and ring.holds(a[1], equation.map(ring(lam))[1][1])
