"""The historical decomposition: the data as initial conditions plus groups of shocks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from base_model import Model
from base_model.baselines.calendar import parse_quarter
from base_model.errors import ScenarioError
from base_model.model import check_model
from base_model.specification.specification import Names
from calibration import euro_area
from calibration.history import History
from calibration.history.groups import standard_groups
from scenarios.library.causes.causes import TOTAL, Causes, Figures
from scenarios.library.causes.replay import (
    Driver,
    Replay,
    check_backward_looking,
    grouped,
    settable,
)

INITIAL, OTHER = "initial conditions", "other"
_YEARS = 6
_LOWER_BOUND, _NO_BOUND = "monetary_policy.lower_bound", -100


def decompose_history(
    history: History,
    model: Model | None = None,
    *,
    start: int | str | pd.Period | None = None,
    end: int | str | pd.Period | None = None,
    groups: Mapping[str, str | Sequence[str]] | None = None,
    annual: Names = None,
) -> Causes:
    """Split the data from `start` to `end` by what drove them; by default the last six years.

    Initial conditions give the path with no residuals, and with exogenous variables growing as on
    the growth path. `groups` takes variables out of the standard groups, into new or existing
    ones. `annual` names the annual rows to split, by default the headline ones.
    """
    if not isinstance(history, History):
        raise ScenarioError(f"{history!r:.60} is not a History.", hint="Pass load_history(folder).")
    model = euro_area() if model is None else model
    check_model(model)
    check_backward_looking(model, "A historical decomposition")
    first, last = _span(history, start, end)
    if _LOWER_BOUND in model.parameters:
        # The bound was a choice of policy, and so counts with the rule's residual.
        model = model.with_parameters({_LOWER_BOUND: _NO_BOUND})
    on_history, quarters = history.model(model, start=first), (last - first).n + 1
    standard, own = standard_groups(model), grouped(model, groups or {})
    if taken := {INITIAL, TOTAL} & set(own.values()):
        raise ScenarioError(f"A group cannot be called {taken.pop()!r}.")
    labels = standard | own

    data, residuals = on_history.baseline(quarters), on_history.baseline_residuals(quarters)
    normal, drivers = model.with_baseline(None).baseline(2), []
    for name, about in settable(model).iterrows():
        label = labels.get(name, OTHER)
        if not about["exogenous"]:
            drivers.append(Driver(name, label, -residuals[name], 0 * residuals[name]))
        elif name in history.table:
            factor = normal[name].iloc[1] / normal[name].iloc[0] if about["in_logs"] else 1.0
            steps = factor ** pd.Series(np.arange(1, quarters + 1), data.index)
            neutral = history.table.at[first - 1, name] * steps
            drivers.append(Driver(name, label, neutral, data[name], True, about["in_logs"]))

    replay = Replay(on_history, drivers, quarters, [*standard.values(), *own.values(), OTHER])
    whole = replay.run(1)
    figures = Figures(whole, annual)
    total, initial = figures(whole), figures(replay.run(0))
    parts = {INITIAL: initial} | replay.shares(figures, total - initial)
    title = f"The data by cause, from initial conditions in {first - 1}"
    if last > history.complete_until:
        title += f"; equations fill some series after {history.complete_until}"
    return Causes(title, model, figures, total, parts, model.variable_table()["unit"])


def _span(history: History, start: object, end: object) -> tuple[pd.Period, pd.Period]:
    last = history.end if end is None else _quarter(end, "Q4")
    usual = max(history.start, pd.Period(f"{last.year - _YEARS}Q1"))
    first = usual if start is None else _quarter(start, "Q1")
    if not history.start <= first <= last <= history.end:
        raise ScenarioError(
            f"The history covers {history.start} to {history.end}, so it cannot be decomposed "
            f"from {first} to {last}."
        )
    return first, last


def _quarter(date: object, of_year: str) -> pd.Period:
    return parse_quarter(f"{date}{of_year}" if str(date).isdecimal() else str(date))
