"""What a study read, kept so that its report folder reruns wherever it is moved."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

from base_model import Comparison, Model, __version__
from base_model.errors import FileError
from base_model.files import FilePath, as_path
from base_model.results.storage.models import changed_parameters, table_text
from base_model.results.storage.runs import checksum
from calibration.catalogue import is_members_file
from scenarios.library.studies.paths import names_a_file
from scenarios.library.studies.setup import Setup

MANIFEST_FORMAT = 1
_COPIES, _BASELINE = "inputs", "baseline.csv"


@dataclass(frozen=True)
class Inputs:
    """`study` names only the `files` of the folder. `checksums` are of all that the run read.

    The `baseline` table becomes text only when asked for, which takes longer than a small run.
    `sources` says which files the copies of parameter files were taken from.
    """

    study: Setup
    copies: Mapping[str, bytes]
    data_checksums: Mapping[str, str]
    baseline: pd.DataFrame | None = field(default=None, compare=False)
    sources: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def files(self) -> Mapping[str, bytes]:
        if self.baseline is None:
            return self.copies
        return {**self.copies, _BASELINE: table_text(self.baseline).encode()}

    @property
    def checksums(self) -> Mapping[str, str]:
        return {**self.data_checksums, **{n: checksum(data) for n, data in self.files.items()}}

    def manifest(self, comparison: Comparison) -> str:
        changes = {
            label: {n: f.value for n, f in changed_parameters(result.model.specification).items()}
            for label, result in comparison.items()
        }
        return tomli_w.dumps(
            {
                "format": MANIFEST_FORMAT,
                "version": __version__,
                "sha256": dict(self.checksums),
                "changed_parameters": {label: own for label, own in changes.items() if own},
            }
        )


def gathered(
    study: Setup, models: Iterable[Model], notes: Sequence[str], data_files: Sequence[Path]
) -> Inputs:
    """Small inputs are copied. Of a history, the folder keeps checksums and the baseline."""
    files: dict[str, bytes] = {}

    def copied(file: FilePath) -> str:
        path, content = as_path(file), _content(file)
        name, count = f"{_COPIES}/{path.name}", 1
        while files.setdefault(name, content) != content:
            count += 1
            name = f"{_COPIES}/{path.stem}-{count}{path.suffix}"
        return name

    changes: dict[str, Any] = {
        # First, since a member takes its name from its file.
        "members": [copied(n) if is_members_file(n) else n for n in study.members],
        "calibration": [copied(n) if names_a_file(n, Path()) else n for n in study.calibration],
    }
    given = [*study.members, *study.calibration]
    copies = zip([*changes["members"], *changes["calibration"]], given, strict=True)
    sources = {copy: str(as_path(source).resolve()) for copy, source in copies if copy in files}
    if study.forecast:
        copied(study.forecast["file"] if isinstance(study.forecast, Mapping) else study.forecast)
    checksums, table = {}, None
    if study.model == "frbus":
        changes["data"] = _COPIES
        for file in data_files:
            copied(file)
    elif study.data or study.forecast or study.baseline:
        table, stored = _baseline(list(models), notes)
        changes |= {"data": None, "forecast": None, **stored}
        for file in data_files:
            name = file.resolve().name
            if file.is_relative_to(as_path(study.data or "")):
                name = file.relative_to(as_path(study.data or "")).as_posix()
            checksums[f"data/{name}"] = checksum(_content(file))
    return Inputs(replace(study, **changes), files, checksums, table, sources)


def _baseline(models: list[Model], notes: Sequence[str]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table that all the models were given, and the keys of a study that name it."""
    given = [table for model in models if (table := model.specification.table) is not None]
    table = pd.concat([part.table for part in given], axis=1)
    table = table.loc[:, ~table.columns.duplicated()]
    fill = [name for name in table if any(name in part.fill for part in given)]
    stored = {"file": _BASELINE, "fill": fill, "scales": dict(models[0].scales), "notes": [*notes]}
    return table, {"baseline": stored, "start": str(given[0].start)}


def _content(file: FilePath) -> bytes:
    try:
        return as_path(file).read_bytes()
    except OSError as error:
        raise FileError(f"Cannot read {file}: {error.strerror}.") from error
