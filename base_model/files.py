"""Atomic output: a file is replaced whole or not at all."""

from __future__ import annotations

import os
import uuid
from pathlib import Path

from base_model.errors import FileError

FilePath = str | os.PathLike[str]


def write_file(path: FilePath, content: str | bytes) -> Path:
    """Write `content` (text as UTF-8), leaving any earlier file intact if that fails."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # Devices and pipes cannot be replaced; a folder fails here with its own message.
            target.write_bytes(data)
        else:
            _replace(target.resolve(), data)
    except OSError as error:
        raise FileError(
            f"Cannot write {target}: {error.strerror}.",
            hint="Check that the folder exists, is writable and has room, and that no other "
            "program has the file open.",
        ) from error
    return target


def make_folder(path: FilePath) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(
            f"Cannot make the folder {path}: {error.strerror}.", hint="Choose another place."
        ) from error
    return Path(path)


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
