"""A status, a scope and a block size come from the evidence, whatever the claim asks for."""

import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import faberkit
from faberkit.claims import AtMost, Case, Equal, Holds, Identical, Less, Refuted, enclosed, proved, sampled, verified
from faberkit.theory import FreeAlgebra, balls, faber_coefficients

SHAPE = [Case("w + 0.1 + 0.2/w + 0.1i/w^2", "1.3")]
ELLIPSE = [Case("w + 0.5/w", 1)]
a, b = sympy.symbols("a b", positive=True)


def outcome_of(decorator, *relations, digits=12):
    def check(x):
        for relation in relations:
            yield relation(x)

    return faberkit.verify(decorator(check), digits=digits).claims[0]


def formula(x):
    return x.sections.gpts(x.lam).second


def solved(x):
    return faberkit.gpts(x.shape, x.contrast, 1, 14).N2[0, 0]


@pytest.mark.parametrize(
    ("relation", "why"),
    [
        (lambda x: Equal(x.N2, x.N2), "both sides come from the boundary solver"),
        (lambda x: Equal(x.N2, x.N2.conj().T), "both sides come from the boundary solver"),
        (lambda x: Equal(x.N2, x.N2 + 0 * x.leading.G), "both sides"),
        (lambda x: Equal(x.N2, x.N2 * x.gamma / x.gamma), "both sides"),
        (lambda x: Equal(x.N2, x.N2 + x.leading.G * x.ar("1e-25")), "both sides"),
        (lambda x: Equal(x.N2 + x.leading.G, x.leading.G + x.N2), "both sides"),
        (lambda x: Equal(x.N2, x.beside(order=14).N2, scale=x.as_N2), "both sides"),
        (lambda x: Equal(x.F1, x.leading.P @ x.N1 @ x.leading.P.T, scale=x.as_F1), "both sides"),
        (lambda x: Equal(x.N2[0, 0], -x.beside(lam=-x.contrast).N2[0, 0]), "both sides"),
        (lambda x: Equal(x.N1 - x.N1.T, 0, scale=1e6), "neither side depends on a route"),
        (lambda x: Equal(x.N2[0, 0] / x.N2[0, 0], 1), "neither side depends on a route"),
        (lambda x: Equal(formula(x), formula(x) + 0 * x.sections.G * x.N2[0, 0], scale=x.as_N2), "exterior map"),
        (lambda x: Equal(x.leading.G[0, 0], x.ar("0.2")), "neither side depends on the boundary solver"),
        (lambda x: Equal(x.pi / 3, sympy.pi / 3), "neither side depends on a route"),
        (lambda x: Equal(x.N2[0, 0], solved(x), error=1e-11), "cannot be traced"),
        (lambda x: Equal(x.N2[0, 0], x.once("solved", lambda: solved(x)), error=1e-11), "both sides"),
        (lambda x: Equal(x.N2, x.once("copy", lambda: x.N2), error=1e-9), "cannot be traced"),
        (lambda x: Less(0, x.ar.real(x.N2[0, 0])), "no Equal compares two routes"),
        (lambda x: Identical(a + b, b + a), "no Equal compares two routes"),
    ],
)
def test_one_route_is_not_verified(relation, why):
    outcome = outcome_of(verified(cases=SHAPE, order=4), relation)
    assert outcome.status == "sampled" and why in outcome.reasons[0]


@pytest.mark.parametrize(
    "relation",
    [
        lambda x: Equal(x.N2, formula(x), scale=x.as_N2),
        lambda x: Equal(x.N2[0, 0] - formula(x)[0, 0], 0, scale=1),
        lambda x: Equal(x.N2[0, 0] * x.N2[1, 1], x.N2[0, 0] * formula(x)[1, 1]),
        lambda x: Equal(x.once("solved", lambda: solved(x)), formula(x)[0, 0], error=1e-11),
        lambda x: Equal(x.beside("w + 0.5/w", 1).N2[0, 0], 8 * x.pi / 5),
    ],
)
def test_the_solver_against_the_map_or_a_closed_form_is_verified(relation):
    outcome = outcome_of(verified(cases=SHAPE, order=4), relation)
    assert (outcome.status, outcome.reasons) == ("verified", [])


def test_each_side_knows_its_routes():
    outcome = outcome_of(verified(cases=SHAPE), lambda x: Equal(x.N2[0, 0] + 0 * x.gamma, formula(x)[0, 0]))
    assert outcome.trials[0].findings[0].routes == (("boundary solver",), ("exterior map",))


def test_one_true_comparison_does_not_carry_a_tautology():
    relations = lambda x: Equal(x.N2[0, 0], formula(x)[0, 0]), lambda x: Equal(x.N1, x.N1, "the point")
    outcome = outcome_of(verified(cases=SHAPE), *relations)
    assert outcome.status == "sampled" and "the point" in outcome.reasons[0]


