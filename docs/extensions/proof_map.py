"""The map of the proofs. What is claimed comes from the registry, and every status from a run of `verify`."""

import inspect
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from extensions.errata import HEADINGS
from extensions.graph import Node, svg
from extensions.markup import blocks, fenced, plain, table
from faberkit.claims import Claim, Paper
from faberkit.claims.claim import RANKS
from faberkit.claims.results import FAILED, STATUSES, UNDECIDED

FOLDER = "statements"
NOT_RUN = "not run"
_FORMULA = re.compile(r"(\$+)[^$]+\1")
_RESULT = re.compile(r"(Lemma|Theorem|Proposition) [\d.]+")


def _style(status: str) -> str:
    return "status-" + status.replace(" ", "-")


def badge(status: str) -> str:
    return f'<span class="badge {_style(status)}">{status}</span>'


class ProofMap:
    """`run` is the document that `faberkit verify --json` prints."""

    def __init__(self, paper: Paper, run: Mapping[str, Any]) -> None:
        self.paper, self.run = paper, run
        self.claims = {claim.id: claim for claim in paper.claims}
        self.outcomes = {outcome["id"]: outcome for outcome in run["claims"]}
        self.ancestors = cache(self._ancestors)

    def status(self, id: str) -> str:
        return self.outcomes[id]["status"] if id in self.outcomes else NOT_RUN

    def _ancestors(self, id: str) -> set[str]:
        direct = self.claims[id].rests_on
        return set(direct).union(*map(self.ancestors, direct))

    def _heading(self, claim: Claim) -> str:
        return f"{claim.name}: {claim.title}" if claim.name else claim.title

    def _node(self, id: str, folder: str, style: str = "") -> Node:
        claim, status = self.claims[id], self.status(id)
        return Node(id, f"{folder}{id}.html", self._heading(claim), f"{_style(status)} {style}".strip(), status)

    def _link(self, claim: Claim, text: str = "") -> str:
        return f"[{text or plain(claim.title)}](/{FOLDER}/{claim.id}.md)"

    def _listing(self, claims: Sequence[Claim]) -> str:
        rows = [(plain(c.name).replace(" ", "&nbsp;", 1), self._link(c), badge(self.status(c.id))) for c in claims]
        return table(("In the paper", "Claim", "Status"), rows)

    def summary(self) -> str:
        statuses = [self.status(id) for id in self.claims]
        counts = [f"{statuses.count(s)}&nbsp;{badge(s)}" for s in (*STATUSES, NOT_RUN) if s in statuses]
        versions = ", ".join(f"{name} {number}" for name, number in self.run["versions"].items())
        return blocks([" &ensp; ".join(counts), f"These come from `{self.run['command']}`, with {plain(versions)}."])

    def backbone(self) -> str:
        """The numbered results, each standing for all the claims that bear its name."""
        groups: dict[str, list[str]] = {}
        for claim in self.claims.values():
            if _RESULT.fullmatch(claim.name):
                groups.setdefault(claim.name, []).append(claim.id)
        # A result is tested as a whole in numbers. Its other claims are steps, or slips, of its proof.
        whole = {
            name: [id for id in ids if self.claims[id].kind in ("verified", "sampled")] or ids[:1]
            for name, ids in groups.items()
        }
        below = {name: set().union(*map(self.ancestors, ids)) for name, ids in whole.items()}
        earlier = {
            name: [o for o in groups if o != name and below[name] & set(groups[o]) and not below[o] & set(whole[name])]
            for name in groups
        }
        needs = {name: [a for a in its if not any(a in earlier[b] for b in its)] for name, its in earlier.items()}
        nodes = {}
        for name, ids in groups.items():
            shown = next((id for id in ids if self.status(id) in (FAILED, UNDECIDED)), whole[name][0])
            about = self.paper.select(name)
            star = " *" if any(self.status(claim.id) == "erratum" for claim in about) else ""
            nodes[name] = self._node(shown, f"{FOLDER}/")._replace(label=name + star)
        return svg(nodes, needs)

    def sections(self) -> str:
        parts = []
        for section in dict.fromkeys(claim.section for claim in self.claims.values()):
            own = [claim for claim in self.claims.values() if claim.section == section]
            needs = {id: () for claim in own for id in claim.rests_on} | {claim.id: claim.rests_on for claim in own}
            nodes = {id: self._node(id, f"{FOLDER}/", "" if self.claims[id] in own else "outside") for id in needs}
            parts += [f"## {section} {self.paper.sections[section]}", svg(nodes, needs), self._listing(own)]
        return blocks(parts)

    def numbers(self) -> str:
        """Every numbered statement and equation, with the functions that check it."""
        rows = []
        for key in sorted(self.paper.numbers, key=lambda key: key.startswith("equation")):
            kind, number = key.split("-")
            label = self.paper.numbers[key]
            found = [self._link(c, f"`{c.check.__name__}`") for c in self.claims.values() if label in c.labels]
            rows.append(
                (
                    f"({number})" if kind == "equation" else f"{kind.title()} {number}",
                    f"`{label}`",
                    ", ".join(found) or "none",
                )
            )
        return table(("Number", "LaTeX label", "Checked by"), rows)

    def page(self, claim: Claim) -> str:
        return "---\norphan: true\n---\n\n" + blocks(self._page(claim)) + "\n"

    def _page(self, claim: Claim) -> Iterator[str]:
        outcome = self.outcomes.get(claim.id)
        facts = [badge(self.status(claim.id)), RANKS.get(claim.rank, "")]
        facts += [plain(outcome.get(key, "")) for key in ("condition", "scope")] if outcome else []
        facts += [plain(claim.caveat), "ours, not the paper’s" if claim.ours else ""]
        facts += [f"{outcome['digits']} digits"] if outcome and outcome["digits"] is not None else []
        yield f"# {plain(self._heading(claim))}"
        yield " · ".join(filter(None, [*facts, f"Section {claim.section} of [the map](/proofs.md)"]))
        yield _FORMULA.sub(lambda formula: formula[0].replace("\n", " "), claim.statement)  # or "- x" starts a list
        if claim.hypotheses:
            yield "**It assumes:** " + "; ".join(plain(hypothesis.text) for hypothesis in claim.hypotheses) + "."
        yield from (f"**{HEADINGS[key]}.** {plain(text)}" for key, text in claim.correction.items())
        yield fenced(f"faberkit verify {claim.id}\nfaberkit explain {claim.id}", "sh")

        users = [other.id for other in self.claims.values() if claim.id in other.rests_on]
        needs = dict.fromkeys(claim.rests_on, ()) | {claim.id: claim.rests_on} | dict.fromkeys(users, (claim.id,))
        twins = [c for c in self.claims.values() if c is not claim and set(c.labels) & set(claim.labels)]
        yield "## Its place" if len(needs) > 1 or twins else ""
        if len(needs) > 1:
            yield svg({id: self._node(id, "", "here" if id == claim.id else "") for id in needs}, needs)
        if twins:
            yield from ("These are about the same part of the paper:", self._listing(twins))
        yield from _evidence(outcome) if outcome else ()
        yield "## The check"
        yield f"It is in `{claim.check.__module__}`. [Writing a claim](/claims.md) explains `x` and the relations."
        yield fenced(_body(claim), "python", 4)


def _evidence(outcome: Mapping[str, Any]) -> Iterator[str]:
    yield "## What was found"
    yield from map(plain, outcome["reasons"])
    for case in outcome["cases"]:
        yield f"### {plain(case['case'])}" if case["case"] else ""
        rows = [
            (plain(r["name"]), r["verdict"].replace("held", "passed"), plain(r["summary"])) for r in case["relations"]
        ]
        yield table(("Relation", "Check", "Evidence"), rows) if rows else ""
        yield "\n".join(f"- {plain(note)}" for note in case["notes"])
    if outcome["broken"]:
        yield "## Mistakes that it must catch"
        rows = [
            (plain(b["name"]), f"`{b['edit']}`" if b["edit"] else "", "caught" if b["caught"] else "**missed**")
            for b in outcome["broken"]
        ]
        yield table(("Mistake", "Edit of the check", "Result"), rows)


def _body(claim: Claim) -> str:
    """The function, without the decorator and the docstring that the page has shown already."""
    source = inspect.getsource(claim.check)
    return re.sub(r' *r?""".*?"""\n', "", source[re.search("^def ", source, re.M).start() :], count=1, flags=re.S)
