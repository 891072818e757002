"""From a `Study` to the text of a scenario file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np
import tomli_w

from base_model import ParameterValue, Scenario
from base_model.errors import ScenarioError
from base_model.files import FilePath
from scenarios.library.studies import schema
from scenarios.library.studies.paths import moved_paths
from scenarios.library.studies.setup import Setup


def study_text(study: Setup, folder: FilePath | None = None) -> str:
    """For a file in `folder`, to which relative paths are moved; otherwise they are in full."""
    paths = moved_paths(study, folder)
    return text_as_it_stands(replace(study, **paths))


def text_as_it_stands(study: Setup) -> str:
    if not isinstance(study.model, str):
        raise ScenarioError(
            "A scenario file cannot hold a model built in Python.",
            hint="Keep the script that builds it; study.run().save(folder) still gives the report.",
        )
    blank = Setup(Scenario())
    given = {f.name: getattr(study, f.name) for f in fields(study) if f.name != "scenario"}
    head = {name: value for name, value in given.items() if value != getattr(blank, name)}
    if study.optimal_policy is not None:
        head["optimal_policy"] = asdict(study.optimal_policy)
    sections = [tomli_w.dumps(_plain({"format": schema.FORMAT, **head}), multiline_strings=False)]
    names = {item: name for name, item in schema.ITEM_TABLES.items()}
    for item in Scenario(study.scenario):
        kind, table = names[type(item)], item.settings()
        sections.append(f"[[{kind}]]\n{tomli_w.dumps(_plain(table))}")
    return "\n".join(sections)


def _plain(value: Any) -> Any:
    """NumPy numbers as Python's, which is all that TOML can write."""
    if isinstance(value, ParameterValue):
        return value.value
    if isinstance(value, Mapping):
        return {key: _plain(entry) for key, entry in value.items() if entry != {}}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(entry) for entry in value]
    return value.item() if isinstance(value, np.generic) else value
