"""The baseline that a study names: the growth path, a history or an annual forecast."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import calibration
from base_model import Model
from base_model.errors import ScenarioError
from scenarios.library.studies.setup import Setup


class Baseline:
    """Loaded once, for all the study's models. The first of `notes` says when quarter 1 is."""

    def __init__(self, study: Setup) -> None:
        self._start, self.notes = study.start, tuple[str, ...]()
        self.comes_with_model = study.model == "frbus"
        if self.comes_with_model:
            if study.forecast:
                raise ScenarioError(
                    "FRB/US runs on its own database, and takes no annual forecast.",
                    hint="Leave forecast out, or put your figures into LONGBASE.TXT.",
                )
            return
        history = calibration.load_history(study.data) if study.data else None
        self._history, self._forecast = history, None
        if study.forecast:
            given = study.forecast
            options = dict(given) if isinstance(given, Mapping) else {"file": given}
            self._forecast = calibration.load_forecast(history=history, **options)
            self._start = study.start or str(self._forecast.start)
            self.notes = (
                f"Quarter 1 is {self._start}. The baseline is the forecast in "
                f"{Path(options['file']).name}, to {self._forecast.end.year}.",
                *self._forecast.assumptions,
                *self._forecast.warnings,
            )
        elif history is not None:
            self._start = study.start or str(history.end + 1)
            elsewhere = f" In Python, history.model() starts in {history.start} unless told."
            self.notes = (
                f"Quarter 1 is {self._start}. The baseline is the history to {history.end}, and "
                "then its projection." + elsewhere * (study.start is None),
            )

    def under(self, model: Model) -> Model:
        if self.comes_with_model:
            return model
        if (source := self._forecast or self._history) is not None:
            return source.model(model, start=self._start)
        return model.with_baseline(None, start=self._start) if self._start else model
