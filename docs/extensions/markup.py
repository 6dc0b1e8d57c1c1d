"""Writing Markdown."""

import re
from collections.abc import Iterable, Sequence


def plain(text: object) -> str:
    """Text that Markdown shows as it is, but for `code`."""
    parts = re.split(r"(`[^`]+`)", " ".join(str(text).split()))
    return "".join(part if k % 2 else re.sub(r"([\\*_$<>\[\]{}#&~])", r"\\\1", part) for k, part in enumerate(parts))


def fenced(text: str, kind: str, depth: int = 3) -> str:
    return f"{'`' * depth}{kind}\n{text.strip(chr(10))}\n{'`' * depth}"


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


def blocks(parts: Iterable[str]) -> str:
    return "\n\n".join(filter(None, parts))
