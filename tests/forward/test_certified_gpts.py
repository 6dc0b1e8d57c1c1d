"""The balls must hold what the boundary solver finds: a route that shares no mathematics with them."""

import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from measures import agreement, matrices

import faberkit
from faberkit.algebra.factorization import Sections
from faberkit.algebra.modified import modified_gpts
from faberkit.algebra.norms import grunsky_norm, resolvent_norm
from faberkit.algebra.rates import scheme_bounds
from faberkit.algebra.univalence import boundary_test, certify_univalence, coefficient_test
from faberkit.arithmetic import DOUBLE, Matrix
from faberkit.arithmetic.balls import balls
from faberkit.forward import certified
from faberkit.forward.certified import CertifiedMap
from faberkit.shapes.geometry import crossing
from faberkit.shapes.reading import read_shape

CONTRASTS = ["1/2", "-1/2", "0.5000001", "0.51", "-0.6", "1", "1.3", "-4.5", "30", "1e12"]


def seeded_map(seed):
    """Every tenth map is past the coefficient test."""
    draw = random.Random(seed)
    degree = draw.randint(1, 6)
    b = [complex(draw.gauss(0, 1), draw.gauss(0, 1)) / k**2 for k in range(1, degree + 1)]
    total = draw.uniform(0.05, 0.75) / sum(k * abs(c) for k, c in enumerate(b, 1))
    b = [c * total for c in b] if seed % 10 else [draw.uniform(0.58, 0.62), 0.02 * b[0] / abs(b[0]), -0.135]
    gamma = draw.choice(["1", "1.2", "0.003", "70"])
    b.insert(0, complex(draw.gauss(0, 1), draw.gauss(0, 1)) * draw.choice([0, 0.3, 5]))
    terms = (f"({c.real:.4f} + {c.imag:.4f}i)*{gamma}^{k + 1}/w^{k}" for k, c in enumerate(b))
    return f"w + {' + '.join(terms)}, gamma {gamma}", draw


def used_share(midpoints, radii, truth, size=abs):
    """The largest error, as a share of its radius, once the reference has been allowed its own error."""
    worst = 0
    for A, R, T in zip(midpoints, radii, (truth.N1, truth.N2), strict=True):
        for m, n in np.ndindex(A.rows, A.rows):
            allowed = mpmath.sqrt(abs(truth.N2[m, m] * truth.N2[n, n])) / 10**truth.digits
            if (error := size(A[m, n] - T[m, n]) - allowed) > 0:
                worst = max(worst, error / R[m, n] if R[m, n] else mpmath.inf)
    return worst


def section_share(psi, lam, truth, size, digits, rows=None):
    with balls(digits) as ring:
        try:
            found = psi.gpts(ring, Fraction(lam), min(size, truth.order), size, rows)
        except ZeroDivisionError:  # too few digits to claim anything
            return 0
        midpoints = [mpmath.matrix([[ring.to_mpmath(x) for x in row] for row in T.entries]) for T in found]
        radii = [mpmath.matrix([[ring.to_mpmath(r).real for r in row] for row in sides(ring, T)]) for T in found]
        return used_share(midpoints, radii, truth, lambda z: max(abs(z.real), abs(z.imag)))


def sides(ring, T):
    """Half the longer side of each rectangle: its diagonal would hide a factor √2."""
    return np.vectorize(lambda z: ring(max(z.real.rad(), z.imag.rad())), otypes=[object])(T.entries)


def check_seeded_map(seed, cli):
    shape, draw = seeded_map(seed)
    lam, order = draw.choice(CONTRASTS), draw.randint(1, 4)
    truth = faberkit.gpts(shape, lam, order, digits=24)
    psi, shares = CertifiedMap(read_shape(shape)), []
    for size in (1, 2, 3, 5, 8):
        rows = draw.choice([None, size, size + 1, 2 * size])  # a short strip leans on the radius of univalence
        shares += [section_share(psi, lam, truth, size, digits, rows) for digits in (draw.randint(3, 12), 30)]
    digits = draw.randint(1, 10)
    found = faberkit.gpts(shape, lam, order, digits, certify=True)
    file = cli("forward", shape, "--lambda", lam, "--order", order, "--digits", digits, "--certify", "--json").json
    shares.append(used_share((found.N1, found.N2), found.radius, truth))
    shares.append(used_share(matrices(file), [mpmath.matrix(file["radius"][N]) for N in ("N1", "N2")], truth))
    assert max(shares) <= 1, (shape, lam, order, shares)
    assert found.digits >= digits
    assert agreement((found.N1, found.N2), (truth.N1, truth.N2)) >= min(found.digits, 23)


