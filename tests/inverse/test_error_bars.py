"""The error bars on shapes with hollows and corners: samples of the studies, and the facts that they rest on."""

from dataclasses import replace

import numpy as np
import pytest
import studies
from hypothesis import given, settings
from hypothesis import strategies as st
from study_shapes import SMOOTH, validation_shape

import faberkit
from faberkit import NoAnswer, recover
from faberkit.arithmetic import DOUBLE, Matrix
from faberkit.inverse.direct import scheme
from faberkit.inverse.direct.equation import Equation
from faberkit.inverse.problem import Problem
from faberkit.inverse.uncertainty.noise import Noise, symmetrised
from faberkit.inverse.uncertainty.sensitivity import Derivative
from faberkit.inverse.uncertainty.tail import Tail
from faberkit.tensors.pair import Pair
from faberkit.tensors.results import leading_gpts

slow = pytest.mark.slow


def pair_of(tensors):
    return Pair(*(Matrix(DOUBLE, N) for N in tensors))


@pytest.mark.parametrize("name", ["L", "kite"])
def test_at_the_true_lambda_gamma_rises_with_the_order_to_its_true_value(name):
    truth = studies.named(name)
    gammas = [float(recover(truth.gpts, order, lam=truth.lam).gamma) for order in range(1, 9)]
    assert (np.diff([*gammas, float(truth.psi.gamma)]) > 0).all()


def test_the_deviations_of_the_defects_are_their_derivatives():
    tensors = np.array(faberkit.gpts("generic-map", "-1.3", 8, 16).to_numpy())
    mode = symmetrised(np.random.default_rng(1).normal(size=(1, 2, 8, 8, 2)) @ [1, 1j]) * 1e-7
    problem = Problem.of(DOUBLE, pair_of(tensors), Noise.of_factor(mode), None, True)
    found = scheme.solve(problem.equation)
    derivative = Derivative(problem, problem.equation, found.lam.real)
    deviations = derivative.of_defects(replace(found, spread=derivative.of_map(found)))
    moved = Equation.of(pair_of(tensors + mode[0]))
    change = scheme.defects(moved, scheme.solve(moved)) - scheme.defects(problem.equation, found)
    assert abs(change[1:]) == pytest.approx(10 ** deviations[1:], rel=1e-3)


@settings(max_examples=30)
@given(st.integers(3, 12), st.floats(1.5, 3), st.integers(1, 4))
def test_a_tail_that_noise_swamps_is_bounded_by_the_earlier_coefficients(order, decay, period):
    k = np.arange(2 * order).clip(1)
    a = np.where((k + 1) % period, 1e-99, 0.3 * k**-decay)
    tail = Tail.of(np.log10(np.where(k > order, 1e-99, a)), np.where(k > order, 0.0, -12))
    assert (10**tail.bounds >= a[order + 1 :] * (1 - 1e-9)).all() and 10**tail.tau <= 0.39 * (order + 1)


@pytest.mark.parametrize(
    ("name", "route", "level", "draws"),
    [
        ("L", "measurements", 1e-2, 20),
        ("triangle", "GPTs", 1e-4, 12),
        pytest.param("U", "measurements", 3e-2, 100, marks=slow),
        pytest.param("triangle", "measurements", 1e-2, 100, marks=slow),
        pytest.param("crescent", "measurements", 3e-2, 100, marks=slow),
        pytest.param("T", "measurements", 3e-2, 100, marks=slow),
        pytest.param("starfish", "GPTs", 1e-2, 100, marks=slow),
        pytest.param("kite", "GPTs", 1e-3, 100, marks=slow),
        pytest.param("kite", "measurements", 1e-2, 100, marks=slow),
        pytest.param("generic map", "GPTs", 1e-4, 200, marks=slow),
    ],
)
def test_error_bars_hold_the_truth_and_are_not_much_too_wide(name, route, level, draws):
    found = studies.coverage(studies.named(name), route, level, draws)
    assert min(found.held) >= studies.LEAST_COVERAGE
    if name in SMOOTH:
        assert found.width <= 2 * studies.RELEASED_WIDTHS[name, route][studies.LEVELS.index(level)]


