"""`faberkit explain`: the machinery on small proofs of its own, and then the paper's walk-throughs."""

import pickle
import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import faberkit
from faberkit.claims import Case, Equal, Holds, registry
from faberkit.claims.symbols import needed
from faberkit.claims.trials import controls
from faberkit.explanations import Shown, Walkthrough
from faberkit.explanations.displays import entry_text
from faberkit.explanations.unicode import unicode_math
from faberkit.judging.run import Plan
from faberkit.judging.variants import mutate

PROOFS = {proof.name.lower().replace(" ", "-"): proof for proof in registry.installed().walkthroughs}
STEPS = {f"{name}-{step.claim.id}": step for name, proof in PROOFS.items() for step in proof.steps}
GAPS = {"theorem-3.2": 1, "theorem-4.4": 1, "theorem-5.1": 1, "lemma-5.4": 1, "lemma-5.7": 1}
GAPS |= {"lemma-5.3": 1, "proposition-5.8": 1}

explained = cache(faberkit.explain)


def one_step(check, add="step", **options):
    proof = Walkthrough("A test", ["change-of-basis"], "Why not.", Case("w + 0.5/w", 1))
    getattr(proof, add)(**options)(check)
    return faberkit.explain(proof)


def only_shows(x):
    """A title."""
    yield Shown("$G$", x.leading.G)


@pytest.mark.parametrize("name", [pytest.param(n, marks=[pytest.mark.slow] * (n != "theorem-4.2")) for n in PROOFS])
def test_a_walkthrough_passes_and_shows_its_gaps(name):
    found = explained(name)
    assert found.passed and found.why and found.statements[0].text, repr(found)
    assert all(step.reason and step.shown and step.status != "skipped" for step in found.steps)
    roles = [step.role for step in found.steps]
    assert roles.count("gap") == GAPS.get(name, 0)
    assert all(roles[k + 1] == "repair" for k, role in enumerate(roles) if role == "gap")
    assert all(step.aside for step in found.steps if step.role == "gap")
    assert not re.search(r"[\\$]", repr(found))
    assert "it is not verified" not in repr(found)


@pytest.mark.slow
@pytest.mark.parametrize("name", STEPS)
def test_each_step_has_a_mistake_that_is_caught(name):
    step = STEPS[name]
    assert step.claim.broken or step.borrows or step.cited
    if step.claim.broken:
        assert [control for control in controls(step.claim, Plan(11, "flint"), {}) if not control.caught] == []


def test_every_lemma_theorem_and_proposition_has_a_walkthrough():
    numbered = [name for name in registry.installed().numbers if name.startswith(("lemma", "theorem", "proposition"))]
    assert list(PROOFS) == numbered


def test_a_broken_step_fails_and_is_named(cli, monkeypatch):
    proof = PROOFS["theorem-4.2"]
    sound = proof.steps[1]
    broken = replace(sound, claim=replace(sound.claim, check=mutate(sound.claim.check, "P.conj() -> P")))
    monkeypatch.setattr(proof, "steps", [proof.steps[3], broken])
    run = cli("explain", "theorem-4.2")
    assert run.status == 1 and "✗ F2: the sides differ" in run.out and "Not passed: step 2." in run.out


def test_no_step_passes_on_its_words_alone():
    def true(x):
        yield Holds(True)

    def crashes(x):
        yield Equal(1 / 0, 1)

    assert one_step(only_shows).steps[0].status == "failed"
    assert one_step(only_shows, cited="a book").steps[0].status == "cited"
    assert one_step(only_shows, borrows={"similarity": ["no such relation"]}).steps[0].status == "failed"
    assert one_step(true, "gap").steps[0].status == "failed"
    assert one_step(true).steps[0].status == "sampled"  # "verified" takes two routes
    assert not one_step(crashes, cited="a book").passed


