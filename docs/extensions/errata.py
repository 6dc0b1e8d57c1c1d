"""The manual's page of errata, made from the claims: `python docs/extensions/errata.py docs/errata.md`."""

import argparse
import re
import textwrap
from collections.abc import Iterable

from faberkit.claims import Claim, registry
from faberkit.files.writing import write_bytes

COMMAND = "python docs/extensions/errata.py docs/errata.md"

_OPENING = f"""\
<!-- Made from the claims by `{COMMAND}`. Edit those, not this page. -->

# Errata

The paper's main results stand. Its factorizations and inversion formulas pass every test that we could set them, on
smooth shapes and on shapes with corners. Checking each line by machine also turns up the small things that any
paper of this length holds, and we list them here for the reader who works through it, or who programs it.

Each entry is a claim with the status `erratum`: its command reproduces the counterexample, and passes the corrected
statement. What is printed is given in our own words. We would be glad to hear of any place where we have misread it.
"""


def errata() -> list[Claim]:
    return [claim for claim in registry.installed().claims if claim.kind == "erratum"]


def _plain(text: str) -> str:
    """Plain text with `code` in it, as Markdown shows it unchanged."""
    return re.sub(r"(`[^`]*`)|([*$\\]|<(?=\w)|(?<!\w)_|_(?!\w))", lambda found: found[1] or "\\" + found[2], text)


def _paragraph(heading: str, text: str) -> str:
    return textwrap.fill(f"**{heading}.** {_plain(text)}", 120, break_long_words=False, break_on_hyphens=False)


def _entry(claim: Claim) -> Iterable[str]:
    yield f"### {_plain(claim.name)}: {_plain(claim.title)}"
    yield _paragraph("As printed", claim.correction["printed"])
    statement = re.sub(r"\s*\$\$(.+?)\$\$\s*", r"\n\n$$\n\1\n$$\n\n", claim.statement, flags=re.DOTALL).strip()
    yield "**The evidence.**" + ("\n\n" if statement.startswith("$$") else " ") + statement
    yield _paragraph("Correction", claim.correction["corrected"])
    yield _paragraph("Effect on the results", claim.correction["effect"])
    yield f"**To repeat it:** `faberkit verify {claim.id}`"


def page() -> str:
    claims, titles = errata(), registry.installed().sections
    rows = (f"| {c.section} | {_plain(c.name)} | {_plain(c.title).replace('|', '&#124;')} |" for c in claims)
    parts = [_OPENING.strip(), "\n".join(["| Section | Where | What |", "|---|---|---|", *rows])]
    for section in dict.fromkeys(claim.section for claim in claims):
        parts.append(f"## Section {section}: {titles[section]}")
        parts += [part for claim in claims if claim.section == section for part in _entry(claim)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the page of errata.")
    parser.add_argument("file")
    write_bytes(parser.parse_args().file, page().encode())
