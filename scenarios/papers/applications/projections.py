"""WP 2802, section 5.3: public finances along a given macroeconomic path, with bands."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from base_model import Impose, Model, Scenario, Shock
from base_model.arrays import Floats
from base_model.checks import check_count, check_seed
from base_model.errors import ScenarioError
from base_model.files import FilePath
from base_model.jobs.parallel import run_tasks
from base_model.results import charts
from base_model.series import read_series
from calibration.history import History
from calibration.history.completion import freed_by
from scenarios.papers.applications.application import (
    Application,
    backward_model,
    by_year,
    panels_of,
    tidy,
)
from scenarios.papers.applications.unobserved_components import project

FISCAL_RESIDUALS = (
    "household_direct_tax_rate",
    "firm_direct_tax_rate",
    "indirect_tax_rate",
    "household_contribution_rate",
    "firm_contribution_rate",
    "imputed_contribution_rate",
    "other_revenue",
    "social_benefits",
    "subsidies",
    "government_purchases",
    "government_investment",
    "real_government_compensation",
    "government_compensation_trend",
    "government_wage",
    "other_spending",
    "effective_rate",
    "debt",
)
# All that the government's accounts read from the rest of the economy stays on the given path.
MACRO_BASES = (
    "gdp",
    "gdp_deflator",
    "potential_output",
    "consumption",
    "consumption_deflator",
    "government_investment_deflator",
    "wage",
    "employees",
    "short_rate",
    "long_rate",
)
# The residual that delivers a column of a macro path, where it is not as in the history.
_DELIVERED_BY = {
    "unemployment_rate": "employment",
    "hicp": "hicp_excluding_energy",
    "hicp_inflation_yoy": "hicp_excluding_energy",
    "consumption_inflation_yoy": "consumption_deflator",
}
MOST_DRAWS = 100_000
MOST_QUARTERS = 80
_FEWEST_PAST_QUARTERS = 20
_DRAWS_A_TASK = 25
_PERCENTILES = (5, 16, 50, 84, 95)
_UNITS = dict.fromkeys(
    (
        "revenue_ratio",
        "primary_spending_ratio",
        "interest_ratio",
        "primary_balance_ratio",
        "balance_ratio",
        "debt_ratio",
    ),
    "percent of GDP",
)


def fiscal_projection(
    history: History,
    model: Model | None = None,
    *,
    macro_path: FilePath | pd.DataFrame | None = None,
    start: str | pd.Period | None = None,
    quarters: int = 12,
    draws: int = 200,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Application:
    """Project the fiscal residuals from those before `start`, and solve for each draw.

    `macro_path` has quarterly levels of model variables, such as `gdp_growth_yoy`. Without it,
    the path is history and then its projection. `start` is by default the first quarter that
    some series lacks: the government accounts usually end first.
    """
    quarters = check_count("quarters", quarters, 1, MOST_QUARTERS)
    draws, seed = check_count("draws", draws, 2, MOST_DRAWS), check_seed(seed)
    model = backward_model(model)
    on_history = history.model(model, start=history.complete_until + 1 if start is None else start)
    span = on_history.baseline(quarters).index
    if not history.start + _FEWEST_PAST_QUARTERS <= span[0] <= history.complete_until + 1:
        raise ScenarioError(
            f"A projection can start from {history.start + _FEWEST_PAST_QUARTERS} to "
            f"{history.complete_until + 1}, not in {span[0]}."
        )
    names = list(FISCAL_RESIDUALS)
    past = history.residuals(model).loc[: span[0] - 1, names]
    macro = on_history.simulate(_macro_scenario(on_history, macro_path, span), quarters).levels
    conditional = _Conditional(
        on_history,
        Scenario(
            Impose(name, macro[name], unit="level", by=by)
            for name, by in freed_by(MACRO_BASES).items()
        ),
        on_history.baseline_residuals(quarters)[names].to_numpy(),
    )

    drawn = project(past.to_numpy(), quarters, draws, np.random.default_rng(seed))
    tasks = np.array_split(drawn, -(-draws // _DRAWS_A_TASK))
    solved = run_tasks(
        conditional, tasks, executor=executor, description="Draws", progress=progress
    )
    outcomes = np.concatenate(list(solved))
    central, zero = conditional(np.array([np.median(drawn, axis=0), np.zeros_like(drawn[0])]))

    def table(values: Floats) -> pd.DataFrame:
        return pd.DataFrame(values, span, list(_UNITS))

    observed = _ratios(history.levels.loc[span[0] - 20 : min(span[-1], history.complete_until)])
    lines = {"history": observed, "central": table(central), "zero residuals": table(zero)}
    bands = {f"p{p}": table(np.percentile(outcomes, p, axis=0)) for p in _PERCENTILES}
    residual_bands = {
        f"p{p}": pd.DataFrame(np.percentile(drawn, p, axis=0), span, names) for p in _PERCENTILES
    }
    residual_lines = {"history": past.tail(40), "central": residual_bands["p50"]}
    residual_units = dict.fromkeys(names, "residual")
    title = "Fiscal projections on a given macroeconomic path (WP 2802, section 5.3)"
    shown = {"central": lines["central"], "p5": bands["p5"], "p95": bands["p95"]}
    shown |= {"zero residuals": lines["zero residuals"]}
    if span[0] <= history.complete_until:
        shown["history"] = observed.loc[span[0] :]
    return Application(
        title,
        pd.concat(
            [tidy(lines | bands, _UNITS), tidy(residual_bands, residual_units)], ignore_index=True
        ),
        {
            f"Percent of GDP, means of each year's quarters; {draws} draws": by_year(
                shown, [*_UNITS]
            )
        },
        files={
            "fiscal_projection.png": partial(_draw, lines, bands, _UNITS, title),
            "fiscal_residuals.png": partial(
                _draw, residual_lines, residual_bands, residual_units, "Fiscal residuals"
            ),
        },
    )


@dataclass(frozen=True, eq=False)
class _Conditional:
    """Maps draws of the fiscal residuals to the fiscal ratios, with the macro path imposed."""

    model: Model
    macro: Scenario
    baseline_residuals: Floats

    def __call__(self, draws: Floats) -> Floats:
        return np.array([self._solve(residuals) for residuals in draws])

    def _solve(self, residuals: Floats) -> Floats:
        extra = residuals - self.baseline_residuals
        fiscal = Scenario(map(Shock, FISCAL_RESIDUALS, extra.T))
        return _ratios(self.model.simulate(self.macro + fiscal, len(extra)).levels).to_numpy()


def _ratios(levels: pd.DataFrame) -> pd.DataFrame:
    amounts = {
        "revenue_ratio": levels["government_revenue"],
        "primary_spending_ratio": levels["government_spending"] - levels["interest_payments"],
        "interest_ratio": levels["interest_payments"],
    }
    shares = 100 * pd.DataFrame(amounts).div(levels["nominal_gdp"], axis=0)
    return shares.join(levels[[name for name in _UNITS if name not in shares]])


def _macro_scenario(
    model: Model, given: FilePath | pd.DataFrame | None, span: pd.Index
) -> Scenario:
    if given is None:
        return Scenario()
    table = given if isinstance(given, pd.DataFrame) else read_series(given)
    if not isinstance(table.index, pd.PeriodIndex) or table.index.freqstr != "Q-DEC":
        raise ScenarioError("A macro path needs one row per calendar quarter.")
    names = [model.select(name)[0] for name in table]
    usual = freed_by([*names, "gdp"])
    freed = usual | dict.fromkeys(("gdp_growth_yoy", "output_gap"), usual["gdp"]) | _DELIVERED_BY
    items = []
    for name, (_, column) in zip(names, table.reindex(span).items(), strict=True):
        if column.isna().all():
            raise ScenarioError(
                f"The macro path has no value of {name} in {span[0]} to {span[-1]}."
            )
        path = column.loc[column.first_valid_index() : column.last_valid_index()]
        items.append(Impose(name, path, unit="level", by=freed[name]))
    return Scenario(items)


def _draw(
    lines: Mapping[str, pd.DataFrame],
    bands: Mapping[str, pd.DataFrame],
    units: Mapping[str, str],
    title: str,
    file: Path,
) -> None:
    panels = panels_of(lines, units)
    figure, axes = charts.grid(panels, on_screen=False, zero_line=False)
    colours = ("black", *charts.COLOURS)
    handles: dict[str, object] = {}
    for name, panel, axis in zip(units, panels, axes, strict=True):
        for colour, (case, series) in zip(colours, panel.series.items(), strict=False):
            (handles[case],) = axis.plot(charts.positions(series.index), series, color=colour)
        for label, low, high, alpha in (("90%", "p5", "p95", 0.15), ("68%", "p16", "p84", 0.3)):
            at = charts.positions(bands[low].index)
            handles[label] = axis.fill_between(
                at, bands[low][name], bands[high][name], color=colours[1], alpha=alpha, linewidth=0
            )
    charts.finish(figure, handles, title, file)