@pytest.mark.parametrize("seed", range(4))
def test_the_balls_hold_the_boundary_solvers_values(seed, cli, mp):
    check_seeded_map(seed, cli)


@pytest.mark.slow
@pytest.mark.parametrize("first", range(4, 204, 20))
def test_the_balls_hold_the_boundary_solvers_values_on_200_maps(first, cli, mp):
    for seed in range(first, first + 20):
        check_seeded_map(seed, cli)


@pytest.mark.parametrize("lam", ["1.3", "-40"])
def test_the_tail_bound_is_so_sharp_that_half_of_it_would_fail(lam, mp):
    shape = "w + 0.03/w + 0.02i/w^2"
    truth = faberkit.gpts(shape, lam, 2, digits=24)
    assert 0.9 < section_share(CertifiedMap(read_shape(shape)), lam, truth, 2, 30) <= 1


@pytest.mark.parametrize("rows", [3, 4, 7, 12])
def test_the_norms_below_a_section_cover_the_rows_that_the_strip_leaves_out(rows):
    psi = CertifiedMap(read_shape("w + 0.2/w + 0.1i/w^2 + 0.05/w^4"))
    G = Sections(DOUBLE, np.array([0, 0.2, 0.1j, 0, 0.05] + [0] * 30), 1, 15).G.entries
    X = np.hstack([np.eye(3), np.random.default_rng(1).normal(size=(3, 5, 2)) @ [1, 1j]])
    with balls(20) as ring:
        bounds = np.array([complex(x).real for x in psi.strip(ring, 3, rows).norms_below(ring.array(X))])
    norms = np.linalg.norm(G[3:, :3] @ X, axis=0)
    assert (norms <= bounds * (1 + 1e-12)).all()
    assert rows < 12 or np.allclose(norms, bounds)


def test_the_radii_reach_1e_100_on_the_generic_map(cli, mp):
    file = cli("forward", "generic-map", "--lambda", "1.3", "--order", 10, "--digits", 100, "--certify", "--json").json
    radii = [mp.matrix(file["radius"][N]) for N in ("N1", "N2")]
    assert 0 < max(max(R) for R in radii) < mp.mpf("1e-97")  # the entries reach 5e4
    found = faberkit.gpts("generic-map", "1.3", 4, 105, certify=True)
    assert max(max(R) for R in found.radius) < mp.mpf("1e-100")
    assert used_share((found.N1, found.N2), found.radius, faberkit.gpts("generic-map", "1.3", 4, 125)) <= 1


def test_the_radii_on_the_screen_cover_the_rounding_of_what_is_shown(cli, mp):
    run = cli("forward", "w + 0.5/w", "--lambda", 1, "--order", 1, "--digits", 5, "--certify")
    value, radius = run.out.splitlines()[-1].split("]")[1].split("±")
    assert mp.mpf(radius) / 2 < abs(mp.mpf(value.strip()) - 8 * mp.pi / 5) <= mp.mpf(radius)
    assert "Theorem 4.2" in run.err


def test_radii_survive_a_file(tmp_path, mp):
    truth, found = faberkit.gpts("generic-map", 1, 3), faberkit.gpts("generic-map", 1, 3, 6, certify=True)
    for _ in range(2):
        faberkit.write_gpts(found, tmp_path / "g.json")
        found = faberkit.read_gpts(tmp_path / "g.json")
        assert 0.1 < used_share((found.N1, found.N2), found.radius, truth) <= 1


