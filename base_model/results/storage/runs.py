"""A run as one zip file of TOML, JSON, CSV and NumPy arrays, with no pickle and no paths."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import tomllib
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from base_model.errors import BaseModelError, FileError
from base_model.files import FilePath, as_path, write_file
from base_model.files.versions import __version__, check_format
from base_model.planning import items
from base_model.planning.items import Scenario
from base_model.results.outcome import Convergence, Outcome
from base_model.results.storage import models
from base_model.results.storage.shapes import MANIFEST, check_shape
from base_model.results.tables import Span
from base_model.specification.specification import Specification

FORMAT = 1
_MANIFEST, _MODEL, _SCENARIO, _TABLE = "run.toml", "model.json", "scenario.json", "table.csv"
_ARRAYS = "arrays.npz"
_SPAN_ARRAYS = ("values", "scales", "past")
_OUTCOME_ARRAYS = ("path", "residuals", "binding", "initial", "moves")
_KINDS = {
    kind.__name__: kind
    for kind in vars(items).values()
    if isinstance(kind, type) and issubclass(kind, items.Item)
}
_MOST_BYTES = 4_000_000_000
# Saving or loading holds about four copies of the plans.
_MOST_PLANNED = 100_000_000


@dataclass(frozen=True)
class Run:
    specification: Specification
    scenario: Scenario
    outcome: Outcome
    warnings: tuple[str, ...]


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def save_run(run: Run, file: FilePath) -> Path:
    if str(file).lower().endswith((".xlsx", ".xls", ".csv", ".html", ".pdf", ".png", ".toml")):
        raise FileError(
            f"A saved run is a zip file, and would not open as {file}.",
            hint="End its name in .zip. For tables, write a report or result.to_frame().",
        )
    return write_file(file, run_bytes(run))


def run_bytes(run: Run) -> bytes:
    specification, outcome, span = run.specification, run.outcome, run.outcome.span
    if (planned := len(outcome.expected) * outcome.path.size) > _MOST_PLANNED:
        raise FileError(
            f"This run's plans have {planned:,} values; a saved run may have {_MOST_PLANNED:,}.",
            hint="Save a run with fewer quarters, or fewer dates of news.",
        )
    texts = {
        _SCENARIO: _json([_item_data(item) for item in run.scenario], indent=1),
        _MODEL: _json(models.model_data(specification)),
        # These three are for people and other programs; loading reads the arrays.
        "baseline.csv": models.table_text(span.table(span.levels())),
        "levels.csv": models.table_text(span.table(span.levels(outcome.path))),
        "deviations.csv": models.table_text(span.table(span.deviations(outcome.path))),
    }
    if specification.table is not None:
        texts[_TABLE] = models.table_text(specification.table.table)
    contents = {name: text.encode() for name, text in texts.items()} | {_ARRAYS: _arrays(outcome)}
    changed = models.changed_parameters(specification)
    manifest = {
        "format": FORMAT,
        "version": __version__,
        "model": specification.name,
        "expectations": specification.setting,
        "start": span.first_period and str(span.first_period),
        "quarters": len(outcome.path),
        "horizon": outcome.horizon,
        "terminal": outcome.terminal,
        "warnings": run.warnings,
        "changed_parameters": {name: figure.value for name, figure in changed.items()},
        # A block that the scenario switches is solved as a mix of its modalities.
        "mixes": {
            block.name: block.expectations
            for block in span.structure.blocks
            if block.expectations != specification.modalities.get(block.name)
        },
        "convergence": _given(vars(outcome.convergence)),
        "sha256": {name: checksum(content) for name, content in contents.items()},
    }
    text = tomli_w.dumps(_given(manifest)).encode(errors="replace")
    return _zipped({_MANIFEST: text} | contents)


def load_run(file: FilePath) -> Run:
    try:
        with zipfile.ZipFile(as_path(file)) as archive:
            _check_size(archive, file)
            manifest = tomllib.loads(archive.read(_MANIFEST).decode())
            check_format(manifest, FORMAT, file)
            check_shape(manifest, MANIFEST, _MANIFEST)
            contents = {name: archive.read(name) for name in manifest["sha256"]}
        for name, content in contents.items():
            if checksum(content) != manifest["sha256"][name]:
                raise FileError(
                    f"In {file}, {name} has changed since it was saved.",
                    hint="Use the file as it was written; to change a run, load it and simulate.",
                )
        with zipfile.ZipFile(io.BytesIO(contents[_ARRAYS])) as arrays:
            _check_size(arrays, file)
        return _run_from(manifest, contents)
    except BaseModelError:
        raise
    except OSError as error:
        raise FileError(f"Cannot read {file}: {error.strerror or error}.") from error
    except (
        zipfile.BadZipFile,
        zlib.error,
        csv.Error,
        ArithmeticError,
        MemoryError,
        EOFError,
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        RuntimeError,
    ) as error:
        raise FileError(
            f"{file} is not a saved run, or is damaged: {error!s:.100}.",
            hint="Open a file that result.save() or `base-model run --save` wrote.",
        ) from error


def _check_size(archive: zipfile.ZipFile, file: FilePath) -> None:
    if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
        raise FileError(
            f"{file} unpacks to more than the limit of {_MOST_BYTES / 1e9:g} GB.",
            hint="Save a run with fewer quarters, or fewer dates of news.",
        )


def _check_arrays(arrays: Mapping[str, Any], expected: Mapping[int, Any]) -> None:
    """Each is quarters by variable, over the past or over at least the quarters reported."""
    for name, array in {**arrays, **{f"expected {n}": a for n, a in expected.items()}}.items():
        like = arrays["past" if name in ("past", "initial") else "values"]
        is_table = array.ndim == 2 and array.dtype.kind == ("b" if name == "binding" else "f")
        is_exact = name in _SPAN_ARRAYS or name == "initial"
        if not (is_table and 0 < len(like) <= len(array) <= (len(like) if is_exact else np.inf)):
            raise ValueError(f"the array {name} has another shape or type")


def _run_from(manifest: dict[str, Any], contents: Mapping[str, bytes]) -> Run:
    specification = models.specification_from(json.loads(contents[_MODEL]), contents.get(_TABLE))
    scenario = Scenario(_KINDS[d.pop("kind")](**d) for d in json.loads(contents[_SCENARIO]))
    shown = specification.with_expectations(None, manifest["mixes"])
    with np.load(io.BytesIO(contents[_ARRAYS]), allow_pickle=False) as stored:
        places = {name: place for place, name in enumerate(stored["names"].tolist())}
        order = [places[name] for name in shown.structure.names]
        arrays = {name: stored[name][..., order] for name in (*_SPAN_ARRAYS, *_OUTCOME_ARRAYS)}
        expected = dict(zip(stored["news"].tolist(), stored["expected"][..., order], strict=True))
    _check_arrays(arrays, expected)
    span = Span(
        structure=shown.structure,
        first_period=pd.Period(manifest["start"], "Q") if "start" in manifest else None,
        parameters=shown.values,
        real_units=specification.scales,
        **{name: arrays.pop(name) for name in _SPAN_ARRAYS},
    )
    outcome = Outcome(
        span=span,
        expected=expected,
        convergence=Convergence(**{"horizon_error": None} | manifest["convergence"]),
        horizon=manifest.get("horizon"),
        terminal=manifest["terminal"],
        **arrays,
    )
    return Run(specification, scenario, outcome, tuple(manifest["warnings"]))


def _arrays(outcome: Outcome) -> bytes:
    names = outcome.span.structure.names
    arrays = {name: getattr(outcome.span, name) for name in _SPAN_ARRAYS}
    arrays |= {name: getattr(outcome, name) for name in _OUTCOME_ARRAYS}
    arrays["expected"] = np.array(list(outcome.expected.values()))
    arrays = {name: np.ascontiguousarray(a[..., : len(names)]) for name, a in arrays.items()}
    content = io.BytesIO()
    np.savez(content, names=np.array(names), news=np.array(list(outcome.expected)), **arrays)
    return content.getvalue()


def _item_data(item: items.Item) -> dict[str, Any]:
    kind = next(kind for kind in type(item).__mro__ if kind in _KINDS.values())
    own = {field.name: field for field in fields(kind)}
    given = {n: v for n in own if (v := getattr(item, n)) != own[n].default}
    return {"kind": kind.__name__, **given}


def _json(data: object, indent: int | None = None) -> str:
    return json.dumps(data, indent=indent, default=lambda number: number.item())


def _given(table: Mapping[str, Any]) -> dict[str, Any]:
    """TOML has no word for None, nor NumPy's numbers."""
    return {
        k: v.item() if isinstance(v, np.generic) else v for k, v in table.items() if v is not None
    }


def _zipped(contents: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in contents.items():
            member = zipfile.ZipInfo(name)  # with no date, so the same run gives the same bytes
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
