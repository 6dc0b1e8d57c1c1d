"""Writing a file whole or not at all."""

import io
import json
import os
import secrets
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from faberkit.errors import InputError, excerpt


def check_destination(path: str | os.PathLike[str], suffixes: Sequence[str]) -> Path:
    """Refuse a file that could not be written, before the work that would fill it."""
    path, name = Path(path), excerpt(path, 200)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {name}: its name must end in {' or '.join(suffixes)}")
    if os.path.isdir(path):
        raise InputError(f"cannot write {name}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {name}: its folder does not exist")
    if not os.access(path.parent, os.W_OK) or (os.path.exists(path) and not os.access(path, os.W_OK)):
        raise InputError(f"cannot write {name}: permission denied")
    return path


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    target = Path(os.path.realpath(path))  # write through a link, not over it
    draft = target.with_name(f".faberkit-{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {excerpt(path, 200)}: {error.strerror}") from None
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