@pytest.mark.parametrize("seed", [0, 4, *(pytest.param(seed, marks=slow) for seed in (1, 2, 3))])
def test_exact_data_of_a_hostile_shape(seed):
    truth = studies.Truth(*validation_shape(seed))
    for order, lam in (3, None), (6, None), (6, truth.lam):
        assert studies.exact_data_verdict(truth, order, lam=lam).startswith("held")


@pytest.mark.parametrize("method", ["iteration", "refine", "optimisation", "disk", "ellipse"])
def test_every_method_allows_for_a_hollow(method):
    truth, lam = studies.named("L"), None if method in ("iteration", "refine") else 1
    found = recover(leading_gpts(truth.noisy("GPTs", 1e-4, 0), 4), noise=1e-4, method=method, lam=lam)
    assert min(truth.held_by(found)) == 1


@slow
@pytest.mark.parametrize(("seed", "order"), [(3, 4), (18, 3)])
def test_the_band_reaches_the_bottom_of_a_hollow(seed, order):
    assert studies.exact_data_verdict(studies.Truth(*validation_shape(seed)), order).startswith("held")


@slow
@pytest.mark.parametrize(("seed", "order", "known"), [(31, 4, False), (41, 6, True)])
def test_corners_that_a_bootstrap_lacks_are_allowed_for(seed, order, known):
    truth = studies.Truth(*validation_shape(seed))
    assert studies.exact_data_verdict(truth, order, lam=truth.lam if known else None) == "held"


def test_a_cavity_behind_a_narrow_mouth_is_covered_and_warned_of():
    found = recover(faberkit.gpts(studies.named("keyhole").shape, -3, 5, 10))
    assert 0.3 < abs(found.lam + 3) < found.lambda_error and "hollow" in found.warnings[0]


def test_the_interval_leans_towards_the_stronger_contrast_and_names_its_shapes(cli, tmp_path):
    faberkit.write_measurements(studies.named("L").noisy("measurements", 1e-2, 1), tmp_path / "seen.mat")
    found = cli("recover", tmp_path / "seen.mat", "--json").json
    low, high = map(float, found["lambda_interval"])
    assert low < 1 < float(found["lambda"]) < high and float(found["lambda"]) > 0.8 * high + 0.2 * low
    assert found["assumption"] in " ".join(cli("recover", tmp_path / "seen.mat").out.split())


def test_order_two_cannot_bound_lambda_from_below():
    found = recover(studies.named("starfish").noisy("GPTs", 1e-4, 0), 2, noise=1e-4)
    assert found.lambda_interval[1] == -0.5 and "cannot bound |λ| from below" in found.warnings[0]


def test_swamped_data_cannot_bound_lambda_from_above():
    found = recover(faberkit.gpts("w + 3", 2, 2, 12), noise=0.05)
    assert found.lambda_interval[1] == np.inf and "cannot bound |λ| from above" in " ".join(found.warnings)


@pytest.mark.parametrize("method", ["formula", "iteration", "refine"])
def test_a_root_that_no_conductivity_has_is_no_answer(method):
    N1, N2 = faberkit.gpts("w", "1/2", 4, 14).to_numpy()
    disk_of_lambda_two_fifths = N1, N2 * 1.25
    for order in (None, 4):
        with pytest.raises(NoAnswer, match=r"λ = 0\.4, which no conductivity"):
            recover(disk_of_lambda_two_fifths, order, method=method)


def test_each_part_of_an_error_scales_with_the_shape():
    def errors(gamma):
        found = recover(faberkit.gpts(f"{gamma}*(exp(i*t) + 0.1*exp(-2i*t) + 0.03*exp(-5i*t))", 1, 4, 10))
        parts = found.error, found.truncation_error
        return np.array([[part.lam, part.gamma / gamma, part.a[1] / gamma**2] for part in parts], dtype=float)

    assert errors(64) == pytest.approx(errors(1), rel=1e-3)
