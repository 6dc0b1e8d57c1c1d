"""compute a shape's polarization tensor, equivalent ellipse and standard bounds

faberkit polarization kite --sigma 3
"""

import argparse

from faberkit.cli import options, terminal

RANK = 7


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_shape(parser)
    options.add_contrast(parser)
    options.add_digits(parser, 15)
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    import faberkit

    with terminal.working():
        result = faberkit.polarization(args.shape, **options.job(args))
    terminal.notes(result.notes)
    if args.json:
        terminal.print_json(result.texts(pairs=True) | {"digits": result.digits})
    else:
        heading = f"The tensor M, the equivalent ellipse, and three ratios that are at most 1 ({result.digits} digits):"
        terminal.print_lines(heading, result.texts().items())
    return int(result.digits < args.digits)
