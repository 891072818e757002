"""Policy rules side by side on one scenario."""

from __future__ import annotations

from collections.abc import Sequence

from base_model import Comparison, Loss, Model, OptimalPolicy, Scenario
from base_model.planning.items import Item
from calibration import with_blocks

_SPENDING = "countercyclical_spending"
RULES = ("taylor", "first_difference", "average_inflation", "price_level", _SPENDING)
# Inflation and the output gap count alike; so does a point's change in the rate.
STANDARD_LOSS = Loss({"consumption_inflation_yoy": 1, "output_gap": 1}, {"short_rate": 1})


def compare_rules(
    model: Model,
    scenario: Scenario | Item,
    *,
    rules: Sequence[str] = RULES,
    optimal_policy: OptimalPolicy | None = None,
    quarters: int = 40,
) -> Comparison:
    """The scenario under the model's own rules, under each alternative, and under optimal policy.

    `Loss.table` of the comparison ranks them.
    """
    models = {"model's rule": model} | {name: with_blocks(model, name) for name in rules}
    results = {label: variant.simulate(scenario, quarters) for label, variant in models.items()}
    if optimal_policy is not None:
        results["optimal"] = optimal_policy.solve(model, scenario, quarters)
        # A spending rule is a further instrument, so only this optimum is sure to beat it.
        if _SPENDING in models:
            best = optimal_policy.solve(models[_SPENDING], scenario, quarters)
            results[f"optimal + {_SPENDING}"] = best
    return Comparison(results, [{"expectations": model.setting, "rule": rule} for rule in results])
