"""An explanation in a notebook: Markdown, with its mathematics in LaTeX."""

from collections.abc import Iterable

from faberkit.display.markdown import blocks, bullets, matrix, prose, typeset
from faberkit.display.notation import number
from faberkit.explanations.displays import entry_text
from faberkit.explanations.explanation import Display, Reference
from faberkit.explanations.outline import Block, Definitions, Heading, Listing, Prose, Remark, Title


def numbers(display: Display) -> str:
    """As prose, which every typeset view can read."""
    rows = [[entry_text(*entry) for entry in row] for row in display.rows]
    error = rf" \pm {number(display.error)}" if display.error else ""
    if not rows:
        return f"{display.name}: no digit"
    if len(rows) == 1:
        cells = ", ".join(f"${number(cell)}$" for cell in rows[0])
        return f"{display.name}: {cells}" + (f" (${error[1:]}$)" if error else "")
    return f"{display.name}: $${matrix(rows, display.partial)}{error}$$"


def _reference(other: Reference) -> str:
    name = f"**{typeset(other.name)}** " if other.name else ""
    return f"{name}{typeset(other.title)} ({'ours, ' if other.ours else ''}`{other.id}`)"


def as_block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * (block.level + 1)} {typeset(block.text)}" + (f" *({block.status})*" if block.level == 3 else "")
    if isinstance(block, Prose):
        return prose(block.text)
    if isinstance(block, Title):
        return f"**{typeset(block.text)}.**"
    if isinstance(block, Remark):
        return f"**{block.label}:** {typeset(block.text)}"
    if isinstance(block, Display):
        return prose(numbers(block))
    if isinstance(block, Listing):
        return bullets(map(_reference, block.references))
    if isinstance(block, Definitions):
        return bullets(f"${symbol.latex}$: {prose(symbol.meaning)}." for symbol in block.symbols)
    claim = f" (`{block.claim}`)" if block.claim else ""
    return "\n".join([f"> **{typeset(block.text)}**{claim}", ">", *(f"> - {typeset(line)}" for line in block.lines)])


def as_markdown(outline: Iterable[Block]) -> str:
    return blocks(map(as_block, outline))
