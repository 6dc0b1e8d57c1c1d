"""evaluate the potential u at points inside or outside a shape

faberkit potential kite --lambda 1 --at 0 --at 3+2i --background "z^2"
"""

import argparse

from faberkit.cli import options, terminal

RANK = 7


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_shape(parser)
    options.add_contrast(parser, required=False)  # a file of inclusions has its own
    parser.add_argument("--at", metavar="Z", action="append", required=True, help="a point, such as 1+2i; repeat it")
    parser.add_argument("--background", metavar="FORMULA", default="z", help="H is its real part (default z)")
    options.add_digits(parser)
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    import faberkit

    with terminal.working():
        result = faberkit.potential(args.shape, args.at, background=args.background, **options.job(args))
    return terminal.show(result, args)
