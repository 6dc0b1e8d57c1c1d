"""Running a user's Python file, in this process or in a worker."""

import sys
import types
from importlib import import_module
from pathlib import Path
from typing import Any

from faberkit.errors import InputError, excerpt
from faberkit.judging.sides import describe
from faberkit.tabular.text import read_bytes

_FILE_PREFIX = "faberkit_claims:"


def run_file(path: Path) -> types.ModuleType:
    source = read_bytes(path)
    module = sys.modules[_FILE_PREFIX + str(path)] = types.ModuleType(_FILE_PREFIX + str(path))
    module.__file__ = str(path)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # a program may import its neighbours
    try:
        exec(compile(source, str(path), "exec"), vars(module))  # the user named a Python program to run
    except (Exception, SystemExit) as error:
        raise InputError(f"{excerpt(path.name, 200)} could not be loaded: {describe(error, str(path))}") from None
    return module


def file_of_module(module: str) -> str | None:
    return module.removeprefix(_FILE_PREFIX) if module.startswith(_FILE_PREFIX) else None


def find(module: str, name: str) -> Any:
    file = file_of_module(module)
    return getattr(run_file(Path(file)) if file else import_module(module), name)
