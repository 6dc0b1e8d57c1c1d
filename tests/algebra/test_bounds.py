"""Each bound against the truth, where it is nearly attained: half of it, or of any term of it, would be false.

The truth is plain linear algebra on the whole operator. The bounds use only that G = S G_r S for a symmetric
contraction G_r, or that ‖G‖ ≤ κ, so a small matrix of that kind may stand in for a map's. A bound that no operator
attains is compared with a second derivation.
"""

from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
import sympy

from faberkit.algebra import univalence
from faberkit.algebra.norms import grunsky_norm, norm, resolvent_norm, section_and_tail
from faberkit.algebra.rates import SchemeBounds, scheme_bounds
from faberkit.algebra.tails import Strip, widened
from faberkit.algebra.univalence import area, boundary_test, certify_univalence, coefficient_test, slope
from faberkit.arithmetic import Matrix
from faberkit.arithmetic.balls import balls
from faberkit.tensors.pair import Pair


@pytest.fixture
def ring():
    with balls(30) as ring:
        yield ring


def floats(values):
    return np.vectorize(complex)(values)


def ends(ring, ball):
    return tuple(map(float, ring.interval(ball)))


def strip_of(ring, G, r, size, rows=None, degree=1):
    """Of a finite matrix. With the degree 1, nothing lies below the strip."""
    roots = np.sqrt(np.arange(1, size + 1))
    C = Matrix(ring, ring.array(G[:size, :size] * roots[:, None] / roots))
    return Strip(ring, degree, Fraction(r), C, ring.array(G[:rows, :size]))


def scaled(contraction, r):
    S = np.diag(float(Fraction(r)) ** np.arange(1, len(contraction) + 1))
    return S @ contraction @ S


def exchange(size):
    """The contraction that exchanges the first entry with the one just below a section."""
    G = np.zeros((size + 1, size + 1))
    G[0, size] = G[size, 0] = 1
    return G


def grunsky_matrix(b, size=24):
    """From log((ψ(w) − ψ(v))/(w − v)) = −Σ g_mn w^−m v^−n/√(mn), by a Fourier transform."""
    w = np.exp(2j * np.pi * np.arange(128) / 128)
    Q = 1 - sum(c * np.outer(w**-j, w ** (j - k - 1)) for k, c in enumerate(b) for j in range(1, k + 1))
    roots = np.sqrt(np.arange(1, size + 1))
    return -np.fft.ifft2(np.log(Q))[1 : size + 1, 1 : size + 1] * np.outer(roots, roots)


def fpts(G, lam):
    """Lemma 4.1."""
    I, roots = np.eye(len(G)), np.sqrt(np.arange(1, len(G) + 1))
    B = I - (4 * lam**2 - 1) * np.linalg.inv(4 * lam**2 * I - G.conj() @ G)
    return 4 * np.pi * np.outer(roots, roots) * (G @ B), 8 * np.pi * lam * np.outer(roots, roots) * B


def tail_shares(strip, G, lam):
    """The true error of each entry of the section's FPTs, as a share of its bound."""
    n = strip.size
    section, bounds = strip.fpts(Fraction(lam), n)
    pairs = zip(section, fpts(G, float(Fraction(lam))), bounds, strict=True)
    return np.array([abs(floats(S.entries) - F[:n, :n]) / floats(E.entries).real for S, F, E in pairs])


@pytest.mark.parametrize("lam", ["0.6", "-0.55", "2"])
def test_every_term_of_the_tail_bound_is_attained(ring, lam):
    """G is κ below the section, and barely coupled to it. All the terms then have one sign, and like sizes."""
    G = np.array([[0.8, 0, 1e-3], [0, 0.4, 2e-3], [1e-3, 2e-3, 0.8095]])
    assert np.linalg.norm(G, 2) < 0.81
    shares = tail_shares(strip_of(ring, G, "0.9", 2), G, lam)
    assert shares.min() > 0.995 and shares.max() <= 1


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("lam", ["0.51", "-1.3"])
def test_the_tail_bound_of_a_map_is_nearly_attained(ring, lam, size):
    b = [0, 0.04 + 0.02j, 0.02j, 0.003]
    strip = Strip.of(ring, ring.array(b), certify_univalence(ring, ring.array(b)).radius, size)
    assert 0.75 < tail_shares(strip, grunsky_matrix(b), lam).max() <= 1


