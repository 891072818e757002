"""Reads a list of series: where each is published, and under which key."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from base_model.errors import FileError, unknown_name
from base_model.files import FilePath
from base_model.toml_files import check_keys, read_toml
from base_model.versions import check_format
from calibration.sources.services import SERVICES

SOURCES_FORMAT = 1
MOST_SERIES = 1000
_EURO_AREA = Path(__file__).with_name("euro_area.toml")
# A name becomes a file's name, and a key part of an address.
_NAME = re.compile(r"[a-z][a-z0-9_]{0,99}")
_KEY = re.compile(r"[\w-]+(\.[\w@$-]+)+", re.ASCII)


@dataclass(frozen=True)
class Source:
    """One series. `key` is its data set and its dimensions, joined by points."""

    name: str
    service: str
    key: str
    description: str
    origin: str


def source_table(sources: FilePath | None = None, *, area: str | None = None) -> pd.DataFrame:
    """The series of a list, by default the euro area model's, with their keys."""
    return pd.DataFrame(map(asdict, read_sources(sources, area))).set_index("name")


def read_sources(
    file: FilePath | None, area: str | None, names: Sequence[str] | None = None
) -> list[Source]:
    """The series called `names`, or all, with the area's codes put into their keys."""
    path = _EURO_AREA if file is None else file
    document = read_toml(path)
    check_format(document, SOURCES_FORMAT, path)
    _check_table(document, {"area": str, "areas": dict, "group": list}, path)
    areas, area = document.get("areas", {}), area or document.get("area")
    if area is not None and area not in areas:
        raise unknown_name("area", area, areas)
    codes = areas.get(area, {})
    _check_table(codes, dict.fromkeys(SERVICES, str), path)

    listed: dict[str, Source] = {}
    for group in document.get("group", []):
        for source in _group(group, codes, path):
            if listed.setdefault(source.name, source) is not source:
                raise FileError(f"{path} lists {source.name} twice.", hint="Rename one.")
    wanted = listed if names is None else [names] if isinstance(names, str) else names
    for name in wanted:
        if name not in listed:
            raise unknown_name("series", name, listed)
    if not 0 < len(wanted) <= MOST_SERIES:
        raise FileError(f"{path}: choose from 1 to {MOST_SERIES} series, not {len(wanted)}.")
    return [listed[name] for name in dict.fromkeys(wanted)]


def _group(group: Any, codes: dict[str, str], path: FilePath) -> Iterator[Source]:
    _check_table(group, {"service": str, "origin": str, "series": dict}, path)
    service = group.get("service")
    if service not in SERVICES:
        raise unknown_name("service", service, SERVICES)
    for name, entry in group.get("series", {}).items():
        if not (isinstance(entry, list) and list(map(type, entry)) == [str, str]):
            raise FileError(f'{path}: write {name} as ["DATASET.KEY", "description"].')
        key = entry[0].replace("{area}", codes.get(service, "{area}"))
        if not _NAME.fullmatch(name):
            raise FileError(
                f"{path}: {name!r} cannot name a file.",
                hint="Start with a letter, and use only a-z, 0-9 and _.",
            )
        if not _KEY.fullmatch(key):
            raise FileError(
                f"{path}: {key!r} is not the key of one series.",
                hint="Join the data set and every dimension with points, with no wildcard. "
                "{area} needs a code for this service under [areas].",
            )
        yield Source(name, service, key, entry[1], group.get("origin", ""))


def _check_table(table: object, kinds: dict[str, type], path: FilePath) -> None:
    if not isinstance(table, dict):
        raise FileError(f"{path}: expected a table of {', '.join(kinds)}, not {table!r}.")
    check_keys(table, kinds, path)
    for key, value in table.items():
        if not isinstance(value, kinds[key]):
            kind = {"str": "text", "dict": "a table"}.get(kinds[key].__name__, f"written [[{key}]]")
            raise FileError(f"{path}: {key} must be {kind}.")
