"""One call to run a scenario under several settings, models or parameter values."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from base_model import Comparison, Model, OptimalPolicy, Scenario
from base_model.checks import check_quarters
from base_model.errors import BaseModelError, ScenarioError
from base_model.files import FilePath
from base_model.jobs.notices import announce, by_case, withheld
from base_model.model import check_model
from base_model.planning.items import Item, Move
from base_model.results.comparison import without_noise
from calibration import with_calibration

Modalities = Mapping[str, str | Mapping[str, float]]
_MOST_CASES = 2000
_MOST_VALUES = 300_000_000
# A result keeps about this many tables, and one more for each further date of news.
_TABLES = 4
_QUESTIONS = ("scenario", "policy")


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

    results, cases = {}, []
    cautions: dict[str, list[str]] = {}
    variant, built_for = None, None
    for choice in product(*dimensions.values()):
        case = dict(zip(dimensions, choice, strict=True))
        # Scenarios vary last, so that all of them share one model's first-order solution.
        model_case = {name: value for name, value in case.items() if name not in _QUESTIONS}
        if variant is None or model_case != built_for:
            variant, built_for = _variant(model, case, modalities, parameters), model_case
        label = ", ".join(_label(name, case[name]) for name in varied) or variant.setting
        if label in results:
            raise ScenarioError(f"Two cases are labelled {label!r}.", hint="Rename one of them.")
        posed = scenario[case["scenario"]] if isinstance(scenario, Mapping) else scenario
        try:
            with withheld() as cautions[label]:
                if optimal_policy is not None and case["policy"] == "optimal":
                    results[label] = optimal_policy.solve(variant, posed, quarters)
                else:
                    results[label] = variant.simulate(
                        posed, quarters, horizon=horizon, terminal=terminal
                    )
        except BaseModelError as error:
            error.message += f" (Case: {label}.)" if varied else ""
            raise
        cases.append({"expectations": variant.setting} | case)
    announce(by_case(cautions), stacklevel=2)
    return Comparison(results, cases)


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


def _variant(
    model: Model | Mapping[str, Model],
    case: Mapping[str, Any],
    modalities: Modalities | None,
    parameters: Iterable[str] | None,
) -> Model:
    chosen = model[case["model"]] if isinstance(model, Mapping) else model
    check_model(chosen)
    if "calibration" in case:
        chosen = with_calibration(chosen, case["calibration"])
    chosen = chosen.with_expectations(case.get("expectations"), **(modalities or {}))
    return chosen.with_parameters({name: case[name] for name in parameters or ()})


def _listed(values: Any) -> list[Any]:
    is_many = isinstance(values, Iterable) and not isinstance(values, str)
    return list(dict.fromkeys(values)) if is_many else [values]


def _label(dimension: str, value: object) -> str:
    return without_noise(f"{dimension}={value}") if "." in dimension else str(value)
