"""One call to run a scenario under several settings, models or parameter values."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, product
from typing import Any

from base_model import Comparison, Model, OptimalPolicy, Result, Scenario
from base_model.checks import check_quarters
from base_model.errors import BaseModelError, ScenarioError
from base_model.files import FilePath
from base_model.jobs.notices import announce, by_case, withheld
from base_model.jobs.parallel import run_tasks
from base_model.model import check_model
from base_model.planning.items import Item, Move
from base_model.results.comparison import without_noise
from calibration import with_calibration

Modalities = Mapping[str, str | Mapping[str, float]]
_MOST_CASES = 2000
_MOST_VALUES = 300_000_000
# A result keeps about this many tables, and one more for each further date of news.
_TABLES = 4
_FEWEST_TASKS, _MOST_IN_TASK = 16, 16
# Seconds; most comparisons are over before a bar could be read.
_PATIENCE = 1.0


def compare(
    model: Model | Mapping[str, Model],
    scenario: Scenario | Item | Mapping[str, Scenario | Item],
    *,
    expectations: str | Sequence[str] | None = None,
    calibration: FilePath | Sequence[FilePath] | None = None,
    modalities: Modalities | None = None,
    parameters: Mapping[str, Iterable[float]] | None = None,
    optimal_policy: OptimalPolicy | None = None,
    quarters: int = 40,
    horizon: int | None = None,
    terminal: str = "manifold",
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Simulate every combination of the models, settings, values and scenarios given.

    Args:
        model: A model, or a mapping of labelled alternatives.
        scenario: A scenario, or a mapping of labelled alternatives.
        expectations: The settings to try.
        calibration: The euro area's calibrations to try, as names or parameter files.
        modalities: Blocks to switch on top of each setting.
        parameters: Maps a parameter to the values to try.
        optimal_policy: A policy under which each case is run as well.
        quarters: How many quarters to report.
        horizon: As in `Model.simulate`.
        terminal: As in `Model.simulate`.
        executor: A `concurrent.futures` executor whose workers solve the cases. The results and
            the warnings do not depend on it.
        progress: Whether to show a bar; by default on a terminal or in a notebook, once a
            second has passed.

    Returns:
        A mapping from each case's label to its result, with tables and charts of them all.

    Examples:
        >>> from calibration import euro_area
        >>> from scenarios import compare, shocks
        >>> cases = compare(euro_area(), shocks.policy_rate(100), expectations=["var", "hybrid"])
        >>> list(cases.deviations("gdp"))
        ['var', 'hybrid']
    """
    dimensions: dict[str, list[Any]] = {}
    if isinstance(model, Mapping):
        dimensions["model"] = list(model)
    if calibration is not None:
        dimensions["calibration"] = _listed(calibration)
    if expectations is not None:
        dimensions["expectations"] = _listed(expectations)
    dimensions |= {name: _listed(values) for name, values in (parameters or {}).items()}
    if isinstance(scenario, Mapping):
        dimensions["scenario"] = list(scenario)
    if optimal_policy is not None:
        if horizon is not None or terminal != "manifold":
            raise ScenarioError(
                "Optimal policy finds its own horizon and ends on the stable manifold.",
                hint="Leave out horizon and terminal.",
            )
        dimensions["policy"] = ["rule", "optimal"]
    for name, values in dimensions.items():
        if not values:
            raise ScenarioError(f"There is nothing to compare: {name} is empty.")
    if (count := math.prod(map(len, dimensions.values()))) > _MOST_CASES:
        raise ScenarioError(f"That makes {count:,} cases; a comparison may have {_MOST_CASES:,}.")
    _check_memory(count, _alternatives(model), _alternatives(scenario), quarters)
    varied = [name for name, values in dimensions.items() if len(values) > 1] or list(dimensions)

    runs: dict[str, _Run] = {}
    cases = []
    for case, variant in _variants(model, dimensions, modalities, list(parameters or ())):
        label = ", ".join(_label(name, case[name]) for name in varied) or variant.setting
        if label in runs:
            raise ScenarioError(f"Two cases are labelled {label!r}.", hint="Rename one of them.")
        posed = scenario[case["scenario"]] if isinstance(scenario, Mapping) else scenario
        policy = optimal_policy if case.get("policy") == "optimal" else None
        runs[label] = _Run(variant, posed, policy, f" (Case: {label}.)" if varied else "")
        cases.append({"expectations": variant.setting} | case)

    # Each task sends a worker the equations anew, so a long sweep's tasks have several cases.
    size = 1 if executor is None else min(math.ceil(count / _FEWEST_TASKS), _MOST_IN_TASK)
    listed = list(runs.values())
    tasks = [listed[first : first + size] for first in range(0, count, size)]
    outcomes = run_tasks(
        partial(_solve, quarters=quarters, horizon=horizon, terminal=terminal),
        tasks,
        executor=executor,
        description="Cases",
        progress=progress,
        size=len,
        patience=_PATIENCE,
    )
    results, cautions = {}, {}
    for label, (result, own) in zip(runs, chain.from_iterable(outcomes), strict=True):
        result.model = runs[label].model  # and not another process's copy of it
        results[label], cautions[label] = result, own
    announce(by_case(cautions), stacklevel=2)
    return Comparison(results, cases)


