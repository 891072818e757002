"""NBB WP 471, sections 2 and 3: forward curves alone reveal what a policy did."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import pandas as pd

from base_model import Hold, Model, Scenario, Shock
from base_model.results.charts import Panel, line_chart
from calibration import new_keynesian
from scenarios.library.curves.foresight import METHODS, forward_curves
from scenarios.papers.replications.findings import Check, Replication

PEG = 3
TRUE = "true effect"
_QUARTERS = 8
_TOLERANCE = 1e-10
# The paper does not print its shocks.
_SHOCKS = Shock("cost_shock", 0.01, quarters=5, surprises=True) + Shock(
    "demand_shock", 0.1, quarters=5, surprises=True
)


def effects(model: Model, shocks: Scenario, peg: int, quarters: int) -> dict[str, pd.DataFrame]:
    """The effect of following the rule instead of holding the rate, and its two estimates.

    The estimates see only the forward curves of the economy that follows the rule.
    """
    following = model.simulate(shocks, quarters)
    holding = model.simulate(shocks + Hold("short_rate", quarters=peg), quarters)
    expected = {date: following.expected(date)["short_rate"] for date in range(1, peg + 1)}
    curves = {date: path.loc[date:].reset_index(drop=True) for date, path in expected.items()}
    table = pd.DataFrame({0: pd.Series(0.0, range(quarters + 1)), **curves}).T
    estimates = {m: model.simulate(forward_curves(table, method=m), quarters) for m in METHODS}
    found = {method: result.deviations for method, result in estimates.items()}
    return {TRUE: following.deviations - holding.deviations, **found}


def replicate(calibration: str | None = None) -> Replication:
    checks, figures = [], {}
    for name in [calibration] if calibration else ["default", "lags"]:
        found = effects(new_keynesian(calibration=name), _SHOCKS, PEG, _QUARTERS)
        true, staggered, surprises = found[TRUE], found["staggered"], found["unanticipated"]
        for variable in ("output", "inflation"):
            for quarter in range(1, PEG + 1):
                wanted, value = true[variable][quarter], staggered[variable][quarter]
                check = f"{name}: staggered foresight gives the true {variable}, quarter {quarter}"
                checks.append(Check(check, wanted, value, abs(wanted - value) <= _TOLERANCE))
        miss = (true - staggered).abs().max().max()
        checks.append(
            Check(f"{name}: largest error in any variable", 0.0, miss, miss <= _TOLERANCE)
        )
        early = surprises["output"].loc[: PEG - 1] / true["output"].loc[: PEG - 1]
        checks.append(
            Check(
                f"{name}: unanticipated shocks",
                "They understate the effect before the peg's last quarter.",
                f"output over its true effect: {', '.join(f'{ratio:.2f}' for ratio in early)}",
                bool(early.between(0, 1, inclusive="neither").all()),
            )
        )
        figures[f"effects_{name}"] = partial(_draw, name, found)
    notes = [
        "The paper proves an identity and prints no table, so `paper` is the true effect: the "
        "economy under the rule less the one with the rate held. The shocks' sizes are assumed."
    ]
    return Replication("NBB WP 471", checks, notes, figures)


def _draw(calibration: str, found: dict[str, pd.DataFrame], file: Path) -> None:
    panels = [
        Panel(name, "pp", {label: table[name] for label, table in found.items()})
        for name in ("output", "inflation", "short_rate")
    ]
    title = f"After WP 471: the effect of a tightening, three ways ({calibration} calibration)"
    line_chart(panels, title=title, file=file)
