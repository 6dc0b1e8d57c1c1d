"""The errors and warnings of a recovery."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import studies

import faberkit
from faberkit import NoAnswer, recover
from faberkit.arithmetic import DOUBLE, Matrix
from faberkit.inverse.uncertainty.noise import Noise, pack, symmetrised, unpack
from faberkit.tensors.pair import Pair

gpts = cache(faberkit.gpts)


@pytest.mark.parametrize("lam", [None, "-1.3"])
def test_the_error_from_the_data_is_the_derivative_of_the_answer(lam):
    data = studies.in_float64(gpts("generic-map", "-1.3", 4, 16))
    mode = symmetrised(np.random.default_rng(1).normal(size=(1, 2, 4, 4, 2)) @ [1, 1j]) * 1e-8
    moved = tuple(np.array(data.to_numpy()) + mode[0])
    before, after = recover(data, 4, lam=lam, noise=Noise.of_factor(mode)), recover(moved, 4, lam=lam)
    changes = np.abs(np.subtract(*([complex(x) for x in (f.lam, f.gamma, *f.a)] for f in (before, after))))
    errors = before.data_error
    assert [float(x) / 1.96 for x in (errors.lam, errors.gamma, *errors.a)] == pytest.approx(changes, rel=1e-4)


def test_the_noise_model_has_the_covariance_of_noisy_entries():
    rng = np.random.default_rng(2)
    pair = Pair(*(Matrix(DOUBLE, N) for N in gpts("generic-map", "-1.3", 4, 16).to_numpy()))
    modes, unit = Noise.entrywise(pair, -3).modes(pair.first.I)
    drawn = symmetrised(rng.normal(size=(20_000, 2, 4, 4, 2)) @ [1, 1j]) * 1e-3 * 10 ** pair.log_scale()
    assert np.linalg.norm(pack(modes), axis=0) * 10**unit == pytest.approx(pack(drawn).std(axis=0), rel=0.03)
    assert unpack(pack(drawn[:3]), 4) == pytest.approx(drawn[:3])


@pytest.mark.parametrize(("shape", "lam"), [("kite", "-2"), ("starfish", "1"), ("pebble", "0.6")])
@pytest.mark.parametrize("method", ["formula", "refine"])
def test_every_coefficient_is_within_its_error_and_the_boundary_within_its_band(shape, lam, method, mp):
    found, psi = recover(gpts(shape, lam, 5, 12), method=method), map_of(shape)
    pairs = zip((found.gamma, *found.a), (psi.gamma, *psi.a), (found.error.gamma, *found.error.a), strict=False)
    assert all(abs(x - y) < error for x, y, error in pairs)
    w = float(psi.gamma) * np.exp(2j * np.pi * np.arange(2048) / 2048)
    truth = w + np.polyval([complex(a) for a in psi.a[::-1]], 1 / w)
    assert (np.abs(found.boundary()[:, None] - truth).min(axis=1) < (found.band + 0.004) * float(found.gamma)).all()


@cache
def map_of(shape):
    return faberkit.conformal_map(shape, 30, digits=10)


def test_the_misfit_is_that_of_the_recovered_shape():
    data = gpts("starfish", "1", 5, 12)
    found = recover(data)
    shape = f"w + ({float(found.a[4].real):.12f})/w^4, gamma {float(found.gamma):.12f}"
    again, N = np.array(faberkit.gpts(shape, f"{float(found.lam):.12f}", 5, 8).to_numpy()), np.array(data.to_numpy())
    scale = np.sqrt(abs(np.outer(N[1].diagonal(), N[1].diagonal())))
    assert float(found.misfit) == pytest.approx((abs(again - N) / scale).max(), rel=0.02)


def test_more_noise_lowers_the_order():
    rng, data = np.random.default_rng(3), gpts("kite", "1", 10, 14)
    found = [recover(studies.with_noise(data, level, rng), noise=level) for level in (1e-7, 1e-3, 3e-2)]
    assert 10 == found[0].order > found[1].order > found[2].order
    assert "all that" in found[0].order_reason and "data's errors" in found[1].order_reason
    assert found[0].truncation_error.lam > 100 * found[0].data_error.lam


@pytest.mark.parametrize("stated", [None, 1e-6])
def test_noise_that_is_not_stated_shows_in_the_symmetry(stated):
    found = recover(studies.with_noise(gpts("w + 0.2/w", "2", 4, 30), 1e-3, np.random.default_rng(4)), noise=stated)
    assert "worse than stated" in found.warnings[0] and abs(found.lam - 2) < found.lambda_error < 0.1


def test_noise_cannot_take_an_extreme_contrast_out_of_range():
    rng, data = np.random.default_rng(5), gpts("w + 0.3/w", "-1/2", 4, 16)
    found = [recover(studies.with_noise(data, 1e-3, rng), noise=1e-3) for _ in range(6)]
    assert any(one.lam == -0.5 and "perfect insulator" in one.notes[-1] for one in found)
    assert all(one.lam <= -0.5 and one.lambda_interval[1] == -0.5 and not one.warnings for one in found)


@pytest.mark.parametrize(
    "parts",
    [
        [("exp(i*t)/2 - 0.55", 3), ("exp(i*t)/2 + 0.55", 3)],
        [("cos(t), 0.6sin(t)", "5/3"), ("0.2exp(i*t) + 1.5 + 0.5i", "3/5")],
        [("cos(t), 0.7sin(t)", 3), ("0.2exp(i*t) + 0.3", 1)],
        [("cos(t), 0.7sin(t)", 3), ("0.8cos(t), 0.5sin(t)", 5)],
    ],
    ids=["two disks", "opposite signs", "a hole", "a coating"],
)
def test_what_is_not_one_inclusion_is_noticed(parts):
    assert any("one simply connected" in text for text in recover(faberkit.gpts(parts, order=6, digits=13)).warnings)
    assert not recover(faberkit.gpts(parts[:1], order=6, digits=13)).warnings


def test_a_boundary_that_crosses_itself_is_noticed():
    N1, N2 = gpts("w + 0.3/w^2", "1/2", 2, 16).to_numpy()
    assert any("crosses itself" in text for text in recover((2 * N1, N2), lam="1/2").warnings)
    assert not recover((N1, N2), lam="1/2").warnings


def test_lossy_data_without_the_third_tensor_are_recognised():
    with pytest.raises(NoAnswer, match=r"lossy.*near 1\+0\.2i.*third tensor"):
        recover(faberkit.gpts("w + 0.01/w", "1 + 0.2i", 3, 12).to_numpy())


def test_a_partial_view_widens_the_interval_or_is_refused():
    def seen(sources):
        return faberkit.simulate("w + 0.3/w", lam=2, sources=sources, digits=8).with_noise(1e-4)

    full, half = (recover(seen(sources), noise=1e-4) for sources in ("circle 24 3", "arc 24 3 0 200"))
    assert abs(full.lam - 2) < full.lambda_error < half.lambda_error / 5 and abs(half.lam - 2) < half.lambda_error
    with pytest.raises(NoAnswer, match="too narrow"):
        recover(seen("arc 24 3 0 20"), noise=1e-4)


@pytest.mark.slow
def test_random_shapes_are_within_their_errors():
    verdicts = [studies.verdict(studies.random_case(seed)) for seed in range(30)]
    assert "wrong" not in verdicts and verdicts.count("good") >= 26


@pytest.mark.slow
def test_rubbish_gets_a_refusal_or_a_warning():
    rng = np.random.default_rng(6)
    for trial in range(20):
        A, B = rng.normal(size=(2, 4, 4, 2)) @ [1, 1j]
        data = replace(gpts("w", "2", 4, 16), N1=mpmath.matrix((A + A.T) / 10), N2=mpmath.matrix(B @ B.conj().T))
        data = replace(data, digits=14, centre=None, lam=Fraction(2))
        assert studies.verdict(data, method=("formula", "refine")[trial % 2]) in ("warned", "no answer")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("order", [11, 14])
def test_an_order_far_too_high_for_the_noise_gets_a_warning_or_a_reason(seed, order):
    data = studies.with_noise(gpts("kite", 1, 14, 16), 1e-2, np.random.default_rng(seed))
    try:
        found = recover(data, order)
    except NoAnswer as reason:
        assert "order" in str(reason)
    else:
        assert found.warnings
