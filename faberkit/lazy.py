"""Exports that are imported on first use, so that `faberkit --help` waits for neither SymPy nor NumPy."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any


def export(package: str, homes: Mapping[str, tuple[str, ...]], name: str) -> Any:
    """For a package's `__getattr__`. `homes` has the names that each of its modules provides."""
    for module, names in homes.items():
        if name in names:
            return getattr(import_module(f"{package}.{module}"), name)
    raise AttributeError(f"module {package!r} has no attribute {name!r}")
