"""walk through a proof, with each step checked

faberkit explain                                     list the walk-throughs
faberkit explain theorem-4.2                         an id, a LaTeX label or a number
faberkit explain lemma-4.3 --shape kite --lambda 1   on your own shape
faberkit explain section-4                           the claims of a section
"""

import argparse

from faberkit.cli import options, terminal

RANK = 3


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claim", nargs="?", metavar="CLAIM", help="what to explain")
    options.add_shape(parser, "--shape")
    options.add_contrast(parser, required=False)
    options.add_digits(parser, 20, "digits that the checks aim for")
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    from faberkit.explanations import explain, text

    with terminal.working():
        explanation = explain(args.claim, shape=args.shape, **options.job(args))
    terminal.notes(explanation.notes)
    if args.json:
        terminal.print_json(explanation.document())
    else:
        text.show(explanation, terminal.console())
    return int(not explanation.passed)
