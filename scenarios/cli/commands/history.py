"""Build the euro area's history from data, and write its levels, its residuals or its causes."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace

from base_model import Model
from base_model.errors import ScenarioError
from calibration.history import History, load_history
from scenarios.cli.options import (
    add_csv_option,
    add_data_options,
    add_model_options,
    chosen_model,
    names,
)
from scenarios.cli.output import emit, formatted, note
from scenarios.library.causes.causes import SHOWN_ROWS
from scenarios.library.causes.history import decompose_history

_SHOWN = (
    "gdp_growth_yoy",
    "output_gap",
    "hicp_inflation_yoy",
    "unemployment_rate",
    "short_rate",
    "long_rate",
    "balance_ratio",
    "debt_ratio",
)
_SHOWN_RESIDUALS = (
    "consumption",
    "business_investment",
    "exports",
    "employment",
    "inflation",
    "wage_inflation",
    "short_rate",
)
_SHOWN_QUARTERS = 8
_MOST_PROJECTED = 200


def add_arguments(parser: ArgumentParser) -> None:
    add_data_options(parser)
    add = parser.add_argument
    add("--end", metavar="Q", help="leave out later data (default: as far as GDP goes)")
    add("--residuals", action="store_true", help="show and write residuals in place of levels")
    add("--decompose", action="store_true", help="split the data by groups of shocks")
    add("--start", metavar="Q", help="where the shocks start to count (default: six years back)")
    add("--plot", metavar="FILE", help="save the decomposition as .png, .svg or .pdf")
    add("--projection", type=int, default=0, metavar="N", help="add N quarters past the data")
    add("--variables", type=names, metavar="V,V", help="(default: a few shown, all written)")
    add_model_options(parser)
    add_csv_option(parser, "every quarter")


def run(options: Namespace) -> None:
    model = chosen_model(options, options.expectations)
    chosen = model.select(_by_quarter(options)) if options.variables else None
    if options.decompose and (options.residuals or options.projection):
        raise ScenarioError(
            "--decompose splits the data, so it takes no --residuals or --projection."
        )
    if not options.decompose and (options.start or options.plot):
        raise ScenarioError("--start and --plot need --decompose.")
    history = load_history(options.data, options.recipe, end=options.end)
    if options.decompose:
        _decompose(history, model, chosen, options)
        return
    if not 0 <= options.projection <= _MOST_PROJECTED:
        raise ScenarioError(f"--projection takes 0 to {_MOST_PROJECTED} quarters.")
    on_history, quarters = history.model(model), len(history.levels) + options.projection
    table = (on_history.baseline_residuals if options.residuals else on_history.baseline)(quarters)

    shown = chosen or list(_SHOWN_RESIDUALS if options.residuals else _SHOWN)
    heading = f"Residuals under {model.setting} expectations" if options.residuals else "Levels"
    latest = formatted(table[shown].tail(_SHOWN_QUARTERS).T, decimals=3)
    tidy = table[chosen or table.columns].reset_index().melt("quarter", var_name="variable")
    status = history.status_by_quarter.reindex(columns=chosen or table.columns, fill_value="filled")
    tidy["status"] = status.reindex(table.index, fill_value="projected").to_numpy().ravel("F")
    columns = ["variable", "quarter", "value", "status"]
    emit(f"{_status(history)}\n\n{heading}\n{latest}", tidy[columns], options.csv)


def _by_quarter(options: Namespace) -> list[str]:
    """The rows that a decomposition prints may be asked for by those names."""
    return [
        f"{name}_yoy" if options.decompose and name in SHOWN_ROWS else name
        for name in options.variables
    ]


def _decompose(
    history: History, model: Model, chosen: list[str] | None, options: Namespace
) -> None:
    causes = decompose_history(history, model, start=options.start, annual=options.variables)
    if options.plot:
        causes.plot(chosen, file=options.plot)
    emit(f"{causes.title}\n{formatted(causes.summary())}", causes.to_frame(chosen), options.csv)
    if options.plot:
        note(f"Wrote {options.plot}")


def _status(history: History) -> str:
    parts = [f"The euro area from {history.start} to {history.end}"]
    for status in ("observed", "derived", "filled"):
        listed = history.status.index[history.status == status]
        parts.append(textwrap.fill(f"{len(listed)} {status}: {', '.join(listed)}", 100))
    has_data = history.status_by_quarter != "filled"
    for quarter in has_data.loc[history.complete_until + 1 :].index:
        if len(ended := has_data.columns[has_data.loc[quarter - 1] & ~has_data.loc[quarter]]):
            parts.append(textwrap.fill(f"Filled from {quarter} on: {', '.join(ended)}", 100))
    return "\n\n".join(parts)
