"""A paper's notation, and which part of it a text needs."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Symbol:
    """`meaning` is Markdown with LaTeX, and `claim` the id of the claim that introduces it.

    A formula uses the symbol if it holds `latex`, or else matches the regular expression `pattern`.
    """

    latex: str
    meaning: str
    claim: str = ""
    pattern: str = field(default="", repr=False)

    def occurs_in(self, text: str) -> bool:
        formulas = re.split(r"\$+", " ".join(text.split()))[1::2]
        return any(re.search(self.pattern or re.escape(self.latex), formula) for formula in formulas)


def needed(symbols: Sequence[Symbol], texts: Iterable[str]) -> tuple[Symbol, ...]:
    """Those in the texts, and those in their meanings, in the order given."""
    found, unread = set(), list(texts)
    while unread:
        text = unread.pop()
        new = [symbol for symbol in symbols if symbol not in found and symbol.occurs_in(text)]
        found.update(new)
        unread += [symbol.meaning for symbol in new]
    return tuple(symbol for symbol in symbols if symbol in found)
