"""Reads a list of series: where each is published, and under which key."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from base_model.errors import FileError, unknown_name
from base_model.files import FilePath
from base_model.files.toml import check_keys, read_toml
from base_model.files.versions import check_format
from calibration.sources.services import SERVICES

SOURCES_FORMAT = 2
MOST_SERIES = 1000
_EURO_AREA = Path(__file__).with_name("euro_area.toml")
# A name becomes a file's name, and a key part of an address.
_NAME = re.compile(r"[a-z][a-z0-9_]{0,99}")
_KEY = re.compile(r"[\w-]+(\.[\w@$-]+)+", re.ASCII)
_LISTED = ("name", "service", "key", "description", "origin")
_TOP_KEYS = {"area": str, "fallback": list, "areas": dict, "optional": list, "group": list}
_GROUP_KEYS = {"service": str, "origin": str, "lag_days": int, "ended": bool, "series": dict}
_LONGEST_LAG = 3650


@dataclass(frozen=True)
class Source:
    """One series. `key` is its data set and its dimensions, joined by points.

    `fallbacks` are its keys for other areas, in order of preference. A value is published
    `lag_days` after its period, unless the series is known to have `ended`.
    """

    name: str
    service: str
    key: str
    description: str
    origin: str
    fallbacks: tuple[str, ...]
    optional: bool
    lag_days: int | None
    ended: bool


def source_table(sources: FilePath | None = None, *, area: str | None = None) -> pd.DataFrame:
    """The series of a list, by default the euro area model's, with their keys."""
    return pd.DataFrame(read_sources(sources, area))[list(_LISTED)].set_index("name")


def read_sources(
    file: FilePath | None, area: str | None, names: Sequence[str] | None = None
) -> list[Source]:
    """The series called `names`, or all, with the area's codes put into their keys.

    What the caller names is binding: such an area has no fallback, and such a series is needed.
    """
    path = _EURO_AREA if file is None else file
    document = read_toml(path)
    check_format(document, SOURCES_FORMAT, path)
    _check_table(document, _TOP_KEYS, path)
    areas, optional = document.get("areas", {}), document.get("optional", [])
    preferred = [area] if area else [document.get("area"), *document.get("fallback", [])]
    codes = [_codes(name, areas, path) for name in preferred]

    listed: dict[str, Source] = {}
    for group in document.get("group", []):
        for source in _group(group, codes, optional if names is None else [], path):
            if listed.setdefault(source.name, source) is not source:
                raise FileError(f"{path} lists {source.name} twice.", hint="Rename one.")
    check_keys(map(str, optional), listed, f"{path}, optional")
    wanted = listed if names is None else [names] if isinstance(names, str) else names
    for name in wanted:
        if name not in listed:
            raise unknown_name("series", name, listed)
    if not 0 < len(wanted) <= MOST_SERIES:
        raise FileError(f"{path}: choose from 1 to {MOST_SERIES} series, not {len(wanted)}.")
    return [listed[name] for name in dict.fromkeys(wanted)]


def _codes(area: object, areas: dict[str, Any], path: FilePath) -> dict[str, str]:
    if area is None:
        return {}
    if str(area) not in areas:
        raise unknown_name("area", str(area), areas)
    _check_table(areas[str(area)], dict.fromkeys(SERVICES, str), path)
    return dict(areas[str(area)])


def _group(
    group: Any, codes: list[dict[str, str]], optional: list[str], path: FilePath
) -> Iterator[Source]:
    _check_table(group, _GROUP_KEYS, path)
    service, lag = group.get("service"), group.get("lag_days")
    if service not in SERVICES:
        raise unknown_name("service", service, SERVICES)
    if abs(lag or 0) > _LONGEST_LAG:
        raise FileError(f"{path}: lag_days must be within {_LONGEST_LAG} days.")
    for name, entry in group.get("series", {}).items():
        if not (isinstance(entry, list) and list(map(type, entry)) == [str, str]):
            raise FileError(f'{path}: write {name} as ["DATASET.KEY", "description"].')
        if not _NAME.fullmatch(name):
            raise FileError(
                f"{path}: {name!r} cannot name a file.",
                hint="Start with a letter, and use only a-z, 0-9 and _.",
            )
        key, *fallbacks = dict.fromkeys(_key(entry[0], each.get(service), path) for each in codes)
        yield Source(
            name,
            service,
            key,
            description=entry[1],
            origin=group.get("origin", ""),
            fallbacks=tuple(fallbacks),
            optional=name in optional,
            lag_days=lag,
            ended=group.get("ended", False),
        )


def _key(pattern: str, code: str | None, path: FilePath) -> str:
    key = pattern if code is None else pattern.replace("{area}", code)
    if not _KEY.fullmatch(key):
        raise FileError(
            f"{path}: {key!r} is not the key of one series.",
            hint="Join the data set and every dimension with points, with no wildcard. "
            "{area} needs a code for this service under [areas].",
        )
    return key


def _check_table(table: object, kinds: Mapping[str, type], path: FilePath) -> None:
    if not isinstance(table, dict):
        raise FileError(f"{path}: expected a table of {', '.join(kinds)}, not {table!r}.")
    check_keys(table, kinds, path)
    for key, value in table.items():
        if not isinstance(value, kinds[key]):
            words = {str: "text", dict: "a table", int: "a whole number", bool: "true or false"}
            listing = "written [[group]]" if key == "group" else "a list"
            raise FileError(f"{path}: {key} must be {words.get(kinds[key], listing)}.")
