"""The `faberkit` command: thin commands over the public functions."""

import argparse
import os
import pkgutil
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import faberkit
from faberkit import inputs, progress
from faberkit.cli import commands, options, streams, terminal
from faberkit.errors import InputError, NoAnswer, PrecisionWarning


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="faberkit",
        description="Check, compute and invert the Faber factorization of generalized polarization tensors.",
        epilog="Exit status: 0 success; 1 a claim failed, digits fell short or no answer was found; 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"faberkit {faberkit.__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    modules = {m.name: import_module(f"{commands.__name__}.{m.name}") for m in pkgutil.iter_modules(commands.__path__)}
    for name, module in sorted(modules.items(), key=lambda item: item[1].RANK):
        text = module.__doc__ or ""
        command = subparsers.add_parser(
            name,
            help=text.partition("\n")[0],
            description=text,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation would break when an option is added
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _protect(argument: str) -> str:
    """argparse takes -1/2 or -sin(t) for an option, unless there is a space in it."""
    return f" {argument}" if re.match(r"-[\d.(]|-[a-np-z]\w*[-+*/^(]|-(i|inf|pi|e)$", argument) else argument


def main(arguments: Sequence[str] | None = None) -> int:
    with streams.guarded(), inputs.protected():
        try:
            try:
                return _run(sys.argv[1:] if arguments is None else arguments)
            finally:
                sys.stdout.flush()
        except InputError as error:
            terminal.note(str(error), "error")
            return 2
        except NoAnswer as error:
            terminal.note(str(error), "no answer")
            return 1
        except KeyboardInterrupt:
            terminal.note("interrupted", "stopped")
            return 130
        except streams.OutputFailed as error:
            if error.is_pipe:
                return 141  # as the shell reports for any command whose reader has left
            terminal.note(str(error), "error")
            return 2


def _run(arguments: Sequence[str]) -> int:
    args = build_parser().parse_args([_protect(argument) for argument in arguments])
    if getattr(args, "engine", None) == "mpmath" and "sympy" not in sys.modules:
        os.environ["SYMPY_GROUND_TYPES"] = "python"  # or SymPy would take its integers from flint
    options.with_tolerance(args)
    with warnings.catch_warnings(), progress.announcing(terminal.note):
        warnings.simplefilter("always", PrecisionWarning)
        warnings.showwarning = lambda message, *where: terminal.note(str(message), "warning")
        return int(args.run(args))
