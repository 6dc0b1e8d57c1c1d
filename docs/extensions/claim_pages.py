"""The page of one claim: what it says, its place, what was found, and its check."""

import inspect
import re
from collections.abc import Iterator, Mapping
from typing import Any

from extensions.catalogue import CLAIMS, Catalogue, result_label
from extensions.markup import badge, fenced, found_by
from extensions.proof_map import graph
from faberkit.claims import Claim
from faberkit.claims.claim import CORRECTIONS, OURS, RANKS
from faberkit.claims.results import FAILED, SKIPPED, UNDECIDED, counted
from faberkit.claims.symbols import Symbol, needed
from faberkit.display.markdown import blocks, bullets, prose, table, typeset

ORPHAN = "---\norphan: true\n---"
_NOT_PASSED = {FAILED: "This check failed", UNDECIDED: "This check was not decided", SKIPPED: "This check was skipped"}


def standing(site: Catalogue, claim: Claim) -> str:
    """Its status, with how far that reaches."""
    outcome = site.outcomes.get(claim.id, {})
    scope = re.sub("every (index|size)", r"[\g<0>](/proving.md)", typeset(outcome.get("scope", "")))
    digits = f"{outcome['digits']} digits" if outcome.get("digits") else ""
    count = len(outcome.get("given", ()))
    given = f"[given {counted(count, 'unproved statement')}](#found-{claim.id})" if count else ""
    details = filter(None, [RANKS.get(claim.rank, ""), digits, scope, given, typeset(claim.caveat)])
    return " · ".join([badge(site.status(claim)), *details])


def warning(site: Catalogue, claim: Claim) -> str:
    """Why it did not pass, if it did not."""
    if (status := site.status(claim)) not in _NOT_PASSED:
        return ""
    outcome = site.outcomes[claim.id]
    lines = [typeset(reason) for reason in dict.fromkeys(outcome["reasons"])]
    if found := outcome.get("counterexample"):
        lines.append(typeset(f"A hunt found the counterexample {found['shape']}, at λ = {found['lambda']}."))
    kind = "note" if status == SKIPPED else "error"
    return fenced(f":class: {kind}\n\n{bullets(lines)}", f"{{admonition}} {_NOT_PASSED[status]}", 4)


def definitions(site: Catalogue, symbols: tuple[Symbol, ...], here: str) -> str:
    def row(symbol: Symbol) -> tuple[str, str, str]:
        claim = site.paper[symbol.claim] if symbol.claim else None
        where = f"[§{claim.section}](/{site.page(claim)}.md)" if claim and site.page(claim) != here else ""
        names = ", ".join(f"${name}$" for name in symbol.latex.split(", "))
        return names, prose(symbol.meaning).replace(r"\|", r"\Vert "), where

    return table(("Symbol", "Meaning", "More"), map(row, symbols))


def evidence(site: Catalogue, claim: Claim) -> Iterator[str]:
    outcome: Mapping[str, Any] = site.outcomes.get(claim.id, {})
    if not outcome:
        yield "It was not in this run."
        return
    yield from map(typeset, () if outcome["status"] in _NOT_PASSED else outcome["reasons"])
    if outcome["given"]:
        yield "It takes these for granted, and they are not themselves proved:"
        yield site.mentions(site.claims[id] for id in outcome["given"] if id in site.claims)
    for case in outcome["cases"]:
        rows = [
            (typeset(r["name"]), r["verdict"].replace("held", "passed"), typeset(r["summary"]))
            for r in case["relations"]
        ]
        yield f"**Case:** {typeset(case['case'])}" + ("" if rows else f" ({case['verdict']})") if case["case"] else ""
        yield table(("Relation", "Check", "Evidence"), rows) if rows else ""
        yield bullets(map(typeset, case["notes"]))
    if outcome["broken"]:
        rows = [
            (typeset(b["name"]), f"`{b['edit']}`" if b["edit"] else "", "caught" if b["caught"] else "**missed**")
            for b in outcome["broken"]
        ]
        yield table(("A mistake that it must catch", "Edit of the check", "Result"), rows)


def _opening(site: Catalogue, claim: Claim, here: str) -> Iterator[str]:
    if claim.correction:
        yield f"# {'Remark on' if claim.kind == 'remark' else 'Erratum to'} {claim.name or 'the paper'}"
    elif claim.ours:
        yield f"# {typeset(claim.title)} (ours)"
    else:
        yield f"# {claim.name + ': ' if claim.name else ''}{typeset(claim.title)}"
    own = f"**{OURS}**" if claim.ours else ""
    yield " · ".join(filter(None, [standing(site, claim), own, f"Section {claim.section} of [the map](/proofs.md)"]))
    yield warning(site, claim)
    texts = [f"**{CORRECTIONS[key]}.** {typeset(text)}" for key, text in claim.correction.items()]
    finding = [f"**We find:** {typeset(claim.title)}."] if texts else []
    yield from (site.linked(text, here) for text in (*texts[:1], *finding, prose(claim.statement), *texts[1:]))
    if claim.hypotheses:
        yield "**It assumes:** " + "; ".join(typeset(hypothesis.text) for hypothesis in claim.hypotheses) + "."
    if claim.correction:
        yield f"This is [its entry among the errata and remarks](#entry-{claim.id})."
    if results := [f"[{proof.name}](#{result_label(proof.name)})" for proof in site.results_of(claim)]:
        yield f"For the whole statement and its proof, see {' and '.join(results)}."


def _place(site: Catalogue, claim: Claim) -> Iterator[str]:
    grounds = site.grounds(claim)
    users = [other for other in site.claims.values() if claim in site.grounds(other)]
    twins = [c for c in site.claims.values() if c not in (claim, *grounds) and set(c.labels) & set(claim.labels)]
    if grounds or users or twins:
        yield "## Its place"
    if grounds or users:
        needs = dict.fromkeys(grounds, ()) | {claim: grounds} | dict.fromkeys(users, (claim,))
        yield graph(site, needs, "../", {claim: "here"})
    if grounds:
        yield from ("It rests on:", site.mentions(grounds))
    if twins:
        yield from ("These are about the same part of the paper:", site.mentions(twins))


def _body(claim: Claim) -> str:
    """The function, without the decorator and the docstring that the page has shown already."""
    source = inspect.getsource(claim.check)
    return re.sub(r' *r?""".*?"""\n', "", source[re.search("^def ", source, re.M).start() :], count=1, flags=re.S)


def claim_page(site: Catalogue, claim: Claim) -> str:
    here = f"{CLAIMS}/{claim.id}"
    parts = [ORPHAN, found_by(site.search_terms(here)), f"(claim-{claim.id})=", *_opening(site, claim, here)]
    if symbols := needed(
        site.paper.symbols, [claim.statement, *map(typeset, [claim.title, *claim.correction.values()])]
    ):
        parts += ["## Its symbols", definitions(site, symbols, here)]
    parts += [*_place(site, claim), f"(found-{claim.id})=\n## What was found", *evidence(site, claim), "## The check"]
    parts += [
        fenced(f"faberkit verify {claim.id}\nfaberkit explain {claim.id}", "sh"),
        f"It is in `{claim.check.__module__}`. [Writing a claim](/claims.md) explains `x` and the relations.",
        fenced(_body(claim), "python", 4),
    ]
    return blocks(parts) + "\n"
