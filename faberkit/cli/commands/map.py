"""find the exterior conformal map of a shape, by a boundary integral equation

faberkit map kite --order 10
"""

import argparse

from faberkit.cli import options, terminal

RANK = 6


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_shape(parser)
    options.add_order(parser, "the last coefficient a_N")
    options.add_digits(parser)
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    import faberkit

    with terminal.working():
        result = faberkit.conformal_map(args.shape, args.order, **options.job(args))
    return terminal.show(result, args)
