"""A dated folder of downloaded series, which appears whole or not at all."""

from __future__ import annotations

import hashlib
import shutil
import uuid
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

from base_model.errors import BaseModelWarning, DownloadError, FileError
from base_model.files import FilePath, as_path, write_file
from base_model.parallel import run_tasks
from base_model.series import read_series
from base_model.text import read_bytes
from base_model.toml_files import read_toml
from base_model.versions import check_format
from calibration.sources.catalogue import Source, read_sources
from calibration.sources.services import ECB_URL, EUROSTAT_URL, Service
from calibration.sources.transport import RefusedError, check_address

SNAPSHOT_FORMAT = 1
MANIFEST = "manifest.toml"
_COLUMNS = ["service", "key", "description", "url", "first", "last", "observations", "sha256"]
# Even annual accounts are out within this time of their period's end.
_STALE_DAYS = 550

Record = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A snapshot's `folder`, a table of its `series`, and why each of the `missing` is."""

    folder: Path
    series: pd.DataFrame
    missing: dict[str, str]


def fetch_data(
    folder: FilePath,
    *,
    series: Sequence[str] | None = None,
    sources: FilePath | None = None,
    area: str | None = None,
    ecb_url: str = ECB_URL,
    eurostat_url: str = EUROSTAT_URL,
    timeout: float = 60,
    retries: int = 3,
    allow_missing: bool = False,
    progress: bool | None = None,
) -> Snapshot:
    """Download series, one at a time, into `folder`/YYYY-MM-DD.

    `sources` is a file that lists them, by default the euro area model's, and `series` picks
    some. A series that the service refuses stops the snapshot unless `allow_missing` is set.
    """
    wanted = read_sources(sources, area, series)
    services = {
        name: Service(name, check_address(address), timeout, retries)
        for name, address in (("ecb", ecb_url), ("eurostat", eurostat_url))
    }
    today = date.today()
    target = as_path(folder) / today.isoformat()
    with _staged(target) as draft:
        outcomes = run_tasks(
            lambda source: _save(source, services[source.service], draft),
            wanted,
            description="Downloading",
            progress=progress,
        )
        by_name = dict(zip((source.name for source in wanted), outcomes, strict=True))
        saved = {name: record for name, record in by_name.items() if isinstance(record, dict)}
        missing = {name: why for name, why in by_name.items() if isinstance(why, str)}
        if missing and not (allow_missing and saved):
            raise DownloadError(
                f"{len(missing)} of {len(wanted)} series are not available, so no snapshot was "
                f"written:{_listed(missing)}",
                hint="Try another area, or correct the keys in a list of your own."
                + " allow_missing=True keeps the rest." * bool(saved),
            )
        manifest = {"format": SNAPSHOT_FORMAT, "date": today, "missing": missing, "series": saved}
        write_file(draft / MANIFEST, tomli_w.dumps(manifest))
    stale = {
        name: f"ends in {record['last']}"
        for name, record in saved.items()
        if (today - pd.Period(record["last"]).end_time.date()).days > _STALE_DAYS
    }
    for title, names in (("The snapshot lacks", missing), ("These may be discontinued", stale)):
        if names:
            warnings.warn(f"{title}:{_listed(names)}", BaseModelWarning, stacklevel=2)
    return read_snapshot(target)


def read_snapshot(folder: FilePath) -> Snapshot:
    """Read a snapshot's manifest, and check that its files are as they were downloaded."""
    path = as_path(folder) / MANIFEST
    manifest = read_toml(path)
    check_format(manifest, SNAPSHOT_FORMAT, path)
    try:
        rows = {name: [row[key] for key in _COLUMNS] for name, row in manifest["series"].items()}
        files = {name: path.with_name(f"{name}.csv") for name in rows}
        missing = dict(manifest["missing"])
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise FileError(f"{path} is damaged.", hint="Download the data again.") from error
    table = pd.DataFrame.from_dict(rows, orient="index", columns=_COLUMNS).rename_axis("series")
    for name, file in files.items():
        if hashlib.sha256(read_bytes(file)).hexdigest() != table.loc[name, "sha256"]:
            raise FileError(
                f"{file} has changed since it was downloaded.", hint="Download the data again."
            )
    return Snapshot(path.parent, table, missing)


def _save(source: Source, service: Service, draft: Path) -> Record | str:
    """The manifest's record of a series, or the reason why there is none."""
    url, file = service.url(source.key), draft / f"{source.name}.csv"
    try:
        content = service.download(source.key)
        periods = _observed_periods(content, file)
    except RefusedError as error:
        file.unlink(missing_ok=True)
        return f"{error.message} ({source.key})"
    except DownloadError as error:
        raise DownloadError(
            f"Cannot download {source.name} from {url}: {error.message}. No snapshot was written.",
            hint="Check the connection and any proxy (HTTPS_PROXY), or try again later.",
        ) from error
    span = str(periods[0]), str(periods[-1]), len(periods)
    digest = hashlib.sha256(content).hexdigest()
    fields = source.service, source.key, source.description, url, *span, digest
    return dict(zip(_COLUMNS, fields, strict=True))


def _observed_periods(content: bytes, file: Path) -> pd.Index:
    """Save a reply, and read it back as a user would."""
    if len(content.strip().splitlines()) < 2:
        raise RefusedError("the reply holds no observations")
    write_file(file, content)
    try:
        frame = read_series(file).dropna(how="all")
    except FileError as error:
        raise RefusedError(error.message.replace(str(file), "the reply").rstrip(".")) from error
    if frame.empty or not isinstance(frame.index, pd.PeriodIndex):
        raise RefusedError("the reply holds no observations")
    if frame.shape[1] > 1:
        raise RefusedError(f"the reply holds {frame.shape[1]} series, not one")
    return frame.index


@contextmanager
def _staged(target: Path) -> Iterator[Path]:
    """A hidden folder that takes the name `target` if all goes well, and is removed if not."""
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        if target.exists():
            raise FileError(
                f"Today's snapshot, {target}, exists already.",
                hint="Use it, move it away, or choose another folder.",
            )
        draft.mkdir(parents=True)
        yield draft
        draft.rename(target)
    except OSError as error:
        raise FileError(
            f"Cannot write {target}: {error.strerror}.", hint="Choose a folder you may write to."
        ) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _listed(reasons: dict[str, str]) -> str:
    return "".join(f"\n    {name}: {reason}" for name, reason in reasons.items())
