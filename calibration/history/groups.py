"""Which residuals and exogenous variables a historical decomposition takes together."""

from __future__ import annotations

from pathlib import Path

from base_model import Model
from base_model.files.toml import read_toml
from base_model.files.versions import check_format

_FILE = Path(__file__).with_name("groups.toml")
_FORMAT = 1


def standard_groups(model: Model) -> dict[str, str]:
    """The group of each of the model's variables that has one, in the order of the groups."""
    document = read_toml(_FILE)
    check_format(document, _FORMAT, _FILE)
    blocks = model.variable_table()["block"]
    named = {name for group in document["groups"].values() for name in group.get("variables", [])}
    return {
        name: label
        for label, group in document["groups"].items()
        for name, block in blocks.items()
        if (
            name in group.get("variables", [])
            if name in named
            else block in group.get("blocks", [])
        )
    }
