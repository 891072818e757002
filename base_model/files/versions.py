"""The package's version, and the check of a stored file's format version."""

from __future__ import annotations

from typing import Any

from base_model.errors import FileError
from base_model.files.disk import FilePath

__version__ = "0.1.0"


def check_format(document: dict[str, Any], newest: int, file: FilePath) -> int:
    """Take the `format` key out of a file's contents, refusing versions this code cannot read."""
    version = document.pop("format", None)
    if type(version) is not int or version < 1:
        raise FileError(
            f"{file} does not state a valid format version.",
            hint=f"Put `format = {newest}` on its first line, without quotes.",
        )
    if version > newest:
        raise FileError(
            f"{file} has format {version}; base-model {__version__} reads up to {newest}.",
            hint="Upgrade base-model.",
        )
    return version
