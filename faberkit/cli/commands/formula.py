"""print a closed form, to paste into a paper or a program

faberkit formula                      lists the formulas
faberkit formula grunsky 3 4 --format latex
faberkit formula N2 1 1 --map "w + a1/w + a2/w^2" --degree 4 --check
faberkit formula N2 1 1 --map "w + a/w + t/w^2" --small t --sigma k
"""

import argparse
import dataclasses
from pathlib import Path

from faberkit.cli import options, terminal

RANK = 2
_SUFFIXES = {".tex": "latex", ".py": "python", ".m": "matlab", ".wl": "mathematica", ".c": "c", ".txt": "text"}


def _index(text: str) -> int | str:
    """A number, or text that should be a letter."""
    return text if any(x.isalpha() and x not in "eE" for x in text) else options.whole_number(text)


def configure(parser: argparse.ArgumentParser) -> None:
    number = options.whole_number
    parser.add_argument("name", metavar="NAME", nargs="?", help="faber, grunsky, N2, extreme-a, …; omit it for a list")
    parser.add_argument(
        "indices",
        metavar="INDEX",
        nargs="*",
        type=_index,
        help="M N for an entry, or N for a block; an index may be a letter",
    )
    parser.add_argument(
        "--map", metavar="FORMULA", help="the coefficients that are present, as in 'w + a1/w + 0.2/w^3'"
    )
    parser.add_argument("--gamma", metavar="G", help="the radius γ (default: the symbol gam)")
    options.add_contrast(parser, required=False)
    parser.add_argument("--degree", metavar="K", type=number, help="keep the terms of total degree ≤ K in a1, a2, …")
    parser.add_argument("--small", metavar="NAMES", help="the only symbols that --degree counts; all else stays exact")
    parser.add_argument("--real", metavar="NAMES", help="the symbols of the map that are real, as in a,b")
    parser.add_argument("--terms", metavar="T", type=number, help="keep T terms of the series in 1/λ")
    parser.add_argument("--format", help="text (default), latex, sympy, mathematica, python, matlab or c")
    parser.add_argument("--check", action="store_true", help="compare with an independent route, at random points")
    parser.add_argument("--seed", metavar="S", type=number, default=0, help="chooses the points of --check")
    parser.add_argument("-o", "--output", metavar="FILE", help=f"write to a file: {', '.join(_SUFFIXES)}")
    options.add_common(parser)


def _list(as_json: bool) -> int:
    from faberkit.formulas.catalogue import CATALOGUE, usage

    if as_json:
        listing = [{"name": name, "indices": r.usages, "summary": r.summary} for name, r in CATALOGUE.items()]
        terminal.print_json({"formulas": listing})
    else:
        rows = [(usage(name), recipe.summary) for name, recipe in CATALOGUE.items()]
        terminal.print_lines("Formulas (M N asks for an entry, and N alone for the leading block):", rows)
    return 0


def _function_name(output: str) -> str | None:
    """MATLAB finds a function by the name of its file."""
    from faberkit.formulas.exports.code import NAME_RULE, is_name

    stem = Path(output).stem
    if not is_name(stem):
        terminal.note(f"rename {output} before you call it: {NAME_RULE}")
    return stem if is_name(stem) else None


def run(args: argparse.Namespace) -> int:
    from faberkit.files import writing
    from faberkit.formulas.result import formula, known_format

    if args.name is None:
        return _list(args.json)
    suffix = ".txt" if args.output is None else writing.check_destination(args.output, list(_SUFFIXES)).suffix
    language = known_format(args.format or _SUFFIXES[suffix.lower() or ".txt"])
    function = _function_name(args.output) if language == "matlab" and suffix.lower() == ".m" else None
    keys = ("map", "gamma", "lam", "sigma", "degree", "terms", "engine", "small", "real")
    with terminal.working():
        result = formula(args.name, *args.indices, **{key: getattr(args, key) for key in keys})
        text = result.export(language, function)
        check = result.check(args.seed) if args.check else None
    failed = check is not None and not check.passed
    if args.json:
        terminal.print_json({
            "name": args.name,
            "indices": args.indices,
            "format": language,
            "formula": text,
            "symbols": [symbol.name for symbol in result.symbols],
            "terms": result.terms,
            "remainder": result.remainder and result.remainder._asdict(),
            "notes": result.notes,
            "check": None if check is None else dataclasses.asdict(check),
        })  # fmt: skip
    elif args.output is None:
        print(text, flush=True)
    terminal.notes(result.notes)
    if result.remainder and language in ("sympy", "mathematica"):
        terminal.note(f"the remainder is {result.remainder}")
    if check is not None:
        terminal.note(str(check), "check")
    if args.output is not None and not failed:
        writing.write_bytes(args.output, text.encode() + b"\n")
        terminal.note(f"wrote {args.output}")
    return int(failed)
