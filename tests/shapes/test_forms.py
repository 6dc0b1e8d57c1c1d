import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faberkit.arithmetic import DOUBLE
from faberkit.shapes.expression import evaluate
from faberkit.shapes.forms import fourier_degree, is_plainly_real
from faberkit.shapes.parser import parse

ATOMS = ["t", "2", "pi", "i", "cos(t)", "sin(1 - 2t)", "exp(i*t)", "exp(-3i*(t + 1))", "cos(t/2)", "exp(t/9)", "(-0.3)"]
FORMS = [
    "({} + {})",
    "({}*{})",
    "({}/({} + 0.1i))",
    "({}/exp(2i*t))",
    "{}^2",
    "conj({})",
    "im({})",
    "sqrt({})",
    "cos({})",
]
formulas = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: st.builds(lambda form, a, b: f"({form.format(a, b)})", st.sampled_from(FORMS), inner, inner),
    max_leaves=5,
)


@given(formulas)
@settings(max_examples=200)
def test_samples_bear_out_what_the_form_shows(text):
    formula, n = parse(text, "t"), 512
    with np.errstate(all="ignore"):
        values = evaluate(formula, DOUBLE, {"t": (np.arange(n) + 0.3) * (2 * np.pi / n) + 0j}) + np.zeros(n)
    degree, noise = fourier_degree(formula), 1e-10 * max(np.abs(values).max(), 1)
    if degree is not None:
        assert np.abs(np.fft.fft(values)[degree + 1 : n - degree]).max() < noise
    if is_plainly_real(formula):
        assert np.abs(values.imag).max() < noise


@pytest.mark.parametrize(
    ("text", "degree"),
    [
        ("cos(t) + 0.65*cos(2t) + 1.5i*sin(t)", 2),
        ("sqrt(2)/(1.2*exp(i*t))^3 + cos(6*t/3)", 3),
        ("cos((1 + 1e-40)*t)", None),
        ("exp((i + 1e-40)*t)", None),
        ("cos(pi*t)", None),
        ("exp(i*t) + 1e-40*t", None),
        ("exp(i*t)^(1/2)", None),
    ],
)
def test_the_degree_is_exact(text, degree):
    assert fourier_degree(parse(text, "t")) == degree
