import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faberkit.arithmetic.boxes import Box

OPERATIONS = {
    "sum": (lambda a, b: a + b, lambda a, b: a + b),
    "product": (lambda a, b: a * b, lambda a, b: a * b),
    "power": (lambda a, b: a**7 + b, lambda a, b: a**7 + b),
    "inverse": (lambda a, b: a**-40 * b, lambda a, b: a**-40 * b),
    "exp": (lambda a, b: (a * b).exp(), lambda a, b: mpmath.exp(a * b)),
    "log": (lambda a, b: (a + b).log(), lambda a, b: mpmath.log(a + b)),
    "sin": (lambda a, b: a.sin() + b, lambda a, b: mpmath.sin(a) + b),
    "cos": (lambda a, b: a.cos() ** -1, lambda a, b: 1 / mpmath.cos(a)),
    "huge": (lambda a, b: a.times(mpmath.mpc(0, "-1e700")) + b, lambda a, b: a * mpmath.mpc(0, "-1e700") + b),
    "tiny": (lambda a, b: a.times(mpmath.mpc("1e-700", "3e-701")), lambda a, b: a * mpmath.mpc("1e-700", "3e-701")),
    "constant": (lambda a, b: a + Box.constant(-mpmath.pi * 1), lambda a, b: a - mpmath.pi),
}


@pytest.mark.parametrize("name", OPERATIONS)
@given(st.integers(0, 2**32))
@settings(max_examples=4)
def test_a_box_holds_every_value(name, seed):
    rng, count = np.random.default_rng(seed), 40
    lows = rng.normal(size=(4, count)) * 10 ** rng.uniform(-2, 2.5, count)
    highs = lows + 10 ** rng.uniform(-18, 1, (4, count))
    points = np.clip(lows + (highs - lows) * rng.uniform(-0.3, 1.3, (4, count)), lows, highs)  # corners too
    sides = np.stack([lows, highs], axis=1)
    with np.errstate(all="ignore"), mpmath.workdps(60):
        box = OPERATIONS[name][0](Box.of(*sides[:2]), Box.of(*sides[2:]))
        for k, (a, b, c, d) in enumerate(points.T):
            value = OPERATIONS[name][1](mpmath.mpc(a, b), mpmath.mpc(c, d))
            scaled = value / mpmath.mpf(2) ** int(np.broadcast_to(box.exponent, count)[k])
            for ends, part in (box.x, scaled.real), (box.y, scaled.imag), (box.log_abs, mpmath.log(abs(value))):
                assert float(ends[0, k]) <= part <= float(ends[1, k])


def test_poles_and_cuts_are_flagged():
    with np.errstate(all="ignore"):
        box = Box.of(np.array([[-1.0, -2, 1, -2], [1, -1, 2, -1]]), np.array([[-1.0, -1, -1, 0.5], [1, 1, 1, 1]]))
        assert (box**-1).exp().analytic.tolist() == [False, True, True, True]
        assert box.log().cos().analytic.tolist() == [False, False, True, True]
