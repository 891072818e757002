"""`AnnualForecast`: a table by year as a quarterly path of every variable."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from base_model import Model
from base_model.errors import BaselineError
from base_model.files import FilePath
from base_model.jobs.notices import announce
from calibration.euro_area_model import euro_area
from calibration.forecast import verdict
from calibration.forecast.design import Design
from calibration.forecast.fitting import fit
from calibration.forecast.instruments import Instruments
from calibration.forecast.made_up_past import made_up_past
from calibration.forecast.plan import plan_fit
from calibration.forecast.reading import read_figures
from calibration.forecast.rows import BALANCING, ROWS, Row, annual_figures
from calibration.forecast.targets import Targets
from calibration.history import History
from calibration.regions import Region

_HEADLINE = (
    "gdp",
    "consumption",
    "government_consumption",
    "investment",
    "exports",
    "imports",
    "potential_output",
    "output_gap",
    "gdp_deflator",
    "hicp",
    "employment",
    "unemployment_rate",
    "compensation_per_head",
    "short_rate",
    "long_rate",
    "balance_ratio",
    "debt_ratio",
)
_LOWER_BOUND = "monetary_policy.lower_bound"
_NO_BOUND = -20


@dataclass(frozen=True, eq=False, repr=False)
class AnnualForecast:
    """A forecast fitted from `start` to `end`. `table` has every variable, before and after too.

    `given` holds the figures that were fitted, by year and row, and `fitted` the same rows as the
    baseline gives them. `implied` has the main rows that the table lacks, with inventories and
    the stock-flow adjustment. `assumptions` says in words what the table left open.
    """

    table: pd.DataFrame
    start: pd.Period
    end: pd.Period
    given: pd.DataFrame
    fitted: pd.DataFrame
    implied: pd.DataFrame
    scales: Mapping[str, float]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def levels(self) -> pd.DataFrame:
        """The quarters that were fitted."""
        return self.table.loc[self.start : self.end].copy()

    def model(
        self, model: Model | None = None, *, start: int | str | pd.Period | None = None
    ) -> Model:
        """A euro area model with this baseline. Quarter 1 is `start`, by default the first fitted.

        The levels are the same under every setting and calibration; the residuals differ. The
        model's own equations supply its identities, and any variable that the fit lacked.
        """
        model = euro_area() if model is None else model
        if not isinstance(model, Model):
            raise BaselineError(
                f"{model!r:.60} is not a model.", hint='Pass one such as euro_area("hybrid").'
            )
        declared = [name for name in model.variable_table().index if "." not in name]
        lacking = [name for name in declared if name not in self.table]
        if len(lacking) > len(declared) / 2:
            raise BaselineError(
                f"This forecast was not fitted to the variables of {model.name}.",
                hint="Use it with euro_area(), under any setting or calibration.",
            )
        return model.with_baseline(
            self.table[[name for name in declared if name in self.table]],
            start=str(self.start if start is None else start),
            fill=[*lacking, *model.identities],
            scales=self.scales,
        )

    def __repr__(self) -> str:
        figures = pd.concat({"fitted": self.fitted.T, "implied": self.implied.T})
        text = figures.to_string(float_format="{:z.2f}".format, na_rep="", index_names=False)
        heading = f"Annual forecast, fitted from {self.start} to {self.end}"
        return "\n".join([heading, text, *self.assumptions, *self.warnings])


def load_forecast(
    file: FilePath | pd.DataFrame,
    *,
    history: History | None = None,
    rows: Mapping[str, str | None] | None = None,
    since: int | None = None,
    **options: Any,
) -> AnnualForecast:
    """Fit the euro area model to a table by year: a CSV or xlsx file, or a DataFrame.

    With `history`, the path continues the data; without, it starts from a made-up past. `rows`
    maps headings to the names of rows, or to "ignore". Years before `since` are left out.
    `options` are those of `read_series`, such as `sheet`.
    """
    if history is not None and not isinstance(history, History):
        raise BaselineError(
            f"history is {history!r:.60}, not a History.", hint="Pass load_history(folder)."
        )
    forecast = fit_forecast(read_figures(file, ROWS, rows or {}, since, options), history=history)
    announce(forecast.warnings, stacklevel=2)
    return forecast


def fit_forecast(
    figures: pd.DataFrame,
    model: Model | None = None,
    *,
    history: History | None = None,
    prefix: str = "",
    rows: Mapping[str, Row] = ROWS,
) -> AnnualForecast:
    """Fit figures by year and row, as `rows` defines them, to the variables with `prefix`."""
    model = euro_area() if model is None else model.with_expectations("var")
    plan, design, region = plan_fit(figures, rows, history), Design.read(), Region(model, prefix)
    # The table knows better than the bound how low the rate goes, and a kink would stall the fit.
    bound, model = model.parameters[_LOWER_BOUND], model.with_parameters({_LOWER_BOUND: _NO_BOUND})
    past = made_up_past(model, region, plan.figures) if history is None else history.table
    past = past[[name for name in past if "." not in name]]

    targets = Targets(plan.figures, rows, plan.anchors, plan.implied, design, region, plan.start)
    instruments = Instruments(design, region, plan.figures, (plan.end - plan.start).n + 1)
    found = fit(model, past, targets, instruments)
    table = verdict.check_met(found, plan.implied)

    annual = annual_figures(table, {**rows, **BALANCING}, region)
    plan.check_implied(annual)
    given = plan.figures
    scales = {name: plan.scale(name, annual) if name in plan.anchors else 1 for name in given}
    others = [name for name in (*_HEADLINE, *BALANCING) if name in annual and name not in given]
    cautions = verdict.cautions(found, plan.implied, annual.loc[given.index])
    cautions += verdict.below_bound(table.loc[plan.start :, region("short_rate")], bound)
    return AnnualForecast(
        table=table,
        start=plan.start,
        end=plan.end,
        given=given,
        fitted=annual.loc[given.index, given.columns] * list(scales.values()),
        implied=annual.loc[given.index, others],
        scales=plan.scales(annual),
        assumptions=tuple(plan.assumptions(annual, list(targets.loose))),
        warnings=tuple(cautions),
    )
