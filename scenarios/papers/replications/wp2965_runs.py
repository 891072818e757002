"""The experiments of WP 2965's section 3, each run once and on demand."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import pandas as pd

from base_model import Model, Result
from scenarios.library import shocks

UIP_ONLY = "UIP only"


@dataclass(frozen=True)
class Experiment:
    """A shock in quarter `start`, known from quarter 1; `fixed` holds the euro and the spreads."""

    shock: str
    fixed: bool = True
    start: int = 1


class Runs:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._under = cache(self._build)
        self.result = cache(self._simulate)

    def path(self, experiment: Experiment, setting: str, variable: str) -> pd.Series:
        return self.result(experiment, setting).deviations[variable]

    def _build(self, setting: str) -> Model:
        if setting == UIP_ONLY:
            return self._model.with_expectations("var", exchange_rate="mce")
        return self._model.with_expectations(setting)

    def _simulate(self, experiment: Experiment, setting: str) -> Result:
        scenario = shocks.named(experiment.shock, start=experiment.start, announced=1)
        if experiment.fixed:
            scenario += shocks.fixed("exchange_rate", "spreads")
        return self._under(setting).simulate(scenario, max(40, experiment.start + 20))
