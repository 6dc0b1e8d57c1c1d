"""One short job for each dependency, with an installed faberkit. A wrong number or a leaked warning fails it."""

import contextlib
import io
import json
import math
import sys
from pathlib import Path

import numpy as np

import faberkit
from faberkit.cli import main

WRITTEN = Path(__file__).parents[1] / "tests" / "files" / "written"


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main(list(map(str, arguments)))
    assert status == 0 and "faberkit: warning" not in err.getvalue(), (arguments, out.getvalue(), err.getvalue())
    return json.loads(out.getvalue()) if "--json" in arguments else out.getvalue()


found = run("forward", "w + 0.5/w", "--lambda", 1, "--order", 4, "--digits", 20, "-o", "gpts.json", "--json")
assert math.isclose(float(found["N2"][0][0][0]), 8 * math.pi / 5)
assert math.isclose(float(run("recover", "gpts.json", "--plot", "shape.png", "--json")["lambda"]), 1)
run("simulate", "ellipse", "--lambda", 2, "-o", "response.mat")
assert math.isclose(float(run("recover", "response.mat", "--json")["lambda"]), 2, rel_tol=1e-4)
gamma = float(run("map", "square", "--order", 1, "--digits", 8, "--json")["gamma"])
assert math.isclose(gamma, math.gamma(0.25) ** 2 / (4 * math.pi**1.5), rel_tol=1e-8)
assert faberkit.read_gpts(f"{WRITTEN}/hdf5storage-v7.3.mat.gz:runs{{2,2}}").to_numpy()[1][0, 1] == 5 - 1j
assert "a1" in run("formula", "faber", 2, "--format", "sympy")
assert "Faber" in run("explain", "theorem-4.2")
assert "90.0°" in run("draw", WRITTEN / "contourpy-half-disk.npy")
run(
    "verify",
    "theorem-4.2",
    "--shape",
    "w + 0.3/w",
    "--lambda",
    1,
    "--jobs",
    2,
    "--digits",
    6,
    "--report",
    "report.html",
)
print(f"Python {sys.version.split()[0]} with NumPy {np.__version__}: passed")
