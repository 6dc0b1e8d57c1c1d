"""redraw the paper's figures, and set our values of λ beside the printed ones

faberkit figures                       Figures 1 to 6, in the folder "figures"
faberkit figures 3 6 -o out --format pdf
"""

import argparse
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from faberkit.cli import options, terminal
from faberkit.errors import InputError, excerpt

RANK = 11


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("numbers", nargs="*", metavar="N", type=options.whole_number, help="which (default: all)")
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", default="figures", help="where to put them (default figures)"
    )
    parser.add_argument("--format", choices=("png", "svg", "pdf"), default="png", help="of the files (default png)")
    parser.add_argument("--paper", metavar="KEY", help="those of another installed paper")
    parser.add_argument("--json", action="store_true", help="print one JSON document, and nothing else")


def _figures(key: str | None) -> Mapping[int, Callable[[], tuple[Any, list[dict[str, Any]]]]]:
    from faberkit.claims import registry

    paper = registry.installed() if key is None else registry.keyed(key)
    if paper is None:
        keys = ", ".join(paper.key for paper in registry.papers())
        raise InputError(f"no installed paper has the key {excerpt(key)}: the keys are {keys}")
    if not paper.figures:
        remedy = "" if key else ": install faberkit with pip, so that its own is found"
        raise InputError(f"the paper {paper.key} has no figures{remedy}")
    return paper.figures


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = "it is a file" if os.path.isfile(folder) else error.strerror
        raise InputError(f"cannot make the folder {excerpt(folder, 200)}: {reason}") from None


def _print_values(rows: list[dict[str, Any]]) -> None:
    from rich.table import Column, Table

    numbers = (Column(name, justify="right") for name in ("true λ", "order", "printed", "computed"))
    table = Table("figure", "shape", *numbers, "", box=None, pad_edge=False)
    for row in rows:
        cells = (str(row[key]) for key in ("figure", "shape", "lambda", "order", "printed", "computed"))
        table.add_row(*cells, "" if row["agrees"] else "differs")
    terminal.console().print(table)
    print(f"{sum(row['agrees'] for row in rows)} of the {len(rows)} computed values round to the printed ones.")


def run(args: argparse.Namespace) -> int:
    figures, folder = _figures(args.paper), Path(args.output)
    unknown = [number for number in args.numbers if number not in figures]
    if unknown:
        raise InputError(f"there is no Figure {unknown[0]}: the paper has {min(figures)} to {max(figures)}")

    from faberkit.files.writing import check_destination
    from faberkit.plots import style

    _make_folder(folder)
    numbers = sorted(set(args.numbers or figures))
    paths = {n: check_destination(folder / f"figure-{n}.{args.format}", style.SUFFIXES) for n in numbers}
    rows = []
    for number, path in paths.items():
        with terminal.working():
            picture, values = figures[number]()
            style.save(picture, path)
        terminal.note(f"wrote {path}")
        rows += [{"figure": number, **value} for value in values]
    if args.json:
        terminal.print_json({"files": [str(path) for path in paths.values()], "values": rows})
    elif rows:
        _print_values(rows)
    return 0
