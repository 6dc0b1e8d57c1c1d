"""Recovery: its speed, and the full studies of its error estimates that docs/recover.md reports."""

import time
from collections import Counter

import pytest
import studies

import faberkit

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


@pytest.mark.parametrize("level", studies.LEVELS)
@pytest.mark.parametrize(("shape", "lam", "order"), studies.NOISY_SHAPES)
def test_coverage(shape, lam, order, level, capsys):
    found = studies.coverage(faberkit.gpts(shape, lam=lam, order=order, digits=16), level, trials=200)
    with capsys.disabled():
        print(f"\n{shape}, noise {level:g}: {found}")
    assert found.held >= 0.9
    assert found.width <= 2 or not found.noisy


def test_coverage_of_refine(capsys):
    found = studies.coverage(faberkit.gpts("kite", lam=1, order=8, digits=16), 1e-3, trials=200, method="refine")
    with capsys.disabled():
        print(f"\nrefine on kite, noise 0.001: {found}")
    assert found.held >= 0.9 and found.width <= 2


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
