"""find the contrast and the shape from GPTs or measurements, with their errors

faberkit recover kite.json --plot kite.png
faberkit recover N1.csv N2.csv --noise 0.001 --method refine
faberkit recover lshape.json --method polygon
faberkit recover response.csv --sources sources.csv
"""

import argparse

from faberkit.cli import options, terminal
from faberkit.inverse.methods import METHODS

RANK = 5


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="GPTs or a multistatic response: .json, .mat, .npz or text")
    parser.add_argument("second", metavar="FILE", nargs="?", help="N2, if the first file holds only N1")
    parser.add_argument("--sources", metavar="FILE", help="the sources of a response: a file, or 'circle 50 4'")
    parser.add_argument("--receivers", metavar="FILE", help="its receivers (default: at the sources)")
    options.add_order(parser, "use the GPTs to this order (default: chosen from the data)", required=False)
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="formula",
        metavar="NAME",
        help="; ".join(f"{name}: {method.summary}" for name, method in METHODS.items()) + " (default: formula)",
    )
    parser.add_argument(
        "--vertices", metavar="K", type=options.whole_number, help="for --method polygon (default: found from the data)"
    )
    options.add_contrast(parser, required=False)
    parser.add_argument("--noise", metavar="LEVEL", help="the data's relative deviation, for 95%% intervals")
    parser.add_argument("--certify", action="store_true", help="enclose the order-N answer, with the digits as radii")
    parser.add_argument("--plot", metavar="FILE", help="draw the boundary in this .png, .svg or .pdf file")
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    import faberkit
    from faberkit.cli import certificate, recovery
    from faberkit.files import read_data
    from faberkit.files.writing import check_destination
    from faberkit.inverse import listing

    if args.plot is not None:
        from faberkit.plots import style

        check_destination(args.plot, style.SUFFIXES)
    with terminal.working():
        data = read_data(args.file, args.second, args.sources, args.receivers)
        found = faberkit.recover(
            data,
            args.order,
            method=args.method,
            noise=args.noise,
            certify=args.certify,
            vertices=args.vertices,
            **options.job(args),
        )
    if args.plot is not None:
        from faberkit.plots.recovery import recovery_figure

        style.save(recovery_figure(found), args.plot)
        terminal.note(f"wrote {args.plot}")
    if args.json:
        terminal.print_json(recovery.document(found))
    else:
        if found.history:
            terminal.print_lines("The iteration", listing.history(found))
        terminal.print_lines(f"Recovered by --method {found.method}", listing.values(found))
        terminal.print_lines("How far to trust it", listing.trust(found))
        if found.certificate:
            terminal.print_lines(f"Certified: {found.certificate.statement}", certificate.lines(found.certificate))
    terminal.notes(found.notes)
    for warning in found.warnings:
        terminal.note(warning, "warning")
    return 0
