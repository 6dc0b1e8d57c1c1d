"""Attempts to make the prover for every index prove what is false, and true statements beside them."""

from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import KroneckerDelta, Sum

from faberkit.claims import Identical
from faberkit.errors import InputError
from faberkit.judging.exact import identity
from faberkit.proving.recursions import decide
from faberkit.theory import Coefficients, indices

u, v, z, r = sympy.symbols("u v z r")
A, B = sympy.symbols("A B", commutative=False)
(m, n, s), (k, j), late = indices("m n s"), indices("k j", start=1), indices("l", start=2)
a, b = Coefficients("a"), Coefficients("b")
fibonacci = Coefficients("f", u / (1 - u - u**2), u)
powers = Coefficients("F", 1 / (1 - z * u), u)
binomial = Coefficients("C", 1 / (1 - u - u * v), u, v)
partial = Coefficients("S", a.series(u) / (1 - u), u)
convolution = Coefficients("c", a.series(u) * b.series(u), u)
spike = Coefficients("e", u**40, u)
even = sympy.Symbol("e", even=True)

TRUE = {
    "Fibonacci": (fibonacci[n + 2], fibonacci[n + 1] + fibonacci[n]),
    "Pascal": (binomial[m + 1, n + 1], binomial[m, n] + binomial[m, n + 1]),
    "a diagonal": (binomial[m + 1, m], m + 1),
    "a convolution": (convolution[n], Sum(a[s] * b[n - s], (s, 0, n))),
    "a sum that is empty at first": (Sum(a[s], (s, 0, n - 1)), partial[n] - a[n]),
    "a sum that is always empty": (Sum(a[s], (s, n + 1, n)), 0),
    "Gauss": (Sum(s, (s, 0, n)), n * (n + 1) / 2),
    "a geometric sum": (Sum(r**s, (s, 0, n)), (r ** (n + 1) - 1) / (r - 1)),
    "a double sum": (Sum(1, (s, 0, m), (m, 0, n)), (n + 1) * (n + 2) / 2),
    "the square of a short sum": (Sum(a[s], (s, 0, 1)) ** 2 * b[n], (a[0] + a[1]) ** 2 * b[n]),
    "a division by an index from 1": ((k**2 + k) / k * a[k], (k + 1) * a[k]),
    "a parameter": (powers[n], z**n),
    "a value for the parameter": (powers[n].subs(z, 2), 2**n),
    "the power 0⁰": (powers[n].subs(z, 0), KroneckerDelta(n, 0)),
}
FALSE = {
    "only at the first index": (fibonacci[n + 1], fibonacci[n + 1] + KroneckerDelta(n, 0)),
    "only at the fortieth": (spike[n], 0),
    "only on the diagonal": (KroneckerDelta(m, n), 0),
    "one term too few": (convolution[n], Sum(a[s] * b[n - s], (s, 1, n))),
    "an empty sum taken for a term": (Sum(a[s], (s, 1, n)), partial[n]),
    "a short square taken term by term": (Sum(a[s], (s, 0, 1)) ** 2 * b[n], (a[0] ** 2 + a[1] ** 2) * b[n]),
    "a short sum in a long one": (Sum(s, (s, 0, n)) * Sum(s, (s, 1, 2)), Sum(s**2, (s, 0, n))),
    "a transpose": (binomial[m, n], binomial[n, m]),
    "two sequences with one name": (a[n], Coefficients("a")[n]),
    "two indices with one name": (a[n], a[indices("n")]),
    "a value for the parameter, ignored": (powers[n].subs(z, 2), powers[n]),
    "a bound index taken for the free one": (Sum(a[n], (n, 0, n)), (n + 1) * a[n]),
}
OUTSIDE = {
    "only at the edge of a triangle": (binomial[m, m + n], 0),
    "a square taken term by term": (Sum(s, (s, 0, n)) ** 2, Sum(s**2, (s, 0, n))),
    "a division by an index from 0": ((n**2 + n) / n, n + 1),
    "the same division on both sides": (a[n] / n, a[n] / n),
    "a division that fails at one index": ((k**2 - k) / (k - 1) + a[k], k + a[k]),
    "a division inside a sum": (Sum((s**2 + s) / s, (s, 0, n)), Sum((s**2 + s) / s, (s, 0, n))),
    "a division by an entry": ((fibonacci[n] ** 2 + fibonacci[n]) / fibonacci[n], fibonacci[n] + 1),
    "a division by an entry that is zero": ((fibonacci[0] * a[n] + fibonacci[0]) / fibonacci[0], a[n] + 1),
    "a division by zero in disguise": (a[n] / ((r + 1) ** 2 - r**2 - 2 * r - 1),) * 2,
    "a negative place": (fibonacci[n + 1], fibonacci[n] + fibonacci[n - 1]),
    "a sum that runs backwards": (Sum(1, (s, 2, n)), n - 1),
    "a sum between two indices": (Sum(1, (s, m, n)), n - m + 1),
    "an endless sum": (Sum(a[s], (s, 0, sympy.oo)), a[0]),
    "a variable from 0, run from −1": (Sum(abs(s), (s, -1, 1)) * a[n], 0),
    "a variable from 1, run from 0": (Sum(sympy.sign(j), (j, 0, n)), n + 1),
    "an even variable, run over all": (Sum((-1) ** even, (even, 0, n)), n + 1),
    "a derivative in a parameter": (powers[n].diff(z), 0),
    "an index for a parameter": (powers[n].subs(z, n), n**n),
    "a sum over a parameter": (Sum(powers[n], (z, 0, m)), (m + 1) * powers[n]),
    "a product of entries": (a[n] * b[n], convolution[n]),
    "a parameter at a pole": (Coefficients("q", 1 / (z - u), u)[n].subs(z, 0), 0),
    "a negative power of zero": (fibonacci[0] ** -n,) * 2,
    "an inner sum that starts below its variable": (Sum(abs(s), (s, r, r), (r, -1, 1)) * a[n], 0),
    "a conjugate": (sympy.conjugate(a[n]), a[n]),
    "symbols that do not commute": (A * B * a[n], B * A * a[n]),
    "floats that round alike": ((1.0 + 1e-20) * a[n], 1.0 * a[n]),
    "infinity": (sympy.oo * a[n], sympy.oo * a[n]),
    "a Kronecker delta with a range": (KroneckerDelta(m, n, (0, 3)), KroneckerDelta(m, n)),
}


