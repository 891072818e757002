"""`AnnualForecast`: a table by year as a quarterly path of every variable."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from base_model import Model
from base_model.errors import BaselineError, SolveError
from base_model.files import FilePath
from base_model.jobs.notices import announce, withheld
from calibration.euro_area_model import euro_area, with_calibration
from calibration.euro_area_model.copies import ALL, has_trade, members_of
from calibration.forecast import national, verdict
from calibration.forecast.design import Design
from calibration.forecast.fitting import fit
from calibration.forecast.instruments import Instruments
from calibration.forecast.made_up_past import made_up_past
from calibration.forecast.plan import plan_fit
from calibration.forecast.reading import read_figures
from calibration.forecast.rows import BALANCING, ROWS, Row, annual_figures
from calibration.forecast.targets import Targets
from calibration.history import History
from calibration.members_model.build import Members, euro_area_members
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


@dataclass(frozen=True, eq=False)
class _Origin:
    """What was fitted, and the same table's fits to other sets of members."""

    figures: pd.DataFrame
    model: Model
    history: History | None
    refits: dict[object, AnnualForecast] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class AnnualForecast:
    """A forecast fitted from `start` to `end`. `table` has every variable, before and after too.

    `given` holds the figures that were fitted, by year and row, and `fitted` the same rows as the
    baseline gives them. `implied` has the main rows that the table lacks, with inventories and
    the stock-flow adjustment. `assumptions` says in words what the table left open. `member`
    is the country whose forecast it is, if it is not the area's.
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
    member: str | None = None
    _origin: _Origin | None = None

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
        A model of members takes the table as that of `member`, or else of its only named one.
        """
        if model is None:
            model = self._origin.model if self.member and self._origin else euro_area()
        if not isinstance(model, Model):
            raise BaselineError(
                f"{model!r:.60} is not a model.", hint='Pass one such as euro_area("hybrid").'
            )
        if (fitted := self.fitted_to(model)) is not self:
            return fitted.model(model, start=start)
        declared = [name for name in model.variable_table().index if "." not in name]
        lacking = [name for name in declared if name not in self.table]
        if len(lacking) > len(declared) / 2:
            raise BaselineError(
                f"This forecast was not fitted to the variables of {model.name}.",
                hint="Use it with euro_area(), under any setting or calibration.",
            )
        if not has_trade(model):
            announce(national.too_small_for_the_area(self.given), stacklevel=2)
        return model.with_baseline(
            self.table[[name for name in declared if name in self.table]],
            start=str(self.start if start is None else start),
            fill=[*lacking, *model.identities],
            scales=self.scales,
        )

    def fitted_to(self, model: Model) -> AnnualForecast:
        """This forecast, fitted afresh if `model` has other members than it was fitted to."""
        origin = self._origin
        if origin is None or not has_trade(model) or _sizes(model) == _sizes(origin.model):
            return self
        if (key := _sizes(model)) not in origin.refits:
            with withheld():
                plain = with_calibration(model.with_baseline(None), "default")
            origin.refits[key] = _fit_member(origin.figures, plain, self.member, origin.history)
            announce(origin.refits[key].warnings, stacklevel=3)
        return origin.refits[key]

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
    member: Members | None = None,
    **options: Any,
) -> AnnualForecast:
    """Fit a smooth quarterly path of the euro area model to a table by year.

    Args:
        file: A CSV or xlsx file, or a DataFrame. `base-model forecast --list` names the rows that
            it may have, with their units.
        history: The data that the path continues. Without it, the path starts from a made-up past.
        rows: Maps the table's headings to the names of rows, or to "ignore".
        since: The first year to use.
        member: The country whose forecast it is. A list is as `euro_area_members` takes it, and the
            table is that of the first.
        **options: Those of `read_series`, such as `sheet`.

    Returns:
        The fitted forecast. Its `model` method puts any model on that baseline.

    Examples:
        >>> import pandas as pd
        >>> from calibration import euro_area, load_forecast
        >>> table = pd.DataFrame({"gdp": [1.2, 1.4], "hicp": [2.1, 2.0]}, [2026, 2027])
        >>> model = load_forecast(table).model(euro_area())
        >>> model.simulate(None, 8).annual("gdp_growth")["baseline"].round(1).tolist()
        [1.2, 1.4]
    """
    if history is not None and not isinstance(history, History):
        raise BaselineError(
            f"history is {history!r:.60}, not a History.", hint="Pass load_history(folder)."
        )
    known = ROWS if member is None else national.NATIONAL_ROWS
    figures = read_figures(file, known, rows or {}, since, options)
    if member is None:
        forecast = fit_forecast(figures, history=history)
    else:
        model = euro_area_members(member)
        first = None if member == ALL else members_of(model)[0]
        forecast = _fit_member(figures, model, first, history)
    announce(forecast.warnings, stacklevel=2)
    return forecast


def _fit_member(
    figures: pd.DataFrame, model: Model, member: str | None, history: History | None
) -> AnnualForecast:
    if history is not None:
        raise BaselineError(
            "The history is the area's, so a member's forecast cannot continue it.",
            hint="Leave out the history: the forecast then starts from a made-up past.",
        )
    member = national.whose(model, member)
    national.check_size(figures, model, member)
    found = fit_forecast(figures, model, prefix=f"{member}_", rows=national.NATIONAL_ROWS)
    return replace(found, member=member, assumptions=(*national.notes(member), *found.assumptions))


def _sizes(model: Model) -> frozenset[tuple[str, float]]:
    return frozenset((m, model.parameters.get(f"area.{m}_size", 0)) for m in members_of(model))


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
    origin = _Origin(figures, model, history)
    plan, design, region = plan_fit(figures, rows, history), Design.read(), Region(model, prefix)
    # The table knows better than the bound how low the rate goes, and a kink would stall the fit.
    bound, model = model.parameters[_LOWER_BOUND], model.with_parameters({_LOWER_BOUND: _NO_BOUND})
    targets = Targets(plan.figures, rows, plan.anchors, plan.implied, design, region, plan.start)
    instruments = Instruments(design, region, plan.figures, (plan.end - plan.start).n + 1)
    try:
        past = made_up_past(model, region, plan.figures) if history is None else history.table
        found = fit(model, past[[name for name in past if "." not in name]], targets, instruments)
    except SolveError as error:
        raise verdict.beyond_the_model(error) from error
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
        _origin=origin,
    )