@pytest.mark.parametrize("first", [None, [], [["1", "1"]], [["-1"]], [["1i"]], [["x"]], [[None]], ["1"]])
def test_a_file_with_a_malformed_radius_is_refused(first, tmp_path):
    file = {"N1": [["0.000"]], "N2": [["6.283"]], "radius": {"N1": first, "N2": [[0.1]]}}
    (tmp_path / "g.json").write_text(json.dumps(file))
    with pytest.raises(faberkit.InputError, match=r"radius.*N1"):
        faberkit.read_gpts(tmp_path / "g.json")


def test_a_contrast_next_to_one_half_is_not_taken_for_it(mp):
    lam = Fraction(1, 2) + Fraction(1, 10**60)
    with balls(20) as ring, pytest.raises(ZeroDivisionError):
        CertifiedMap(read_shape("w + 0.5/w")).gpts(ring, lam, 1, 1)
    found, t = faberkit.gpts("w + 0.5/w", lam, 1, 10, certify=True), mp.mpf(lam.numerator) / lam.denominator
    assert abs(found.N2[0, 0] - 6 * mp.pi * t / (4 * t * t - 0.25)) <= found.radius.N2[0, 0]


def test_a_far_shape_keeps_its_digits_about_its_centre(mp):
    far = faberkit.gpts("w + 1000 + 0.3/w + 0.1i/w^2", 1, 5, 6, certify=True)
    near = faberkit.gpts("w + 0.3/w + 0.1i/w^2", 1, 5, 40)
    S = mp.matrix([[mp.binomial(m, k) * mp.mpf(-1000) ** (m - k) for k in range(1, 6)] for m in range(1, 6)])
    assert far.centre == (1000, 0)
    assert agreement((S * far.N1 * S.T, S * far.N2 * S.T), (near.N1, near.N2)) >= far.digits >= 6


def test_a_shortfall_keeps_its_radii_and_is_not_silent(monkeypatch, cli, mp):
    monkeypatch.setitem(certified.LONGEST, "flint", 8)
    run = cli("forward", "w + 0.4/w^2", "--lambda", 1, "--order", 2, "--certify", "--json")
    assert run.status == 1
    assert f"reached {run.json['digits']} of the 30" in run.err
    radii = [mp.matrix(run.json["radius"][N]) for N in ("N1", "N2")]
    assert used_share(matrices(run.json), radii, faberkit.gpts("w + 0.4/w^2", 1, 2, 15)) <= 1


def test_certificates_ignore_the_global_precision_and_other_threads(monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 20)
    with mpmath.workdps(5), ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda d: faberkit.gpts("w + sqrt(1/4)/w + pi", 1, 2, d, certify=True), (100, 10)))
    assert flint.ctx.prec == 20
    with mpmath.workdps(150):
        for data, digits in zip(pickle.loads(pickle.dumps(found)), (100, 10), strict=True):
            assert abs(data.N2[0, 0] - 8 * mpmath.pi / 5) <= data.radius.N2[0, 0] < mpmath.mpf(10) ** -digits


@pytest.mark.parametrize(
    ("arguments", "status", "reason"),
    [
        (["kite"], 2, "not given by its map"),
        (["rational-map"], 2, "pole away from w = 0"),
        (["w + a1/w"], 2, "needs numbers in place of a1"),
        (["w + 0.6/w^2"], 2, "not a simple curve"),
        (["w + 2/w"], 2, "clockwise"),
        (["w + 0.5/w^2"], 1, "Ψ′ vanishes at |w| = 1 γ"),
        (["disk", "--engine", "mpmath"], 2, "only the flint engine"),
        (["disk", "--tensor", "real"], 2, "only the GPTs"),
        (["disk", "--lambda", "1 + i"], 2, "must be real"),
        (["w + 1e900"], 2, "guard digits"),
    ],
)
def test_no_certificate_comes_with_its_reason(arguments, status, reason, cli):
    run = cli("forward", "--lambda", 1, *arguments, "--order", 3, "--certify")
    assert (run.status, run.out) == (status, "")
    assert reason in run.err


def test_the_boundary_test_goes_on_where_the_coefficient_test_stops():
    with balls(20) as ring:
        b = ring.array([0, 0.6, 0.02j, -0.135])
        assert not coefficient_test(ring, b, Fraction(1))
        assert "interval" in certify_univalence(ring, b).test