@pytest.mark.parametrize("name", TRUE)
def test_what_is_true_is_proved(name):
    finding = identity(Identical(*TRUE[name]))
    assert (finding.verdict, finding.reach) == ("held", "every index"), finding.summary


@pytest.mark.parametrize("name", FALSE)
def test_what_is_false_is_refuted(name):
    assert identity(Identical(*FALSE[name])).verdict == "failed"


@pytest.mark.parametrize("name", OUTSIDE)
def test_what_the_method_does_not_cover_is_undecided(name):
    finding = identity(Identical(*OUTSIDE[name]))
    assert finding.verdict == "undecided" and "do not decide it: " in finding.summary


def test_an_entry_inside_a_series_is_not_silently_left_alone():
    for entry in (partial[n], partial[2], a[n]):
        with pytest.raises(InputError, match="cannot be replaced"):
            entry.subs(a[0], 0)
    assert (a[0] + a[1] + b[n]).subs(a[0], 0) == a[1] + b[n]


def test_the_reach_is_no_more_than_was_proved():
    assert identity(Identical(fibonacci[late], fibonacci[late - 1] + fibonacci[late - 2])).reach == "every index from 2"
    assert identity(Identical(fibonacci[5], 5)).reach == ""
    assert identity(Identical(n * fibonacci[5], 5 * n)).reach == ""


@pytest.mark.parametrize(
    "formula", [1 / u, 1 / (u - v), a.series(1 / u), a.series(1 + u), a.series(u) / u, sympy.exp(u), 0.5 * u, A * u]
)
def test_what_is_no_rational_power_series_is_refused(formula):
    with pytest.raises(InputError):
        Coefficients("c", formula, u, v)


@settings(max_examples=8)
@given(st.lists(st.integers(0, 2), min_size=5, max_size=5), st.integers(0, 1))
def test_a_verdict_on_a_convolution_agrees_with_its_first_terms(numbers, weight):
    """Both sides obey a recursion of order at most 10, so 12 terms decide."""
    low, shift, first, second, third = numbers
    f = [sympy.fibonacci(i) for i in range(20)]
    left = Sum(s**weight * fibonacci[s + shift] * 2 ** (n - s), (s, low, n + low - 1))
    values = [
        sum(i**weight * f[i + shift] * sympy.Integer(2) ** (size - i) for i in range(low, size + low))
        for size in range(12)
    ]
    basis = [fibonacci[n], fibonacci[n + 1], 2**n, n * fibonacci[n], n * fibonacci[n + 1]]
    table = sympy.Matrix([[f[i], f[i + 1], 2**i, i * f[i], i * f[i + 1]] for i in range(12)])
    right = table[:5, :].solve(sympy.Matrix(values[:5]))
    assert list(table * right) == values
    assert decide(left, right.dot(basis)).holds
    assert not decide(left, right.dot(basis) + KroneckerDelta(n, first + second + third)).holds


def test_entries_of_two_indices_are_those_of_the_expansion():
    for i, l in product(range(4), repeat=2):
        assert decide(binomial[i, l], sympy.binomial(i, l)).holds