@pytest.mark.parametrize("seed", range(6))
def test_the_tail_bound_holds_for_any_phases(ring, seed):
    A = np.random.default_rng(seed).normal(size=(4, 4, 2)) @ [1, 1j]
    G = (A + A.T) * 0.64 / np.linalg.norm(A + A.T, 2)
    assert tail_shares(strip_of(ring, G, "0.8", 2), G, "0.55").max() <= 1


def test_the_norms_below_a_section_take_the_phases_of_the_solution(ring):
    """The residuals of the Galerkin solution of (s, −conj G; −G, s) u = e, and the bound that they give."""
    A = np.random.default_rng(0).normal(size=(4, 4, 2)) @ [1, 1j]
    G, s, kappa = (A + A.T) * 0.64 / np.linalg.norm(A + A.T, 2), 1.1, 0.64
    A = np.block([[s * np.eye(4), -G.conj()], [-G, s * np.eye(4)]])
    kept = [0, 1, 4, 5]
    residuals = np.eye(8)[:, :2] - A[:, kept] @ np.linalg.inv(A[np.ix_(kept, kept)])[:, :2]
    z = np.linalg.norm(residuals.reshape(2, 4, 2), axis=1)
    majorant, unit = np.linalg.inv([[s, -kappa], [-kappa, s]]), 4 * np.pi * (s**2 - 1) * np.sqrt([[1, 2], [2, 4]])
    first, second = strip_of(ring, G, "0.8", 2).fpts(Fraction("0.55"), 2)[1]
    assert np.allclose(floats(first.entries), unit * (z[::-1].T @ majorant @ z), rtol=1e-7)
    assert np.allclose(floats(second.entries), unit * (z.T @ majorant @ z), rtol=1e-7)


@pytest.mark.parametrize(("column", "rows", "degree"), [(1, 2, 3), (2, 2, 2), (2, 3, 2), (2, 5, 3)])
def test_the_bound_on_the_rows_below_a_strip_is_attained(ring, column, rows, degree):
    """The first column that reaches below the strip is all in the next row."""
    contraction = np.zeros((rows + 1, rows + 1))
    contraction[rows, column - 1] = contraction[column - 1, rows] = 1
    G, x = scaled(contraction, "0.6"), np.eye(2)[:, [column - 1]]
    bound = complex(strip_of(ring, G, "0.6", 2, rows, degree).norms_below(ring.array(x))[0]).real
    assert 0.999 < np.linalg.norm(G[2:, :2] @ x) / bound <= 1 + 1e-14


def test_the_rows_within_and_below_a_strip_add_in_squares(ring):
    G = np.zeros((5, 5))
    G[2, 0] = G[0, 2] = G[4, 1] = G[1, 4] = 1
    G, x = scaled(G, "0.9"), np.array([[1], [1j]])
    bound = complex(strip_of(ring, G, "0.9", 2, 4, 3).norms_below(ring.array(x))[0]).real
    assert 0.999 < np.linalg.norm(G[2:, :2] @ x) / bound <= 1 + 1e-14


def test_a_short_strip_of_a_map_leans_on_its_radius(ring):
    """w + b/w² has g₂₁ = √2 b and r³ = 2b, so the share is 1/√2."""
    b = [0, 0, 0.004]
    strip = Strip.of(ring, ring.array(b), Fraction(1, 5), 1, 1)
    assert (
        0.7 < np.linalg.norm(grunsky_matrix(b)[1:, 0]) / complex(strip.norms_below(ring.array(np.eye(1)))[0]).real <= 1
    )


