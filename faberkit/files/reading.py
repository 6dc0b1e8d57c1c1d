"""Getting a file's content, or a message that says why not."""

import codecs
import os
from pathlib import Path

from faberkit import limits
from faberkit.errors import InputError, excerpt


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {excerpt(path, 200)}: {getattr(error, 'strerror', error)}") from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"cannot read {excerpt(path, 200)}: a file may hold {limits.FILE_BYTES // 10**6} MB at most")
    if not content.strip():
        raise InputError(f"cannot read {excerpt(path, 200)}: it is empty")
    return content


def decode(content: bytes) -> str:
    """Text in any of the encodings in which editors and spreadsheets save it."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")
