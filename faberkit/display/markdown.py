"""Markdown, with its mathematics between dollar signs, as a notebook and the site read it."""

import re
from collections.abc import Iterable, Sequence

from faberkit.display.notation import number, pieces


def literal(text: str) -> str:
    """Text that stays text. A dollar sign gets an element of its own, or MathJax would pair it with another."""
    escaped = re.sub(r"[\\`*_\[\]<>&|~#${}]|:(?=\S)", lambda mark: f"&#{ord(mark[0])};", text)
    return escaped.replace("&#36;", "<span>&#36;</span>")


def typeset(text: str) -> str:
    """A line of plain text, with its mathematics set. All else stays text, but for `code`."""

    def words(prose: str) -> str:
        parts = re.split(r"(`[^`<>$|]+`)", prose)
        return "".join(part if k % 2 else literal(part) for k, part in enumerate(parts))

    return "".join(f"${p.latex}$" if p.latex else words(p.text) for p in pieces(" ".join(text.split())))


def prose(text: str) -> str:
    """Each displayed formula is a paragraph, and no formula spans lines: renderers differ on both."""
    paragraphs = (
        f"$$\n{' '.join(paragraph.split())}\n$$" if k % 2 else " ".join(paragraph.split())
        for k, part in enumerate(text.split("$$"))
        for paragraph in part.split("\n\n")
    )
    return blocks(paragraphs)


def matrix(rows: Sequence[Sequence[str]], partial: bool = False) -> str:
    """Decimals, as LaTeX. A `partial` matrix goes on beyond them."""
    lines = [[*map(number, row), *([r"\cdots"] if partial else [])] for row in rows]
    return r"\begin{pmatrix} " + r" \\ ".join(map(" & ".join, lines)) + r" \end{pmatrix}"


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def blocks(parts: Iterable[str]) -> str:
    return "\n\n".join(filter(None, parts))
