"""Every file is read and written through here: encodings, TOML, versions, atomic output."""

from base_model.files.disk import (
    FilePath,
    as_path,
    is_file,
    is_folder,
    make_folder,
    write_file,
    write_files,
)

__all__ = [
    "FilePath",
    "as_path",
    "is_file",
    "is_folder",
    "make_folder",
    "write_file",
    "write_files",
]
