"""Long work says what it is doing, and how long it expects to take; whoever cares listens."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
_forecast: ContextVar[Callable[[float], None] | None] = ContextVar("forecast", default=None)

LONG = 20  # seconds: a longer job says so
_SHORTEST_SAMPLE = 2  # seconds, from which a pace is believed


def doing(activity: str) -> None:
    if listener := _listener.get():
        listener(activity)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def expect(seconds: float) -> None:
    """The work in hand should take about so much longer."""
    if forecast := _forecast.get():
        forecast(seconds)


def pace() -> Callable[[float], None]:
    """For work in many like parts that starts here. Tell the result what share is done, and it expects the rest."""
    start = time.monotonic()

    def reached(share: float) -> None:
        spent = time.monotonic() - start
        if share > 0 and spent > _SHORTEST_SAMPLE:
            expect(spent * (1 - share) / share)

    return reached


def duration_text(seconds: float) -> str:
    """
    >>> [duration_text(seconds) for seconds in (24, 100, 1500, 9000)]
    ['20 seconds', '2 minutes', '25 minutes', '2.5 hours']
    """
    if seconds < 90:
        return f"{round(seconds, -1):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


@contextmanager
def announcing(say: Callable[[str], None]) -> Iterator[None]:
    """Say when the work within turns out to be long, and again only if it turns out twice as long as was said."""
    start, said = time.monotonic(), 0.0

    def forecast(seconds: float) -> None:
        nonlocal said
        spent = time.monotonic() - start
        if spent + seconds > max(LONG, 2 * said) and seconds > LONG / 2:
            say(f"this will take about {duration_text(seconds)}{' more' if said or spent > LONG / 4 else ''}")
            said = spent + seconds

    token = _forecast.set(forecast)
    try:
        yield
    finally:
        _forecast.reset(token)
