"""compare the methods of recovery on a shape, across orders and noise levels

faberkit compare kite --lambda 1 --orders 2,4,8 --noise 0,0.01 --plot methods.png
"""

import argparse
from typing import TYPE_CHECKING, Any

from faberkit.cli import options, terminal
from faberkit.inverse.methods import METHODS

if TYPE_CHECKING:
    from faberkit.inverse.comparison import Comparison, Outcome

RANK = 10
_COLUMNS = ("noise", "order", "method", "used", "boundary error", "λ error", "seconds", "remarks")


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _numbers(text: str) -> list[int]:
    return [options.whole_number(word) for word in _words(text)]


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_shape(parser)
    options.add_contrast(parser)
    add = parser.add_argument
    add("--orders", "--order", metavar="N,…", type=_numbers, default="2,4,8,12", help="of the GPTs (default 2,4,8,12)")
    add("--noise", metavar="LEVEL,…", type=_words, default="0,1e-4,1e-2", help="in the GPTs (default 0,1e-4,1e-2)")
    add("--methods", metavar="NAME,…", type=_words, help=f"of {', '.join(METHODS)} (default: all that suit the shape)")
    add("--trials", metavar="N", type=options.whole_number, default=3, help="at each noise level (default 3)")
    add("--seed", metavar="N", type=options.whole_number, default=0, help="of the noise (default 0)")
    add("--known-lambda", action="store_true", help="give λ to every method, and not only to those that need it")
    add("--plot", metavar="FILE", help="draw the boundaries and the errors in this .png, .svg or .pdf file")
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    import faberkit
    from faberkit.files.writing import check_destination

    if args.plot is not None:
        from faberkit.plots import style

        check_destination(args.plot, style.SUFFIXES)
    choices = {key: getattr(args, key) for key in ("orders", "noise", "methods", "trials", "seed", "known_lambda")}
    with terminal.working():
        found = faberkit.compare(args.shape, **choices, **options.job(args))
    terminal.notes(found.notes)
    if args.plot is not None:
        from faberkit.plots.comparison import comparison_figure

        style.save(comparison_figure(found), args.plot)
        terminal.note(f"wrote {args.plot}")
    if args.json:
        terminal.print_json(_document(found))
    else:
        _print_table(found)
    return int(not any(outcome.answered for outcome in found.outcomes))


def _figure(x: float | None) -> str | None:
    return None if x is None else f"{x:.1e}"


def _document(found: "Comparison") -> dict[str, Any]:
    from faberkit.arithmetic.numbers import fraction_text

    kept = ("method", "order", "order_used", "trials", "answered", "warned", "failure")
    outcomes = [
        {key: getattr(outcome, key) for key in kept}
        | {"noise": f"{outcome.noise:g}"}
        | {key: _figure(getattr(outcome, key)) for key in ("distance", "lambda_error", "seconds")}
        for outcome in found.outcomes
    ]
    return {"shape": found.shape, "lambda": fraction_text(found.lam), "outcomes": outcomes}


def _row(outcome: "Outcome") -> tuple[str, ...]:
    from faberkit.inverse.comparison import FINEST_DISTANCE

    counts = {"no answer": outcome.trials - outcome.answered, "warned": outcome.warned}
    remarks = [f"{what} in {n} of {outcome.trials}" if outcome.trials > 1 else what for what, n in counts.items() if n]
    figures = ["", "", ""]
    if outcome.distance is not None:
        distance = f"< {FINEST_DISTANCE:.0e}" if outcome.distance < FINEST_DISTANCE else f"{outcome.distance:.1e}"
        figures = [str(outcome.order_used), distance, _figure(outcome.lambda_error) or "given"]
    return (
        f"{outcome.noise:g}",
        str(outcome.order),
        outcome.method,
        *figures,
        f"{outcome.seconds:.2f}",
        "; ".join(remarks),
    )


def _print_table(found: "Comparison") -> None:
    rows = [_COLUMNS, *map(_row, found.outcomes)]
    for previous, row, line in zip([rows[1], *rows], rows, terminal.aligned(rows), strict=False):
        if previous is not _COLUMNS and row is not _COLUMNS and previous[:2] != row[:2]:
            print()
        print(line)
    print("\nErrors are relative to the shape's radius, and to λ. Each figure is the median over the trials.")
    for method, failure in {o.method: o.failure for o in reversed(found.outcomes) if o.failure}.items():
        print(f"No answer from {method}: {failure}")
