"""The rounding of float64 on shapes with many corners, against the same nodes at a higher precision."""

import random
from fractions import Fraction

import pytest

from faberkit.arithmetic import DOUBLE, precision
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.resolution import resolve
from faberkit.boundary.tensors import contracted_gpts
from faberkit.shapes.reading import read_shape

pytestmark = pytest.mark.benchmark


def polygon(radii, jitter=0.0):
    rng, n = random.Random(len(radii)), len(radii)
    return "polygon " + " ".join(
        f"{r}*exp({k + rng.uniform(-jitter, jitter):.3f}*2i*pi/{n})" for k, r in enumerate(radii)
    )


def comb(teeth, height):
    top = (f"{k}/{teeth}-1,{height if k % 2 else 0}" for k in range(2 * teeth, -1, -1))
    return "polygon -1,-1 1,-1 " + " ".join(top)


CASES = {  # the shape, λ and the order. Equal corners are the likeliest to be rounded alike.
    "regular 8-gon": (polygon([1] * 8), "1/2", 1),
    "regular 16-gon": (polygon([1] * 16), "-1/2", 8),
    "regular 48-gon": (polygon([1] * 48), "1/2", 2),
    "uneven 12-gon": (polygon([1, 0.8, 1.1] * 4, 0.3), "3", 4),
    "uneven 40-gon": (polygon([1, 0.92, 1.1, 1.03] * 10, 0.25), "1", 4),
    "star of 8 sharp points": (polygon([1, 0.3] * 8), "-1/2", 2),
    "star of 16 points": (polygon([1, 0.7] * 16), "1/2", 4),
    "comb of 6 teeth": (comb(6, 0.5), "-1/2", 4),
}


@pytest.mark.parametrize("name", CASES)
def test_the_rounding_stays_below_the_estimate(name, capsys):
    shape, lam, order = CASES[name]
    curve, lam, systems = read_shape(shape), Fraction(lam), []

    def job(system):
        systems[:] = [(system.mesh, system.rule.p)]
        return contracted_gpts(system, order, lam)

    found = resolve(DOUBLE, curve, job, 12.5, degree=order)
    with precision(19) as ar:
        true = found.fine.over(ar).distance(contracted_gpts(Cornered(curve, ar, *systems[0]), order, lam))
    with capsys.disabled():
        figures = f"rounding {true:.1f}, allowed for {found.rounding:.1f}, whole estimate {found.error:.1f}"
        print(f"\n{name:24} {found.nodes[1]:5} nodes: {figures}", end="")
    assert true < found.rounding
