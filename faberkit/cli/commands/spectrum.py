"""find the Neumann–Poincaré eigenvalues of a shape, which are its plasmon resonances

faberkit spectrum kite --count 4 --digits 20 --plot modes.png
"""

import argparse
import math
from typing import Any

from faberkit.cli import options, terminal

RANK = 7.5
_SIGMA_DIGITS = 6  # after the point: σ is there to find one's way


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_shape(parser)
    count = "eigenvalues on each side of 0 (default 8)"
    parser.add_argument("--count", metavar="K", type=options.whole_number, default=8, help=count)
    options.add_digits(parser, 10)
    options.add_method(parser)
    parser.add_argument("--plot", metavar="FILE", help="draw the first modes, in a .png, .svg or .pdf file")
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    import faberkit
    from faberkit.files import documents, writing

    if args.plot is not None:
        from faberkit.plots import modes, spectrum, style

        writing.check_destination(args.plot, style.SUFFIXES)
    with terminal.working():
        found = faberkit.np_spectrum(args.shape, args.count, method=args.method, **options.job(args))
        if args.plot is not None:
            draw, most = (spectrum, 12) if found.essential else (modes, 4)
            style.save(draw(args.shape, min(args.count, most), gamma=args.gamma), args.plot)
            terminal.note(f"wrote {args.plot}")
    terminal.notes(found.notes)
    if args.json:
        terminal.print_json(documents.document(found))
    else:
        print(*(_essential(found) if found.essential else _table(found)), sep="\n")
    return int(found.digits < args.digits)


def _sigma(mu: Any, digits: int) -> str:
    from faberkit.arithmetic.numbers import decimal
    from faberkit.files.documents import exact_real
    from faberkit.shapes.contrast import sigma_of

    lost = math.ceil(math.log10(4 / (1 - 2 * float(mu)) ** 2))  # by the slope of σ
    return decimal(sigma_of(exact_real(mu)), -min(_SIGMA_DIGITS, digits - lost))


def _table(found: Any) -> list[str]:
    from faberkit.files.documents import fixed

    rows = [["k", "eigenvalue ±μ", "σ at +μ", "σ at −μ", "weight"]]
    for k, (mu, weight) in enumerate(zip(found.positive, found.weights, strict=True), 1):
        sigmas = (_sigma(value, found.digits) for value in (mu, found.negative[k - 1]))
        rows.append([str(k), str(fixed(mu, found.digits)), *sigmas, fixed(weight, found.weight_digits) or "-"])
    heading = (
        f"{found.digits} digits: each μ is within 1e-{found.digits}, and each weight within 1e-{found.weight_digits}"
    )
    return [heading, *terminal.aligned(rows)]


def _essential(found: Any) -> list[str]:
    from faberkit.files.documents import fixed

    low, high = found.essential
    return [
        f"{found.digits} digits: the corners make the spectrum continuous",
        f"  essential spectrum  |λ| ≤ {fixed(high, found.digits)}",
        f"  that is             σ from {_sigma(high, found.digits)} to {_sigma(low, found.digits)}",
    ]
