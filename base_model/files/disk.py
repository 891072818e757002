"""Atomic output: a file is replaced whole or not at all."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from base_model.errors import FileError

FilePath = str | os.PathLike[str]


def as_path(path: FilePath) -> Path:
    """With ~ spelt out, where it names a home folder."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def write_file(path: FilePath, content: str | bytes) -> Path:
    """Write `content` (text as UTF-8), leaving any earlier file intact if that fails."""
    return write_files({path: content})[0]


def write_files(contents: Mapping[FilePath, str | bytes]) -> list[Path]:
    """Write files that belong together: none replaces an earlier one until all are on disk."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            target = as_path(path)
            data = content.encode(errors="replace") if isinstance(content, str) else content
            if target.exists() and not target.is_file():
                # Devices and pipes cannot be replaced; a folder fails here with its own message.
                target.write_bytes(data)
                continue
            drafts[target] = target.resolve().with_name(f".{uuid.uuid4().hex}.tmp")
            with drafts[target].open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(target, drafts[target])
        for target, draft in drafts.items():
            draft.replace(target.resolve())
    except (OSError, ValueError) as error:
        raise FileError(
            f"Cannot write {target}: {getattr(error, 'strerror', error)}.",
            hint="Check that the folder exists, is writable and has room, and that no other "
            "program has the file open.",
        ) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
    return [as_path(path) for path in contents]


def is_file(path: FilePath) -> bool:
    """Unlike `Path.is_file`, this answers False for a name that no file could have."""
    return os.path.isfile(as_path(path))  # noqa: PTH113


def is_folder(path: FilePath) -> bool:
    return os.path.isdir(as_path(path))  # noqa: PTH112


def make_folder(path: FilePath) -> Path:
    try:
        as_path(path).mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise FileError(
            f"Cannot make the folder {path}: {getattr(error, 'strerror', error)}.",
            hint="Choose another place.",
        ) from error
    return as_path(path)
