"""Work says which route it takes, so that a check cannot pass off the solver's own answer as a second opinion."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

BOUNDARY, MAP, TENSORS = "boundary solver", "exterior map", "given tensors"

_taken: ContextVar[set[str] | None] = ContextVar("taken", default=None)


def note(route: str) -> None:
    taken = _taken.get()
    if taken is not None:
        taken.add(route)


@contextmanager
def recorded() -> Iterator[set[str]]:
    """The routes taken within. An outer record does not hear of them."""
    taken: set[str] = set()
    token = _taken.set(taken)
    try:
        yield taken
    finally:
        _taken.reset(token)
