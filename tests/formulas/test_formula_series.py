"""Series about an ellipse, what a series says of itself, and the user's own letters."""

import pytest
import sympy
from sympy import Rational, pi

from faberkit import formula

FAR = {"map": "w + 0.9/w + t/w^2", "gamma": 1, "lam": "0.6"}


def at(result, **values):
    return result.expr.subs({s: values[s.name] for s in result.symbols if s.name in values})


def test_small_keeps_the_ellipse_exact():
    result = formula("N2", 1, 1, small="t", **FAR)
    assert at(result, t=0) == 152 * pi / 105
    assert (str(result.remainder), result.notes) == ("O(|t|^3)", ())


def test_a_series_says_which_numbers_it_took_to_be_small_and_what_that_cost():
    result = formula("N2", 1, 1, degree=2, **FAR)
    (note,) = result.notes
    assert all(part in note for part in ("a1 = 9/10", "7.880", "4.548", "73%", "--small"))
    assert "73%" in str(result.check())


def test_the_series_about_an_ellipse_meets_the_one_about_a_disk():
    options = {"map": "w + a/w + t/w^2", "gamma": 1, "lam": 2, "real": "a,t"}
    a, t, s = sympy.symbols("a t s", real=True)
    about_ellipse = formula("N1", 1, 1, small="t", degree=4, **options).expr.subs({a: s * a, t: s * t})
    about_disk = formula("N1", 1, 1, degree=5, **options).expr.subs({a: s * a, t: s * t})
    top, bottom = sympy.fraction(sympy.together(about_ellipse - about_disk))
    assert bottom.subs(s, 0) != 0
    assert min(k for (k,) in sympy.Poly(top, s).monoms()) > 5


def test_an_error_goes_on_to_its_first_term():
    result = formula("error-lambda", 2, map="w + 0.4/w^2", gamma=1, lam="1.3")
    assert (result.expr, result.remainder.order) == (Rational(-2304, 40625), 5)
    assert "-0.02639" in result.notes[-1]
    assert "does not make it 0" in formula("error-lambda", 2, map="w + t/w^2", degree=2).notes[0]


def test_an_error_is_followed_to_a_high_degree():
    result = formula("error-lambda", 5, map="w + t/w^2", gamma=1, lam=1, real="t")
    assert sympy.degree(result.expr) == 12


def test_an_error_that_is_exactly_zero_says_why():
    result = formula("error-lambda", 2, map="w + a/w")
    assert (result.expr, result.remainder) == (0, None)
    assert "diagonal" in result.notes[0]


def test_the_ellipse_reads_as_in_the_textbooks():
    result = formula("polarization", map="w + (a^2-b^2)/(4*w)", gamma="(a+b)/2", sigma="k", real="a,b")
    assert "pi*a*b*(k - 1)*(a + b)/(a + b*k)" in str(result)


def test_a_factor_starts_with_a_positive_term():
    assert "(-" not in str(formula("N2", 1, 1, map="w + a/w + t/w^2", gamma=1, small="t", real="a,t"))


def test_a_common_factor_is_pulled_out_of_a_series():
    assert str(formula("N2", 1, 1, map="w + a/w^2", degree=6)).count("(1 - 4*lam^2)") == 1


def test_e_gets_a_note():
    assert any("Euler" in note for note in formula("grunsky", 1, 2, map="w + e/w^2").notes)
    assert formula("grunsky", 1, 2, map="w + 1e-3*eps/w^2").notes == ()


@pytest.mark.parametrize("sigma", ["3", "1/4"])
def test_ellipses_and_disks_attain_their_bounds(sigma):
    first, second = formula("hashin-shtrikman", map="w + 0.3/w", gamma=1, sigma=sigma).expr
    assert 0 < first < second == 1
    assert formula("polya-szego", map="w", sigma=sigma).expr == 1


def test_an_ellipse_is_its_own_equivalent():
    found = formula("equivalent-ellipse", map="w + 2 + 0.3i/w", gamma=2)
    assert list(found.expr) == [2, 2, 3 * sympy.I / 10]


def test_a_symbolic_contrast_leaves_no_fraction_in_a_divisor():
    result = formula("N1", 1, 1, map="w + a/w", gamma=1, sigma="k")
    assert str(result).endswith("/((k + 1)^2 - |a|^2*(k - 1)^2)")
    assert at(result, a=Rational(1, 2), k=3) == 2 * pi / 5


def test_the_remainder_is_told_from_a_symbol_a():
    def is_noted(psi):
        return any("not your a" in note for note in formula("N2", 1, 1, map=psi, degree=2).notes)

    assert is_noted("w + a/w + b/w^2") and is_noted("w + a + b/w^2")
    assert not is_noted("w + a/w^2") and not is_noted("w + a1/w + b/w^2")