@pytest.mark.parametrize(
    ("relation", "status"),
    [
        (lambda x: Holds(math.isclose(math.pi, 22 / 7, rel_tol=1e-3)), "sampled"),
        (lambda x: Holds(abs(sympy.pi.evalf(3) - 3.14) < 0.01), "sampled"),
        (lambda x: Identical(math.isclose(math.pi, 22 / 7, rel_tol=1e-3), True), "sampled"),
        (lambda x: Identical(Fraction(math.sqrt(2) * math.sqrt(3)), Fraction(math.sqrt(2) * math.sqrt(3))), "sampled"),
        (lambda x: Identical(round(complex(x.inclusion("disk", 1).gamma).real), 1), "sampled"),
        (lambda x: Less(math.pi, 22 / 7), "sampled"),
        (lambda x: Less(x.pi, 4), "sampled"),
        (lambda x: Equal(sympy.pi, sympy.pi + Fraction(1, 10**9), error=1e-6), "sampled"),
        (lambda x: Equal(x.inclusion("w + 0.5/w", 1).N2[0, 0], 8 * x.pi / 5), "verified"),
        (lambda x: Equal(sympy.pi, sympy.pi + Fraction(1, 10**90)), "failed"),
        (lambda x: Less(sympy.pi, Fraction(22, 7)), "proved"),
        (lambda x: Less(Fraction(22, 7), sympy.pi), "failed"),
        (lambda x: Less(1, 1), "failed"),
        (lambda x: AtMost(2 * a * b, a**2 + b**2), "proved"),
        (lambda x: Less(a, b), "undecided"),
        (lambda x: Refuted(Identical(a, b)), "proved"),
    ],
)
def test_a_proof_takes_exact_objects(relation, status):
    outcome = outcome_of(proved(), relation)
    assert outcome.status == status and bool(outcome.reasons) == (status != "proved")


@pytest.mark.parametrize(
    ("relation", "status"),
    [
        (lambda x, ring: Less(ring.pi, Fraction(22, 7)), "enclosed"),
        (lambda x, ring: Less([ring(3), ring.sqrt(ring(2))], ring.pi), "enclosed"),
        (lambda x, ring: AtMost(ring.at_least(ring.pi), ring.at_least(ring.pi)), "enclosed"),
        (lambda x, ring: Equal(ring.sqrt(ring(2)) ** 2, 2), "enclosed"),
        (lambda x, ring: Refuted(Less(ring.pi, 3)), "enclosed"),
        (lambda x, ring: Less(ring.pi, 3), "failed"),
        (lambda x, ring: Equal(ring.pi, Fraction(22, 7)), "failed"),
        (lambda x, ring: Less(ring.pi * ring.i, 4), "failed"),
        (lambda x, ring: Less(ring.pi, ring.pi), "undecided"),
        (lambda x, ring: AtMost(ring.pi, ring.pi), "undecided"),
        (lambda x, ring: Equal(ring.widened(ring.pi, ring(1)), 3), "undecided"),
        (lambda x, ring: Less(1 / (ring.pi - ring.pi), 3), "undecided"),
        (lambda x, ring: Holds(abs(math.pi - 22 / 7) < 1e-2), "sampled"),
        (lambda x, ring: Holds(ring.less(ring.pi, 4)), "sampled"),
        (lambda x, ring: Less(ring(abs(math.pi - 22 / 7)), Fraction(1, 100)), "sampled"),
        (lambda x, ring: Less(ring(math.pi), 4), "sampled"),
        (lambda x, ring: Less(x.pi, 4), "sampled"),
        (lambda x, ring: Less(1, 2), "sampled"),
    ],
)
def test_an_enclosure_takes_balls(relation, status):
    @enclosed
    def check(x):
        with balls(30) as ring:
            yield relation(x, ring)

    assert faberkit.verify(check).claims[0].status == status


def test_no_claim_gets_more_than_it_asks_for():
    assert outcome_of(sampled(cases=()), lambda x: Identical(a + b, b + a)).status == "sampled"


def test_a_typed_scope_is_never_shown(cli, tmp_path):
    (tmp_path / "six.py").write_text(
        "import faberkit\nfrom faberkit.claims import *\n@proved(scope='every size')\ndef six(x):\n"
        "    psi = faberkit.ExteriorMap.generic(8)\n    for m in range(1, 7):\n"
        "        yield Identical(psi.grunsky(m, 1), psi.grunsky(1, m) * min(m, 6))\n"
    )
    run = cli("verify", tmp_path / "six.py", "--json", "--jobs", 1, "--report", tmp_path / "six.html")
    assert run.json["claims"][0]["scope"] == "6 identities in a1 to a6"
    shown = cli("verify", tmp_path / "six.py", "--jobs", 1).out
    assert "every size" not in run.out + shown + (tmp_path / "six.html").read_text("utf-8")


