"""An explanation as a LaTeX document, for lecture notes."""

import re
from collections.abc import Iterable

from pylatexenc.latexencode import UnicodeToLatexEncoder

from faberkit.display.notation import pieces
from faberkit.explanations.explanation import Display, Reference
from faberkit.explanations.markdown import numbers
from faberkit.explanations.outline import Block, Definitions, Heading, Listing, Prose, Remark, Title

_OPENING = r"""\documentclass{article}
\usepackage{amsmath,amssymb}
\usepackage[margin=25mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\sloppy
\begin{document}"""
_SECTIONS = {1: "section", 2: "subsection", 3: "subsubsection"}
# Those that the encoder lacks, or would take from fonts that a small TeX installation does not have.
_SIGNS = {"✓": r"\checkmark{}", "✗": r"$\times$", "|": r"$\vert$", "$": r"\symbol{36}", '"': "''", "`": "`"}
_SIGNS |= {"×": r"$\times$", "±": r"$\pm$", "−": "$-$", "·": r"$\cdot$", "→": r"$\to$", "°": r"$^\circ$"}
_ENCODER = UnicodeToLatexEncoder(unknown_char_policy="replace", unknown_char_warning=False)


def _letters(text: str) -> str:
    return "".join(_SIGNS.get(letter) or _ENCODER.unicode_to_latex(letter) for letter in text)


def _words(text: str) -> str:
    parts = re.split(r"`([^`]+)`", text)
    return "".join(rf"\texttt{{{_letters(part)}}}" if k % 2 else _letters(part) for k, part in enumerate(parts))


def _typeset(text: str, letters: bool = True) -> str:
    """Plain text, which may hold a user's."""
    return "".join(f"${piece.latex}$" if piece.latex else _words(piece.text) for piece in pieces(text, letters))


def _paragraph(text: str) -> str:
    parts = " ".join(text.split()).split("$")
    line = "".join(f"${part}$" if k % 2 else _typeset(part, letters=False) for k, part in enumerate(parts))
    return re.sub(r"\*\*(.+?)\*\*", r"\\textbf{\1}", line)


def _displayed(formula: str) -> str:
    """Equations that stand side by side get a line each."""
    lines = " ".join(formula.split()).split(r" \qquad ")
    return "\\begin{gather*}\n" + " \\\\\n".join(lines) + "\n\\end{gather*}"


def _prose(text: str) -> str:
    parts = (
        _displayed(part) if k % 2 else "\n\n".join(map(_paragraph, part.split("\n\n")))
        for k, part in enumerate(text.split("$$"))
    )
    return "\n".join(filter(None, parts))


def _items(lines: Iterable[str]) -> str:
    items = "".join(f"\\item[--] {line}\n" for line in lines)
    return f"\\begin{{itemize}}\\setlength{{\\itemsep}}{{0pt}}\n{items}\\end{{itemize}}" if items else ""


def _reference(other: Reference) -> str:
    name = rf"\textbf{{{_typeset(other.name)}}} " if other.name else ""
    return name + _typeset(other.title) + (" (ours)" if other.ours else "")


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        status = rf" \textnormal{{({block.status})}}" if block.level == 3 else ""
        return rf"\{_SECTIONS[block.level]}*{{{_typeset(block.text)}{status}}}"
    if isinstance(block, Prose):
        return _prose(block.text)
    if isinstance(block, Title):
        return rf"\textbf{{{_typeset(block.text)}.}}"
    if isinstance(block, Remark):
        return rf"\textbf{{{block.label}:}} {_typeset(block.text)}"
    if isinstance(block, Display):
        return _prose(numbers(block))
    if isinstance(block, Listing):
        return _items(map(_reference, block.references))
    if isinstance(block, Definitions):
        return _items(f"${symbol.latex}$: {_prose(symbol.meaning)}." for symbol in block.symbols)
    return f"{{\\footnotesize {_typeset(block.text)}\n{_items(map(_typeset, block.lines))}\\par}}"


def as_latex(outline: Iterable[Block]) -> str:
    return "\n\n".join([_OPENING, *map(_block, outline), r"\end{document}"])
