"""The claims of the paper with what a run found, and the page of each."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from extensions.markup import badge
from faberkit.claims import Claim, Paper
from faberkit.claims.claim import OURS
from faberkit.claims.paper import normal_name
from faberkit.display.markdown import bullets, table, typeset
from faberkit.explanations import Walkthrough

CLAIMS, RESULTS = "statements", "results"  # the folders of their pages
NOT_RUN = "not run"
_MENTION = re.compile(r"(\$+)[^$]+\1|(?P<name>(?:Lemma|Theorem|Proposition) \d\.\d|Definition \d|(?<!\w)\(\d+\))")


def result_label(name: str) -> str:
    """The target of a link to a result, for pages that are written before its page is."""
    return "result-" + normal_name(name).replace(".", "-")


def number_name(key: str) -> str:
    """As the paper writes it: equation-27 is (27)."""
    kind, number = key.split("-")
    return f"({number})" if kind == "equation" else f"{kind.title()} {number}"


def about(paper: Paper, proof: Walkthrough) -> list[Claim]:
    """The claims that a result states, and then all others about it or its equations."""
    stated = [paper[id] for id in proof.states]
    labels = {label for claim in stated for label in claim.labels}
    noted = {id for step in proof.steps if step.aside for id in step.borrows}
    others = (c for c in paper.claims if c.name == proof.name or labels & set(c.labels) or c.id in noted)
    return list(dict.fromkeys([*stated, *others]))


class Catalogue:
    """`run` is the document that `faberkit verify --json` prints."""

    def __init__(self, paper: Paper, run: Mapping[str, Any]) -> None:
        self.paper, self.run = paper, run
        self.claims = {claim.id: claim for claim in paper.claims}
        self.outcomes = {outcome["id"]: outcome for outcome in run["claims"]}
        self.results = {proof.name: proof for proof in paper.walkthroughs}
        self._stating = {id: proof for proof in paper.walkthroughs for id in proof.states}

    def status(self, claim: Claim) -> str:
        return self.outcomes[claim.id]["status"] if claim.id in self.outcomes else NOT_RUN

    def grounds(self, claim: Claim) -> list[Claim]:
        return [self.paper[id] for id in claim.rests_on]

    def results_of(self, claim: Claim) -> list[Walkthrough]:
        return [proof for proof in self.results.values() if claim in about(self.paper, proof)]

    def page(self, claim: Claim) -> str:
        """Where its name leads, with no suffix: a result is never shown in part."""
        proof = self._stating.get(claim.id)
        return f"{RESULTS}/{normal_name(proof.name)}" if proof else f"{CLAIMS}/{claim.id}"

    def numbered(self, name: str) -> Claim | None:
        """The claim to read for a number of the paper."""
        own = [claim for claim in self.paper.select(name) if not claim.ours]
        return min(own, key=lambda c: (bool(c.correction), c.id not in self._stating), default=None)

    def search_terms(self, page: str) -> Iterable[str]:
        for key in self.paper.numbers:
            if (claim := self.numbered(key)) and self.page(claim) == page:
                kind, number = key.split("-")
                yield from (number_name(key), f"{kind.title()} {number}", number)

    def linked(self, text: str, here: str) -> str:
        """Markdown, with a link on each number of the paper that leads to another page."""

        def link(found: re.Match[str]) -> str:
            claim = self.numbered(found["name"]) if found["name"] else None
            return f"[{found[0]}](/{self.page(claim)}.md)" if claim and self.page(claim) != here else found[0]

        return _MENTION.sub(link, text)

    def title(self, claim: Claim, whole: bool = False) -> str:
        """As a link. That of an erratum is what we found, and not what is false."""
        proof = self._stating.get(claim.id)
        title = proof.title if proof and whole else claim.title
        link = f"[{typeset(title)}](/{self.page(claim)}.md)"
        return ("We find: " if claim.correction else "") + link + (f" *({OURS})*" if claim.ours else "")

    def mention(self, claim: Claim) -> str:
        name = f"**{claim.name}** " if claim.name else ""
        return f"{name}{self.title(claim, whole=True)} {badge(self.status(claim))}"

    def mentions(self, claims: Iterable[Claim]) -> str:
        return bullets(map(self.mention, claims))

    def listing(self, claims: Sequence[Claim]) -> str:
        rows = [(c.name.replace(" ", "&nbsp;", 1), self.title(c), badge(self.status(c))) for c in claims]
        return table(("In the paper", "Claim", "Status"), rows)
