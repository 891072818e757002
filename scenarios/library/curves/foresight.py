"""The staggered-foresight peg of NBB WP 471: what a change in market expectations did."""

from __future__ import annotations

import pandas as pd

from base_model import Impose, Scenario
from base_model.baselines.calendar import parse_quarter
from base_model.errors import ScenarioError, unknown_name

METHODS = ("staggered", "unanticipated")


def forward_curves(
    curves: pd.DataFrame,
    *,
    until: int | str | None = None,
    method: str = "staggered",
    variable: str = "short_rate",
) -> Scenario:
    """Peg `variable` to each quarter's forward curve, less the curve from before the episode.

    `curves` has a row per observation quarter, the first being the one before the episode, and a
    column per number of quarters ahead, from 0. In each quarter agents take the peg to last
    through `until` (by default the last observation), and learn of the next curve only when it
    comes. With "unanticipated", each quarter's rate is a surprise instead. For a linear model,
    "staggered" gives exactly the effect of the policy; for a nonlinear one it is an approximation.
    """
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    normalised = normalised_curves(curves, until)
    if method == "unanticipated":
        realised = normalised.ffill().iloc[-1].rename(None)
        return Scenario(Impose(variable, realised, surprises=True, label="forward curves"))
    dates = list(normalised.index)
    return Scenario(
        Impose(variable, normalised.loc[date].dropna(), cancelled=following, label="forward curves")
        for date, following in zip(dates, [*dates[1:], None], strict=True)
    )


def normalised_curves(curves: pd.DataFrame, until: int | str | None = None) -> pd.DataFrame:
    """The change since before the episode, by observation and by the quarter a rate is for."""
    curves = _checked(curves)
    before, last = curves.index[0], curves.index[-1]
    is_dated = isinstance(curves.index, pd.PeriodIndex)
    end = last if until is None else parse_quarter(str(until)) if is_dated else until
    if not (is_dated or isinstance(until, int | None)) or end < last:
        raise ScenarioError(
            f"The peg must last to the last curve, {last}, at least; not {until!r}."
        )
    count = (end - before).n if is_dated else end - before
    if curves.columns.max() < count:
        raise ScenarioError(
            f"The curves reach {curves.columns.max()} quarters ahead, but the one of {before} "
            f"must reach {count}, to {end}.",
            hint="Supply longer maturities, or end the peg earlier.",
        )
    targets = pd.Index([before + ahead for ahead in range(count + 1)])
    by_target = {}
    for position, (date, curve) in enumerate(curves.iterrows()):
        rates = curve.reindex(range(count + 1 - position))
        for ahead in rates.index[rates.isna()][:1]:
            raise ScenarioError(
                f"The curve of {date} has no rate for {ahead} quarters ahead.",
                hint="Fill the gap, or derive the forwards from a spot curve.",
            )
        by_target[date] = rates.set_axis(targets[position:])
    table = pd.DataFrame(by_target).T.sort_index(axis=1)
    return (table - table.iloc[0]).iloc[1:, 1:]


def _checked(curves: pd.DataFrame) -> pd.DataFrame:
    index = curves.sort_index().index
    is_dated = isinstance(index, pd.PeriodIndex) and index.freqstr == "Q-DEC"
    is_counted = pd.api.types.is_integer_dtype(index) and len(index) and index[0] >= 0
    if not (is_dated or is_counted) or len(index) < 2:
        raise ScenarioError(
            "Forward curves need two or more rows, indexed by quarter.",
            hint="Use quarterly periods, or numbers with 0 for the quarter before the episode.",
        )
    for earlier in index[:-1][index[1:] != index[:-1] + 1][:1]:
        raise ScenarioError(
            f"After {earlier}, the next curve is not that of {earlier + 1}.",
            hint="Give exactly one curve for every quarter of the episode.",
        )
    if not pd.api.types.is_integer_dtype(curves.columns) or curves.columns.has_duplicates:
        raise ScenarioError("The columns of forward curves are quarters ahead: 0, 1, 2, ...")
    return curves.sort_index().apply(pd.to_numeric, errors="coerce")
