"""The errors of the limits of sections, against the boundary solver."""

import statistics
from collections import defaultdict

import hostile_limits
import pytest

from faberkit import parallel

pytestmark = pytest.mark.benchmark

SEEDS = range(1080, 1125)  # the rules were chosen on none of these


def outcome(seed):
    return hostile_limits.outcome(hostile_limits.case(seed))


def test_a_limit_lies_within_its_error(capsys):
    results = {SEEDS[k]: found for k, found in parallel.run_each(outcome, SEEDS, parallel.cores())}
    groups = defaultdict(list)
    for seed, found in sorted(results.items()):
        groups[hostile_limits.case(seed).family].append(found)
    with capsys.disabled():
        print("\nfamily, cases; median digits reported; true less reported digits: least, median")
        for name, found in (*groups.items(), ("all", list(results.values()))):
            digits, margins = zip(*found, strict=True)
            figures = statistics.median(digits), min(margins), statistics.median(margins)
            print(f"{name:16} {len(found):3}", *(f"{figure:6.1f}" for figure in figures))
    assert [hostile_limits.case(seed) for seed, found in results.items() if found.margin < 0] == []
