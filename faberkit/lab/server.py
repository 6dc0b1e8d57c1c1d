"""Serving the page, to this computer alone."""

import os
import socket
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from faberkit import limits
from faberkit.errors import InputError

HOST = "127.0.0.1"


def serve(port: int, ready: Callable[[str], object]) -> None:
    """Run until interrupted. `ready` is given the page's address. The port 0 means any that is free."""
    port = limits.whole_number("the port", port, 0, 65535)
    if find_spec("marimo") is None:
        raise InputError('the laboratory needs marimo, an extra: in faberkit\'s clone, run pip install ".[lab]"')
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise InputError(f"the port {port} cannot be used ({cause}); leave out --port to take a free one") from None
    with listener:
        os.environ["MARIMO_SERVER_SKIP_UPDATE_CHECK"] = "1"
        import marimo
        import uvicorn
        from starlette.middleware.trustedhost import TrustedHostMiddleware

        page = marimo.create_asgi_app(quiet=True).with_app(path="", root=str(Path(__file__).with_name("page.py")))
        app = TrustedHostMiddleware(page.build(), allowed_hosts=[HOST, "localhost"])
        ready(f"http://{HOST}:{listener.getsockname()[1]}/")  # it is listening already, so a browser will wait
        uvicorn.Server(uvicorn.Config(app, log_level="warning")).run([listener])
