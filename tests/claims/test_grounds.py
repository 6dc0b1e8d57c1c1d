"""Status flows along `rests_on`, and a report opens with its verdict."""

import pytest
import sympy

import faberkit
from faberkit.claims import Case, Equal, Holds, Identical, proved, verified
from faberkit.theory import FreeAlgebra

a = sympy.Symbol("a")
ELLIPSE = [Case("w + 0.5/w", 1)]


def any_size():
    X = FreeAlgebra().matrix("X")
    return Identical((X + X.I) @ X, X @ (X + X.I))


@verified(name="Lemma A", cases=ELLIPSE, digits=12)
def measured(x):
    yield Equal(x.N2[0, 0], 8 * x.pi / 5)


@verified(name="Lemma B", cases=ELLIPSE, digits=12)
def false(x):
    yield Equal(x.N2[0, 0], 7 * x.pi / 5)


@proved
def pretended(x):
    yield Holds(True)


@proved
def finite(x):
    yield Identical(a + a, 2 * a)


@proved
def sound(x):
    yield any_size()


@proved(rests_on=["measured", "sound"])
def middle(x):
    yield any_size()


def top(*grounds):
    def theorem(x):
        yield any_size()

    return proved(rests_on=grounds)(theorem)


@pytest.mark.parametrize(
    ("ground", "given"),
    [
        ("sound", ()),
        ("measured", ("measured",)),
        ("middle", ("measured",)),
        ("pretended", ("pretended",)),
        ("finite", ("finite",)),
        ("no-such-claim", ("no-such-claim",)),
        ("common-factor", ()),
    ],
)
def test_a_proof_is_given_what_is_not_proved_under_it(ground, given):
    (outcome,) = faberkit.verify(top(ground)).claims
    assert (outcome.status, outcome.given) == ("proved", given)


def test_the_condition_has_the_papers_names():
    assert faberkit.verify(middle)["middle"].condition == "given Lemma A"


def test_a_proof_on_a_false_lemma_does_not_pass():
    outcome = faberkit.verify(top("false"), false)["theorem"]
    assert outcome.status == "undecided" and outcome.reasons == ["it rests on false, which failed"]


def test_the_factorization_is_not_proved_outright(cli):
    run = cli("verify", "theorem-4.2", "--digits", 12, "--jobs", 1, "--json")
    claims = {claim["id"]: claim for claim in run.json["claims"]}
    proof, numerical = claims["gpt-factorization-proof"], claims["gpt-factorization"]
    assert proof["scope"] == "every size" and proof["given"] and numerical["given"] == [] and numerical["block"] >= 12


def test_the_chain_to_the_inversion_rests_on_five_facts_that_are_listed_once(cli, tmp_path):
    page = tmp_path / "report.html"
    run = cli("verify", "inversion-proof", "invertibility", "--jobs", 1, "--report", page)
    text = " ".join(run.out.split())
    facts = text.partition("The facts that the proofs are given")[2]
    ids = ["faber-flux", "operator-on-modes", "mode-moments", "invertibility", "np-spectrum"]
    assert [facts.count(f"[{id}]") for id in ids] == [1] * 5 and "given 5 facts" in text
    assert "sampled λ − K* is invertible" in facts and "not run Apart from 1/2, the eigenvalues" in facts
    html = page.read_text("utf-8")
    assert "finite section" in facts and "finite section" in html and "“Apart from 1/2, the eigenvalues" in html


def test_the_terminal_opens_with_the_paper_and_the_verdict(cli):
    lines = cli("verify", "theorem-4.2", "erratum-moving-vectors", "--digits", 12, "--jobs", 1).out.splitlines()
    assert lines[0] == "Inverse problem for a planar conductivity inclusion" and lines[2] == "Theorem 4.2 holds."
    opening = " ".join(" ".join(lines[: lines.index("")]).split())
    assert all(text in opening for text in ("digits (12×12, 3 cases)", "proved (every size), given", "Gap Lemma 5.7"))


@pytest.mark.parametrize(
    ("name", "shape", "sibling"),
    [("theorem-4.2", "square", "theorem-5.1"), ("theorem-4.4", "square", "theorem-5.2"), ("theorem-4.2", "cap", None)],
)
def test_a_theorem_points_to_the_sibling_that_covers_the_shape(cli, name, shape, sibling):
    run = cli("verify", name, "--shape", shape, "--lambda", 1, "--jobs", 1, "--json")
    reason = run.json["claims"][0]["reasons"][0]
    assert run.status == 1 and (f"verify {sibling} in its place" in reason if sibling else "covers" not in reason)