def test_the_numbers_shown_are_right():
    def shows(x):
        yield Shown("exact", x.leading.G)
        yield Shown("rough", [x.pi, x.pi * x.ar.i / 1000], error=1e-3)
        yield Shown("unsettled", 1 + 1 / x.ar(x.size))

    exact, rough, unsettled = one_step(shows, cited="a book").steps[0].shown
    assert [entry_text(*exact.rows[k][k]) for k in range(3)] == ["0.5", "0.25", "0.125"] and exact.partial
    assert exact.error is None and exact.rows[0][1] == ("0", "0")
    assert rough.rows == ((("3.1", "0"), ("0", "0")),) and rough.error
    assert abs(mpmath.mpf(unsettled.rows[0][0][0]) - 1) <= float(unsettled.error)


def test_it_takes_the_users_shape_and_prints_json(cli):
    run = cli("explain", "Factorization:smooth", "--shape", "w + 0.5/w", "--sigma", "3", "--json")
    found = run.json
    assert run.status == 0 and found["name"] == "Theorem 4.2" and found["case"].endswith("λ = 1")
    assert found["steps"][1]["shown"][0]["rows"][0][0] == ["5.027", "0"]  # 8π/5
    assert found["checks"][0]["digits"] >= 20


def test_numbers_of_a_shape_that_was_moved_say_so():
    proof = Walkthrough("A test", ["change-of-basis"], "Why not.", Case("w + 50 + 0.5/w", 1))
    proof.step(cited="a book")(only_shows)
    assert "centred, and scaled" in repr(faberkit.explain(proof))
    assert not one_step(only_shows, cited="a book").steps[0].moved


def test_a_shape_outside_the_hypotheses_is_skipped_with_the_reason():
    found = faberkit.explain("lemma-4.1", shape="square")
    assert found.checks[0].status == "skipped" and "without corners" in repr(found)
    assert "not checked" in found.verdict


def test_any_other_claim_gets_its_statement_grounds_and_check():
    found = faberkit.explain("(24)")
    assert not found.steps and found.rests_on[0].id == "fpts-from-gpts"
    assert found.checks[0].status == "sampled" and "F⁽¹⁾ = P N⁽¹⁾Pᵀ" in repr(found)
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_section_lists_its_claims_and_no_name_the_walkthroughs(cli):
    assert {"theorem-4.2", "similarity"} <= {r.id for r in faberkit.explain("section-4.1").contents}
    assert [r["id"] for r in cli("explain", "--json").json["contents"]] == list(PROOFS)


@pytest.mark.parametrize(
    "arguments", [["theorem-9.9"], ["lemma-4.1", "--lambda", "0.3"], ["g", "--shape", "w+0.6/w^2"]]
)
def test_bad_input_is_refused(cli, arguments):
    run = cli("explain", *arguments)
    assert run.status == 2 and not run.out and run.err.startswith("faberkit: error")


def test_a_notebook_gets_mathematics_and_the_users_text_stays_text():
    found = one_step(only_shows, cited="a book")
    page = replace(found, case="<b>a*b*$c$.csv")._repr_markdown_()
    assert r"\begin{pmatrix} 0.5 & 0 & 0 & \cdots" in page and r"\mathbb F^{(1)}" in page
    assert "<b>" not in page and "*b*" not in page and "$c$" not in page


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"(4\lambda^2 I - \overline GG)^{-1}", "(4λ²I − G̅G)⁻¹"),
        (r"x = \frac{a + b}{2c}", "x = (a + b)/(2c)"),
        (r"\frac{a}{b}c", "(a/b)c"),
        (r"\frac{\frac{a}{b}}{c}", "(a/b)/c"),
        (r"\overline{AB}", "conj(AB)"),
        (r"G_\epsilon G \le -\|G\|^2", "G_ε G ≤ −‖G‖²"),
        (r"\gamma^{\mathcal N}\mathcal N^{1/2}", "γᴺ𝒩^½"),
        (r"\Omega^\delta_\varepsilon", "Ω^δ_ε"),
        (r"e^{i\theta}", "e^(iθ)"),
        (r"\sum_{n=1}^m p_{mn}", "Σₙ₌₁ᵐ pₘₙ"),
        (r"\|A\| \|B\|", "‖A‖‖B‖"),
    ],
)
def test_latex_reads_as_unicode(latex, text):
    assert unicode_math(latex) == text


