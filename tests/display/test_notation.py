"""Plain text as LaTeX: what is mathematics, and what is not."""

import pytest
import untypeset
from hypothesis import given
from hypothesis import strategies as st

from faberkit.claims import registry
from faberkit.display.markdown import typeset
from faberkit.display.notation import pieces


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("of 𝔸^(+1)_mn(Ω_ε^δ), so", r"of $\mathbb A^{(+1)}_{mn}(\Omega^{\delta}_{\varepsilon})$, so"),
        ("N^(1/2) = N1 N2⁻¹.", r"$\mathbb N^{(1/2)} = \mathbb N^{(1)} (\mathbb N^{(2)})^{-1}$."),
        ("4λ² − conj(G) G is invertible", r"$4\lambda^{2} - \overline{G} G$ is invertible"),
        ("give γ^2N and C", r"give $\gamma^{2\mathcal N}$ and $C$"),
        ("the ratio σc/σm", r"the ratio $\sigma_{c}/\sigma_{m}$"),
        ("(a) λ obeys (34)", r"(a) $\lambda$ obeys (34)"),
        ("at order 2 λ is 1", r"at order 2 $\lambda$ is 1"),
        ("A map (with λ = 1e-4)", r"A map (with $\lambda = {10^{-4}}$)"),
        ("K*'s spectrum, an ε-neighbourhood", r"$K^{*}$'s spectrum, an $\varepsilon$-neighbourhood"),
        ("to a_(count − 1), e^{iθ}", r"to $a_{\mathrm{count} - 1}$, $e^{i\theta}$"),
        ("((z − centre)/radius)^m", r"$((z - \mathrm{centre})/\mathrm{radius})^{m}$"),
        ("|f′(λ)| < 1", r"$\vert f'(\lambda)\vert < 1$"),
    ],
)
def test_mathematics_is_found(text, expected):
    assert typeset(text) == expected


@pytest.mark.parametrize(
    "text", ["my_file.csv", "data/run_1", "`a_m` x86_64", "Figure 3d, e.g. D. Choi", "--digits 20", "1.2 < 3"]
)
def test_words_are_left_alone(text):
    assert not any(piece.latex for piece in pieces(text, letters=False))


@given(st.lists(st.sampled_from([*"λN1_^(){}$\\|*²ₘ′ ,.<%#&", "conj(", "sqrt", "x"]), max_size=14).map("".join))
def test_no_text_is_lost_and_none_becomes_a_command(text):
    found = list(pieces(text))
    assert "".join(piece.text for piece in found) == text
    for piece in filter(lambda piece: piece.latex, found):
        assert not set(piece.text) & set("\\$%#&") and piece.latex.count("{") == piece.latex.count("}")


def test_the_search_for_untypeset_mathematics_can_fail():
    assert untypeset.in_text("so A_mn, x^2, λ and N1 of proofs_checks") == ["A_mn,", "x^2,", "λ", "N1"]


def test_the_words_of_every_claim_and_step_are_typeset():
    paper = registry.installed()
    for claim in (*paper.claims, *(step.claim for proof in paper.walkthroughs for step in proof.steps)):
        lines = [claim.title, claim.caveat, *claim.correction.values(), *claim.broken]
        for line in (*lines, *(hypothesis.text for hypothesis in claim.hypotheses)):
            assert untypeset.in_text(" ".join(p.text for p in pieces(line) if not p.latex)) == [], claim.id
