"""One call to run a scenario under several settings, models or parameter values."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from base_model import Comparison, Model, OptimalPolicy, Scenario
from base_model.errors import BaseModelError, ScenarioError
from base_model.files import FilePath
from base_model.model import check_model
from base_model.results.notices import announce, by_case, withheld
from base_model.scenario.items import Item
from calibration import with_calibration

Modalities = Mapping[str, str | Mapping[str, float]]
_MOST_CASES = 2000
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
) -> Comparison:
    """Simulate every combination of what is given.

    `model` and `scenario` may each be a mapping of labelled alternatives, and `parameters` maps
    a parameter to the values to try. `modalities` switches blocks on top of each setting.
    `calibration` is the euro area's. With `optimal_policy`, each case is also run under it.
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
        dimensions["policy"] = ["rule", "optimal"]
    for name, values in dimensions.items():
        if not values:
            raise ScenarioError(f"There is nothing to compare: {name} is empty.")
    if (count := math.prod(map(len, dimensions.values()))) > _MOST_CASES:
        raise ScenarioError(f"That makes {count:,} cases; a comparison may have {_MOST_CASES:,}.")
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
                    results[label] = variant.simulate(posed, quarters)
        except BaseModelError as error:
            error.message += f" (Case: {label}.)" if varied else ""
            raise
        cases.append({"expectations": variant.setting} | case)
    announce(by_case(cautions), stacklevel=2)
    return Comparison(results, cases)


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
    return f"{dimension}={value}" if "." in dimension else str(value)
