"""check the paper's claims, or your own

faberkit verify                                  the whole paper
faberkit verify theorem-4.2 --digits 200         an id, a LaTeX label, a number or a section
faberkit verify --shape kite --lambda 1          the numerical claims, on your shape
faberkit verify --gpts kite.json                 your tensors, in place of the solver's
faberkit verify my_claims.py                     your conjecture (the file is run as Python)
faberkit verify my_claims.py --hunt              and a search for a shape and a λ that break it
"""

import argparse
import os

from faberkit import limits
from faberkit.cli import options, terminal
from faberkit.errors import InputError

RANK = 1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claims", nargs="*", metavar="CLAIM | FILE.py", help="what to check (default: everything)")
    options.add_shape(parser, "--shape")
    options.add_contrast(parser, required=False)
    parser.add_argument("--gpts", nargs="+", metavar="FILE", help="judge these tensors: one file, or N1's and N2's")
    parser.add_argument("--noise", metavar="LEVEL", help="their relative deviation (default: from their symmetry)")
    options.add_digits(parser, limits.USUAL_DIGITS, "digits to aim for. If you give them, named claims take longer")
    parser.add_argument("--certify", action="store_true", help="add the claims that ball arithmetic encloses")
    parser.add_argument("--long", action="store_true", help="add the claims and cases that take minutes")
    parser.add_argument(
        "--budget",
        metavar="K",
        type=options.whole_number,
        default=1,
        help="allow K times the usual work on a shape that converges slowly",
    )
    parser.add_argument(
        "--hunt",
        nargs="?",
        const=True,
        default=False,
        metavar="TRIALS",
        help="search for a counterexample to each claim (default: as many trials as take about 20 s)",
    )
    parser.add_argument("--seed", metavar="S", type=options.whole_number, help="of the hunt's trials (default 0)")
    parser.add_argument("--jobs", metavar="J", type=options.whole_number, help="processes (default: one for each core)")
    parser.add_argument("--report", metavar="FILE.html", help="write one self-contained page with all the evidence")
    parser.add_argument("--export-lean", metavar="FILE.lean", help="write the matrix identities as theorems of Lean 4")
    parser.add_argument("--details", action="store_true", help="show every case, error and broken variant")
    parser.add_argument("--list", action="store_true", help="list the claims, and check nothing")
    options.add_common(parser)


def _is_claim(name: str) -> bool:
    from faberkit.claims import registry

    try:
        return name.lower().endswith(".py") or (not os.path.exists(name) and bool(registry.select(name)))
    except InputError:
        return False


def _read_hunt(args: argparse.Namespace) -> None:
    """The word after --hunt is a number of trials, or else a claim."""
    if not isinstance(args.hunt, str):
        return
    try:
        args.hunt = options.whole_number(args.hunt)
    except argparse.ArgumentTypeError as error:
        if not (args.hunt.strip()[:1].isalpha() or _is_claim(args.hunt)):
            raise InputError(f"--hunt takes a number of trials: {error}") from None
        args.claims, args.hunt = [args.hunt, *args.claims], True


def run(args: argparse.Namespace) -> int:
    from faberkit import parallel
    from faberkit.claims import export, verify
    from faberkit.cli import verdicts
    from faberkit.files.writing import check_destination

    _read_hunt(args)
    if args.list:
        return verdicts.list_claims(args.claims, args.json)
    if args.report is not None:
        from faberkit.report import SUFFIXES, write_report

        check_destination(args.report, SUFFIXES)
    if args.export_lean is not None:
        check_destination(args.export_lean, export.SUFFIXES)
    while len(args.gpts or ()) > 1 and _is_claim(args.gpts[-1]):  # --gpts takes all that follows it
        args.claims.insert(0, args.gpts.pop())
    more = {key: getattr(args, key) for key in ("shape", "gpts", "noise", "certify", "long", "budget", "hunt", "seed")}
    with verdicts.printing_aside(), verdicts.counting():
        jobs = parallel.cores() if args.jobs is None else args.jobs
        report = verify(*args.claims, jobs=jobs, **more, **options.job(args))
    terminal.notes(report.notes)
    if args.json:
        terminal.print_json(report.document())
    else:
        verdicts.show(report, details=args.details or len(report.claims) <= 3)
    if args.report is not None:
        write_report(report, args.report)
        terminal.note(f"wrote {args.report}")
    if args.export_lean is not None:
        count = export.write_lean(report, args.export_lean)
        terminal.note(f"wrote {args.export_lean}, with {count} theorem{'s' if count > 1 else ''}")
    return int(not report.passed)
