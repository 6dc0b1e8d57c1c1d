"""Writing MyST, and the HTML that it lacks."""

import re
from collections.abc import Iterable
from html import escape

from faberkit.display.markdown import blocks
from faberkit.display.notation import pieces


def plain(text: object) -> str:
    """Text that Markdown shows as it is, but for `code`."""
    parts = re.split(r"(`[^`]+`)", " ".join(str(text).split()))
    return "".join(part if k % 2 else re.sub(r"([\\*_$<>\[\]{}#&~])", r"\\\1", part) for k, part in enumerate(parts))


def html(text: str) -> str:
    """Plain text, with its formulas as Sphinx would write them."""
    return "".join(
        rf'<span class="math">\({escape(piece.latex)}\)</span>' if piece.latex else escape(piece.text)
        for piece in pieces(text)
    )


def fenced(text: str, kind: str, depth: int = 3) -> str:
    return f"{'`' * depth}{kind}\n{text.strip(chr(10))}\n{'`' * depth}"


def folded(summary: str, parts: Iterable[str], id: str, is_open: bool = False) -> str:
    """The summary is HTML, and the parts are Markdown."""
    opening = f'<details class="fold" id="{id}"{" open" if is_open else ""}><summary>{summary}</summary>'
    return blocks([opening, *parts, "</details>"])


def style(status: str) -> str:
    return "status-" + status.replace(" ", "-")


def badge(status: str) -> str:
    return f'<span class="badge {style(status)}">{status}</span>'


def found_by(terms: Iterable[str]) -> str:
    """Sphinx's search drops numbers from a page's words, but matches a whole query against the index."""
    entries = "".join(f"\n   ! {term}" for term in dict.fromkeys(terms))
    return fenced(f".. index::{entries}", "{eval-rst}") if entries else ""