def test_widened_balls_hold_just_the_errors(ring):
    def pair(*values):
        return Pair(*(Matrix.of(ring, [[value]]) for value in values))

    for T, centre, error in zip(widened(pair(1, 2), pair(0.25, 0.5)), (1, 2), (0.25, 0.5), strict=True):
        assert all(ring.holds(T[0, 0], centre + error * phase) for phase in (1, 1j, -1, -1j))
        assert not ring.overlap(T[0, 0], centre + 1.01 * error)


def test_the_norm_of_a_matrix_is_tight(ring):
    low, high = ends(ring, norm(Matrix.of(ring, [[3, 0], [4j, 5j]])))
    assert low <= 45**0.5 <= high < low + 1e-13


def test_the_norm_of_a_matrix_does_not_trust_its_guide(ring, monkeypatch):
    """With these vectors the row sums of the matrix of ones are still exact, and the lower bound is a column's norm."""
    monkeypatch.setattr(np.linalg, "svd", lambda A: (None, None, 3 * np.eye(2)))
    low, high = ends(ring, norm(Matrix.of(ring, [[1, 1], [1, 1]])))
    assert 1.414 < low <= 2**0.5 and 2 <= high < 2.001


def test_the_distance_of_a_section_needs_its_factor(ring):
    """Cutting a corner out of a reflection can raise its norm, to 2/√3."""
    c, s = (1 / 3) ** 0.5, (2 / 3) ** 0.5
    G = scaled(np.array([[c, s], [s, -c]]), "0.99")
    tail = complex(section_and_tail(strip_of(ring, G, "0.99", 1))[1]).real
    assert 0.8 < np.linalg.norm(G - np.diag([G[0, 0], 0]), 2) / tail <= 1


@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_norm_of_G_when_the_section_sees_nothing(ring, size):
    G = scaled(exchange(size), "0.3")
    low, high = ends(ring, grunsky_norm(strip_of(ring, G, "0.3", size)))
    assert low <= 0 and 0.7 < np.linalg.norm(G, 2) / high <= 1


@pytest.mark.parametrize("b", [[0, 0, 0.05], [0, 0, 0.001j], [0, 0.3, 0.02], [0, 0, 0.05, 0.01]])
@pytest.mark.parametrize("size", [1, 2])
def test_the_norms_of_a_map_at_the_least_sizes(ring, b, size):
    strip = Strip.of(ring, ring.array(b), certify_univalence(ring, ring.array(b)).radius, size, size)
    G = grunsky_matrix(b)
    low, high = ends(ring, grunsky_norm(strip))
    assert abs(low - np.linalg.norm(G[:size, :size], 2)) < 1e-8 and low <= np.linalg.norm(G, 2) <= high
    low, high = ends(ring, resolvent_norm(strip, Fraction(1, 2)))
    assert low <= np.linalg.norm(np.linalg.inv(np.eye(len(G)) - G.conj() @ G), 2) <= high


@pytest.mark.parametrize("lam", ["1/2", "-2"])
def test_the_radius_of_the_resolvent_by_the_mean_value_theorem(ring, lam):
    """No operator attains it. The norm is 1/(s² − g²) for g = ‖G‖, which is steepest at g = κ."""
    G, s = np.array([[0.1, 0.2j], [0.2j, 0.05]]), float(2 * Fraction(lam))
    strip, g = strip_of(ring, G, "0.8", 2), np.linalg.norm(G, 2)
    (least, most), (low, high) = ends(ring, grunsky_norm(strip)), ends(ring, resolvent_norm(strip, Fraction(lam)))
    assert (low + high) / 2 == pytest.approx(1 / (s**2 - g**2))
    assert (high - low) / 2 == pytest.approx((most - least) * float(mpmath.diff(lambda g: 1 / (s**2 - g**2), 0.64)))


def test_the_resolvent_has_no_bound_where_it_may_have_a_pole(ring):
    with pytest.raises(ValueError, match="bounded only"):
        resolvent_norm(strip_of(ring, np.zeros((1, 1)), "0.8", 1), Fraction("0.32"))


