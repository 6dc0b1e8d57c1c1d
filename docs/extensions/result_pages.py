"""The page of a lemma, theorem or proposition: the whole statement, its proof step by step, and last the evidence."""

from collections.abc import Iterator

from extensions.catalogue import CLAIMS, RESULTS, Catalogue, about, result_label
from extensions.claim_pages import ORPHAN, definitions, evidence, standing, warning
from extensions.markup import badge, fenced, folded, found_by, html
from faberkit.claims import Claim
from faberkit.claims.claim import CORRECTIONS, OURS
from faberkit.claims.paper import normal_name
from faberkit.display.markdown import blocks, bullets, prose, typeset
from faberkit.explanations import Explanation, Walkthrough, outline
from faberkit.explanations.explanation import WorkedStep
from faberkit.explanations.markdown import as_block
from faberkit.explanations.running import under

LESSONS = {  # by section
    "3.1": ["5-factorization", "6-inversion"],
    "4.1": ["5-factorization"],
    "4.2": ["6-inversion", "8-breakdown"],
    "5": ["7-corners"],
    "5.1": ["7-corners"],
    "5.2": ["7-corners"],
}


def _check(site: Catalogue, verdict: outline.Verdict) -> str:
    claim = site.claims.get(verdict.claim)
    source = ""
    if claim:
        name = ("our own check" if claim.ours else f"the check of {claim.name}") if claim.name else "a separate check"
        source = f", from [{name}{' (ours)' if claim.ours and not claim.name else ''}](#claim-{claim.id})"
    line = f"**{typeset(verdict.text)}**{source}"
    return blocks(['<div class="check">', line, bullets(map(typeset, verdict.lines)), "</div>"])


def _step(site: Catalogue, step: WorkedStep, case: str, here: str) -> str:
    def shown(block: outline.Block) -> str:
        if isinstance(block, outline.Verdict):
            return _check(site, block)
        return site.linked(as_block(block), here) if isinstance(block, outline.Prose) else as_block(block)

    _, *body = outline.step(step, case)
    summary = f"{html(outline.step_heading(step))} {badge(step.status)}"
    return folded(summary, map(shown, body), step.label.replace(" ", "-"), is_open=step.label == "step 1")


def _errata(claims: list[Claim]) -> str:
    def line(claim: Claim) -> str:
        kind = "Remark on" if claim.kind == "remark" else "Erratum to"
        effect = f" *{CORRECTIONS['effect']}.* {typeset(claim.correction['effect'])}" if claim.rank else ""
        return f"[{kind} {claim.name}](#entry-{claim.id}). We find: {typeset(claim.title)}.{effect}"

    return fenced(":class: note\n\n" + bullets(map(line, claims)), "{admonition} On the printed text", 4)


def _proof(site: Catalogue, worked: Explanation, here: str) -> Iterator[str]:
    yield f"## A proof ({OURS})" if worked.ours else "## The proof"
    yield (
        f"It is told in our words. Each step was [checked](/explain.md#reading-a-step) when this page was built, and "
        f"its numbers are those of the example {typeset(worked.case)}. **{worked.verdict}**"
    )
    yield '<p><button class="unfold" type="button">Unfold every step</button></p>'
    yield from (_step(site, step, worked.case, here) for step in worked.steps if not step.aside)
    if asides := [step for step in worked.steps if step.aside]:
        yield "## Our notes on the printed text"
        yield from (_step(site, step, worked.case, here) for step in asides)


def _evidence(site: Catalogue, claim: Claim) -> str:
    summary = f"{html(claim.title)}{f' <em>({OURS})</em>' if claim.ours else ''} {badge(site.status(claim))}"
    code = f"[The check's own page](/{CLAIMS}/{claim.id}.md) has its code."
    return folded(summary, [standing(site, claim), prose(claim.statement), *evidence(site, claim), code], claim.id)


def _parts(site: Catalogue, proof: Walkthrough, worked: Explanation, here: str) -> Iterator[str]:
    claims = about(site.paper, proof)
    checks, errata = [c for c in claims if not c.correction], [c for c in claims if c.correction]
    main = [claim for claim in checks if claim.name == proof.name and not claim.ours]
    yield f"# {proof.name}: {typeset(proof.title)}"
    yield f"Section {claims[0].section} of [the map](/proofs.md). Its checks, with [the evidence](#the-evidence) last:"
    yield bullets(dict.fromkeys(standing(site, claim) for claim in main))
    yield from (warning(site, claim) for claim in main)
    yield from ('<div class="statement">', site.linked(prose(proof.says), here), "</div>")
    yield _errata(errata) if errata else ""
    yield from ("## Why it matters", site.linked(prose(proof.why), here))
    yield from ("## Its symbols", definitions(site, worked.symbols, here))
    yield from _proof(site, worked, here)
    yield "## What it rests on"
    yield site.mentions(under(proof, site.paper)) or "No other claim."
    yield "## Its lesson"
    yield bullets(f"[](/book/{lesson}.md)" for lesson in LESSONS[claims[0].section])
    yield "To follow the proof on a shape of your own, or to have it as LaTeX:"
    name = normal_name(proof.name)
    yield fenced(f"faberkit explain {name} --shape ellipse\nfaberkit explain {name} --format latex", "sh")
    yield "## The evidence"
    yield from (_evidence(site, claim) for claim in checks)


def result_page(site: Catalogue, proof: Walkthrough, worked: Explanation) -> str:
    here = f"{RESULTS}/{normal_name(proof.name)}"
    opening = [ORPHAN, found_by(site.search_terms(here)), f"({result_label(proof.name)})="]
    return blocks([*opening, *_parts(site, proof, worked, here)]) + "\n"
