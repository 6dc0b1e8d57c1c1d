"""The options that commands share."""

import argparse
import re
from typing import Any

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.shapes.gallery import GALLERY

SHAPE_HELP = (
    f"a name ({', '.join(GALLERY)}); a formula in t on [0, 2π], such as '2*cos(t), sin(t)'; "
    "an exterior map in w, such as 'w + 0.3/w'; 'polygon 0,0 2,0 1,1' or 7-gon; "
    "a .toml file of pieces, or of several inclusions; or a file of points (.csv, .dat, .mat, .npy, .geojson, .wkt)"
)


def whole_number(text: str) -> int:
    """Takes 1e9 too, so that its refusal can give the range."""
    found = re.fullmatch(r"([+-]?[0-9]{1,30})(?:[eE]\+?([0-9]{1,2}))?", text.strip())
    if not found:
        raise argparse.ArgumentTypeError(f"expected a whole number, not {excerpt(text.strip())}")
    return int(found[1]) * 10 ** int(found[2] or 0)


def add_shape(parser: argparse.ArgumentParser, name: str = "shape") -> None:
    parser.add_argument(name, metavar="SHAPE", help=SHAPE_HELP)
    parser.add_argument("--gamma", metavar="G", help="the radius γ of an exterior map (default 1)")
    parser.add_argument(
        "--tolerance", metavar="T", help="fit a curve to a file of points, within this distance of each of them"
    )


def with_tolerance(args: argparse.Namespace) -> None:
    """--tolerance T is short for the shape "FILE, tolerance T"."""
    if getattr(args, "tolerance", None) is None:
        return
    from faberkit.shapes.shape_files import FILE

    found = FILE.fullmatch((args.shape or "").strip())
    if not found or found["tolerance"]:
        raise InputError("--tolerance goes with a shape that is a file of points, and has no tolerance yet")
    args.shape = f"{args.shape.strip()}, tolerance {args.tolerance.strip()}"


def add_contrast(parser: argparse.ArgumentParser, required: bool = True) -> None:
    group = parser.add_mutually_exclusive_group(required=required)
    group.add_argument("--lambda", dest="lam", metavar="L", type=str.strip, help="the contrast λ, such as 1 or 1+0.5i")
    group.add_argument("--sigma", metavar="RATIO", type=str.strip, help="or the ratio σc/σm, such as 3, inf or -2+0.1i")


def add_order(parser: argparse.ArgumentParser, meaning: str, required: bool = True) -> None:
    parser.add_argument("--order", metavar="N", type=whole_number, required=required, help=meaning)


def add_digits(
    parser: argparse.ArgumentParser, default: int | None = limits.DEFAULT_DIGITS, meaning: str = "digits to reach"
) -> None:
    if default is not None:
        meaning += f" (default {default})"
    parser.add_argument("--digits", metavar="D", type=whole_number, default=default, help=meaning)


def add_method(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=("boundary", "grunsky"),
        default="boundary",
        help="the boundary integral equation (default), or the factorization",
    )


def add_common(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--engine",
        choices=("flint", "mpmath"),
        default="flint",
        help="mpmath does the same job on SymPy and mpmath alone, slowly, as a cross-check",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON document, and nothing else")


def job(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments that the forward calls have in common."""
    return {key: getattr(args, key) for key in ("lam", "sigma", "gamma", "digits", "engine") if key in args}
