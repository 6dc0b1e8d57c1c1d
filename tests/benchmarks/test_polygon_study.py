"""`recover --method polygon` on fresh random polygons: the figures that docs/polygons.md reports."""

import statistics
import time

import numpy as np
import polygon_studies
import pytest
from polygon_studies import FIRST_FRESH_SEED, NOISE
from studies import least_coverage

import faberkit

pytestmark = pytest.mark.benchmark


def times(results):
    seconds = [result.seconds for result in results]
    return f"median {statistics.median(seconds):.1f} s, worst {max(seconds):.1f} s"


def test_exact_data(capsys):
    cases, results = zip(*(polygon_studies.exact_trial(FIRST_FRESH_SEED + k) for k in range(40)), strict=True)
    right = [result for case, result in zip(cases, results, strict=True) if result.count == len(case.unit)]
    worst = max(max(result.vertex_error, result.lambda_error) for result in right)
    with capsys.disabled():
        print(f"\n{len(right)} right counts of {len(cases)}, {sum(case.is_convex for case in cases)} of them convex")
        print(f"worst error {worst:.1e}; {times(results)}")
    assert len(right) == len(cases) and worst < 1e-8
    assert all(result.lambda_held and result.vertices_held == 1 for result in right)


def test_noisy_data(capsys):
    trials = [polygon_studies.noisy_trial(FIRST_FRESH_SEED + k) for k in range(100)]
    with capsys.disabled():
        for k, (route, level) in enumerate(NOISE):
            some = trials[(k - FIRST_FRESH_SEED) % len(NOISE) :: len(NOISE)]
            right = sum(result.count == len(case.unit) for case, result in some)
            print(f"\n{route} at {level:g}: {right} right counts of {len(some)}; {times(r for _, r in some)}")
        results = [result for case, result in trials if result.count == len(case.unit)]
        held = np.mean([[result.lambda_held, result.vertices_held] for result in results], axis=0)
        print(f"with the right count, the error bars held λ in {held[0]:.1%}, and {held[1]:.1%} of the vertices")
    assert held.min() >= least_coverage(len(results))


@pytest.mark.parametrize("shape", ["disk", "kite", "cap"])
def test_refusals(shape, capsys):
    data, start = faberkit.gpts(shape, 2, 12, 10), time.process_time()
    with pytest.raises(faberkit.NoAnswer, match="no polygon"):
        faberkit.recover(data, method="polygon")
    with capsys.disabled():
        print(f"\n{shape}: refused in {time.process_time() - start:.1f} s")
