"""Estimates all that a history allows, and checks that the result is still a model."""

from __future__ import annotations

import operator
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from pathlib import Path

import pandas as pd

from base_model import BaseModelWarning, Model
from base_model.baselines.calendar import parse_quarter
from base_model.errors import EstimationError, ParameterError, unknown_name
from base_model.estimation import (
    Estimates,
    Minnesota,
    estimate,
    estimate_var,
    var_rows,
    variables_read,
)
from base_model.estimation.equations import METHODS
from base_model.files import FilePath
from base_model.jobs.notices import announce, withheld
from base_model.jobs.parallel import run_tasks
from calibration.estimates.checks import check_settings
from calibration.estimates.plan import Plan
from calibration.euro_area_model import euro_area
from calibration.history import History

START, END = "2000Q1", "2019Q4"
_INSTRUMENT_LAGS = (1, 2)


@dataclass(frozen=True, eq=False, repr=False)
class Reestimation:
    """The `estimates`, the `model` that has them, and the reason for each equation `left_out`.

    `checks` says, by expectation setting, whether that model has a growth path and is determinate.
    """

    estimates: Estimates
    model: Model
    left_out: pd.Series
    checks: pd.DataFrame

    @property
    def table(self) -> pd.DataFrame:
        """Each estimate beside the default calibration's figure and that figure's status."""
        default = euro_area().parameter_table()[["value", "status"]]
        default.columns = ["default", "default_status"]
        table = self.estimates.table.drop(columns="previous")
        return table.loc[list(self.estimates.parameters)].join(default)

    def save(self, file: FilePath) -> Path:
        """Write the estimates as a file for `euro_area(calibration=file)`."""
        return self.estimates.save(file)

    def __repr__(self) -> str:
        return (
            f"<Reestimation: {len(self.estimates.parameters)} parameters in "
            f"{len(self.estimates.diagnostics)} equations, {len(self.left_out)} left out>"
        )


@dataclass(frozen=True)
class _Step:
    """Equations that are estimated together, the variables they read, and how to fit them."""

    equations: list[str]
    reads: list[str]
    fit: Callable[[Model], Estimates]


def reestimate(
    history: History,
    *,
    start: str = START,
    end: str = END,
    method: str = "nls",
    prior: Minnesota | None = None,
    accept: Sequence[str] = (),
    keep_stable: bool = False,
    progress: bool | None = None,
) -> Reestimation:
    """Estimate the VAR, and then each equation whose variables rest on data or proxies alone.

    `method` is that of the PAC equations, and `prior` that of the core VAR. Filled variables in
    `accept` count as data in other variables' equations. `keep_stable` leaves out each equation
    whose estimates, with those before it, would make the model explosive under VAR expectations.
    """
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    model, plan = euro_area(), Plan.read()
    history = history.with_proxies()
    has_data = history.status_by_quarter != "filled"
    # A series that stops within the sample counts as lacking: equations supplied the rest of it.
    sample = has_data.loc[parse_quarter(str(start)) : parse_quarter(str(end))]
    measured = set(has_data.columns[sample.all() & has_data.any()])
    known = measured | set(model.select(accept))
    fill = [name for name in plan.definitions if name not in measured]
    shared = {"data": history.levels, "start": start, "end": end, "fill": fill}
    steps = _var_steps(model, plan, prior, shared) + _equation_steps(model, plan, method, shared)

    fits = []
    left_out: dict[str, str] = {}
    for step in run_tasks(lambda step: step, steps, description="Estimating", progress=progress):
        # An equation that filled in its own variable would only give its parameters back.
        own = [name for name in step.equations if name in plan.equations and name not in measured]
        if lacking := own or plan.lacking(model, step.reads, known):
            left_out |= dict.fromkeys(step.equations, f"no data for {', '.join(lacking)}")
            continue
        try:
            fit, model = _adopt(model, step, keep_stable)
        except (EstimationError, ParameterError) as error:
            left_out |= dict.fromkeys(step.equations, error.message)
        else:
            fits.append(fit)
    if not fits:
        name, reason = next(iter(left_out.items()))
        raise EstimationError(
            f"Nothing can be estimated from {start} to {end}. For {name}: {reason}",
            hint=f"The history covers {history.start} to {history.end}.",
        )
    checks = check_settings(model, model.settings)
    if not checks["determinate"].all():
        failed = checks[~checks["determinate"]]
        warnings.warn(
            f"The re-estimated model has no single stable path under {', '.join(failed.index)} "
            f"expectations. {failed['problem'].iloc[0]}",
            BaseModelWarning,
            stacklevel=2,
        )
    reasons = pd.Series(left_out, name="reason", dtype=object).rename_axis("equation")
    return Reestimation(reduce(operator.add, fits), model, reasons, checks)


def _adopt(model: Model, step: _Step, keep_stable: bool) -> tuple[Estimates, Model]:
    """A step's estimates and the model that has them. Only adopted estimates draw warnings."""
    with withheld() as cautions:
        fit = step.fit(model)
    changed = model.with_parameters(fit.parameters)
    if keep_stable and (problem := check_settings(changed, ["var"])["problem"].item()):
        raise EstimationError(f"its estimates are not adopted. {problem}")
    announce(cautions, stacklevel=3)
    return fit, changed


def _var_steps(model: Model, plan: Plan, prior: Minnesota | None, shared: dict) -> list[_Step]:
    """The core rows first: targets that contain expectations are computed with them."""
    rows = var_rows(model)
    core = list(rows.index[rows["core"]])
    groups = [(core, prior), *(([name], None) for name in rows.index.drop(core))]
    return [
        _Step(
            names,
            rows.loc[names, "variables"].sum(),
            partial(estimate_var, rows=names, prior=belief, fixed=plan.fixed, **shared),
        )
        for names, belief in groups
    ]


def _equation_steps(model: Model, plan: Plan, method: str, shared: dict) -> list[_Step]:
    steps = []
    for variable, parameters in plan.equations.items():
        tools = plan.instruments.get(variable, [])
        lagged = [shared["data"][tools].shift(lag) for lag in _INSTRUMENT_LAGS]
        fit = partial(
            estimate,
            variable=variable,
            parameters=parameters,
            method=method if "adjustment.a0" in parameters else "nls",
            intercept=True,
            instruments=pd.concat(lagged, axis=1) if tools else None,
            **shared,
        )
        steps.append(_Step([variable], variables_read(model, variable) + tools, fit))
    return steps