@pytest.mark.parametrize(
    "b",
    [[0, 2], [0, 0, 0.5], [0, 0, 0.6], [0, 0.9, 0, -0.11]],
    ids=["simple but clockwise", "cusps", "loops", "crossing with no critical point"],
)
def test_the_boundary_test_passes_no_bad_map(b):
    with balls(20) as ring:
        assert not boundary_test(ring, ring.array(b), Fraction(1))


def test_a_boundary_that_crosses_itself_far_from_any_cusp_gets_no_radius():
    with balls(20) as ring, pytest.raises(faberkit.NoAnswer, match="touches itself"):
        certify_univalence(ring, ring.array([0, 0.9, 0, -0.11]))


@given(st.lists(st.complex_numbers(max_magnitude=0.7), min_size=2, max_size=4))
def test_what_the_boundary_test_passes_is_a_simple_curve_with_a_contraction(c):
    b = np.array([0, *c]) / np.arange(len(c) + 1).clip(1)
    with balls(20) as ring:
        passed = boundary_test(ring, ring.array(b), Fraction(1))
    w = np.exp(2j * np.pi * np.arange(2000) / 2000)
    norm = np.linalg.norm(Sections(DOUBLE, np.concatenate([b, np.zeros(80)]), 1, 40).G.entries, 2)
    if passed:
        assert crossing(w + np.polyval(b[::-1], 1 / w)) is None
        assert norm < 1
    else:
        assert norm > 0.8


@pytest.mark.parametrize("size", [1, 2, 5, 30])
@pytest.mark.parametrize("seed", range(4))
def test_the_norms_hold_those_of_a_long_section(seed, size):
    psi, lam = CertifiedMap(read_shape(seeded_map(seed)[0])), Fraction(3, 5)
    with balls(30) as ring:
        G = Sections(DOUBLE, DOUBLE.array(map(complex, psi.numbers(ring, 400)[1])), 1, 200).G.entries
        strip = psi.strip(ring, size, size)
        enclosures = [ring.interval(x) for x in (grunsky_norm(strip), resolvent_norm(strip, lam))]
    norms = [np.linalg.norm(A, 2) for A in (G, np.linalg.inv(1.44 * np.eye(200) - G.conj() @ G))]
    for (low, high), value in zip(enclosures, norms, strict=True):
        assert low - 1e-14 <= value <= high + 1e-14


@pytest.mark.parametrize(("shape", "value"), [("disk", 0), ("w + 0.5/w", Fraction(1, 2))])
def test_a_norm_with_repeated_or_tiny_singular_values_is_tight(shape, value):
    with balls(30) as ring:
        low, high = ring.interval(grunsky_norm(CertifiedMap(read_shape(shape)).strip(ring, 100)))
    assert low <= value <= high < low + 1e-14


@pytest.mark.parametrize("seed", range(2, 9, 2))
def test_the_boundary_solvers_modified_tensors_converge_within_the_stated_rate(seed):
    draw = random.Random(seed)
    shape, lam = f"w + {draw.uniform(0, 0.2):.3f}/w + {draw.uniform(0, 0.1):.3f}i/w^2", Fraction(CONTRASTS[seed])
    psi, F = CertifiedMap(read_shape(shape)), faberkit.fpts(shape, lam, 6, 20).to_numpy()
    for n in (1, 2, 3, 6):
        bounds, t = scheme_bounds(psi.univalence.radius, lam, n), float(lam)
        T1, T2 = modified_gpts(*(Matrix(DOUBLE, A[:n, :n]) for A in F), t)
        unit, G = np.sqrt(np.outer(*[range(1, n + 1)] * 2)), np.array(faberkit.ExteriorMap(shape).G(n), dtype=complex)
        assert np.linalg.norm(t**2 / np.pi * T1.entries / unit - G, 2) <= bounds.first + 1e-14
        assert np.linalg.norm(t / (2 * np.pi) * T2.entries / unit - np.eye(n), 2) <= bounds.second + 1e-14
