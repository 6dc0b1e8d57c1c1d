"""The speed of the forward solver, in CPU seconds on one thread. Nothing here asserts a time."""

import json
import math
import random
import statistics
import time
from fractions import Fraction

import alone
import mpmath
import numpy as np
import pytest
from measures import agreement
from threadpoolctl import threadpool_limits

import faberkit

pytestmark = pytest.mark.benchmark

ALONE = """
import json, sys, time, faberkit
faberkit.gpts("2*cos(t), sin(t)", 1, 1, 20)  # the imports
start = time.process_time()
data = faberkit.gpts(*json.loads(sys.argv[1]))
print(time.process_time() - start, data.digits)
"""


@pytest.fixture(autouse=True)
def show(capsys, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    faberkit.gpts("kite", 1, 1, 20)

    def say(line):
        with capsys.disabled():
            print(line, flush=True)

    say("")
    with threadpool_limits(1):
        yield say


def timed(work, repeats=1):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return statistics.median(times), result


def cost(*arguments):
    """Seconds and megabytes of one call in a new process."""
    output, *_, megabytes = alone.python("-c", ALONE, json.dumps(arguments))
    seconds, digits = map(float, output.split())
    assert digits >= arguments[3]
    return seconds, megabytes


def kite(t, sin, cos):
    return (
        cos(t) + 13 * cos(2 * t) / 20 + 1.5j * sin(t),
        -sin(t) - 13 * sin(2 * t) / 10 + 1.5j * cos(t),
        -cos(t) - 13 * cos(2 * t) / 5 - 1.5j * sin(t),
    )


def plain_numpy(n=96, order=10):
    z, v, a = kite(2 * np.pi * np.arange(n) / n, np.sin, np.cos)
    K = (v[:, None] / (z[:, None] - z + np.eye(n))).imag / n
    np.fill_diagonal(K, (a / v).imag / (2 * n))
    m = np.arange(1, order + 1)
    flux = -2j * np.pi / n * m * z[:, None] ** (m - 1) * v[:, None]
    charges = np.linalg.solve(np.eye(n) - K, flux.view(float)).view(complex)
    powers = z[:, None] ** m
    return charges.T @ powers, charges.conj().T @ powers


def plain_mpmath(n=340, order=10):
    mp = mpmath.mp
    z, v, a = zip(*(kite(2 * mp.pi * j / n, mp.sin, mp.cos) for j in range(n)), strict=True)
    A = mp.matrix(n, n)
    for i in range(n):
        for j in range(n):
            A[i, j] = 1 - (a[i] / v[i]).imag / (2 * n) if i == j else -(v[i] / (z[i] - z[j])).imag / n
    LU, pivots = mp.LU_decomp(A, overwrite=True, use_cache=False)
    N1, N2 = mp.matrix(order), mp.matrix(order)
    powers = [[w**k for w in z] for k in range(1, order + 1)]
    for m in range(1, order + 1):
        flux = mp.matrix([-2j * mp.pi / n * m * w ** (m - 1) * dw for w, dw in zip(z, v, strict=True)])
        charges = list(mp.U_solve(LU, mp.L_solve(LU, flux, pivots)))
        for k, column in enumerate(powers):
            N1[m - 1, k], N2[m - 1, k] = mp.fdot(column, charges), mp.fdot(column, charges, conjugate=True)
    return N1, N2


def row(work, ours, baseline, theirs):
    ratio = f"{theirs / ours:.1f} times faster" if ours < theirs else f"{ours / theirs:.1f} times slower"
    return f"{work:34} {ours:8.4f} s | {baseline:32} {theirs:9.4f} s | {ratio}"


def test_fifty_digits_against_plain_mpmath(show):
    ours, data = timed(lambda: faberkit.gpts("kite", 1, 10, 50), 15)
    with mpmath.workdps(55):
        theirs, plain = timed(plain_mpmath)
        assert agreement(plain, (data.N1, data.N2)) > 45
    show(row("kite, order 10, 50 digits", ours, f"mpmath on {mpmath.libmp.BACKEND}, 340 nodes", theirs))


def test_twelve_digits_against_bare_numpy(show):
    ours, data = timed(lambda: faberkit.gpts("kite", 1, 10, 12), 51)
    theirs, plain = timed(plain_numpy, 501)
    assert agreement([mpmath.matrix(N.tolist()) for N in plain], (data.N1, data.N2)) > 11
    show(row("kite, order 10, 12 digits", ours, "NumPy, 96 nodes", theirs))
    fresh = iter(range(1, 99))
    first, _ = timed(lambda: faberkit.gpts(f"cos(t) + 0.65*cos(2t), 1.5*sin(t) + 0*{next(fresh)}", 1, 10, 12), 11)
    show(row("  with the checks of a new shape", first, "NumPy, 96 nodes", theirs))


def test_a_sweep_against_separate_calls(show):
    lams = [Fraction(1, 2) + Fraction(k, 10) for k in range(50)]
    ours = theirs = 0
    for _ in range(5):  # by turns, since a machine's speed drifts
        swept, cases = timed(lambda: faberkit.sweep("kite", lams, 10, 30))
        called, calls = timed(lambda: [faberkit.gpts("kite", lam, 10, 30) for lam in lams])
        ours, theirs = ours + swept / 5, theirs + called / 5
    with mpmath.workdps(50):
        assert all(agreement((a.gpts.N1, a.gpts.N2), (b.N1, b.N2)) > 30 for a, b in zip(cases, calls, strict=True))
    show(row("50 values of λ, 30 digits", ours, "50 separate calls", theirs))


def test_help_against_importing_sympy(show):
    commands = ("-m", "faberkit", "--help"), ("-c", "import sympy")
    ours, theirs = (min(alone.python(*command)[2] for _ in range(3)) for command in commands)
    show(row("faberkit --help", ours, "import sympy", theirs))


@pytest.mark.parametrize(
    "sizes", [[(10, 50), (10, 250), (10, 500)], [(10, 50), (50, 50), (100, 50)]], ids=["digits", "order"]
)
def test_growth(show, sizes):
    costs = [cost("generic-map", "1.3", order, digits) for order, digits in sizes]
    for (order, digits), (seconds, megabytes) in zip(sizes, costs, strict=True):
        show(f"generic map, order {order:3}, {digits:3} digits: {seconds:7.2f} s {megabytes:6.0f} MB")
    for label, before, factor in ("over the tenfold step", costs[0], 10), ("over the last doubling", costs[1], 2):
        time_, memory = (math.log(b / a, factor) for a, b in zip(before, costs[2], strict=True))
        show(f"  exponents {label}: time {time_:.1f}, memory {memory:.1f}")


def uneven_polygon(sides):
    rng = random.Random(sides)
    turns = [(k + rng.uniform(-0.25, 0.25)) / sides for k in range(sides)]
    return "polygon " + " ".join(f"{rng.uniform(0.9, 1.1):.4f}*exp({turn:.4f}*2i*pi)" for turn in turns)


def test_corners(show):
    cases = [("square", "square", "1", 4, digits) for digits in (12, 30, 50)] + [("cap", "cap", "-1.5", 20, 20)]
    for name, *job in cases + [(f"uneven {n}-gon", uneven_polygon(n), "1", 4, 12) for n in (10, 20, 40)]:
        seconds, megabytes = cost(*job)
        show(f"{name:14} order {job[2]:2}, {job[3]} digits: {seconds:7.2f} s {megabytes:6.0f} MB")