def test_every_statement_is_free_of_latex():
    for claim in registry.installed().claims:
        for formula in re.split(r"\$+", claim.statement)[1::2]:
            text = unicode_math(formula)
            kept = set(re.findall(r"(?<=\\)[a-zA-Z]{4,}", formula)) & set(re.findall("[a-zA-Z]+", text))
            assert text and "\\" not in text and not kept - {"sinh", "cosh", "limsup", "liminf"}, (claim.id, text)


@given(st.lists(st.sampled_from([*"{}^_a1-( \\", r"\frac", r"\overline", r"\sum", r"\sqrt", r"\mathbb"]), max_size=12))
def test_malformed_latex_is_no_error(pieces):
    assert "\0" not in unicode_math("".join(pieces))


def test_a_single_step_displays():
    step = one_step(only_shows, cited="a book").steps[0]
    assert step._repr_markdown_().startswith("#### Step 1. A title *(cited)*") and "pmatrix" in step._repr_markdown_()
    assert repr(step).lstrip().startswith("Step 1. A title") and "0.125" in repr(step)


def test_the_symbols_that_are_used_are_defined_and_no_others():
    symbols = registry.installed().symbols
    found = [symbol.latex for symbol in needed(symbols, [PROOFS["lemma-4.3"].says])]
    assert {r"\mathbb M", r"\mathbb N^{(1/2)}", r"\mathcal K^*"} < set(found)  # through the modified GPTs
    assert not {"H", "B", r"G_\varepsilon"} & set(found)
    assert all(registry.installed()[symbol.claim] for symbol in symbols if symbol.claim)
    assert "Its symbols" in repr(faberkit.explain("common-factor"))


@pytest.mark.parametrize("name", PROOFS)
def test_every_capital_of_a_statement_is_defined(name):
    """By the paper's list of symbols, or in the statement itself."""
    says = " ".join(PROOFS[name].says.split())
    defined = " ".join(symbol.latex for symbol in needed(registry.installed().symbols, [says]))
    formulas = re.sub(r"C\^\{1,\\alpha\}|\\operatorname\{\w+\}", "", " ".join(re.split(r"\$+", says)[1::2]))
    used = set(re.findall(r"\\math(?:bb|cal) [A-Z]|\\[A-Z][a-z]+|[A-Z]", formulas))
    assert says and PROOFS[name].title
    assert [letter for letter in used if letter not in defined and not re.search(rf"\${letter}( =|\$)", says)] == []


def test_the_letter_of_the_background_means_nothing_else():
    paper = registry.installed()
    texts = [(claim.id, claim.statement) for claim in paper.claims if claim.section >= "4"]
    texts += [(name, step.claim.statement) for name, step in STEPS.items()]
    texts += [(name, proof.why + proof.says) for name, proof in PROOFS.items()]
    background = next(symbol for symbol in paper.symbols if symbol.latex == "H")
    assert [name for name, text in texts if background.occurs_in(text)] == []


def compiled(document, folder):
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    (folder / "notes.tex").write_text(document, "ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "notes.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
    return run.stdout


@pytest.mark.slow
@pytest.mark.parametrize("name", [*PROOFS, "erratum-range-of-t", "section-5"])
def test_the_latex_compiles_and_fits_the_page(name, tmp_path):
    log = compiled(explained(name).latex(), tmp_path)
    assert [excess for excess in re.findall(r"Overfull .hbox \(([\d.]+)pt", log) if float(excess) > 20] == []


def test_the_command_prints_latex_in_which_a_users_text_stays_text(cli, tmp_path):
    run = cli("explain", "common-factor", "--format", "latex")
    assert run.status == 0 and run.out.startswith(r"\documentclass") and r"\overline GG" in run.out
    assert cli("explain", "common-factor", "--format", "latex", "--json").status == 2
    document = replace(one_step(only_shows, cited="a book"), case=r"\input{x} 50% $a_b$ #~^&é ☃.csv").latex()
    assert r"\input" not in document
    compiled(document, tmp_path)
