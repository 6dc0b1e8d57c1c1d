"""Serving the page, to this computer alone."""

import os
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from faberkit import limits
from faberkit.errors import InputError
from faberkit.lab import page

HOST = "127.0.0.1"
_ROUTES = {"/": page.whole, "/result": page.result, "/pictures": page.pictures}
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'"


class _Handler(BaseHTTPRequestHandler):
    def handle(self) -> None:
        with suppress(ConnectionError):  # the tab was closed
            super().handle()

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        if self.headers.get("Host", "").partition(":")[0] not in (HOST, "localhost"):
            return self.send_error(HTTPStatus.BAD_REQUEST, "The laboratory answers only to this computer's own names")
        if path not in _ROUTES:
            return self.send_error(HTTPStatus.NOT_FOUND)
        content = _ROUTES[path](query).encode()
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.send_header("Content-Length", str(len(content)))
        self.send_header("Content-Security-Policy", _POLICY)
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, format: str, *args: Any) -> None:
        """A drag makes dozens of requests."""


def serve(port: int, ready: Callable[[str], object]) -> None:
    """Run until interrupted. `ready` is given the page's address. The port 0 means any that is free."""
    port = limits.whole_number("the port", port, 0, 65535)
    try:
        server = ThreadingHTTPServer((HOST, port), _Handler)
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise InputError(f"the port {port} cannot be used ({cause}); leave out --port to take a free one") from None
    with server:
        ready(f"http://{HOST}:{server.server_port}/")  # it is listening already, so a browser will wait
        server.serve_forever()
