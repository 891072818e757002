"""From a scenario file to a `Study`. Nothing in the file is ever executed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

import pandas as pd

from base_model import Loss, OptimalPolicy, Scenario
from base_model.errors import BaseModelError, FileError, unknown_name
from base_model.files import FilePath, as_path
from base_model.files.toml import read_toml
from base_model.files.versions import check_format
from base_model.series import read_series
from calibration.catalogue import is_members_file
from scenarios.library import shocks
from scenarios.library.debt_rules import debt_rule
from scenarios.library.holds import holds_around
from scenarios.library.studies import schema
from scenarios.library.studies.paths import located, names_a_file, with_file
from scenarios.library.studies.setup import S


def read_study(file: FilePath, make: type[S]) -> S:
    document, folder = read_toml(file), as_path(file).parent
    check_format(document, schema.FORMAT, file)
    with _within(str(file)):
        schema.check_table(document, schema.STUDY)
        fix, parts = _listed(document.pop("fix", [])), []
        originals = document.pop("originals", {})
        for name, original in originals.items():
            schema.check_value(name, original, schema.TEXT)
        members = _listed(document.get("members", [])) or _members_shocked(document)
        document["members"] = [
            located(name, folder, originals) if is_members_file(name) else name for name in members
        ]
        for kind in schema.ITEM_TABLES:
            for number, table in enumerate(_listed(document.pop(kind, [])), start=1):
                with _within(f"[[{kind}]] number {number}"):
                    parts.append(_item(kind, table, folder))
        with _within("[debt_rule]"):
            rule = document.pop("debt_rule", {})
            schema.check_table(rule, schema.DEBT_RULE)
            parts.append(shocks.debt_rule_delay(rule.pop("delay", 0)))
            of_rule = debt_rule(**rule)
        given, document["parameters"] = _dotted(document.get("parameters", {})), {**of_rule}
        for name, value in given:
            schema.check_value(name, value, schema.NUMBERS)
            if document["parameters"].setdefault(name, value) != value:
                raise FileError(f"The parameter {name} is given twice.", hint="Keep one value.")
        for name, value in document.get("modalities", {}).items():
            schema.check_value(
                name, value, schema.TABLE if isinstance(value, dict) else schema.TEXT
            )
        document["calibration"] = [
            located(name, folder, originals) if names_a_file(name, folder) else name
            for name in _listed(document.get("calibration", []))
        ]
        if "data" in document:
            document["data"] = str((folder / as_path(document["data"])).resolve())
        if isinstance(forecast := document.get("forecast"), dict):
            with _within("[forecast]"):
                schema.check_table(forecast, schema.FORECAST, ("file",))
        if "baseline" in document:
            with _within("[baseline]"):
                schema.check_table(document["baseline"], schema.BASELINE, ("file",))
        for key in ("forecast", "baseline"):
            document[key] = with_file(
                document.get(key), lambda name: str((folder / as_path(name)).resolve())
            )
        if "optimal_policy" in document:
            with _within("[optimal_policy]"):
                policy = document["optimal_policy"]
                schema.check_table(policy, schema.OPTIMAL_POLICY, ("instruments", "loss"))
                schema.check_table(policy["loss"], schema.LOSS, ("weights",))
                policy["loss"] = Loss(**policy["loss"])
                document["optimal_policy"] = OptimalPolicy(**policy)
        scenario = Scenario(parts)
        return make(holds_around(scenario, fix) + scenario, **document)


def _members_shocked(document: dict[str, Any]) -> list[str]:
    """The members that the shocks name, which serve where the file lists none."""
    named = (table.get("member", []) for table in _listed(document.get("shock", [])))
    return list(dict.fromkeys(n for names in named for n in _listed(names) if isinstance(n, str)))


def _item(kind: str, table: dict[str, Any], folder: Path) -> Scenario:
    if kind == "shock" and "variable" not in table:
        return _named_shock(table, folder)
    item = schema.ITEM_TABLES[kind]
    keys = {f.name: f.default is MISSING for f in fields(item)}
    required = tuple(key for key, is_required in keys.items() if is_required)
    schema.check_table(table, {key: schema.ITEM[key] for key in keys}, required)
    if kind == "initial":
        schema.check_value("size", table["size"], schema.NUMBERS)
    if "size" in table:
        table["size"] = _size(table["size"], folder)
    return Scenario(item(**table))


def _named_shock(table: dict[str, Any], folder: Path) -> Scenario:
    keys = ["name", "variable", "size", *sorted(shocks.Options.__optional_keys__)]
    own_size = shocks.size_name(table["name"]) if isinstance(table.get("name"), str) else "size"
    real_size = shocks.real_size_name(str(table.get("name")))
    allowed = (*keys, own_size, real_size or own_size)
    schema.check_table(table, {key: schema.ITEM[key] for key in allowed}, ("name",))
    if real_size is not None and real_size in table:
        table[real_size] = _size(table[real_size], folder)
    sizes = [_size(table.pop(key), folder) for key in {"size", own_size} if key in table]
    if len(sizes) > 1:
        raise FileError(f"Both size and {own_size} are given.", hint="Keep one.")
    return shocks.named(table.pop("name"), *sizes, **table)


def _size(size: Any, folder: Path) -> Any:
    """A size as written, in a table by date too, or a dated path from a file of series."""
    if not isinstance(size, dict) or (size and all(key[:1].isdigit() for key in size)):
        return size
    schema.check_table(size, schema.SERIES, ("file",))
    name = size.pop("series", None)
    frame = read_series(folder / as_path(size.pop("file")), **size)
    if name is None and len(frame.columns) > 1:
        raise FileError(
            "The file holds several series.",
            hint=f"Choose with series = one of {list(frame)[:20]}.",
        )
    if name is not None and name not in frame:
        raise unknown_name("series", name, frame.columns)
    path: pd.Series = frame[name] if name else frame.iloc[:, 0]
    return path.loc[path.first_valid_index() : path.last_valid_index()]


def _dotted(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads `a.b = 1` as nested tables and `"a.b" = 1` as one key; both name a parameter."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except BaseModelError as error:
        error.message = f"{place}: {error.message}"
        raise
