"""An explanation in the terminal."""

import io
import re
from collections.abc import Iterable, Iterator

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from faberkit.claims.results import FAILED, SKIPPED, UNDECIDED
from faberkit.explanations.displays import entry_text
from faberkit.explanations.explanation import CITED, Display
from faberkit.explanations.outline import Block, Definitions, Heading, Listing, Prose, Remark, Title
from faberkit.explanations.unicode import unicode_math

WIDTH = 100
_COLOURS = {"erratum": "magenta", CITED: "cyan", SKIPPED: "dim", UNDECIDED: "bold yellow", FAILED: "bold red"}
_UNBROKEN = "\ue000"  # stands for a space in a short formula until the lines are folded


def _inline(markdown: str) -> Text:
    text = Text()
    for k, part in enumerate(re.split(r"\*\*", " ".join(markdown.split()))):
        for j, piece in enumerate(part.split("$")):
            piece = unicode_math(piece).replace("\t", "  ") if j % 2 else piece.replace("`", "")
            text.append(piece.replace(" ", _UNBROKEN) if j % 2 and len(piece) < 48 else piece, "bold" * (k % 2))
    return text


def _prose(markdown: str, console: Console, width: int) -> Iterator[RenderableType]:
    for k, part in enumerate(markdown.split("$$")):
        if k % 2:
            yield Padding(Text(unicode_math(part).replace("\t", "\n")), (0, 0, 0, 4), expand=False)
            continue
        for paragraph in filter(str.strip, part.split("\n\n")):
            for line in _inline(paragraph).wrap(console, width):
                line.plain = line.plain.replace(_UNBROKEN, " ").rstrip()
                yield line


def _matrix(display: Display) -> Iterator[Text]:
    name = _inline(display.name).plain.replace(_UNBROKEN, " ")
    cells = [[entry_text(*entry).replace("-", "−") for entry in row] for row in display.rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = ["  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in cells]
    error = f"  ± {display.error}" if display.error else ""
    if len(rows) < 2:
        yield Text.assemble((f"{name}:  ", "italic"), ",  ".join(cells[0]) if cells else "no digit", (error, "dim"))
        return
    yield Text(f"{name}:", "italic")
    for k, row in enumerate(rows):
        left, right = "⎡⎤" if k == 0 else "⎣⎦" if k == len(rows) - 1 else "⎢⎥"
        yield Text.assemble(f"  {left} {row}{' …' * display.partial} {right}", (error * (k == 0), "dim"))


def _render(block: Block, console: Console, width: int) -> Iterator[RenderableType]:
    if isinstance(block, Prose):
        yield from _prose(block.text, console, width)
    elif isinstance(block, Remark):
        yield Text.assemble((f"{block.label}: ", "bold"), block.text)
    elif isinstance(block, Title):
        yield Text(f"{block.text}.", "bold")
    elif isinstance(block, Definitions):
        table = Table.grid(padding=(0, 2))
        table.add_column(style="cyan", no_wrap=True)
        for symbol in block.symbols:
            table.add_row(Text(unicode_math(symbol.latex)), Text(_inline(symbol.meaning).plain.replace(_UNBROKEN, " ")))
        yield table
    elif isinstance(block, Display):
        yield from _matrix(block)
    elif isinstance(block, Listing):
        table = Table.grid(padding=(0, 2))
        table.add_column(style="cyan", no_wrap=True)
        for other in block.references:
            named = other.name and other.name.lower().replace(" ", "-") != other.id
            title = (f"{other.name}  " if named else "") + other.title + (" (ours)" if other.ours else "")
            table.add_row(Text(other.id), Text(title))
        yield table
    elif not isinstance(block, Heading):
        yield Text(block.text + (f" [{block.claim}]" if block.claim else ""), _COLOURS.get(block.status, "green"))
        yield from (Padding(Text(line, "dim"), (0, 0, 0, 2), expand=False) for line in block.lines)


def show(blocks: Iterable[Block], console: Console) -> None:
    width, indent, previous = min(console.width, WIDTH), 0, None
    for block in blocks:
        if previous and not (type(previous) is type(block) is not Prose or isinstance(previous, Heading | Title)):
            console.print()
        if isinstance(block, Heading):
            _heading(block, console, width, gap=isinstance(previous, Heading))
            indent = block.level + (block.level == 3) * 2
        for part in _render(block, console, width - indent):
            for line in console.render_lines(part, console.options.update(width=width - indent), pad=False):
                text = Text.assemble(" " * indent, *((segment.text, segment.style or "") for segment in line))
                text.rstrip()
                console.print(text, soft_wrap=True)
        previous = block


def _heading(heading: Heading, console: Console, width: int, gap: bool) -> None:
    if heading.level == 1:
        console.print(Text(f"{heading.text}\n{'═' * min(cell_len(heading.text), width)}", "bold"))
        return
    text = Text("\n" * gap + "  " * (heading.level - 2))
    text.append(heading.text, "bold red" if heading.status == FAILED else "bold")
    if heading.level == 3:
        text.append(f"  ({heading.status})", _COLOURS.get(heading.status, "green"))
    console.print(text, width=width)


def as_text(blocks: Iterable[Block]) -> str:
    file = io.StringIO()
    show(blocks, Console(file=file, width=WIDTH, color_system=None, force_jupyter=False))
    return file.getvalue().rstrip()
