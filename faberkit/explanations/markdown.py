"""An explanation in a notebook: Markdown, with its mathematics in LaTeX."""

import re

from faberkit.explanations.displays import entry_text
from faberkit.explanations.explanation import Display, Explanation
from faberkit.explanations.outline import Block, Heading, Listing, Prose, Remark, outline


def _plain(text: str) -> str:
    """Text that stays text. A dollar sign gets an element of its own, or MathJax would pair it with another."""
    escaped = re.sub(r"[\\`*_\[\]<>&|~#$:]", lambda mark: f"&#{ord(mark[0])};", " ".join(text.split()))
    return escaped.replace("&#36;", "<span>&#36;</span>")


def _prose(text: str) -> str:
    """Each displayed formula is a paragraph, and no formula spans lines: renderers differ on both."""
    paragraphs = (
        f"$$\n{' '.join(paragraph.split())}\n$$" if k % 2 else " ".join(paragraph.split())
        for k, part in enumerate(text.split("$$"))
        for paragraph in part.split("\n\n")
    )
    return "\n\n".join(filter(None, paragraphs))


def _number(entry: tuple[str, str]) -> str:
    return re.sub(r"e\+?(-?\d+)", r"{\\cdot}10^{\1}", entry_text(*entry))


def _display(display: Display) -> str:
    rows = [[_number(entry) for entry in row] for row in display.rows]
    error = rf" \pm {_number((display.error, '0'))}" if display.error else ""
    if not rows:
        return f"{display.name}: no digit"
    if len(rows) == 1:
        return f"{display.name}: " + ", ".join(f"${cell}$" for cell in rows[0]) + (f" (${error[1:]}$)" if error else "")
    body = r" \\ ".join(" & ".join(row + [r"\cdots"] * display.partial) for row in rows)
    return f"{display.name}:\n\n$$\n\\begin{{pmatrix}} {body} \\end{{pmatrix}}{error}\n$$"


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * (block.level + 1)} {_plain(block.text)}" + f" *({block.status})*" * (block.level == 3)
    if isinstance(block, Prose):
        return _prose(block.text)
    if isinstance(block, Remark):
        return f"**{block.label}:** {_plain(block.text)}"
    if isinstance(block, Display):
        return _display(block)
    if isinstance(block, Listing):
        return "\n".join(f"- **{_plain(r.name or r.id)}** {_plain(r.title)} (`{r.id}`)" for r in block.references)
    return "\n".join([f"> **{_plain(block.text)}**", ">", *(f"> - {_plain(line)}" for line in block.lines)])


def as_markdown(explanation: Explanation) -> str:
    return "\n\n".join(map(_block, outline(explanation)))
