"""Builds the models of a study, and runs its cases."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any

from base_model import Decomposition, Model, Scenario
from base_model.errors import ScenarioError
from base_model.jobs.notices import announced_once
from calibration import named_model, with_blocks, with_calibration
from scenarios.library.comparisons import compare
from scenarios.library.decompositions import attribute, decompose, groups, only
from scenarios.library.studies.baselines import Baseline
from scenarios.library.studies.inputs import gathered
from scenarios.library.studies.report import Report
from scenarios.library.studies.setup import S, Setup

Prepared = tuple[Mapping[str, Model], Baseline]


def prepare(study: Setup, baseline: Baseline | None = None) -> Prepared:
    """The study's models by calibration, and their baseline. They serve any other scenario too."""
    baseline = baseline or Baseline(study)
    return {name: _model(study, name, baseline) for name in study.calibration or [""]}, baseline


@announced_once()
def run_study(
    study: S,
    prepared: Callable[[Setup], Prepared] = prepare,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Report[S]:
    scenario = Scenario(study.scenario)
    if not len(scenario):
        raise ScenarioError("The scenario is empty.", hint="Add a [[shock]] or an [[impose]].")
    models, baseline = prepared(study)
    first = next(iter(models.values()))
    variables = first.select(study.variables or None)
    first.select(study.explain or None)
    comparison = compare(
        models if len(models) > 1 else first,
        {g: only(scenario, g) for g in groups(scenario)} if study.separately else scenario,
        expectations=study.expectations or None,
        modalities=study.modalities,
        parameters=_swept(study),
        optimal_policy=study.optimal_policy,
        executor=executor,
        progress=progress,
        **_span(study),
    )
    splits = {}
    if study.decompose or study.background or study.share_remainder:
        for label, result in comparison.items():
            splits[f"Contributions: {label}"] = decompose(
                result.model,
                result.scenario,
                background=study.background,
                share_remainder=study.share_remainder,
                **_span(study),
            )
    if study.attribute:
        splits |= _attributions(study, models)
    inputs = gathered(study, models.values(), baseline.notes, baseline.data_files)
    report = Report(study, comparison, variables, splits, baseline.notes, inputs)
    report.annual()  # an unknown row or a missing scale is an error of the study
    return report


def _attributions(study: Setup, models: Mapping[str, Model]) -> dict[str, Decomposition]:
    if len(study.expectations) < 2 or _swept(study):
        raise ScenarioError(
            "attribute needs two or more settings in expectations, and one value of each parameter."
        )
    first, last = study.expectations[0], study.expectations[-1]
    splits = {}
    for name, model in models.items():
        ends = [model.with_expectations(setting, **study.modalities) for setting in (first, last)]
        heading = f"By block: {last} less {first}" + f", {name}" * (len(models) > 1)
        splits[heading] = attribute(ends[0], study.scenario, expectations=ends, **_span(study))
    return splits


def _span(study: Setup) -> dict[str, Any]:
    return {name: getattr(study, name) for name in ("quarters", "horizon", "terminal")}


def _swept(study: Setup) -> dict[str, Sequence[float]]:
    return {name: value for name, value in study.parameters.items() if isinstance(value, Sequence)}


def single_model(study: Setup) -> Model:
    """The one model of a study that compares nothing."""
    several = max(len(study.calibration), len(study.expectations)) > 1
    if several or _swept(study) or study.optimal_policy:
        raise ScenarioError(
            "This needs a single model, but the scenario file compares several.",
            hint="Choose a setting with --expectations, and keep one calibration, one value of "
            "each parameter and no optimal policy.",
        )
    model = _model(study, next(iter(study.calibration), None), Baseline(study))
    return model.with_expectations(next(iter(study.expectations), None), **study.modalities)


def _model(study: Setup, calibration: str | None, baseline: Baseline) -> Model:
    if isinstance(study.model, Model):
        if study.members:
            raise ScenarioError(
                "A model of your own takes no members.", hint="Build it with euro_area_members."
            )
        model = with_blocks(study.model, *study.blocks)
        model = with_calibration(model, calibration) if calibration else model
    elif baseline.comes_with_model:
        model = named_model(
            study.model,
            calibration or None,
            study.blocks,
            data=study.data,
            start=study.start,
            members=study.members,
        )
    else:
        model = named_model(study.model, calibration or None, study.blocks, members=study.members)
    fixed = {n: v for n, v in study.parameters.items() if not isinstance(v, Sequence)}
    model = model.with_expectations(**study.modalities)
    for setting in study.expectations:
        # A gain is a parameter only under a setting that makes its block adaptive.
        if not fixed.keys() <= model.parameters.keys():
            model = model.with_expectations(setting, **study.modalities)
    return baseline.under(model.with_parameters(fixed))
