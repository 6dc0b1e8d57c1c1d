"""The count of digits on 2,000 hostile cases."""

import statistics
from collections import Counter, defaultdict

import pytest
import stress

from faberkit import parallel

pytestmark = pytest.mark.benchmark

SEEDS = range(10_000, 12_000)  # the estimates were developed on seeds below 2,000
KINDS = "resolved", "short", "no answer", "refused"


def outcome(seed):
    case = stress.case(seed)
    return case.family, case.route, stress.outcome(case)


def table(results):
    groups = defaultdict(list)
    for family, route, found in results:
        for group in (0, family), (1, route), (2, "all"):
            groups[group].append(found)
    lines = [f"{'':18} {'  '.join(KINDS)}  true less reported digits: least, median"]
    for (_, name), outcomes in sorted(groups.items()):
        counts = Counter(found.kind for found in outcomes)
        margins = [found.true - found.reported for found in outcomes if found.truth in ("formula", "finer")]
        numbers = "  ".join(f"{counts[kind]:{len(kind)}}" for kind in KINDS)
        lines.append(f"{name:18} {numbers}  {min(margins):6.1f} {statistics.median(margins):6.1f}")
    return "\n".join([*lines, f"The truth: {dict(Counter(found.truth for found in groups[2, 'all'] if found.truth))}"])


def test_the_digits_reported_never_exceed_the_true_ones(capsys):
    results = dict(parallel.run_each(outcome, SEEDS, parallel.cores()))
    with capsys.disabled():
        print(f"\n{table(results.values())}")
    assert [stress.case(SEEDS[k]) for k, (*_, found) in results.items() if found.reported > found.true] == []
