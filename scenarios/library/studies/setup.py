"""A scenario with everything needed to run it: what a scenario file holds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from base_model import Model, OptimalPolicy, Scenario
from base_model.baselines.calendar import parse_date
from base_model.checks import check_quarters
from base_model.errors import ScenarioError
from base_model.planning.items import Item
from scenarios.library.studies.paths import moved_paths

Names = str | Sequence[str]
_LISTS = ("calibration", "blocks", "expectations", "variables", "annual", "background", "explain")


@dataclass(frozen=True)
class Setup:
    """The fields of a `Study`, which describes them, and their checks."""

    scenario: Scenario | Item
    _: KW_ONLY
    title: str = ""
    description: str = ""
    model: str | Model = "euro_area"
    members: Names = ()
    calibration: Names = ()
    blocks: Names = ()
    expectations: Names = ()
    modalities: Mapping[str, str | Mapping[str, float]] = field(default_factory=dict)
    parameters: Mapping[str, float | Sequence[float]] = field(default_factory=dict)
    data: str | None = None
    forecast: str | Mapping[str, Any] | None = None
    baseline: Mapping[str, Any] | None = None
    start: str | int | None = None
    quarters: int = 40
    horizon: int | None = None
    terminal: str = "manifold"
    variables: Names = ()
    annual: Names = ()
    separately: bool = False
    decompose: bool = False
    background: Names = ()
    share_remainder: bool = False
    explain: Names = ()
    attribute: bool = False
    optimal_policy: OptimalPolicy | None = None

    def __post_init__(self) -> None:
        tidy: dict[str, Any] = {
            "scenario": Scenario(self.scenario),
            "quarters": check_quarters("quarters", self.quarters),
            "modalities": dict(self.modalities),
            "parameters": {name: _values(value) for name, value in self.parameters.items()},
        }
        for name in ("members", *_LISTS):
            names = getattr(self, name)
            tidy[name] = (str(names),) if isinstance(names, str | Path) else tuple(map(str, names))
        tidy |= {
            name: str(v) for name in ("data", "start") if (v := getattr(self, name)) is not None
        }
        if isinstance(self.forecast, Mapping):
            if "file" not in self.forecast:
                raise ScenarioError("The forecast names no file.", hint="Give it the key 'file'.")
            given = {**self.forecast, "file": str(self.forecast["file"])}
            tidy["forecast"] = given if len(given) > 1 else given["file"]
        elif isinstance(self.forecast, str | Path):
            tidy["forecast"] = str(self.forecast)
        elif self.forecast is not None:
            raise ScenarioError(
                f"forecast must name a file, not be a {type(self.forecast).__name__}.",
                hint="For one that is already fitted, pass model=forecast.model().",
            )
        if self.baseline is not None:
            if self.data or self.forecast or "file" not in self.baseline:
                raise ScenarioError(
                    "baseline needs the key 'file', and takes the place of data and forecast.",
                    hint="Keep either baseline or those two.",
                )
            tidy["baseline"] = {**self.baseline, "file": str(self.baseline["file"])}
        if tidy.get("start", "").isdigit():
            tidy["start"] = str(parse_date(self.start))
        for name, value in tidy.items():
            object.__setattr__(self, name, value)

    def __eq__(self, other: object) -> bool:
        """Files are equal if they are the same ones, however their paths are written."""
        if not isinstance(other, Setup):
            return NotImplemented
        return vars(self) | self._paths() == vars(other) | other._paths()

    def __repr__(self) -> str:
        """With the fields that differ from their defaults."""
        blank = vars(Setup(self.scenario))
        given = (
            f", {name}={value!r}" for name, value in vars(self).items() if value != blank[name]
        )
        return f"{type(self).__name__}({self.scenario!r}{''.join(given)})"

    def _paths(self) -> dict[str, Any]:
        return moved_paths(self, None)


S = TypeVar("S", bound=Setup)


def _values(given: Any) -> Any:
    """One value as it is, and any collection of them as a tuple."""
    given = given.tolist() if isinstance(given, np.ndarray) else given
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else given