def scheme_errors(G, lam, order):
    """The norms that `SchemeBounds` bounds, from (30)."""
    roots, I = np.sqrt(np.arange(1, order + 1)), np.eye(order)
    F1, F2 = (F[:order, :order] / np.outer(roots, roots) for F in fpts(G, lam))
    H = F1 @ np.linalg.inv(F2)
    T = (I - H.conj() @ H) @ np.linalg.inv(I - 4 * lam**2 * H.conj() @ H) @ F2
    errors = lam**2 / np.pi * H @ T - G[:order, :order], lam / (2 * np.pi) * T - I
    return np.array([np.linalg.norm(error, 2) for error in errors])


@pytest.mark.parametrize("order", [1, 2])
def test_the_rate_of_lemma_4_3_is_attained(order):
    bounds = scheme_bounds(Fraction(1, 5), Fraction(3), order)
    assert 0.95 < scheme_errors(scaled(exchange(order), "0.2"), 3, order)[1] / bounds.second <= 1


@pytest.mark.parametrize("lam", ["0.51", "-1", "30"])
def test_the_rates_hold_for_every_reflection(lam):
    bounds = np.array(scheme_bounds(Fraction(1, 2), Fraction(lam), 1), dtype=float)
    for angle, phase in product(np.linspace(0, np.pi, 12), (1, 1j)):
        c, s = np.cos(angle) * phase, np.sin(angle)
        assert (scheme_errors(scaled(np.array([[c, s], [s, -np.conj(c)]]), "0.5"), float(lam), 1) <= bounds).all()


@pytest.mark.parametrize(("r", "lam", "order"), [("1/2", "3/4", 1), ("7/10", "-2", 3), ("9/10", "51/100", 20)])
def test_the_rates_by_scalar_majorants(r, lam, order):
    """No operator attains all their terms. Here each step of the scheme is run on its worst scalars, exactly."""
    radius, s = sympy.Rational(r), 2 * abs(sympy.Rational(lam))
    kappa = radius**2
    A_inverse = sympy.Matrix([[s, -kappa], [-kappa, s]]).inv()
    z = radius ** (order + 2) * A_inverse[:, 1]
    in_sR, in_GR = ((other.T * A_inverse * z)[0] for other in (z, z[::-1, :]))
    in_B, in_Y = (s**2 - 1) * in_sR / s, (s**2 - 1) * in_GR

    def phi(g):
        return 1 + (s**2 - 1) / (1 - g**2)

    least_B, most_B = 1 / phi(kappa), 1 / phi(0)
    G = (kappa * (least_B + in_B) + in_Y) / least_B
    T = 1 + (phi(G) - phi(kappa)) * most_B + phi(kappa) * in_B
    assert scheme_bounds(Fraction(r), Fraction(lam), order) == (G * T - kappa, T - 1)


@pytest.mark.parametrize(("r", "order"), [("0.9", 1), ("0.9", 20), ("0.7", 1)])
def test_a_rate_that_would_divide_by_nothing_or_say_nothing_is_refused(r, order):
    assert scheme_bounds(Fraction(r), Fraction(1), order) is None


@pytest.mark.parametrize("eta", [Fraction(1, 1000), Fraction(2, 5)])
def test_the_bound_on_the_constraint_is_attained_entry_by_entry(eta):
    corners = product((-eta, eta), repeat=4)
    worst = max(abs(((1 + a) * (1 + d) - b * c) / (1 + a) ** 3 - 1) for a, b, c, d in corners)
    assert SchemeBounds(Fraction(0), eta).constraint == worst


@pytest.mark.parametrize("shares", [[1], [0, 0, 1], [0.5, 0.3, 0.2]])
def test_the_coefficient_test_stops_at_a_cusp(ring, shares):
    """ψ′(r) = 0 for these, so none is univalent outside a smaller radius."""
    b = ring.array([0, *(share * 0.6 ** (k + 1) / k for k, share in enumerate(shares, 1))])
    assert coefficient_test(ring, b, Fraction("0.600001")) and not coefficient_test(ring, b, Fraction("0.599999"))
    assert 0.6 < certify_univalence(ring, b).radius < 0.601


