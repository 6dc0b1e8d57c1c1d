"""The manual's page of errata, made from the claims: `python docs/extensions/errata.py docs/errata.md`."""

import argparse
import re
import textwrap
from collections.abc import Iterable
from itertools import groupby

from faberkit.claims import Claim, registry
from faberkit.files.writing import write_bytes

COMMAND = "python docs/extensions/errata.py docs/errata.md"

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
"""


_GROUPS = {"gap": "Gaps in a proof", "misstatement": "Misstatements", "misprint": "Misprints", "remark": "Remarks"}
HEADINGS = {"printed": "As printed", "corrected": "Correction", "effect": "Effect on the results", "note": "Remark"}


def _group(claim: Claim) -> str:
    return claim.rank or claim.kind


def entries() -> list[Claim]:
    """The gravest first, and then in the paper's order."""
    return [claim for group in _GROUPS for claim in registry.installed().claims if _group(claim) == group]


def _plain(text: str) -> str:
    """Plain text with `code` in it, as Markdown shows it unchanged."""
    return re.sub(r"(`[^`]*`)|([*$\\]|<(?=\w)|(?<!\w)_|_(?!\w))", lambda found: found[1] or "\\" + found[2], text)


def _paragraph(heading: str, text: str) -> str:
    return textwrap.fill(f"**{heading}.** {_plain(text)}", 120, break_long_words=False, break_on_hyphens=False)


def _entry(claim: Claim) -> Iterable[str]:
    yield f"### {_plain(claim.name)}: {_plain(claim.title)}"
    yield _paragraph(HEADINGS["printed"], claim.correction["printed"])
    statement = re.sub(r"\s*\$\$(.+?)\$\$\s*", r"\n\n$$\n\1\n$$\n\n", claim.statement, flags=re.DOTALL).strip()
    yield "**The evidence.**" + ("\n\n" if statement.startswith("$$") else " ") + statement
    yield from (_paragraph(HEADINGS[key], text) for key, text in claim.correction.items() if key != "printed")
    yield f"**To repeat it:** `faberkit verify {claim.id}`"


def page() -> str:
    claims = entries()
    rows = (
        f"| {_group(c)} | {c.section} | {_plain(c.name)} | {_plain(c.title).replace('|', '&#124;')} |" for c in claims
    )
    parts = [_OPENING.strip(), "\n".join(["| Kind | Section | Where | What |", "|---|---|---|---|", *rows])]
    for group, its in groupby(claims, _group):
        parts += [f"## {_GROUPS[group]}", *(part for claim in its for part in _entry(claim))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the page of errata.")
    parser.add_argument("file")
    write_bytes(parser.parse_args().file, page().encode())
