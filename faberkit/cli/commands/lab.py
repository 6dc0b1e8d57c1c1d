"""open the interactive laboratory in your browser

Move the coefficients of the map, λ, the order and the noise, and watch the recovery follow.
The page is served to this computer alone, until Ctrl-C.
"""

import argparse
import threading
from contextlib import suppress

from faberkit.cli import options

RANK = 12


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", metavar="P", type=options.whole_number, default=0, help="default: any that is free")
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")


def run(args: argparse.Namespace) -> int:
    import webbrowser

    from faberkit.lab.server import serve

    def ready(address: str) -> None:
        print(f"The laboratory is at {address} (Ctrl-C stops it)", flush=True)
        if not args.no_browser:  # some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(args.port, ready)
    return 0
