"""CPU time beside a checkout of the last release, whose folder is in FABERKIT_RELEASE. Nothing here asserts a time.

The two take turns, since a machine's speed drifts. Each turn has a shape that neither has seen.
"""

import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

import mpmath
import pytest
from measures import agreement, matrices

import faberkit

RELEASE = os.environ.get("FABERKIT_RELEASE")
pytestmark = [pytest.mark.benchmark, pytest.mark.skipif(not RELEASE, reason="FABERKIT_RELEASE is not set")]

WORKER = """
import json, resource, sys, time, faberkit, mpmath
for digits in 8, 20:  # the imports
    faberkit.gpts("w + 0.1/w", 1, 2, digits)
for line in sys.stdin:
    shape, order, digits, method = json.loads(line)
    start = time.process_time()
    data = faberkit.gpts(shape, 1, order, digits, method=method)
    seconds = time.process_time() - start
    with mpmath.workdps(digits + 20):
        text = [[[[str(x.real), str(x.imag)] for x in row] for row in N.tolist()] for N in (data.N1, data.N2)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps(dict(seconds=seconds, peak=peak, digits=data.digits, N1=text[0], N2=text[1])), flush=True)
"""

# In each shape, # stands for digits that change from turn to turn.
KITE = "cos(t) + 0.65#*cos(2t), 1.5*sin(t)"
LOPSIDED = "cos(t) + 0.65#*cos(2t), 1.5*sin(t) + 0.1*cos(2t)"
GENERIC = "w + 0.1 + 0.2i + 0.3#/w + 0.1i/w^2, gamma 1.2"
HEXAGON = "polygon " + " ".join(f"1.0#*exp({k}i*pi/3)" for k in range(6))
UNEVEN = "polygon " + " ".join(f"(1 + 0.1#*sin({k * k}))*exp(({k} + cos({k**3})/4)*i*pi/20)" for k in range(40))
JOBS = {  # the shape, the order, the digits, the method and the turns
    "kite, 12 digits": (KITE, 10, 12, "boundary", 41),
    "kite, 50 digits": (KITE, 10, 50, "boundary", 11),
    "kite, 300 digits": (KITE, 10, 300, "boundary", 3),
    "lopsided kite, 50 digits": (LOPSIDED, 10, 50, "boundary", 11),
    "generic map, 50 digits": (GENERIC, 10, 50, "boundary", 11),
    "generic map by sections, 30 digits": (GENERIC, 10, 30, "grunsky", 7),
    "rational map, 12 digits": ("w + (0.15# + 0.1i)/(w - 0.05 - 0.04i) - 0.04i/w^2", 10, 12, "boundary", 21),
    "starfish, 50 digits": ("(1 + 0.25#*cos(5t))*exp(i*t)", 10, 50, "boundary", 7),
    "square, 12 digits": ("polygon 0,0 1.0#,0 1.0#,1.0# 0,1.0#", 4, 12, "boundary", 7),
    "square, 30 digits": ("polygon 0,0 1.0#,0 1.0#,1.0# 0,1.0#", 4, 30, "boundary", 3),
    "square, 40 digits": ("polygon 0,0 1.0#,0 1.0#,1.0# 0,1.0#", 4, 40, "boundary", 3),
    "regular hexagon, 50 digits": (HEXAGON, 4, 50, "boundary", 3),
    "scalene triangle, 30 digits": ("polygon 0,0 1.0#,0 0.3,0.8", 4, 30, "boundary", 3),
    "uneven 40-gon, 12 digits": (UNEVEN, 4, 12, "boundary", 3),
}


def worker(folder):
    environment = os.environ | {"PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", WORKER], cwd=folder, env=environment, text=True, **pipes)


def ask(process, *job):
    print(json.dumps(job), file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


@pytest.mark.parametrize("name", JOBS)
def test_beside_the_release(name, capsys):
    shape, order, digits, method, turns = JOBS[name]
    with worker(Path(faberkit.__file__).parents[1]) as ours, worker(Path(RELEASE).resolve()) as theirs:
        shapes = [shape.replace("#", f"{turn + 1:04}") for turn in range(turns)]
        runs = [[ask(process, text, order, digits, method) for process in (ours, theirs)] for text in shapes]
    with mpmath.workdps(digits + 20):
        for new, old in runs:
            assert new["digits"] >= digits
            assert agreement(matrices(new), matrices(old)) >= min(new["digits"], old["digits"])
    new, old = (statistics.median(run[k]["seconds"] for run in runs) for k in (0, 1))
    peaks = " and ".join(f"{run['peak']:.0f}" for run in runs[-1])
    with capsys.disabled():
        print(f"\n{name:36} {new:8.4f} s, the release {old:8.4f} s: {old / new:4.1f} times faster; {peaks} MB", end="")
