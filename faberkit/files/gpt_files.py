"""GPTs in files. Each format is a module with `SUFFIXES`, `read(content)` and `write(data)`."""

import os
from pathlib import Path

from faberkit.errors import InputError, excerpt
from faberkit.files import gpt_json
from faberkit.files.reading import read_bytes
from faberkit.files.writing import check_destination, write_bytes
from faberkit.shapes.results import GPTs

FORMATS = {suffix: module for module in (gpt_json,) for suffix in module.SUFFIXES}


def read_gpts(path: str | os.PathLike[str]) -> GPTs:
    """The GPTs in a file, with every digit that it holds."""
    content = read_bytes(path)
    try:
        return FORMATS.get(Path(path).suffix.lower(), gpt_json).read(content)
    except InputError as error:
        raise InputError(f"{excerpt(path, 200)}: {error}") from None


def write_gpts(data: GPTs, path: str | os.PathLike[str]) -> None:
    """Write GPTs in the format that the file's suffix names. The file is written whole or not at all."""
    if not isinstance(data, GPTs):
        raise InputError(f"write_gpts takes the GPTs and then the path, not {type(data).__name__} first")
    path = check_destination(path, tuple(FORMATS))
    write_bytes(path, FORMATS[path.suffix.lower()].write(data))
