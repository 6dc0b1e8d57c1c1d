"""compute the GPTs of many shapes, at many contrasts and orders

faberkit sweep kite square --lambda 0.5:3:11,-1 --order 2,10 --digits 20 -o survey.json

A list has commas. In it, FIRST:LAST:COUNT stands for so many equally spaced values. A resonance curve:

faberkit sweep kite --sigma=-6+0.1i:0.1i:200 --order 1 --digits 6 --plot curve.png
"""

import argparse
from typing import Any

from faberkit import limits
from faberkit.cli import options, terminal
from faberkit.errors import InputError, excerpt

RANK = 8


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shapes", metavar="SHAPE", nargs="+", help=options.SHAPE_HELP)
    contrast = parser.add_mutually_exclusive_group(required=True)
    contrast.add_argument("--lambda", dest="lam", metavar="LIST", action="append", help="the contrasts λ")
    contrast.add_argument("--sigma", metavar="LIST", action="append", help="or the ratios σc/σm")
    parser.add_argument("--order", metavar="LIST", action="append", required=True, help="the sizes of the tensors")
    options.add_digits(parser)
    options.add_method(parser)
    parser.add_argument("--jobs", metavar="J", type=options.whole_number, help="processes (default: one for each core)")
    parser.add_argument("-o", "--output", metavar="FILE", help="write every case to this .json file")
    parser.add_argument("--plot", metavar="FILE", help="draw the resonance curve, in a .png, .svg or .pdf file")
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    import faberkit
    from faberkit import parallel
    from faberkit.files import writing

    if args.output is not None:
        writing.check_destination(args.output, (".json",))
    if args.plot is not None:
        from faberkit.plots import resonance_curve, style

        writing.check_destination(args.plot, style.SUFFIXES)
    job: dict[str, Any] = options.job(args) | {key: _values(getattr(args, key)) for key in ("lam", "sigma")}
    job |= {"method": args.method, "jobs": parallel.cores() if args.jobs is None else args.jobs}
    with terminal.working():
        cases = faberkit.sweep(args.shapes, order=[_order(str(n)) for n in _values(args.order) or []], **job)
    notes = (f"{excerpt(case.shape)}: {note}" for case in cases if case.gpts for note in case.gpts.notes)
    terminal.notes(dict.fromkeys(notes))
    if args.output is not None or args.plot is not None:
        terminal.notes(dict.fromkeys(f"{excerpt(case.shape)}: {case.failure}" for case in cases if case.failure))
    if args.output is not None:
        writing.write_json(args.output, _document(cases))
        terminal.note(f"wrote {args.output}: {len(cases)} cases")
    if args.plot is not None:
        style.save(resonance_curve(cases), args.plot)
        terminal.note(f"wrote {args.plot}")
    if args.json:
        terminal.print_json(_document(cases))
    elif args.output is None and args.plot is None:
        _print_table(cases)
    return int(any(case.gpts is None or terminal.falls_short(case.gpts, args.digits) for case in cases))


def _values(lists: list[str] | None) -> list[Any] | None:
    from faberkit.shapes.contrast import exact_complex
    from faberkit.shapes.parser import parse_rational, parse_value

    values: list[Any] = []
    for item in ",".join(lists).split(",") if lists else ():
        parts = item.split(":")
        if len(parts) == 3:
            first, last = (parse_value(part, "FIRST:LAST:COUNT").rational for part in parts[:2])
            count = parse_rational(parts[2], "FIRST:LAST:COUNT")
            steps = int(count) if count.denominator == 1 else count
            steps = limits.whole_number("COUNT, in FIRST:LAST:COUNT,", steps, 2, limits.CASES) - 1
            ends = exact_complex(parts[0]), exact_complex(parts[1])
            if ends[0] is not None and ends[1] is not None and (ends[0].imag or ends[1].imag):
                values += [ends[0] + (ends[1] - ends[0]) * k / steps for k in range(steps + 1)]
            elif first is None or last is None:
                values += [f"({parts[0]})*{steps - k}/{steps} + ({parts[1]})*{k}/{steps}" for k in range(steps + 1)]
            else:
                values += [str(first + (last - first) * k / steps) for k in range(steps + 1)]
        elif len(parts) == 1:
            values.append(item.strip())
        else:
            raise InputError(f"a range is FIRST:LAST:COUNT, such as 1:3:5, not {excerpt(item.strip())}")
        limits.whole_number("the length of a list", len(values), 1, limits.CASES)
    return values or None


def _order(text: str) -> int:
    try:
        return options.whole_number(text)
    except argparse.ArgumentTypeError as error:
        raise InputError(f"--order: {error}") from None


def _document(cases: list[Any]) -> dict[str, Any]:
    from faberkit.arithmetic.numbers import fraction_text
    from faberkit.files.documents import document

    def entry(case: Any) -> dict[str, Any]:
        if case.gpts:
            return document(case.gpts)
        return {"shape": case.shape, "lambda": fraction_text(case.lam), "order": case.order, "failure": case.failure}

    return {"format": "faberkit-sweep", "version": 1, "cases": list(map(entry, cases))}


def _print_table(cases: list[Any]) -> None:
    from faberkit.arithmetic.numbers import complex_text, fraction_text, log10_abs, shown_place

    rows = [["shape", "lambda", "order", "digits", "N1[n,n]", "N2[n,n]"]]
    for case in cases:
        cells = ["none", case.failure, ""]
        data = case.gpts
        if data:
            last = [N[case.order - 1, case.order - 1] for N in (data.N1, data.N2)]
            place = shown_place(log10_abs(last[1]), min(data.digits, 12))
            cells = [str(data.digits), *(complex_text(x, place) for x in last)]
        rows.append([excerpt(case.shape, 30)[1:-1], fraction_text(case.lam), str(case.order), *cells])
    print(*terminal.aligned(rows), sep="\n")
    terminal.note("the table has the last diagonal entries, to 12 digits at most; --json and -o give everything")
