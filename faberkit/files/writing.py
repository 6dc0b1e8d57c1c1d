"""Writing a file whole or not at all. Only a regular file is ever replaced: a pipe or a device is written through."""

import io
import json
import os
import secrets
import shutil
import stat
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from faberkit.errors import InputError, excerpt
from faberkit.inputs import claim


def check_destination(path: str | os.PathLike[str], suffixes: Sequence[str]) -> Path:
    """Refuse a file that could not be written, before the work that would fill it."""
    path, name = Path(path), excerpt(path, 200)
    if format_of(path, suffixes) not in suffixes:
        raise InputError(f"cannot write {name}: its name must end in {' or '.join(suffixes)}")
    if os.path.isdir(path):
        raise InputError(f"cannot write {name}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {name}: its folder does not exist")
    may_create = _is_stream(path) or os.access(path.parent, os.W_OK)
    if not may_create or (os.path.exists(path) and not os.access(path, os.W_OK)):
        raise InputError(f"cannot write {name}: permission denied")
    claim(path, "output")
    return path


def format_of(path: Path, suffixes: Sequence[str]) -> str:
    """Its suffix. A pipe without one gets the first of these."""
    return path.suffix.lower() or (suffixes[0] if _is_stream(path) else "")


def _is_stream(path: str | os.PathLike[str]) -> bool:
    try:
        mode = os.stat(path).st_mode
    except (OSError, ValueError):
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    claim(path, "output")
    try:
        if _is_stream(path):
            with open(path, "wb") as stream:
                stream.write(content)
        else:
            _replace(Path(os.path.realpath(path)), content)  # write through a link, not over it
    except OSError as error:
        raise InputError(f"cannot write {excerpt(path, 200)}: {error.strerror}") from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".faberkit-{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        if os.path.exists(draft):
            draft.unlink()


def write_json(path: str | os.PathLike[str], document: Any) -> None:
    write_bytes(path, json.dumps(document).encode() + b"\n")


def mat_bytes(arrays: dict[str, Any]) -> bytes:
    from scipy.io import savemat

    content = io.BytesIO()
    savemat(content, arrays, do_compression=True)
    return content.getvalue()


def npz_bytes(arrays: dict[str, Any]) -> bytes:
    from numpy import savez

    content = io.BytesIO()
    savez(content, **arrays)
    return content.getvalue()
