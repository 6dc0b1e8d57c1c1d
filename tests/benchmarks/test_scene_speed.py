"""The cost of several inclusions, each job in a fresh process: CPU seconds after the imports, and the peak memory."""

import json

import alone
import pytest

pytestmark = pytest.mark.benchmark

JOB = """
import json, sys, time, faberkit
faberkit.gpts([("exp(i*t)/2", 2), ("exp(i*t)", 3)], order=1, digits=20)  # the imports
start = time.process_time()
data = faberkit.gpts(**json.loads(sys.argv[1]))
print(time.process_time() - start, data.digits)
"""
SMOOTH = {
    "disk": ("exp(i*t)", 3),
    "ellipse": ("2*cos(t) + i*sin(t)", 5),
    "kite": ("cos(t) + 0.65*cos(2t) + 1.5i*sin(t)", 4),
    "starfish": ("(1 + 0.25*cos(5t))*exp(i*t)", 3.5),
}


@pytest.fixture
def measure(capsys, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")

    def run(name, shape, digits, **options):
        output, _, whole, megabytes = alone.python("-c", JOB, json.dumps({"shape": shape, "digits": digits, **options}))
        seconds, reached = output.split()
        with capsys.disabled():
            print(
                f"\n{name}: {float(seconds):.2f} s ({whole:.2f} in all), {megabytes:.0f} MB, {reached} digits", end=""
            )
        assert int(reached) >= digits

    return run


@pytest.mark.parametrize("name", SMOOTH)
def test_two_bodies_against_one(measure, name):
    formula, step = SMOOTH[name]
    measure(f"one {name}", formula, 50, sigma=3)
    measure("two", [(f"{formula} - {step / 2}", 3), (f"{formula} + {step / 2}", 2)], 50)


@pytest.mark.parametrize("name", [*SMOOTH, "square"])
def test_twenty_bodies(measure, name):
    def body(x, y):
        if name == "square":
            return "polygon " + " ".join(f"{2 * x + a},{2 * y + b}" for a, b in ((0, 0), (1, 0), (1, 1), (0, 1)))
        formula, step = SMOOTH[name]
        return f"{formula} + {step * x} + {step * y}i"

    measure(f"twenty of the {name}", [(body(k % 5, k // 5), 2 + k % 3) for k in range(20)], 12)
