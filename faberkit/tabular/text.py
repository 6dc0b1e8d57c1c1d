"""Getting a file's content, or a message that says why not."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.inputs import claim

_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    claim(path, "input")
    try:
        with Path(path).open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"cannot read {excerpt(path, 200)}: {getattr(error, 'strerror', error)}") from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"cannot read {excerpt(path, 200)}: a file may hold {limits.FILE_BYTES // 10**6} MB at most")
    if not content.strip():
        raise InputError(f"cannot read {excerpt(path, 200)}: it is empty")
    return content


def decode(content: bytes) -> str:
    """Text in any of the encodings in which editors and spreadsheets save it."""
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return content.decode(encoding, errors="replace")
    for zeros, encoding in ((content[1:64:2], "utf-16-le"), (content[0:64:2], "utf-16-be")):
        if zeros and not zeros.strip(b"\0"):  # UTF-16 with no mark
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def unfenced(text: str) -> str:
    """Without the code fence that comes along from a README or a chat. Its lines keep their numbers."""
    body = text.strip()
    if not (body.startswith("```") and body.endswith("```") and "\n" in body):
        return text
    return body[body.index("\n") : -3]


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put a file's name before any complaint about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{excerpt(path, 200)}: {error}") from None
