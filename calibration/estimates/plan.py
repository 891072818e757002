"""What to estimate, and which of it a history's data allow."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from base_model import Model
from base_model.estimation import variables_read
from base_model.files.toml import read_toml
from base_model.files.versions import check_format

_FILE = Path(__file__).with_name("euro_area.toml")
_FORMAT = 1


@dataclass(frozen=True)
class Plan:
    """The contents of euro_area.toml, which explains each."""

    fixed: list[str]
    definitions: list[str]
    transformations: list[str]
    constants: list[str]
    equations: dict[str, list[str]]
    instruments: dict[str, list[str]]

    @classmethod
    def read(cls) -> Plan:
        document = read_toml(_FILE)
        check_format(document, _FORMAT, _FILE)
        return cls(**document)

    def lacking(self, model: Model, variables: Iterable[str], known: Collection[str]) -> list[str]:
        """The variables without data that `variables` are, or are computed from."""
        formulas, seen = {*self.definitions, *self.transformations}, {*known, *self.constants}
        pending, lacking = list(variables), []
        while pending:
            if (name := pending.pop()) not in seen:
                seen.add(name)
                if name in formulas:
                    pending += variables_read(model, name)
                else:
                    lacking.append(name)
        return sorted(lacking)
