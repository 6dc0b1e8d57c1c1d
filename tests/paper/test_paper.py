"""The paper's claims, from the same registry as the command."""

import re
from functools import cache
from pathlib import Path

import pytest

import faberkit
import proofs_checks
from faberkit.claims import registry

PAPER = registry.installed()
SMOOTH_THEORY = [claim for claim in PAPER.claims if claim.section[0] in "234" and claim.kind != "enclosed"]
MAIN_RESULTS = ["gpt-factorization", "modified-closed-form", "lambda-constraint", "inversion-formulas"]


def require_passed(outcome, claim):
    assert (outcome.status, outcome.control) == (claim.kind, "caught"), outcome.reasons


@cache
def quick_run():
    return faberkit.verify(*(claim for claim in SMOOTH_THEORY if not claim.long), digits=14)


@cache
def whole_run():
    return faberkit.verify(certify=True, long=True, jobs=2)


@pytest.mark.xdist_group("quick run")
@pytest.mark.parametrize("claim", [c for c in SMOOTH_THEORY if not c.long], ids=lambda claim: claim.id)
def test_a_claim_of_the_smooth_theory_passes(claim):
    require_passed(quick_run()[claim.id], claim)


@pytest.mark.xdist_group("quick run")
def test_an_identity_of_section_2_holds_for_every_index_or_says_why_not():
    proofs = [outcome for outcome in quick_run().claims if outcome.status == "proved" and outcome.section[0] == "2"]
    assert [outcome.id for outcome in proofs if outcome.scope != "every index" and not outcome.caveat] == []
    assert {"(6)", "(9)", "(10)"} <= {outcome.name for outcome in proofs if outcome.scope == "every index"}


@pytest.mark.slow
@pytest.mark.xdist_group("whole run")
@pytest.mark.parametrize("claim", PAPER.claims, ids=lambda claim: claim.id)
def test_a_claim_passes_on_all_its_cases(claim):
    require_passed(whole_run()[claim.id], claim)


@pytest.mark.slow
@pytest.mark.xdist_group("whole run")
@pytest.mark.parametrize("id", MAIN_RESULTS)
def test_a_main_result_has_fifty_digits_and_a_rate(id):
    outcome = whole_run()[id]
    assert outcome.digits >= 50 and (outcome.block or 12) >= 12
    for trial in outcome.trials:
        assert set(trial.findings[0].errors) == {"rounding", "quadrature", "truncation"}
        assert trial.rate.endswith("digits per order")


@pytest.mark.slow
def test_the_factorization_has_two_hundred_digits():
    report = faberkit.verify("gpt-factorization", shape="generic-map", lam="1.3", digits=200)
    assert report["gpt-factorization"].digits >= 200


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "lam", "least"),
    [
        ("starfish", "-4.5", 3),
        ("w + 0.9/w", "1/2", 20),
        ("w + 5e6 + 2e7i/w^2, gamma 500", "1e12", 20),
        ("0.001*(exp(i*t) + 0.1i*exp(-2i*t))", "-0.5000001", 20),
        ("disk", "3", 20),
    ],
)
def test_the_main_results_hold_on_an_awkward_shape(shape, lam, least):
    report = faberkit.verify(*MAIN_RESULTS, shape=shape, lam=lam, digits=20)
    for outcome in report.claims:
        assert outcome.status == "verified" and outcome.digits >= least, outcome.reasons


def test_the_claims_come_in_the_order_of_the_sections():
    sections = [claim.section for claim in PAPER.claims]
    assert sections == sorted(sections)


def test_every_claim_rests_on_claims_that_exist():
    for claim in PAPER.claims:
        assert [ground.id for ground in registry.grounds(claim)] == list(claim.rests_on)


def test_every_module_of_a_section_is_in_the_contents():
    listed = {Path(module.__file__) for modules in PAPER.contents.values() for module in modules}
    root = Path(proofs_checks.__path__[0])
    assert listed == {*root.glob("section_*/[a-z]*.py"), *root.glob("extensions/[a-z]*.py")}


def test_each_main_theorem_is_checked_by_claims_that_bear_its_name():
    assert list(PAPER.main) == ["Theorem 4.2", "Theorem 4.4", "Theorem 5.1", "Theorem 5.2"]
    assert all({PAPER[id].name for id in ids} == {name} for name, ids in PAPER.main.items())


def test_a_former_id_names_its_claim_and_its_outcome():
    assert registry.select("erratum-dominated-convergence") == [PAPER["erratum-moving-vectors"]]
    assert faberkit.verify("erratum-adjoint")["erratum-adjoint"].status == "remark"


def test_a_walkthrough_has_a_gap_only_where_a_claim_is_an_erratum():
    for step in (step for proof in PAPER.walkthroughs for step in proof.steps if step.role == "gap"):
        assert all(PAPER[id].kind == "erratum" for id in step.borrows)


@pytest.mark.parametrize("claim", PAPER.claims, ids=lambda claim: claim.id)
def test_a_claim_is_stated_and_can_fail(claim):
    assert claim.statement and claim.broken and claim.section in PAPER.sections
    assert not claim.scope
    assert set(claim.labels) <= set(PAPER.numbers.values())


@pytest.mark.parametrize("number", [*proofs_checks.NUMBERS, "definition-3", "remark-1"])
def test_every_numbered_statement_and_equation_has_a_claim(number):
    assert PAPER.select(number)


def test_the_numbers_are_those_of_the_paper(shared):
    """LaTeX's counters, simulated."""
    text = re.sub(r"(?<!\\)%.*", "", (shared / "paper.tex").read_text("utf-8")).partition(r"\begin{document}")[2]
    equations = []
    text = text.replace(r"\beq", r"\begin{equation}").replace(r"\eeq", r"\end{equation}")
    for kind, body in re.findall(r"\\begin\{(equation|align|gather)\}(.*?)\\end\{\1\}", text, re.S):
        rows = [body] if kind == "equation" else body.split(r"\\")
        equations += [re.findall(r"\\label\{(.*?)\}", row) for row in rows if not re.search(r"\\no(tag|number)", row)]
    numbers = {f"equation-{n}": (labels or [f"({n})"])[0] for n, labels in enumerate(equations, 1)}
    for section, body in enumerate(text.split(r"\section{")):
        statements = re.findall(r"\\begin\{(theorem|lemma|prop\w*)\}.*?\\label\{(.*?)\}", body, re.S)
        for n, (kind, label) in enumerate(statements, 1):
            numbers[f"{'proposition' if kind.startswith('prop') else kind}-{section}.{n}"] = label
    assert numbers == {n: label for n, label in PAPER.numbers.items() if not n.startswith(("definition", "example"))}
