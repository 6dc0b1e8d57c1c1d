"""The error estimate on 300 hard cases."""

import statistics
from collections import defaultdict

import pytest
import stress

from faberkit import parallel

pytestmark = pytest.mark.benchmark


def test_the_digits_reported_never_exceed_the_true_ones(capsys):
    cases = [stress.case(seed) for seed in range(300)]
    results = dict(parallel.run_each(stress.reported_and_true_digits, cases, parallel.cores()))
    margins, short, unchecked = defaultdict(list), [], []
    for k, (reported, true) in results.items():
        if true is None:
            unchecked.append(cases[k])
        else:
            margins[cases[k].family].append(true - reported)
        if reported < cases[k].digits:
            short.append(cases[k])
    with capsys.disabled():
        print("\nTrue digits less reported digits: cases, least, median")
        for family, values in margins.items():
            print(f"  {family:20} {len(values):4} {min(values):6.1f} {statistics.median(values):6.1f}")
        print(f"  {len(short)} fell short of the digits asked for; {len(unchecked)} had no finer solve to check them")
    assert [cases[k] for k, (reported, true) in results.items() if true is not None and reported > true] == []
    assert unchecked == []
