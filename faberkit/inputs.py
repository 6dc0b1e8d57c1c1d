"""Keeps a command from writing over a file that it reads, under whatever name or link."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from faberkit.errors import InputError, excerpt

_ROLES: ContextVar[dict[tuple[int, int], str] | None] = ContextVar("roles", default=None)


@contextmanager
def protected() -> Iterator[None]:
    """Outside this, as in a user's own program, a file may be read and then written again."""
    token = _ROLES.set({})
    try:
        yield
    finally:
        _ROLES.reset(token)


def claim(path: str | os.PathLike[str], role: Literal["input", "output"]) -> None:
    roles = _ROLES.get()
    if roles is None:
        return
    try:
        status = os.stat(path)
    except (OSError, TypeError, ValueError):
        return  # whoever opens it will say why
    if stat.S_ISREG(status.st_mode) and roles.setdefault((status.st_dev, status.st_ino), role) != role:
        raise InputError(f"{excerpt(path, 200)} is both an input and the output of this command: write to another file")
