"""Slips in a user's check, each of which could pass a false claim or fail a true one."""

import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import acb, arb
from sympy import Rational

import faberkit
from faberkit.claims import AtMost, Case, Equal, Holds, Identical, Less, Refuted, enclosed, proved, sampled
from faberkit.theory import Coefficients, FreeAlgebra, indices

ELLIPSE = [Case("w + 0.2/w", 1)]
a, b = sympy.symbols("a b", positive=True)
n, z = sympy.Symbol("n", integer=True, positive=True), sympy.Symbol("z")
t = sympy.ring("t", sympy.RR)[1]
WIDE = arb(0, 10)


def outcome_of(claim, **options):
    return faberkit.verify(claim, digits=12, **options).claims[0]


def status_of(decorator, relation, **options):
    def check(x):
        yield relation(x)

    return outcome_of(decorator(check), **options).status


@pytest.mark.parametrize(
    ("relation", "status"),
    [
        (lambda x: Identical(a + 1.0 + 1e-20, a + 1.0), "sampled"),
        (lambda x: Identical(t + 1 + 1e-20, t + 1), "sampled"),
        (lambda x: Identical(Decimal(1) + Decimal("1e-40"), 1), "sampled"),
        (lambda x: Identical(int(faberkit.gpts("disk", 1, 1, 12).N2[0, 0].real), 6), "sampled"),
        (lambda x: Identical({1}, {1, 2}), "failed"),
        (lambda x: Identical(Counter("a"), Counter("aa")), "failed"),
        (lambda x: Identical({1, 2}, {2, 1}), "proved"),
        (lambda x: Identical(sympy.Poly(z * z, z), sympy.Poly(z, z) ** 2), "proved"),
        (lambda x: AtMost(0, sympy.oo), "proved"),
        (lambda x: Identical(sympy.Min(n, 6), n), "failed"),
        (lambda x: Identical(sympy.asin(sympy.sin(a)), a), "failed"),
        (lambda x: Identical(sympy.Function("f")(z), sympy.Function("f")(z) + z), "failed"),
        (lambda x: Refuted(Holds([])), "failed"),
    ],
)
def test_what_a_proof_takes(relation, status):
    assert status_of(proved, relation) == status


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sympy.floor(n / 2) + sympy.ceiling(n / 2), n),
        (sympy.sqrt(a * a + 2 * a * b + b * b), a + b),
        (sympy.Mod(n**3 - n, 6), 0),
        (abs(z) ** 2, z * sympy.conjugate(z)),
    ],
)
def test_a_true_identity_that_is_beyond_sympy_is_neither_failed_nor_refuted(left, right):
    assert status_of(proved, lambda x: Identical(left, right)) in ("proved", "undecided")
    assert status_of(proved, lambda x: Refuted(Identical(left, right))) in ("failed", "undecided")


@pytest.mark.parametrize("decorator", [enclosed, sampled(cases=()), sampled(cases=(), float64=True)])
@pytest.mark.parametrize(
    "relation",
    [
        lambda x: Less(WIDE, 1),
        lambda x: Less([acb(0), acb(WIDE)], Rational(1, 2)),
        lambda x: Less(WIDE, np.int64(1)),
        lambda x: Less(WIDE, x.pi),
        lambda x: Less(WIDE, 1, error=1e-9),
        lambda x: Equal(WIDE + 1, 1),
        lambda x: Refuted(Equal(WIDE, 1)),
    ],
)
def test_no_comparison_loses_a_radius(decorator, relation):
    assert status_of(decorator, relation) == "undecided"


@pytest.mark.parametrize(
    ("relation", "status"),
    [
        (lambda x: Less(arb.pi(), Rational(22, 7)), "enclosed"),
        (lambda x: Less(arb.pi(), 3.15), "enclosed"),
        (lambda x: Equal(arb(0), 0), "enclosed"),
        (lambda x: Less(arb(1) / 10, 0.1), "undecided"),
        (lambda x: Less(math.sqrt(2), arb(2)), "sampled"),
    ],
)
def test_what_may_stand_beside_a_ball(relation, status):
    assert status_of(enclosed, relation) == status


@pytest.mark.parametrize("zeros", [np.zeros(2, dtype=int), [0, 0], sympy.zeros(2, 1)])
def test_a_relation_keeps_its_sides_as_they_were(zeros):
    @proved
    def check(x):
        yield Identical(zeros, 1)
        zeros[0] = zeros[1] = 1

    assert outcome_of(check).status == "failed"


def test_a_matrix_is_kept_as_it_was():
    @sampled(cases=())
    def check(x):
        M = faberkit.theory.Matrix.of(x.ar, [[2]])
        yield Equal(M, 1)
        M.entries[0, 0] = x.ar(1)

    assert outcome_of(check).status == "failed"


def test_the_scope_is_that_of_the_latest_start():
    @proved
    def check(x):
        u = sympy.Symbol("u")
        f = Coefficients("f", 1 + u**4, u)
        yield Identical(f[indices("m", 10) - 5], 0)
        yield Identical(f[indices("k", 5)], 0)

    assert outcome_of(check).scope == "every index from 10"


