"""The methods of Section 3.2, and the comparison of all methods."""

import numpy as np
import pytest

import faberkit
from faberkit import InputError, NoAnswer, recover
from faberkit.inverse.methods import METHODS
from faberkit.inverse.uncertainty.noise import with_noise
from faberkit.shapes.geometry import along_sides, hausdorff


def error(found, gamma, a):
    a = np.pad(a, (0, len(found.a) - len(a)))
    return max(
        abs(float(found.gamma) / gamma - 1),
        *(np.abs(np.array(found.a, complex) - a) / gamma ** np.arange(1, len(a) + 1)),
    )


@pytest.mark.parametrize("lam", ["1.3", "-1/2", "1/2", "-1000000"])
def test_optimisation_finds_a_laurent_polynomial(lam):
    data = faberkit.gpts("w + 5 + 2i + 0.3/w + 0.1i/w^2", lam, order=4, digits=16, gamma="1.2")
    found = recover(data, method="optimisation", lam=lam)
    assert error(found, 1.2, [5 + 2j, 0.3, 0.1j]) < 1e-7 and not found.warnings


@pytest.mark.parametrize("lam", ["0.8", "-1/2"])
@pytest.mark.parametrize(("method", "a1"), [("disk", 0), ("ellipse", 0.3 + 0.4j)])
def test_a_perturbation_method_errs_in_the_second_order(method, a1, lam):
    errors = []
    for size in (1e-2, 1e-3):
        a = [2j, a1 + size, size * 1j, -size]
        data = faberkit.gpts("w + {} + {}/w + {}/w^2 + {}/w^3".format(*map(complex, a)), lam, order=5, digits=16)
        found = recover(data, 5, method=method, lam=lam)
        errors.append(error(found, 1, a))
        assert abs(found.gamma - 1) <= found.error.gamma * (1 + 1e-12)  # errors are carried as float64 logarithms
    assert errors[0] < 3e-3 and 70 < errors[0] / errors[1] < 140


def test_a_far_shape_is_refused_at_a_high_order_and_answered_at_a_chosen_one():
    data = faberkit.gpts("kite", 1, order=12, digits=12)
    with pytest.raises(NoAnswer, match="too far from its equivalent disk"):
        recover(data, 12, method="disk", lam=1)
    assert 2 <= recover(data, method="disk", lam=1).order < 8


def test_a_contrast_that_no_ellipse_fits():
    with pytest.raises(NoAnswer, match="no ellipse"):
        recover(faberkit.gpts("w + 0.8/w", 1, order=2, digits=12), method="ellipse", lam=5)


def test_hausdorff_distance_of_circles():
    circle = np.exp(2j * np.pi * np.arange(4000) / 4000)
    assert hausdorff(circle, 1.1 * circle[::2] + 0.05j) == pytest.approx(0.15, abs=1e-5)


def test_a_sharp_corner_is_no_distance_from_itself():
    spike = np.array([0, 1, 0.6 + 0.1j])
    assert hausdorff(along_sides(spike, 300), along_sides(spike, 1001)) < 1e-12


def test_noise_has_the_stated_deviation():
    data = faberkit.gpts("3*exp(i*t)", 1, order=10, digits=12)
    sizes = np.sqrt(data.to_numpy()[1].diagonal().real)
    noise = (np.array(with_noise(data, 1e-3, [0]).to_numpy()) - data.to_numpy()) / np.outer(sizes, sizes)
    assert (noise.real.std(), noise.imag.std()) == pytest.approx((1e-3, 1e-3), rel=0.15)


def test_compare_runs_every_method_and_draws_them(cli, tmp_path):
    arguments = "compare", "w + 0.3/w + 0.05i/w^2", "--lambda", 2, "--orders", "2,4", "--noise", "0,1e-4", "--trials", 1
    run = cli(*arguments, "--json", "--plot", tmp_path / "methods.svg")
    table = {(row["method"], row["order"], row["noise"]): row for row in run.json["outcomes"]}
    methods = set(METHODS) - {"polygon"}  # which runs only on polygons
    assert run.status == 0 and len(table) == 4 * len(methods)
    distance = {method: float(table[method, 4, "0"]["distance"]) for method in methods}
    assert max(distance["formula"], distance["optimisation"]) < 1e-4 < distance["ellipse"] < distance["disk"]
    assert float(table["formula", 4, "0"]["lambda_error"]) < float(table["formula", 2, "0"]["lambda_error"])
    assert table["disk", 4, "0"]["lambda_error"] is None and "<svg" in (tmp_path / "methods.svg").read_text()


def test_the_table_says_why_a_method_gave_no_answer(cli, tmp_path):
    arguments = "compare", "4*cos(t), sin(t)", "--lambda", 1, "--orders", 2, "--noise", 0, "--methods", "iteration"
    run = cli(*arguments, "--plot", tmp_path / "none.png")
    assert run.status == 1 and "No answer from iteration" in run.out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"orders": [1]}, "from 2 to 30"),
        ({"orders": []}, "number of orders"),
        ({"noise": ["much"]}, "relative deviation"),
        ({"methods": ["guess"]}, "must be one of"),
        ({"trials": 5000}, "number of runs"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_comparisons_are_refused_before_any_work(options, message):
    with pytest.raises(InputError, match=message):
        faberkit.compare("kite", 1, **options)