@pytest.mark.parametrize(("beta", "least"), [({2: 0.3}, 0.999), ({4: 0.1j}, 0.9), ({2: 0.2, 3: 0.1}, 0.9)])
def test_the_slope_of_the_difference_quotient_is_nearly_attained(beta, least):
    def Q(sigma, delta):
        w, v = np.exp(1j * (sigma + delta)), np.exp(1j * (sigma - delta))
        return 1 + sum(c * (w**-k - v**-k) for k, c in beta.items()) / (w - v)

    (sigma, delta), h = np.meshgrid(np.linspace(0, 2 * np.pi, 120), np.linspace(0.01, np.pi / 2, 60)), 1e-6
    found = [abs(Q(sigma + s, delta + d) - Q(sigma - s, delta - d)).max() / (2 * h) for s, d in ((h, 0), (0, h))]
    assert least < sum(found) / slope(np.array(list(beta)), np.abs(list(beta.values()))) <= 1 + 1e-9


def test_the_signed_area_is_that_of_a_fine_polygon():
    w = np.exp(2j * np.pi * np.arange(4000) / 4000)
    z = w + 0.9j / w + 0.3 / w**3
    shoelace = (z.conj() * np.roll(z, -1)).imag.sum() / 2
    assert area(np.array([1, 3]), np.array([0.9, 0.3])) == pytest.approx(shoelace / np.pi, abs=1e-5)


def turned(b, turns):
    """The same shape, turned about 0."""
    return [c * np.exp(2j * np.pi * turns * (k + 1)) for k, c in enumerate(b)]


@pytest.mark.parametrize("turns", [0, 0.13, 0.25, 0.41, 0.62, 0.9])
def test_the_boundary_test_finds_one_cusp_wherever_it_is(ring, turns, monkeypatch):
    monkeypatch.setattr(univalence, "_WORK", 20_000)
    b = ring.array(turned([0, 0.5, 0.25], turns))  # ψ′ has one zero on the unit circle, and none outside
    assert boundary_test(ring, b, Fraction("1.05")) and not boundary_test(ring, b, Fraction(1))


@pytest.mark.parametrize("turns", [0, 0.07, 0.2])
def test_the_boundary_test_finds_a_contact_of_opposite_points(ring, turns, monkeypatch):
    monkeypatch.setattr(univalence, "_WORK", 40_000)
    b = ring.array(turned([0, 0.875, 0, -0.125], turns))  # ψ(i) = ψ(−i), before the turn
    assert boundary_test(ring, b, Fraction("1.05")) and not boundary_test(ring, b, Fraction(1))


def test_a_cell_that_stays_in_doubt_proves_nothing(ring, monkeypatch):
    monkeypatch.setattr(univalence, "_FINEST", 4)
    assert not boundary_test(ring, ring.array([0, 0.5, 0.25]), Fraction(1))


def test_the_boundary_test_tells_the_sense_of_a_thin_ellipse(ring):
    assert boundary_test(ring, ring.array([0, 0.9]), Fraction(1))
    assert not boundary_test(ring, ring.array([0, 1.1]), Fraction(1))


def test_the_boundary_test_refuses_a_simple_curve_that_runs_clockwise(ring):
    assert not boundary_test(ring, ring.array([0, 3, 0.1]), Fraction(1))


def test_the_radius_from_the_boundary_test_is_outside_every_contact(ring, monkeypatch):
    """ψ(0.95i) = ψ(−0.95i), and the critical points lie far inside."""
    monkeypatch.setattr(univalence, "_WORK", 40_000)
    proof = certify_univalence(ring, ring.array([0, 0.875 * 0.95**2, 0, -0.125 * 0.95**4]))
    assert "boundary" in proof.test and 0.95 < proof.radius < 1
