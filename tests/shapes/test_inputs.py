from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import faberkit
from faberkit.arithmetic import DOUBLE, precision
from faberkit.arithmetic.numbers import decimal, fraction_text, read_complex
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.expression import DERIVATIVES, jet
from faberkit.shapes.parser import parse
from faberkit.shapes.reading import read_shape


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--lambda 0 --order 2", "the nearest point is λ = 0"),
        ("--lambda 1e101 --order 2", "|λ| ≤ 1e100"),
        ("--lambda 1,3 --order 2", "point"),
        ("--lambda nan --order 2", "nan"),
        ("--sigma 1 --order 2", "differ from 1"),
        ("--sigma -1 --order 2", "lies on the spectrum"),
        ("--lambda 1 --order 0", "from 1 to 200"),
        ("--lambda 1 --order 1e9", "from 1 to 200"),
        ("--lambda 1 --order 2 --digits 1e9", "from 1 to 1000"),
        ("--lambda 1 --order 2 --gamma 2", "exterior map"),
        ("--lambda 1 --order 2 -o no/such/folder.json", "folder does not exist"),
        ("--order 2", "--lambda"),
    ],
)
def test_bad_options_are_refused_with_their_range(cli, arguments, cause):
    run = cli("forward", "kite", *arguments.split())
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ("w + 0.6/w^2", "not a simple curve"),
        ("w + 0.50001/w^2", "not a simple curve"),
        ("sin(t), sin(2t)", "not a simple curve"),
        ("exp(2it)", "not a simple curve"),
        ("w + 2/w", "not univalent"),
        ("w + 0.01/(w - 3)", "pole"),
        ("w + 0.5/w^2", "cusp"),
        ("cos(t)^3, sin(t)^3", "cusp"),
        ("cos(t)", "cusp"),
        ("cos(t) + i*sin(t) + t/10^20", "6.28e-20"),
        ("2w + 1/w", "form w + a0"),
        ("w + exp(1/w)", "rational"),
        ("w + a1/w", "a1"),
        ("w + 1/w^5000", "degree"),
        ("w + 1/(w - w)", "zero"),
        ("w + (a + b + c + d + 1/w)^90", "too many terms"),
        ("print(7)", "print"),
        ("__import__('os')", "__import__"),
        ("w.real", ".real"),
        ("9^9^9", "too large"),
        ("exp(it)*pi^pi^pi^pi", "too large"),
        ("exp(it)*exp(exp(exp(exp(9 + cos(t)))))", "larger than"),
        ("1e999999", "out of range"),
        ("1/0", "divides by zero"),
        ("exp(it)/(t - t)", "zero"),
        pytest.param("(" * 10_000 + "t" + ")" * 10_000, "nested", id="brackets"),
        pytest.param("t" + "^t" * 10_000, "nested", id="tower"),
        pytest.param("t+" * 100_000, "at most", id="long"),
        ("3", "single point"),
        ("", "the end"),
        ("0,5*cos(t) + i*sin(t)", "point"),
        ("cos(t)/2i", "brackets"),
        ("e^it", "brackets"),
        ("kyte", "is it kite"),
    ],
)
def test_bad_shapes_are_refused_by_name(cli, shape, cause):
    run = cli("forward", shape, "--lambda", 1, "--order", 2, "--digits", 50)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


@pytest.mark.parametrize(
    "shape",
    [
        "1.5*cos(t) + 0.5j*sin(t)",
        "(1.5cos(t), sin(t)/2)",
        "z(t) = 1.5 cos(t) + 0.5 I sin(t)",
        "e**(it) + exp(−it)/2",
        "-1.5*cos(t)+0.5isin(t)",
        "(1e60 + 1.5cos(t)) - 1e60, 0.5sin(t)",
        "w + 0.5w⁻¹",
        "(2w^2 + 1)/(2w), gamma = 1",
    ],
)
def test_spellings_of_one_ellipse(cli, shape):
    assert (
        cli("forward", shape, "--sigma", 3, "--order", 1, "--json")
        .json["N2"][0][0][0]
        .startswith("5.0265482457436691815402294132")
    )


@pytest.mark.parametrize("text", ["-4.5", "-9/2", "-45e-1", "−4.5"])
def test_negative_contrasts_are_not_options(cli, text):
    assert cli("forward", "disk", "--lambda", text, "--order", 1, "--json").json["lambda"] == "-4.5"


@pytest.mark.parametrize("value", ["1.5", Fraction(3, 2), sympy.Rational(3, 2), mpmath.mpf(1.5), 1.5, np.float64(1.5)])
def test_exact_numbers_of_any_kind_pass_silently(value, recwarn):
    assert (read_contrast(value), len(recwarn)) == (Fraction(3, 2), 0)


@pytest.mark.parametrize("value", [1.1, mpmath.mpf(1.1), sympy.Float(1.1), np.float64(1.1)])
def test_floats_of_any_kind_warn(value):
    with pytest.warns(faberkit.PrecisionWarning):
        assert read_contrast(value) == Fraction(11, 10)


@pytest.mark.parametrize(
    ("text", "real", "imag"),
    [
        ("1+2i", 1, 2),
        ("(1+2j)", 1, 2),
        ("1 - 2i", 1, -2),
        ("(1+-2j)", 1, -2),
        ("1.0D-3", "1/1000", 0),
        ("0.25`30", "1/4", 0),
        ("1.5*^-3", "3/2000", 0),
        ("2*I", 0, 2),
        ("-i", 0, -1),
        ("0.1", "1/10", 0),
    ],
)
def test_numbers_as_other_programs_write_them(text, real, imag):
    assert read_complex(text) == (Fraction(real), Fraction(imag))


@pytest.mark.parametrize("text", ["", "NaN", "inf", "1,5", "1 000", "1+2", "1e", "1/0", "1e9999999999", "--"])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(faberkit.InputError):
        read_complex(text)


@given(st.fractions(), st.integers(-40, 5))
def test_written_numbers_read_back(x, place):
    assert read_complex(fraction_text(x)) == (x, 0)
    assert abs(read_complex(decimal(x, place))[0] - x) <= Fraction(10) ** place / 2


@pytest.mark.parametrize("function", DERIVATIVES)
@pytest.mark.parametrize("engine", ["flint", "mpmath", DOUBLE.engine])
def test_derivatives_of_formulas(mp, function, engine):
    formula = parse(f"{function}(0.3t^2 + 0.1i)/(1 + t)^1.5", "t")
    with precision(30, engine) as ar:
        found = jet(formula, ar, "t", ar.array([0.75]))
        values = [ar.to_mpmath(part[0]) for part in (found.value, found.first, found.second)]
    expected = mp.diffs(lambda t: getattr(mp, function)((3 * t**2 + 1j) / 10) / (1 + t) ** 1.5, 0.75, 2)
    assert max(abs(a - b) for a, b in zip(values, expected, strict=True)) < 10.0 ** (3 - ar.digits)


@given(st.text("tw0123456789+-*/^().,ie ", max_size=14))
def test_any_text_is_a_shape_or_a_clear_refusal(text):
    try:
        shape = read_shape(text)
        assert getattr(shape, "curve", shape).frame.scale > 0
    except faberkit.InputError as error:
        assert len(str(error)) > 10