@dataclass(frozen=True)
class _Run:
    """One case. `remark` names it at the end of an error."""

    model: Model
    scenario: Scenario | Item
    policy: OptimalPolicy | None
    remark: str


def _solve(
    runs: list[_Run], quarters: int, horizon: int | None, terminal: str
) -> list[tuple[Result[Model], list[str]]]:
    """Each result with its cautions, which the caller's process issues."""
    outcomes = []
    for run in runs:
        try:
            with withheld() as cautions:
                if run.policy is not None:
                    result = run.policy.solve(run.model, run.scenario, quarters)
                else:
                    result = run.model.simulate(
                        run.scenario, quarters, horizon=horizon, terminal=terminal
                    )
        except BaseModelError as error:
            error.message += run.remark
            raise
        outcomes.append((result, cautions))
    return outcomes


def _alternatives(given: Any) -> list[Any]:
    return list(given.values()) if isinstance(given, Mapping) else [given]


def _check_memory(cases: int, models: list[Model], scenarios: list[Any], quarters: int) -> None:
    quarters = check_quarters("quarters", quarters)
    for model in models:
        check_model(model)
    variables = max(len(model.variable_table()) for model in models)
    news = sum(_news(Scenario(scenario), quarters) for scenario in scenarios) / len(scenarios)
    if (values := cases * quarters * variables * (_TABLES + news - 1)) > _MOST_VALUES:
        raise ScenarioError(
            f"{cases:,} cases of {quarters:,} quarters and {variables:,} variables would keep "
            f"{values:,.0f} values; a comparison may keep {_MOST_VALUES:,}.",
            hint="Report fewer quarters, or compare fewer cases at a time.",
        )


def _news(scenario: Scenario, quarters: int) -> int:
    """About how many times agents plan."""
    dates = {date for item in scenario for date in (item.announced or item.start, item.cancelled)}
    runs = [item for item in scenario if isinstance(item, Move) and item.surprises]
    later = sum(quarters if run.permanent or run.decay else len(run.values) - 1 for run in runs)
    return max(1, min(quarters, len(dates - {None}) + later))


def _variants(
    model: Model | Mapping[str, Model],
    dimensions: Mapping[str, list[Any]],
    modalities: Modalities | None,
    parameters: list[str],
) -> Iterator[tuple[dict[str, Any], Model]]:
    """Each case with its model, from one step for each thing that differs from the last case's.

    Parameter values share their equations, and scenarios their first-order solution as well.
    """

    @lru_cache(maxsize=1)
    def calibrated(label: Any, *calibration: FilePath) -> Model:
        chosen = model[label] if isinstance(model, Mapping) else model
        return with_calibration(chosen, *calibration) if calibration else chosen

    @lru_cache(maxsize=1)
    def switched(chosen: Model, setting: str | None) -> Model:
        return chosen.with_expectations(setting, **(modalities or {}))

    @lru_cache(maxsize=1)
    def valued(chosen: Model, *values: float) -> Model:
        return chosen.with_parameters(dict(zip(parameters, values, strict=True)))

    for choice in product(*dimensions.values()):
        case = dict(zip(dimensions, choice, strict=True))
        calibration = [case["calibration"]] if "calibration" in case else []
        chosen = switched(calibrated(case.get("model"), *calibration), case.get("expectations"))
        yield case, valued(chosen, *(case[name] for name in parameters))


def _listed(values: Any) -> list[Any]:
    is_many = isinstance(values, Iterable) and not isinstance(values, str)
    return list(dict.fromkeys(values)) if is_many else [values]


def _label(dimension: str, value: object) -> str:
    return without_noise(f"{dimension}={value}") if "." in dimension else str(value)
