"""A certificate must hold the answer for any data within the digits. The paper's scheme is written out again here."""

import pickle
import random
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest

import faberkit
from faberkit.arithmetic.balls import balls
from faberkit.inverse.direct.enclosure import BallEquation

CASES = [
    ("generic-map", "1.3", 2, 4),
    ("generic-map", "1.3", 5, 9),
    ("generic-map", "-1/2", 4, 8),
    ("generic-map", "1e6", 3, 22),
    ("kite", "1", 6, 10),
    ("w + 3 - 2i + 0.6/w", "-4.5", 3, 14),
    ("w + 2e-7/w + 1e-10i/w^2, gamma 0.001", "0.7", 4, 12),
]


def modified(N1, N2, t):
    H, I = N1 * N2**-1, mpmath.eye(N1.rows)
    T2 = (I - H.conjugate() * H) * (I - 4 * t * t * H.conjugate() * H) ** -1 * N2
    return H * T2, T2


def gap(N1, N2, t):
    T = modified(N1, N2, t)[1]
    return (mpmath.pi * (T[0, 0] * T[1, 1] - T[0, 1] * T[1, 0]) / T[0, 0] ** 3).real - t


def answer(N1, N2, guess):
    """λ, γ, a₀, a₁, a₂."""
    lam = mpmath.findroot(lambda t: gap(N1, N2, t), (guess, guess * (1 + mpmath.mpf("1e-9"))), tol=1e-80)
    T1, T2 = modified(N1, N2, lam)
    a0, unit = T2[0, 1] / (2 * T2[0, 0]), lam**2 / mpmath.pi
    a = [a0, unit * T1[0, 0], unit / 2 * (T1[1, 0] - 2 * a0 * T1[0, 0])]
    return lam, mpmath.sqrt(lam / (2 * mpmath.pi) * T2[0, 0].real), a


def at_the_edge(data, draw):
    """Every entry is moved by all that its digits allow, and the symmetries are kept."""
    N1, N2 = data.N1.copy(), data.N2.copy()
    for m in range(data.order):
        for n in range(m + 1):
            size = mpmath.sqrt(abs(data.N2[m, m] * data.N2[n, n])) / 10**data.digits
            N1[n, m] = N1[m, n] = N1[m, n] + size * mpmath.expjpi(draw.uniform(0, 2))
            N2[m, n] += size * mpmath.expjpi(draw.uniform(0, 2) if m > n else draw.randint(0, 1))
            N2[n, m] = mpmath.conj(N2[m, n])
    return N1, N2


def stated(shape, lam, order, digits):
    return replace(faberkit.gpts(shape, lam, order, digits + 3), digits=digits, centre=None, guard=0)


@pytest.mark.parametrize(("shape", "lam", "order", "digits"), CASES)
def test_the_certificate_holds_the_answer_of_data_at_the_edge_of_their_digits(shape, lam, order, digits, mp):
    data, draw = stated(shape, lam, order, digits), random.Random(order)
    found = pickle.loads(pickle.dumps(faberkit.recover(data, order, certify=True)))
    proof = found.certificate
    assert found.lambda_interval == proof.lam
    assert proof.bracket[0] < proof.lam[0] <= found.lam <= proof.lam[1] < proof.bracket[1]
    for _ in range(3):
        N1, N2 = at_the_edge(data, draw)
        root, gamma, a = answer(N1, N2, found.lam)
        assert proof.lam[0] < root < proof.lam[1]
        assert proof.gamma[0] < gamma < proof.gamma[1]
        assert all(abs(x - y) < radius for x, y, radius in zip(a, proof.a, proof.a_radius, strict=False))
    gaps = [gap(N1, N2, t) for t in mp.linspace(*proof.bracket, 8)]
    assert gaps[0] * gaps[-1] < 0
    assert gaps in (sorted(gaps), sorted(gaps, reverse=True))


def test_the_interval_of_a_disk_is_close_to_the_least_possible(mp):
    """λ = π N2_22 / N2_11², so relative errors ε in both move it by 3ε."""
    low, high = faberkit.recover(stated("disk", 1, 2, 10), certify=True).lambda_interval
    assert 3e-10 <= 1 - low < 3e-9
    assert 3e-10 <= high - 1 < 3e-9


def test_the_slope_is_the_derivative_of_the_gap(mp):
    data = faberkit.gpts("generic-map", "1.3", 4, 40)
    with balls(60) as ring:
        slope = ring.to_mpmath(BallEquation(data.pair(ring)).slope(ring(Fraction(2))))
    assert abs(slope - mp.diff(lambda t: gap(data.N1, data.N2, t), 2)) < 1e-50


def test_the_command_certifies_the_order_n_answer_and_not_the_true_shape(cli, tmp_path, mp):
    file = tmp_path / "g.json"
    cli("forward", "generic-map", "--lambda", "1.3", "--order", 3, "--digits", 25, "--certify", "-o", file)
    found, data = cli("recover", file, "--certify", "--json").json, faberkit.read_gpts(file)
    lam, gamma, a = answer(data.N1, data.N2, mp.mpf("1.3"))
    proof, (low, high) = found["certificate"], map(mp.mpf, found["lambda_interval"])
    assert low < lam < high < low + 1e-21
    assert not low < mp.mpf("1.3") < high
    assert mp.mpf(proof["gamma_interval"][0]) < gamma < mp.mpf(proof["gamma_interval"][1])
    assert all(abs(x - mp.mpc(*y)) < mp.mpf(r) for x, y, r in zip(a, proof["a"], proof["a_radius"], strict=False))
    text = cli("recover", file, "--certify").out
    assert "certifies the order-3 answer, not the true shape" in text
    assert "95%" not in text


def test_a_known_contrast_needs_no_root(mp):
    proof = faberkit.recover(faberkit.gpts("w + 0.5/w", 3, 1), lam=3, certify=True).certificate
    assert proof.bracket is None
    assert proof.gamma[0] < 1 < proof.gamma[1]
    assert abs(proof.a[1] - 0.5) < proof.a_radius[1] < 1e-25


def test_a_far_shape_is_certified_by_its_digits_about_its_centre_and_says_so(mp):
    proof = faberkit.recover(faberkit.gpts("w + 50 + 0.3/w", 2, 8, 12), certify=True).certificate
    assert "about their centre" in proof.statement
    assert proof.lam[0] < 2 < proof.lam[1]
    assert abs(proof.a[0] - 50) < proof.a_radius[0] < 1e-6


def test_an_order_that_cannot_be_certified_is_refused_if_asked_for_and_lowered_if_not():
    data = stated("kite", 1, 12, 5)
    chosen, found = faberkit.recover(data).order, faberkit.recover(data, certify=True)
    assert found.order < chosen
    assert f"lowered from {chosen}" in found.order_reason
    with pytest.raises(faberkit.NoAnswer, match=f"no certificate at order {chosen}, with the data's 5 digits"):
        faberkit.recover(data, chosen, certify=True)


def test_data_that_contradict_their_digits_get_no_certificate(mp):
    data = stated("generic-map", 1, 3, 20)
    data.N1[0, 1] += 1e-12
    with pytest.raises(faberkit.NoAnswer, match="N1 is not symmetric to those digits"):
        faberkit.recover(data, certify=True)


@pytest.mark.parametrize(
    ("options", "reason"), [({"noise": "1e-3"}, "noise has no bound"), ({"engine": "mpmath"}, "only the flint engine")]
)
def test_a_request_that_has_no_certificate_is_refused(options, reason):
    with pytest.raises(faberkit.InputError, match=reason):
        faberkit.recover(stated("disk", 1, 2, 10), certify=True, **options)