def free_identity(x):
    X = FreeAlgebra().matrix("X")
    return Identical((X + X.I) @ (X - X.I), X @ X - X.I)


def test_only_letters_that_do_not_commute_reach_every_size():
    assert outcome_of(proved(), free_identity).scope == "every size"
    mixed = outcome_of(proved(), free_identity, lambda x: Identical([a, a], [a, a]))
    assert mixed.scope == "in part every size; the rest, 2 identities in a"


@given(st.integers(0, 15), st.integers(0, 15), st.sampled_from(["N1", "N2", "F1", "F2"]))
def test_a_gauge_compares_all_that_both_sides_have(m, n, name):
    def relation(x):
        tensor = getattr(x.beside(order=16), name)
        spoiled = tensor * 1
        spoiled.entries[m, n] += x.ar("1e-6")
        return Equal(tensor, spoiled, scale=getattr(x, f"as_{name}"))

    assert outcome_of(verified(cases=ELLIPSE, order=2), relation).status == "failed"


def test_a_long_section_that_is_wrong_past_the_order_fails():
    def relation(x):
        doubled = x.sections.C.entries.copy()
        doubled[6:] *= 2
        return Equal(x.sections.C, doubled, scale=x.as_G)

    assert outcome_of(verified(cases=SHAPE, order=4), relation).status == "failed"


@pytest.mark.parametrize(("most", "status"), [(4, "failed"), (11, "failed"), (12, "verified")])
def test_a_formula_for_every_coefficient_is_tried_to_order_twelve(most, status):
    def relation(x):
        T1, T2 = x.modified
        found = [T2[0, 1] / (2 * T2[0, 0])]
        for m in range(1, len(T1) + 1):
            p = faber_coefficients(x.ar, x.ar.array(found), m)
            found.append(x.lam**2 / (x.pi * min(m, most)) * sum(p[m, n] * T1[n - 1, 0] for n in range(1, m + 1)))
        return Equal(found, x.a, scale=x.as_map)

    assert outcome_of(verified(cases=[Case("rational-map", "-0.9")]), relation, digits=20).status == status


@pytest.mark.parametrize(("options", "size", "block"), [({}, None, 12), ({"order": 5}, None, 5), ({}, 3, 3)])
def test_the_block_is_the_one_compared(options, size, block):
    relation = lambda x: Equal(x.N2, formula(x).section(size), scale=x.as_N2)  # noqa: E731
    outcome = outcome_of(verified(cases=SHAPE, **options), relation)
    assert (outcome.block, outcome.scope) == (block, f"{block}×{block}, 1 case")


def test_a_check_that_was_written_for_order_four_keeps_passing():
    outcome = outcome_of(verified(cases=SHAPE), lambda x: Equal(x.N2, formula(x).section(4)))
    assert (outcome.status, outcome.block) == ("verified", 4) and "order 12" in outcome.trials[0].notes[-1]


def test_only_written_mistakes_count_as_caught():
    outcome = outcome_of(verified(cases=SHAPE), lambda x: Equal(x.N2, formula(x), scale=x.as_N2))
    assert (outcome.controls, outcome.control) == ((), "not-applicable")


@pytest.mark.parametrize(("factor", "status"), [(0.5, "verified"), (1.5, "failed")])
def test_the_judge_notices_an_error_just_above_the_tolerance(factor, status):
    relation = lambda x: Equal(x.N2[0, 0], 8 * x.pi / 5 + factor * 1e-8, scale=1, error=1e-8)  # noqa: E731
    assert outcome_of(verified(cases=ELLIPSE), relation).status == status


def test_a_refutation_has_no_double_negative():
    outcome = outcome_of(sampled(cases=()), lambda x: Refuted(Holds(False, "it has one root")))
    assert outcome.trials[0].findings[0].line == "false, as expected: it has one root"


def test_a_first_tensor_that_vanishes_is_still_traced_to_the_solver():
    def in_the_faber_basis(x):
        yield Equal(x.F1, x.leading.P @ x.N1 @ x.leading.P.T, scale=x.as_F1)

    def symmetric(x):
        yield Equal(x.N1, x.N1.T, scale=x.as_N1)

    claims = "fpt-factorization", verified(in_the_faber_basis), verified(symmetric)
    report = faberkit.verify(*claims, shape="w + 0.5", lam=-3, digits=15)
    assert [outcome.status for outcome in report.claims] == ["verified", "sampled", "sampled"]
