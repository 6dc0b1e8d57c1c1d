"""simulate the multistatic response of a shape to point sources

faberkit simulate kite --lambda 1 --sources "circle 50 4" --noise 0.01 -o kite.mat
"""

import argparse
from typing import Any

from faberkit.cli import options, terminal

RANK = 9
_SENSORS = "a file of points, 'circle COUNT RADIUS [CENTRE]', or 'arc COUNT RADIUS FROM TO [CENTRE]' in degrees"


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_shape(parser)
    options.add_contrast(parser, required=False)  # a file of inclusions has its own
    parser.add_argument("--sources", metavar="WHERE", help=f"{_SENSORS} (default: 50 round the shape)")
    parser.add_argument("--receivers", metavar="WHERE", help="the same (default: at the sources)")
    parser.add_argument("--noise", metavar="LEVEL", default="0", help="a deviation, relative to the root mean square")
    parser.add_argument("--seed", metavar="N", type=options.whole_number, default=0, help="of the noise (default 0)")
    options.add_digits(parser, 15, "digits to reach, at most 15")
    parser.add_argument("-o", "--output", metavar="FILE", help="write to a .mat, .npz, .json, .csv or .txt file")
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    import faberkit
    from faberkit.files import measurement_files as files
    from faberkit.files.writing import check_destination

    if args.output is not None:
        check_destination(args.output, files.SUFFIXES)
    sources, receivers = files.sensors_from(args.sources, "sources"), files.sensors_from(args.receivers, "receivers")
    job: dict[str, Any] = options.job(args) | {
        "sources": sources,
        "receivers": receivers,
        "noise": args.noise,
        "seed": args.seed,
    }
    with terminal.working():
        data = faberkit.simulate(args.shape, **job)
    terminal.notes(data.notes)
    if args.output is not None:
        faberkit.write_measurements(data, args.output)
        terminal.note("wrote {}: {} sources and {} receivers".format(args.output, *data.response.shape))
    if args.json:
        terminal.print_json(files.document(data))
    elif args.output is None:
        print(files.delimited(data))
    return int(data.digits < args.digits)
