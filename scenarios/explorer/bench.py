"""Runs the page's scenario as `base-model run` would, and keeps what the next run can use."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, TypeVar

from base_model import Model
from base_model.errors import BaseModelWarning
from base_model.jobs.notices import announce, merged, withheld
from base_model.results.charts import COLOURS
from scenarios.explorer.documents import Document, scenario_text
from scenarios.explorer.files import GivenFiles
from scenarios.library.studies import schema
from scenarios.library.studies.baselines import Baseline
from scenarios.library.studies.exhibits import Exhibits
from scenarios.library.studies.report import Report
from scenarios.library.studies.running import Prepared, prepare, run_study
from scenarios.library.studies.setup import Setup
from scenarios.library.studies.study import Study

SCENARIO_FILE = "scenario.toml"
MOST_CASES = len(COLOURS)
# What a study asks of its models. Any other field counts as a change of the models themselves.
_QUESTION = {"scenario", "title", "description", "quarters", "variables", "annual", "horizon"}
_QUESTION |= {"terminal", "separately", "decompose", "background", "attribute", "optimal_policy"}
_QUESTION |= {"explain", "share_remainder"}
_ON_ONE_BASELINE = {"calibration", "blocks", "expectations", "modalities", "parameters"}

T = TypeVar("T")


@dataclass(frozen=True)
class Run:
    report: Report[Study]
    cautions: list[str]

    @cached_property
    def exhibits(self) -> Exhibits:
        return Exhibits(self.report, MOST_CASES)


class Bench:
    """For one thread at a time."""

    def __init__(self, files: GivenFiles) -> None:
        self._files = files
        self._baselines = _Recent[Baseline](4)
        self._models = _Recent[Prepared](8)
        self._runs = _Recent[Report[Study]](4)

    def study(self, document: Document) -> tuple[Study, list[int]]:
        """The document, saved and loaded as any scenario file; and when its files changed."""
        located, changes = self._files.located(document)
        file = self._files.folder / SCENARIO_FILE
        file.write_bytes(scenario_text(located).encode(errors="replace"))
        return Study.load(file), changes

    def run(self, document: Document) -> Run:
        with _collected() as cautions:
            study, changes = self.study(document)
            report = self._runs.get(
                repr(self._files.located(document)),
                lambda: run_study(study, lambda setup: self._prepared(setup, changes)),
            )
        return Run(report, merged(cautions))

    def model(self, document: Document) -> Model:
        """The model that the document names, with the calibration's own parameter values."""
        left_out = (*schema.ITEM_TABLES, "parameters", "debt_rule", "optimal_policy", "fix")
        with _collected():
            study, changes = self.study({k: v for k, v in document.items() if k not in left_out})
            models, _ = self._prepared(replace(study, parameters={}), changes)
            setting = next(iter(study.expectations), None)
            return next(iter(models.values())).with_expectations(setting, **study.modalities)

    def _prepared(self, study: Setup, changes: list[int]) -> Prepared:
        def key(ignored: set[str]) -> str:
            return repr((changes, {k: v for k, v in vars(study).items() if k not in ignored}))

        def baseline() -> Baseline:
            return self._baselines.get(key(_QUESTION | _ON_ONE_BASELINE), lambda: Baseline(study))

        return self._models.get(key(_QUESTION), lambda: prepare(study, baseline()))


class _Recent(Generic[T]):
    """The values last asked for. Each repeats the cautions that came with making it."""

    def __init__(self, most: int) -> None:
        self._most, self._kept = most, dict[Hashable, tuple[T, list[str]]]()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._kept:
            with _collected() as cautions:
                self._kept[key] = make(), cautions
        value, cautions = self._kept[key] = self._kept.pop(key)
        if len(self._kept) > self._most:
            del self._kept[next(iter(self._kept))]
        announce(cautions)
        return value


@contextmanager
def _collected() -> Iterator[list[str]]:
    with withheld() as cautions, warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", BaseModelWarning)
        yield cautions
    cautions += [str(w.message) for w in raised if issubclass(w.category, BaseModelWarning)]
