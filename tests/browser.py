"""Chromium, for the tests of pages. The `browser` fixture of conftest.py gives one `Tab`."""

import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

DESKTOP, PHONE = 1280, 390
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# A pattern, which the browser's driver applies itself: a function would be asked about every file of every page.
OUTSIDE = re.compile(r"^(?!file:|data:|blob:|about:|\w+://(127\.0\.0\.1|localhost|\[::1\])(:\d+)?/)")


class Tab:
    """`page` is Playwright's. A request beyond this computer is never sent: its address goes into `outside`.

    `errors` holds uncaught exceptions and the console's errors, among them every file that failed to load.
    """

    def __init__(self, page):
        self.page, self.outside, self.errors = page, [], []
        page.context.route(OUTSIDE, self._refuse)
        page.context.route_web_socket(OUTSIDE, lambda socket: self.outside.append(socket.url))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self._note)

    def _refuse(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def _note(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} ({message.location['url']})")

    def open(self, address, width=DESKTOP):
        """Load a Path or a URL, and return the page."""
        self.page.set_viewport_size({"width": width, "height": 900})
        self.page.goto(address.resolve().as_uri() if isinstance(address, Path) else address)
        return self.page

    @property
    def overflow(self):
        """By how many pixels the page is wider than the window."""
        return self.page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")


@contextmanager
def chromium():
    """The browser that $CHROMIUM names, or else the one on the PATH."""
    playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright: pip install playwright")
    names = [os.environ["CHROMIUM"]] if "CHROMIUM" in os.environ else ["chromium", "chromium-browser"]
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs Chromium, on the PATH or named by $CHROMIUM")
    with playwright.sync_playwright() as driver:
        launched = driver.chromium.launch(executable_path=program, args=QUIET)
        yield launched
        launched.close()