@pytest.mark.parametrize(
    ("sides", "size"),
    [
        (lambda free, X, Y: (X @ Y, Y @ X), 2),
        (lambda free, X, Y: ((X + Y).inv(), X.inv() + Y.inv()), 1),
        (lambda free, X, Y: (X.conj(), X), 1),
        (lambda free, X, Y: (X.T, X), 2),
        (lambda free, X, Y: (X * free("c"), X * free("c_bar")), 1),
        (lambda free, X, Y: (free.diagonal("D") @ free.diagonal("E") @ X, X), 1),
        (lambda free, X, Y: (X @ (Y @ X).inv() @ Y, free.I), None),  # true of square matrices, but not by algebra
        (lambda free, X, Y: free.assume(X @ Y, free.I) or (Y @ X, free.I), None),
    ],
)
def test_letters_are_refuted_only_by_matrices(sides, size):
    @proved
    def check(x):
        free = FreeAlgebra(complex=["c"])
        yield Refuted(Identical(*sides(free, free.matrix("X"), free.matrix("Y"))))

    outcome = outcome_of(check)
    assert outcome.status == ("proved" if size else "undecided") and "every" not in outcome.scope
    assert not size or f"{size}×{size}" in outcome.trials[0].findings[0].summary


def test_a_late_premise_is_shown_and_catches_no_harmless_edit():
    @proved(broken={"nothing": "'X' -> 'Z'"})
    def check(x):
        free = FreeAlgebra()
        X, Y = free.matrix("X"), free.matrix("Y")
        yield Identical(X @ Y, Y @ X)
        free.assume(X @ Y, Y @ X, "")

    outcome = outcome_of(check)
    assert outcome.control == "missed" and "assumed" in outcome.trials[0].findings[0].summary


def test_kept_work_is_each_claims_own():
    @sampled(cases=ELLIPSE)
    def true(x):
        yield Equal(x.once("value", lambda: 1), 1)

    @sampled(cases=ELLIPSE)
    def false(x):
        yield Equal(x.once("value", lambda: 2), 1)

    assert [outcome.status for outcome in faberkit.verify(true, false).claims] == ["sampled", "failed"]


def test_a_claim_whose_cases_are_all_long_runs_on_the_first():
    assert status_of(sampled(cases=[Case("disk", 1, long=True)]), lambda x: Equal(x.gamma, Fraction(1))) == "sampled"


def test_no_claim_is_dropped_for_sharing_an_id(tmp_path):
    path = tmp_path / "twins.py"
    path.write_text(
        "from faberkit.claims import Identical, proved\n"
        "def claim(k):\n    @proved\n    def is_one(x):\n        yield Identical(k, 1)\n    return is_one\n"
        "true, false = claim(1), claim(2)\n"
    )
    with pytest.raises(faberkit.InputError, match="two claims have the id"):
        faberkit.verify(path)


@pytest.mark.parametrize(
    "options",
    [
        {"broken": ["a -> b"]},
        {"broken": {"a": 3}},
        {"cases": [("kite", 1)]},
        {"cases": Case("kite", 1)},
        {"cases": [Case([[0, 0], [1, 0], [0, 1]], 1)]},
        {"hypotheses": ["smooth"]},
        {"digits": "many"},
        {"witness_digits": 10**7},
        {"rests_on": [proved]},
    ],
)
def test_a_malformed_option_is_named(options):
    with pytest.raises(faberkit.InputError, match=f"`{next(iter(options))}` of the claim"):
        status_of(sampled(**options), lambda x: Holds(True))


@pytest.mark.parametrize("float64", [False, True])
def test_a_forgotten_return_is_not_zero(float64):
    assert status_of(sampled(cases=(), float64=float64), lambda x: Equal(None, 0, scale=1)) == "failed"


def test_a_fact_that_is_false_by_rounding_alone_is_no_counterexample():
    @sampled(cases=[Case("w + 0.1 + 0.2/w + 0.1i/w^2", "1.3")], order=2)
    def check(x):
        yield Holds(abs(x.F2[0, 0]) >= abs(x.N2[0, 0]))  # they are equal
        yield Holds(abs(x.F2.entries[0, :1]) <= abs(x.N2.entries[0, :1]))

    outcome = outcome_of(check, hunt=3)
    assert outcome.status == "undecided" and outcome.hunt.counterexample is None


def test_a_tie_elsewhere_does_not_save_a_false_fact():
    @sampled(cases=ELLIPSE, order=2)
    def check(x):
        yield Holds([abs(x.F2[0, 0]) >= abs(x.N2[0, 0]), abs(x.N2[0, 0]) <= 1])

    assert outcome_of(check).status == "failed"


def test_an_equality_of_balls_shows_how_near_they_are():
    @enclosed
    def check(x):
        yield Equal(arb.pi() + arb(0, 1e-5), Fraction(355, 113))

    assert outcome_of(check).scope == "1 relation, equal to 5 digits"
