"""The manual's page of errata, made from the claims: `cd docs && python -m extensions.errata errata.md`."""

import argparse
from collections.abc import Iterable
from itertools import groupby

from extensions.catalogue import about, result_label
from faberkit.claims import Claim, registry
from faberkit.claims.claim import CORRECTIONS
from faberkit.display.markdown import blocks, prose, table
from faberkit.display.notation import pieces
from faberkit.files.writing import write_bytes

COMMAND = "cd docs && python -m extensions.errata errata.md"

_OPENING = f"""\
<!-- Made from the claims by `{COMMAND}`. Edit those, not this page. -->

# Errata and remarks

The paper's main results stand. Its factorizations and inversion formulas pass every test that we could set them, on
smooth shapes and on shapes with corners. Checking each line by machine also turns up the small things that any
paper of this length holds, and we list them here for the reader who works through it, or who programs it.

An erratum is a place where the text, read with its standing assumptions, is false. Its command reproduces the
counterexample, and passes the corrected statement. The errata are ranked: a gap is a false step that a proof needs, a
misstatement is a false sentence, and a misprint is a slip that a reader mends at sight. Each gap has a short repair.
A remark finds no fault: it records a limit or a reading that is worth knowing.

What is printed is given in our own words. We would be glad to hear of any place where we have misread it.
The gaps are also exercises: [find the false step](book/false-steps.md).
"""


_GROUPS = {"gap": "Gaps in a proof", "misstatement": "Misstatements", "misprint": "Misprints", "remark": "Remarks"}


def _group(claim: Claim) -> str:
    return claim.rank or claim.kind


def entries() -> list[Claim]:
    """The gravest first, and then in the paper's order."""
    return [claim for group in _GROUPS for claim in registry.installed().claims if _group(claim) == group]


def _typeset(text: str) -> str:
    """With its escapes kept readable, since this page is also read as a file."""
    return "".join(f"${piece.latex}$" if piece.latex else piece.text.replace("*", r"\*") for piece in pieces(text))


def _entry(claim: Claim) -> Iterable[str]:
    paper = registry.installed()
    texts = [f"**{CORRECTIONS[key]}.** {_typeset(text)}" for key, text in claim.correction.items()]
    results = [proof.name for proof in paper.walkthroughs if claim in about(paper, proof)]
    links = [f"[{name}](#{result_label(name)})" for name in results]
    if not links:
        twins = (c for c in paper.claims if set(c.labels) & set(claim.labels) and not c.correction and not c.ours)
        links = [f"[{twin.name or _typeset(twin.title)}](#claim-{twin.id})" for twin in twins]
    yield f"(entry-{claim.id})=\n### {claim.name}"
    yield from (texts[0], f"**We find:** {_typeset(claim.title)}.", prose(claim.statement), *texts[1:])
    statement = f"**The statement:** {', '.join(links)}. " if links else ""
    yield f"{statement}**To repeat [the evidence](#claim-{claim.id}):** `faberkit verify {claim.id}`"


def page() -> str:
    claims = entries()
    rows = [(f"[{c.name}](#entry-{c.id})", _group(c), _typeset(c.title)) for c in claims]
    parts = [_OPENING.strip(), table(("Where", "Kind", "What we find"), rows)]
    for group, its in groupby(claims, _group):
        parts += [f"## {_GROUPS[group]}", *(part for claim in its for part in _entry(claim))]
    return blocks(parts) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the page of errata.")
    parser.add_argument("file")
    write_bytes(parser.parse_args().file, page().encode())
