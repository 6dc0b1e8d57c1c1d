"""Closed forms: against plain SymPy, at their stated sizes, and the refusal of larger ones."""

import gc
import time
from functools import cache

import alone
import pytest
import sympy

from faberkit import InputError, formula

pytestmark = pytest.mark.benchmark

FOUR = "w + a1/w + a2/w^2 + a3/w^3 + a4/w^4"
IN_A_NEW_PROCESS = """
import time, faberkit
result = faberkit.formula({})
result.export()
printed = time.process_time()
result.expr
print(result.terms, printed, time.process_time())
"""


def timed(job):
    sympy.core.cache.clear_cache()
    gc.collect()
    start = time.process_time()
    return job(), time.process_time() - start


def plain_grunsky(m, n):
    """The recursion (10) on SymPy expressions, with each entry computed once."""
    a = sympy.symbols(f"a0:{m + n}")

    @cache
    def c(m, n):
        if m == 1:
            return a[n]
        earlier = sum(a[m - 1 - s] * c(s, n) for s in range(1, m - 1))
        return sympy.expand(c(m - 1, n + 1) + a[m + n - 1] - earlier + sum(a[n - s] * c(m - 1, s) for s in range(1, n)))

    return c(m, n)


def test_against_plain_sympy(capsys):
    formula("grunsky", 2, 2).expr.expand()  # neither side should pay for SymPy's late imports
    ours, fast = timed(lambda: formula("grunsky", 12, 12).expr)
    plain, slow = timed(lambda: plain_grunsky(12, 12))
    assert sympy.expand(ours) == plain
    with capsys.disabled():
        print(f"\nc_12,12: faberkit {fast:.3f} s, plain SymPy {slow:.1f} s, {slow / fast:.0f} times faster")


@pytest.mark.parametrize(
    "job", ["'grunsky', 20, 20", "'faber', 30", "'extreme-a', 10", f"'N2', 1, 1, map='{FOUR}', degree=8"]
)
def test_large_formulas(job, capsys):
    output, *_, megabytes = alone.python("-c", IN_A_NEW_PROCESS.format(job))
    terms, printed, converted = map(float, output.split())
    assert terms > 50
    with capsys.disabled():
        print(f"\n{job}: {terms:.0f} terms, as text {printed:.1f} s, and SymPy {converted:.1f} s, {megabytes:.0f} MB")


@pytest.mark.parametrize("job", [("grunsky", 60, 60), ("faber", 200), ("extreme-a", 100)])
def test_refusals(job, capsys):
    start = time.process_time()
    with pytest.raises(InputError) as refusal:
        formula(*job)
    seconds = time.process_time() - start
    with capsys.disabled():
        print(f"\nrefused in {seconds:.2f} s: {refusal.value}")
