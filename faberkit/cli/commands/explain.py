"""walk through a proof, with each step checked

faberkit explain                                     list the walk-throughs
faberkit explain theorem-4.2                         an id, a LaTeX label or a number
faberkit explain lemma-4.3 --shape kite --lambda 1   on your own shape
faberkit explain section-4                           the claims of a section
faberkit explain theorem-4.4 --format latex          a document for lecture notes
"""

import argparse

from faberkit.cli import options, terminal
from faberkit.errors import InputError

RANK = 3


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claim", nargs="?", metavar="CLAIM", help="what to explain")
    options.add_shape(parser, "--shape")
    options.add_contrast(parser, required=False)
    options.add_digits(parser, 20, "digits that the checks aim for")
    parser.add_argument("--format", choices=("text", "latex"), default="text", help="latex prints a whole document")
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    from faberkit.explanations import explain, outline, text

    if args.json and args.format != "text":
        raise InputError("give either --json or --format latex")
    with terminal.working():
        explanation = explain(args.claim, shape=args.shape, **options.job(args))
    terminal.notes(explanation.notes)
    if args.json:
        terminal.print_json(explanation.document())
    elif args.format == "latex":
        print(explanation.latex())
    else:
        text.show(outline.outline(explanation), terminal.console())
    return int(not explanation.passed)
