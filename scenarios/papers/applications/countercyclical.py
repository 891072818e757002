"""WP 2802, section 5.1: history again, had spending leant against the output gap."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import pandas as pd

from base_model import Hold, Model, Scenario, Shock
from calibration import with_blocks
from calibration.history import History
from scenarios.papers.applications.application import (
    Application,
    backward_model,
    by_year,
    chart,
    quarters_before_pandemic,
    tidy,
)
from scenarios.papers.replications.findings import Check

_INSTRUMENTS = ("social_benefits", "government_purchases", "government_investment")
_UNITS = {
    "output_gap": "percent",
    "hicp_inflation_yoy": "percent",
    "short_rate": "percent a year",
    "primary_balance_ratio": "percent of GDP",
    "balance_ratio": "percent of GDP",
    "debt_ratio": "percent of GDP",
}
_ACTUAL, _HELD, _RULE = "history", "rate as it was", "rate on its rule"
_EVE_OF_CRISIS = pd.Period("2007Q4")


def countercyclical_rules(
    history: History, model: Model | None = None, *, stabilisation: float | None = None
) -> Application:
    """Swap in the countercyclical spending rules up to 2019, and keep history's residuals.

    `stabilisation` is the fall in spending growth, in percent, per point of output gap.
    """
    model = backward_model(model)
    activist = with_blocks(model, "countercyclical_spending")
    if stabilisation is not None:
        activist = activist.with_parameters({"spending.stabilisation": stabilisation})
    quarters = quarters_before_pandemic(history)
    on_history = history.model(activist)
    # On its own baseline the new rule would reproduce history. Give it the old rule's residuals.
    change = history.model(model).baseline_residuals(quarters)
    change -= on_history.baseline_residuals(quarters)
    switch = Scenario(Shock(name, change[name]) for name in _INSTRUMENTS)

    cases = {
        _ACTUAL: on_history.baseline(quarters),
        _HELD: on_history.simulate(switch + Hold("short_rate", quarters=quarters), quarters).levels,
        _RULE: on_history.simulate(switch, quarters).levels,
    }
    target = model.parameters["long_run.inflation_target"]
    spread = pd.DataFrame({case: _distances(table, target) for case, table in cases.items()})
    title = "Countercyclical spending rules (WP 2802, section 5.1)"
    return Application(
        title,
        tidy(cases, _UNITS),
        {"Root mean square": spread, "Yearly means": by_year(cases, list(_UNITS), step=2)},
        list(_checks(cases, spread)),
        {"countercyclical_rules.png": chart(cases, _UNITS, title)},
    )


def _distances(levels: pd.DataFrame, target: float) -> pd.Series:
    gaps = {
        "output gap": levels["output_gap"],
        "inflation less its target": levels["hicp_inflation_yoy"] - target,
    }
    return pd.DataFrame(gaps).pow(2).mean().pow(0.5)


def _checks(cases: Mapping[str, pd.DataFrame], spread: pd.DataFrame) -> Iterator[Check]:
    def lower(claim: str, value: float, than: float, other: str) -> Check:
        return Check(claim, f"lower than {other}", f"{value:.2f} against {than:.2f}", value < than)

    for name, row in spread.iterrows():
        yield lower(f"root mean square of the {name}", row[_HELD], row[_ACTUAL], "in history")
    gaps = spread.loc["output gap"]
    yield lower("the same for the output gap, rate held", gaps[_HELD], gaps[_RULE], "on its rule")
    if _EVE_OF_CRISIS in cases[_ACTUAL].index:
        debt = {case: table["debt_ratio"][_EVE_OF_CRISIS] for case, table in cases.items()}
        yield lower("debt ratio in 2007Q4", debt[_HELD], debt[_ACTUAL], "in history")
