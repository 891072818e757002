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

import pandas as pd
import tomli_w

from base_model.errors import BaseModelWarning, DownloadError, FileError
from base_model.files import FilePath, as_path, write_file
from base_model.files.text import read_bytes
from base_model.files.toml import read_toml
from base_model.files.versions import check_format
from base_model.jobs.parallel import run_tasks
from base_model.series import read_series
from calibration.sources.catalogue import Source, read_sources
from calibration.sources.releases import is_stale
from calibration.sources.services import ECB_URL, EUROSTAT_URL, Service
from calibration.sources.transport import RefusedError, check_address

SNAPSHOT_FORMAT = 1
MANIFEST = "manifest.toml"
_COLUMNS = ["service", "key", "description", "url", "first", "last", "observations", "sha256"]


@dataclass(frozen=True)
class _Download:
    key: str
    content: bytes
    periods: pd.PeriodIndex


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
    some. Without `area`, each series is for the largest area that is up to date. A needed series
    that the service refuses stops the snapshot unless `allow_missing` is set.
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
            lambda source: _save(source, services[source.service], draft, today),
            wanted,
            description="Downloading",
            progress=progress,
        )
        paired = list(zip(wanted, outcomes, strict=True))
        saved = {source: found for source, found in paired if isinstance(found, _Download)}
        missing = {source.name: why for source, why in paired if isinstance(why, str)}
        needed = [source for source in wanted if source not in saved and not source.optional]
        if not saved or (needed and not allow_missing):
            raise DownloadError(
                f"{len(missing)} of {len(wanted)} series are not available, so no snapshot was "
                f"written:{_listed(missing)}",
                hint=("Try another area, or none" if area else "Try again later")
                + ", or correct the keys in a list of your own."
                + " allow_missing=True keeps the rest." * bool(saved),
            )
        records = {s.name: _record(s, services[s.service], found) for s, found in saved.items()}
        manifest = {"format": SNAPSHOT_FORMAT, "date": today, "missing": missing, "series": records}
        write_file(draft / MANIFEST, tomli_w.dumps(manifest))
    _warn_of_gaps(saved, missing, today)
    return read_snapshot(target)


def _warn_of_gaps(saved: dict[Source, _Download], missing: dict[str, str], today: date) -> None:
    cautions = {
        "The snapshot lacks": missing,
        "These come from a fallback area, as the preferred one has no recent data": {
            source.name: found.key for source, found in saved.items() if found.key != source.key
        },
        "These have missed two releases, and may be discontinued": {
            source.name: f"ends in {found.periods[-1]}"
            for source, found in saved.items()
            if is_stale(source, found.periods[-1], today)
        },
    }
    for title, names in cautions.items():
        if names:
            warnings.warn(f"{title}:{_listed(names)}", BaseModelWarning, stacklevel=3)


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


def _save(source: Source, service: Service, draft: Path, today: date) -> _Download | str:
    """Keep the first key that is up to date, or else the least stale; or say why there is none."""
    file = draft / f"{source.name}.csv"
    found, reasons = [], []
    for key in (source.key, *source.fallbacks):
        try:
            content = service.download(key)
            found.append(_Download(key, content, _observed_periods(content, file)))
        except RefusedError as error:
            reasons.append(f"{error.message} ({key})")
            continue
        except DownloadError as error:
            if not (source.optional or found):
                raise DownloadError(
                    f"Cannot download {source.name} from {service.url(key)}: {error.message}. "
                    "No snapshot was written.",
                    hint="Check the connection and any proxy (HTTPS_PROXY), or try again later.",
                ) from error
            reasons.append(f"{error.message} ({key})")
            break
        if not is_stale(source, found[-1].periods[-1], today):
            break
    if not found:
        file.unlink(missing_ok=True)
        return "; ".join(reasons)
    latest = max(found, key=lambda download: download.periods[-1].end_time)
    write_file(file, latest.content)
    return latest


def _record(source: Source, service: Service, found: _Download) -> dict[str, object]:
    span = str(found.periods[0]), str(found.periods[-1]), len(found.periods)
    digest = hashlib.sha256(found.content).hexdigest()
    fields = source.service, found.key, source.description, service.url(found.key), *span, digest
    return dict(zip(_COLUMNS, fields, strict=True))


def _observed_periods(content: bytes, file: Path) -> pd.PeriodIndex:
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
