"""compute the polarization tensors of a shape

faberkit forward kite --lambda 1 --order 10 --digits 50 -o kite.json
"""

import argparse

from faberkit import limits
from faberkit.cli import options, terminal
from faberkit.errors import InputError

RANK = 4


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_shape(parser)
    options.add_contrast(parser, required=False)  # a file of inclusions has its own
    options.add_order(parser, "the size of the tensors")
    options.add_digits(parser)
    options.add_method(parser)
    parser.add_argument(
        "--tensor",
        choices=("gpt", "fpt", "real"),
        default="gpt",
        help="N1 and N2 (default), the Faber tensors F1 and F2, or the real M_αβ",
    )
    parser.add_argument("--certify", action="store_true", help="prove a radius for each GPT of a Laurent polynomial")
    parser.add_argument("--noise", metavar="LEVEL", help="add Gaussian errors of this deviation, as recover reads it")
    parser.add_argument("--seed", metavar="N", type=options.whole_number, default=0, help="of the noise (default 0)")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write to a .json file; GPTs also to .mat, .npz, .csv or .txt"
    )
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    import faberkit
    from faberkit.files import documents, gpt_files, writing
    from faberkit.forward.measurements import noise_level

    if args.output is not None:
        only_json = args.tensor != "gpt" or args.certify or args.noise  # no other format has a place for these
        writing.check_destination(args.output, (".json",) if only_json else tuple(gpt_files.WRITERS))
    job = options.job(args) | {"order": args.order}
    if args.tensor != "real":
        job["method"] = args.method
    elif args.method != "boundary":
        raise InputError("the real tensors come only from --method boundary")
    if args.certify:
        if args.tensor != "gpt":
            raise InputError("no certificate: --certify encloses only the GPTs, --tensor gpt")
        job["certify"] = True
    if args.noise is not None:
        if args.tensor != "gpt" or args.certify:
            raise InputError("--noise goes only with plain GPTs: leave out --tensor and --certify")
        noise_level(args.noise), limits.seed(args.seed)  # refused before the solve
    compute = getattr(faberkit, {"gpt": "gpts", "fpt": "fpts", "real": "real_gpts"}[args.tensor])
    with terminal.working():
        result = compute(args.shape, **job)
    status = int(terminal.falls_short(result, args.digits))  # of the solve: noise that was asked for is no shortfall
    if args.noise is not None:
        result = faberkit.add_noise(result, args.noise, args.seed)
    if args.output is not None:
        if args.tensor == "gpt":
            digits = faberkit.write_gpts(result, args.output)
        else:
            writing.write_json(args.output, documents.document(result))
            digits = result.digits
        terminal.note(f"wrote {args.output}: order {args.order}, {digits} digits")
    terminal.show(result, args, quiet=args.output is not None)
    return status
