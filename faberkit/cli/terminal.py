"""Results go to standard output; progress and notes to standard error. Users' text stays text."""

import argparse
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from faberkit import progress
from faberkit.limits import Unasked


def note(text: str, kind: str = "note") -> None:
    print(f"faberkit: {kind}: {text}", file=sys.stderr)


def notes(texts: Iterable[str]) -> None:
    for text in texts:
        note(text)


def print_json(document: Any) -> None:
    print(json.dumps(document))


def console(stderr: bool = False) -> Any:
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    return Console(file=stream, markup=False, emoji=False, highlight=False, width=None if stream.isatty() else 110)


@contextmanager
def working() -> Iterator[None]:
    """On a terminal, a line that says what is being done, and goes away afterwards."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.text import Text

    with console(stderr=True).status("starting") as status, progress.listening(lambda t: status.update(Text(t))):
        yield


def print_lines(heading: str, rows: Iterable[tuple[str, str]]) -> None:
    """Names and numbers, one to a line and never folded, so that they can be copied."""
    rows = list(rows)
    width = max(len(name) for name, _ in rows)
    print(heading, *(f"  {name:<{width}}  {'' if value[0] == '-' else ' '}{value}" for name, value in rows), sep="\n")


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of a table, with its columns flush left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def show(result: Any, args: argparse.Namespace, quiet: bool = False) -> int:
    """Print a forward result as `args` ask. The exit status says whether it has the digits asked for."""
    from faberkit.files import documents

    notes(result.notes)
    if args.json:
        print_json(documents.document(result))
    elif not quiet:
        print_lines(*(documents.outline_listing if result.outline else documents.listing)(result))
    return int(falls_short(result, args.digits))


def falls_short(result: Any, digits: int) -> bool:
    """Of the digits asked for; or if none were, of those that the points of an outline determine."""
    return bool(result.digits < (result.outline.digits if result.outline and isinstance(digits, Unasked) else digits))
