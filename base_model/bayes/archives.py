"""Arrays of numbers in a NumPy archive, tied to the run that made them."""

from __future__ import annotations

import io
import zlib
from collections.abc import Mapping
from typing import Any
from zipfile import BadZipFile, ZipFile

import numpy as np

from base_model.arrays import Floats
from base_model.errors import FileError
from base_model.files import FilePath, as_path, write_file
from base_model.files.versions import check_format

ARCHIVE_FORMAT = 1
_MOST_BYTES = 2**32
_UNREADABLE = (OSError, ValueError, LookupError, EOFError, MemoryError, BadZipFile, zlib.error)
_START_AFRESH = "Name another file, or delete this one to start afresh."


def foreign(file: FilePath | None) -> FileError:
    return FileError(
        f"{file} belongs to another model, data set, prior or choice of settings.",
        hint=_START_AFRESH,
    )


def save(file: FilePath, fingerprint: str, arrays: Mapping[str, Any]) -> None:
    stream = io.BytesIO()
    np.savez(stream, format=ARCHIVE_FORMAT, fingerprint=fingerprint, **arrays)
    write_file(file, stream.getvalue())


def load(
    file: FilePath | None, fingerprint: str, shapes: Mapping[str, tuple[int, ...]]
) -> dict[str, Floats] | None:
    """The arrays, or None if there is no file yet. In a shape, -1 is a length they all share."""
    if file is None or not as_path(file).exists():
        return None
    try:
        with ZipFile(as_path(file)) as contents:
            if sum(member.file_size for member in contents.infolist()) > _MOST_BYTES:
                raise ValueError("too large")
        with np.load(as_path(file), allow_pickle=False) as archive:
            check_format({"format": archive["format"].item()}, ARCHIVE_FORMAT, file)
            if archive["fingerprint"].item() != fingerprint:
                raise foreign(file)
            arrays = {name: archive[name].astype(float) for name in shapes}
        free = {
            arrays[name].shape[shape.index(-1)] for name, shape in shapes.items() if -1 in shape
        }
        for name, shape in shapes.items():
            expected = tuple(min(free) if length == -1 else length for length in shape)
            if arrays[name].shape != expected or not np.isfinite(arrays[name]).all():
                raise ValueError(name)
    except _UNREADABLE:
        raise FileError(
            f"{file} is not the saved output of an estimation.", hint=_START_AFRESH
        ) from None
    return arrays
