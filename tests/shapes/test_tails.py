import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faberkit.arithmetic import DOUBLE
from faberkit.shapes.expression import DERIVATIVES, REAL_LINEAR, evaluate
from faberkit.shapes.parser import parse
from faberkit.shapes.tails import bound_tail

N = 2**13


def spectrum(formula):
    """The largest Fourier coefficient from each mode on, which no polynomial of lower degree can come nearer than."""
    with np.errstate(all="ignore"):
        c = np.abs(np.fft.fft(evaluate(formula, DOUBLE, {"t": np.arange(N) * (2 * np.pi / N) + 0j}) + np.zeros(N))) / N
    return np.maximum.accumulate(np.maximum(c, c[-np.arange(N)])[: N // 2][::-1])[::-1]


def assert_bounds(formula, tail):
    sizes = spectrum(formula)
    for n in 1, 2, 3, 5, 8, 13, 30, 60, 120, 250, 500, 1000:
        assert sizes[n] <= 10 ** min(tail(n), 300) + 1e-13 * max(sizes[0], 1), n


@pytest.mark.parametrize(
    "text",
    [
        "exp(i*t) + 0.001/(exp(i*t) - 0.9i)",
        "exp(i*t) + 1e-15/(exp(i*t) - 0.5)^40",
        "sqrt(1 + 1e-6*exp(-1e4*(1 - cos(t - 1))))*exp(i*t)",
        "exp(i*t) + 0.01*exp(-((t - 3)/0.01)^2)",
        "exp(i*t)/(cos(t)^4 + sin(t)^4)^(1/4)",
        "exp(i*t)*sqrt(cos(t) - 2)",
        "conj(exp(2i*t)) + im(1/(1.2 + exp(i*t)))",
    ],
)
def test_the_bound_holds_and_is_sharp(text):
    formula = parse(text, "t")
    tail = bound_tail((formula,), 12, 1, 4096, 40)
    assert_bounds(formula, tail)
    assert tail.modes(12) < 1.7 * np.argmax(spectrum(formula) < 1e-12)


@pytest.mark.parametrize("function", [*DERIVATIVES, *REAL_LINEAR])
@given(st.integers(1, 9), st.integers(0, 12), st.integers(1, 60))
@settings(max_examples=2)
def test_every_function_has_a_finite_bound(function, size, faintness, mode):
    formula = parse(f"{function}(0.6 + 0.1i + 0.0{size}*3*exp(i*t) + 1e-{faintness}/20*cos({mode}t))", "t")
    tail = bound_tail((formula,), 12, 3000, 4096, 40)
    assert_bounds(formula, tail)
    assert tail.modes(12) <= 3000


def test_a_feature_counts_by_its_own_size_however_narrow_or_deep_it_is():
    for text in "1e-30*cos(1e9*t)", "log(2 + 1e-30*exp(-1e14*(1 - cos(t - 1))))", "(exp(1e-30) - 1)*sin(1e6*t)":
        tail = bound_tail((parse(f"exp(i*t) + {text}", "t"),), 40, 100, 4096, 100)
        assert -31 < tail(4096) <= tail(10) < -28, text


@pytest.mark.parametrize("text", ["sqrt(cos(t)^2)", "1/(1 - cos(t - 1))", "log(exp(i*t))"])
def test_what_is_not_analytic_gets_no_rate(text):
    assert bound_tail((parse(text, "t"),), 12, 100, 4096, 40).modes(3) == math.inf
