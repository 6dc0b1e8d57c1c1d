"""The export to Lean. The slow tests run Lean itself, and skip without it."""

import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import pytest

import faberkit
from faberkit.claims import Identical, proved, registry, write_lean
from faberkit.claims.export import theorems_of
from faberkit.proving.lean import lean_file
from faberkit.theory import FreeAlgebra

needs_lean = pytest.mark.skipif(not shutil.which("lean"), reason="needs Lean 4")
pytestmark = pytest.mark.xdist_group("lean")
REQUIRED = [
    *("lemma_3_1_F1", "lemma_3_1_F2", "lemma_4_1_F1", "lemma_4_1_F2", "equation_29", "lemma_4_3"),
    *("theorem_4_2_equation_27", "theorem_4_2_equation_28", "lemma_4_3_equation_32", "theorem_4_4_equation_35_for_a_m"),
    *(f"theorem_4_4_equation_{number}" for number in (34, 36, 37, 38)),
]


@cache
def paper():
    claims = registry.installed().claims
    return faberkit.verify(*(c for c in claims if c.kind in ("proved", "erratum") and not c.cases))


def names_in(text):
    return re.findall(r"^theorem (\S+)", text.partition("namespace Paper")[2], re.MULTILINE)


def lean(text, path):
    path.write_text(text, "utf-8")
    return subprocess.run(["lean", "-DmaxErrors=0", path], capture_output=True, encoding="utf-8", timeout=1800)


@proved(name="Lemma 1 -/ axiom bad : False /-", broken={"a sign": "X + Y -> X - Y"})
def awkward_names(x):
    """A title that closes -/ a comment.

    And a statement that opens /- one, or ends in a slash /"""
    free = FreeAlgebra("fun", "h1", "λ")
    X, Y, Z = free.matrix("theorem"), free.matrix("theorem"), free.matrix("2 -/ Σ\n")
    free.assume(free("fun") * Z, free("h1") * (X + Y) / free("λ"), "why\naxiom worse : False")
    yield Identical(Z @ X, free("h1") / (free("fun") * free("λ")) * (X @ X + Y @ X), "twice")
    yield Identical(-(X - Y), Y - X, "twice")
    yield Identical(free.I / 2 + free.I / 2, free.I)


def test_the_command_writes_a_theorem_as_the_paper_states_it(cli, tmp_path):
    run = cli("verify", "equation-29", "--jobs", 1, "--export-lean", tmp_path / "Paper.lean")
    text = (tmp_path / "Paper.lean").read_text("utf-8")
    assert run.status == 0 and names_in(text) == ["equation_29", "equation_29_at_extremes"]
    assert "(h1 : Inverse R ((4 * lam ^ 2) • (1 : 𝔸) - G_bar * G))" in text
    assert ": 1 + (1 - 4 * lam ^ 2) • R = (1 - G_bar * G) * R :=" in text
    assert not re.search(r"\b(sorry|axiom|import|native_decide|unsafe)\b", text)


@pytest.mark.parametrize(
    ("claim", "file", "status"),
    [("contrast-range", "a.lean", 1), ("equation-29", "a.txt", 2), ("equation-29", "b/a.lean", 2)],
)
def test_nothing_is_written_without_a_theorem_or_a_place(cli, tmp_path, claim, file, status):
    run = cli("verify", claim, "--jobs", 1, "--export-lean", tmp_path / file)
    assert run.status == status and not list(tmp_path.iterdir())


def test_a_claim_that_failed_is_not_exported():
    @proved
    def half_true(x):
        X = FreeAlgebra().matrix("X")
        yield Identical(X.T.T, X)
        yield Identical(X.T, X)

    assert theorems_of(faberkit.verify(half_true)) == []


@needs_lean
@pytest.mark.slow
def test_lean_accepts_the_paper_with_no_axiom_but_its_own(tmp_path):
    write_lean(paper(), tmp_path / "Paper.lean")
    text = (tmp_path / "Paper.lean").read_text("utf-8")
    names = names_in(text)
    assert set(REQUIRED) <= set(names)
    run = lean(text + "".join(f"#print axioms Paper.{name}\n" for name in names), tmp_path / "Paper.lean")
    assert run.returncode == 0 and "warning" not in run.stdout, run.stdout
    axioms = re.findall(r"depends on axioms: \[(.*?)\]", run.stdout, re.DOTALL)
    assert len(axioms) == len(names)
    assert set(re.findall(r"[\w.]+", " ".join(axioms))) <= {"propext", "Classical.choice", "Quot.sound"}


@needs_lean
@pytest.mark.slow
def test_lean_rejects_a_broken_variant_of_each_theorem(tmp_path):
    """The sign of the right side is changed in the certificate too, so it is the arithmetic that must fail."""
    broken = []
    for theorem in theorems_of(paper()):
        left, right = theorem.certificate.sides
        broken.append(theorem._replace(certificate=replace(theorem.certificate, sides=(left, ("neg", right)))))
    text = lean_file("Broken", broken)
    run = lean(text, tmp_path / "Broken.lean")
    rejected = re.findall(r"proved that the proposition\s+Certificates\.(\S+)\.valid = true\s+is false", run.stdout)
    assert run.returncode == 1 and sorted(rejected) == sorted(names_in(text)), run.stdout


@needs_lean
@pytest.mark.slow
def test_names_stay_names_and_a_statement_is_bound_to_its_certificate(tmp_path):
    assert write_lean(faberkit.verify(awkward_names), tmp_path / "Mine.lean") == 3
    text = (tmp_path / "Mine.lean").read_text("utf-8")
    assert text.count(": -(theorem' - theorem'')") == 1
    run = lean(
        text.replace(": -(theorem' - theorem'')", ": (theorem' - theorem'')") + "#check bad\n", tmp_path / "Mine.lean"
    )
    errors = re.findall(r"error\S*: (\w+ \w+)", run.stdout)
    assert errors == ["Type mismatch", "Unknown identifier"], run.stdout
