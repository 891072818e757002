"""The files that a study names, as seen from one folder or another."""

from __future__ import annotations

import filecmp
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from base_model.files import FilePath, as_path, is_file
from calibration.catalogue import is_members_file


def names_a_file(calibration: str, folder: Path) -> bool:
    return calibration.endswith(".toml") or is_file(folder / as_path(calibration))


def moved_paths(study: Any, folder: FilePath | None) -> dict[str, Any]:
    """A study's paths for a scenario file in `folder`; in full, if its place is not known."""
    files = tuple(_moved(n, folder) if names_a_file(n, Path()) else n for n in study.calibration)
    return {
        "members": tuple(_moved(n, folder) if is_members_file(n) else n for n in study.members),
        "calibration": files,
        "data": study.data and _moved(study.data, folder),
        "forecast": with_file(study.forecast, lambda name: _moved(name, folder)),
        "baseline": with_file(study.baseline, lambda name: _moved(name, folder)),
    }


def located(name: str, folder: Path, originals: Mapping[str, str]) -> str:
    """A report's copy of a file stands for its original, for as long as the two are the same."""
    path = folder / as_path(name)
    if name in originals and is_file(original := folder / as_path(originals[name])):
        with suppress(OSError):
            if filecmp.cmp(path, original, shallow=False):
                path = original
    return str(path.resolve())


def nearby_originals(sources: Mapping[str, str], folder: FilePath) -> dict[str, str]:
    """By copy, its source as seen from a report's folder. Distant ones are the user's business."""
    around = as_path(folder).resolve().parent
    near = {name: as_path(source).resolve() for name, source in sources.items()}
    return {
        name: Path("..", source.relative_to(around)).as_posix()
        for name, source in near.items()
        if source.is_relative_to(around) and source != (as_path(folder) / name).resolve()
    }


def with_file(forecast: Any, change: Callable[[str], str]) -> Any:
    """A forecast or baseline, given by its path or in a table, with that path changed."""
    if isinstance(forecast, Mapping):
        return {**forecast, "file": change(forecast["file"])}
    return forecast and change(forecast)


def _moved(name: str, folder: FilePath | None) -> str:
    path = as_path(name)
    if folder is None:
        return str(path.resolve())
    if path.is_absolute():
        return name
    try:
        return Path(os.path.relpath(path.resolve(), as_path(folder).resolve())).as_posix()
    except ValueError:  # on another drive
        return str(path.resolve())
