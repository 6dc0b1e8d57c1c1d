"""Browsers, for the tests of pages. The fixtures `browser` and `any_browser` of conftest.py each give one `Tab`."""

import os
import re
import shutil
import signal
import subprocess
import sys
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


def _program(variable, *names):
    """The browser that the variable names, or else the one on the PATH."""
    program = next(filter(None, map(shutil.which, [os.environ[variable]] if variable in os.environ else names)), None)
    if program is None:
        pytest.skip(f"needs {variable.title()}, on the PATH or named by ${variable}")
    return program


def driver():
    return pytest.importorskip("playwright.sync_api", reason="needs: pip install playwright").sync_playwright()


def chromium(playwright):
    return playwright.chromium.launch(executable_path=_program("CHROMIUM", "chromium", "chromium-browser"), args=QUIET)


def firefox(playwright):
    """Mozilla's own build, through WebDriver BiDi."""
    program = _program("FIREFOX", "firefox-esr", "firefox")
    return playwright.firefox.launch(executable_path=program, channel="moz-firefox")


@contextmanager
def laboratory():
    """The address of `faberkit lab`, which must then stop quietly at Ctrl-C."""
    command = [sys.executable, "-m", "faberkit", "lab", "--no-browser"]
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would pass on "ignore"
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        signal.signal(signal.SIGINT, before)
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[1] == "" and process.returncode == 0
        finally:
            process.kill()


def pasted(page):
    """What the clipboard holds, as a reader would find out."""
    page.evaluate("document.body.appendChild(Object.assign(document.createElement('textarea'), {id: 'pad'})).focus()")
    page.keyboard.press("Control+V")
    page.wait_for_function("() => document.getElementById('pad').value")
    return page.evaluate("() => { const pad = document.getElementById('pad'); pad.remove(); return pad.value; }")
