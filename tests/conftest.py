import json
from pathlib import Path
from typing import NamedTuple

import mpmath
import pytest
from browser import Tab, chromium, driver, firefox
from hypothesis import HealthCheck, settings

from faberkit.cli import main
from faberkit.parallel import cores

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture
def shared():
    """The paper's source and other programs' files, which are not ours to hand out."""
    if not (SHARED / "peers").is_dir():
        pytest.skip("needs the paper's source or other programs' files, which are not in the repository")
    return SHARED


@pytest.fixture
def mp():
    """mpmath, with enough digits for a test's own arithmetic."""
    with mpmath.workdps(150):
        yield mpmath


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="module")
def _playwright():
    with driver() as started:
        yield started


@pytest.fixture(scope="module")
def _chromium(_playwright):
    with chromium(_playwright) as launched:
        yield launched


@pytest.fixture(scope="module")
def _firefox(_playwright):
    with firefox(_playwright) as launched:
        yield launched


@pytest.fixture(params=["chromium", "firefox"])
def any_browser(request):
    """The same as `browser`, once in each browser."""
    with request.getfixturevalue(f"_{request.param}").new_context() as context:
        yield Tab(context.new_page())


@pytest.fixture
def browser(_chromium):
    """A new tab of Chromium: `browser.open(path)`, then `browser.outside` and `browser.errors`."""
    with _chromium.new_context() as context:
        yield Tab(context.new_page())


def pytest_xdist_auto_num_workers(config):
    """Benchmarks want the machine to themselves, and so does a run of one file."""
    return 0 if config.option.markexpr == "benchmark" or config.option.file_or_dir else min(cores(), 4)
