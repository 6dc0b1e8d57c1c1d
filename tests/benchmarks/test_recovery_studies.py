"""Recovery: its speed, and the full studies of its error estimates that docs/inversion.md reports."""

import time
from collections import Counter
from itertools import product

import pytest
import studies
from study_shapes import FRESH_SEEDS, HOSTILE, SMOOTH, validation_shape

import faberkit
from faberkit.inverse.methods import METHODS

pytestmark = pytest.mark.benchmark


@pytest.mark.parametrize(
    ("method", "shape", "lam", "order", "digits"),
    [
        ("formula", "starfish", "-4.5", 25, 16),
        ("formula", "starfish", "-4.5", 25, 60),
        ("formula", "generic-map", "1.3", 25, 60),
        ("refine", "kite", 1, 10, 16),
        ("refine", "starfish", "-4.5", 10, 16),
        ("refine", "generic-map", "1.3", 3, 50),
    ],
)
def test_speed(method, shape, lam, order, digits, capsys):
    data = faberkit.gpts(shape, lam=lam, order=order, digits=digits)
    data = studies.in_float64(data) if digits == 16 else data
    faberkit.recover(data, 2)  # imports
    start = time.process_time()
    found = faberkit.recover(data, method=method)
    seconds, error = time.process_time() - start, studies.true_error(found, data.lam)
    with capsys.disabled():
        print(
            f"\n{method} on {shape}, order {found.order}, {digits} digits: {seconds:.2f} s, λ off by {float(error):.1e}"
        )
    assert error <= found.lambda_error


def report(capsys, title, found):
    held = ", ".join(f"{name} {share:.1%}" for name, share in found.held._asdict().items())
    with capsys.disabled():
        print(f"\n{title}: {held}; width {found.width:.3g}; warned {found.warned:.0%}, none {found.unanswered:.1%}")


@pytest.mark.parametrize("route", studies.ROUTES)
@pytest.mark.parametrize(("name", "level"), [*product(HOSTILE, (1e-4, 1e-2, 3e-2)), *product(SMOOTH, studies.LEVELS)])
def test_coverage(name, route, level, capsys):
    found = studies.coverage(studies.named(name), route, level, draws=200)
    report(capsys, f"{name}, {route}, noise {level:g}", found)
    assert min(found.held) >= studies.LEAST_COVERAGE
    if name in SMOOTH:
        assert found.width <= 2 * studies.RELEASED_WIDTHS[name, route][studies.LEVELS.index(level)]


@pytest.mark.parametrize("method", ["iteration", "refine", "optimisation", "disk", "ellipse"])
@pytest.mark.parametrize(("name", "route", "level"), [("L", "measurements", 1e-2), ("triangle", "GPTs", 1e-3)])
def test_coverage_of_the_other_methods(name, route, level, method, capsys):
    truth = studies.named(name)
    lam = truth.lam if METHODS[method].needs_lambda else None
    found = studies.coverage(truth, route, level, draws=25, method=method, lam=lam)
    report(capsys, f"{method} on {name}, {route}, noise {level:g}", found)
    assert min(found.held) >= studies.LEAST_COVERAGE * (1 - found.unanswered)


def test_exact_data(capsys):
    """50 shapes at five orders, with λ unknown and given; and 20 of them by `refine`."""
    unknown, given, refined = Counter(), Counter(), Counter()
    for seed in FRESH_SEEDS:
        truth = studies.Truth(*validation_shape(seed))
        for order in (3, 4, 6, 9, 12):
            unknown[studies.exact_data_verdict(truth, order)] += 1
            given[studies.exact_data_verdict(truth, order, lam=truth.lam)] += 1
        if seed in FRESH_SEEDS[:20]:
            refined[studies.exact_data_verdict(truth, 4, method="refine")] += 1
    with capsys.disabled():
        print(f"\nλ unknown: {dict(unknown)}\nλ given: {dict(given)}\nrefine at order 4: {dict(refined)}")
    assert unknown["too small"] == given["too small"] == refined["too small"] == 0
    assert min(unknown["held"], given["held"]) > 125


def test_random_shapes(capsys):
    own, rounded, refined = Counter(), Counter(), Counter()
    for seed in range(200):
        data = studies.random_case(seed)
        own[studies.verdict(data)] += 1
        rounded[studies.verdict(studies.in_float64(data))] += 1
        if seed < 50:
            refined[studies.verdict(data, 6, method="refine")] += 1
    with capsys.disabled():
        print(f"\nas computed: {dict(own)}\nrounded to float64: {dict(rounded)}\nrefine at order 6: {dict(refined)}")
    assert own["wrong"] == rounded["wrong"] == refined["wrong"] == 0
    assert min(own["good"], rounded["good"]) >= 180
