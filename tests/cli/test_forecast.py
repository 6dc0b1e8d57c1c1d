"""A long job says so before it starts, with no terminal."""

import re
from types import SimpleNamespace

import pytest

from faberkit import progress
from faberkit.arithmetic import convergence
from faberkit.boundary.nystrom import System


@pytest.fixture
def stop_at_the_solve(monkeypatch):
    """As if the user had read the note, and pressed Ctrl-C."""
    kept = System.moments

    def moments(system, *arguments):
        if system.ar.digits > 16:
            raise KeyboardInterrupt
        return kept(system, *arguments)

    monkeypatch.setattr(System, "moments", moments)
    monkeypatch.setattr("faberkit.boundary.resolution._narrow_gaps", lambda system: 0)


@pytest.mark.parametrize(
    ("shape", "digits", "engine", "is_long"),
    [
        ("generic-map", 900, "flint", True),
        ("polygon 0,0 3,0 1,2", 60, "flint", True),
        ("kite", 70, "mpmath", True),
        ("kite", 50, "flint", False),
        ("square", 20, "flint", False),
    ],
)
def test_the_note_comes_before_the_first_long_solve(cli, stop_at_the_solve, shape, digits, engine, is_long):
    run = cli("forward", shape, "--lambda", 1, "--order", 4, "--digits", digits, "--engine", engine)
    assert (run.status, run.out) == (130, "")
    assert len(re.findall(r"note: this will take about [\d.]+ (seconds|minutes|hours)", run.err)) == is_long


@pytest.fixture
def clock(monkeypatch):
    now = SimpleNamespace(seconds=0, monotonic=lambda: now.seconds)
    monkeypatch.setattr(progress, "time", now)
    monkeypatch.setattr(convergence, "time", now)
    return now


def test_work_in_parts_is_judged_by_its_pace_and_speaks_again_only_if_it_was_far_off(clock):
    said = []
    with progress.announcing(said.append):
        reached = progress.pace()
        for part in range(1, 101):
            clock.seconds += 0.4 if part < 50 else 2
            reached(part / 100)
    assert len(said) == 2 and said[0] == "this will take about 40 seconds" and said[1].endswith("seconds more")


def test_a_search_is_judged_by_its_last_size(clock):
    def compute(size):
        clock.seconds += 3 * (size / 10) ** 3
        said.append(size)
        return size

    said = []
    with progress.announcing(said.append):
        convergence.converge(compute, lambda a, b: -9, 5, least=10, most=99, finer=lambda n: 3 * n)
    assert said == [10, "this will take about 80 seconds", 30]
