"""The baseline that a study names: the growth path, a history or an annual forecast."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import calibration
from base_model import Model
from base_model.errors import ScenarioError
from base_model.files import as_path, is_folder
from base_model.series import read_series
from scenarios.library.members import forecast_members
from scenarios.library.studies.setup import Names, Setup

_FRBUS_FILES = ("model.xml", "longbase.txt")


class _Kept:
    """A table of levels, as a report folder keeps it."""

    def __init__(
        self,
        file: str,
        fill: Names = (),
        scales: Mapping[str, float] | None = None,
        notes: Names = (),
    ) -> None:
        self._table, self._scales = read_series(file), scales
        self._fill, self.notes = ((v,) if isinstance(v, str) else tuple(v) for v in (fill, notes))

    def model(self, model: Model, start: str | int | None) -> Model:
        """As on a history, the model's own equations supply any variable that the table lacks."""
        names = model.variable_table().index
        known = names.intersection(self._table.columns)
        if len(known) < len(names) / 2:
            raise ScenarioError(
                f"The baseline table has only {len(known)} of the variables of {model.name}.",
                hint="Use the baseline.csv of a report on this model.",
            )
        fill = [n for n in names if "." not in n and (n in self._fill or n not in known)]
        return model.with_baseline(self._table[known], start=start, fill=fill, scales=self._scales)


class Baseline:
    """Loaded once, for all the study's models. The first of `notes` says when quarter 1 is."""

    def __init__(self, study: Setup) -> None:
        self._start, self.notes = study.start, tuple[str, ...]()
        self.comes_with_model = study.model == "frbus"
        self.data_files: Sequence[Path] = ()
        if self.comes_with_model:
            folder = as_path(study.data or "")
            files = folder.iterdir() if is_folder(folder) else ()
            self.data_files = sorted(f for f in files if f.name.lower() in _FRBUS_FILES)
            if study.forecast or study.baseline:
                raise ScenarioError(
                    "FRB/US runs on its own database, and takes no annual forecast.",
                    hint="Leave forecast out, or put your figures into LONGBASE.TXT.",
                )
            return
        history = calibration.load_history(study.data) if study.data else None
        self._history, self._forecast = history, None
        self._kept = study.baseline and _Kept(**study.baseline)
        self.data_files = history.files if history else ()
        if self._kept:
            self.notes = self._kept.notes
            # The first note names the start, which may have been changed since.
            if self.notes and str(study.start) not in self.notes[0]:
                self.notes = (f"Quarter 1 is {study.start}.", *self.notes[1:])
        elif study.forecast:
            from calibration.forecast.national import too_small_for_the_area

            given = study.forecast
            options = dict(given) if isinstance(given, Mapping) else {"file": given}
            self._forecast = calibration.load_forecast(
                history=history, **_for_member(study, options)
            )
            self._start = study.start or str(self._forecast.start)
            self.notes = (
                f"Quarter 1 is {self._start}. The baseline is the forecast in "
                f"{Path(options['file']).name}, to {self._forecast.end.year}.",
                *self._forecast.assumptions,
                *self._forecast.warnings,
                *(() if study.members else too_small_for_the_area(self._forecast.given)),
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
        if source := self._kept or self._forecast or self._history:
            return source.model(model, start=self._start)
        return model.with_baseline(None, start=self._start) if self._start else model


def _for_member(study: Setup, options: dict[str, Any]) -> dict[str, Any]:
    """The forecast is that of the study's first member, unless `member` names another."""
    if not study.members:
        if "member" in options and isinstance(study.model, str):
            raise ScenarioError("A member's forecast needs members.", hint='Add members = "de".')
        return options
    return options | {"member": forecast_members(study.members, options.get("member"))}
