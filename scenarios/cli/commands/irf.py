"""Trace the response to a shock, under one or more expectation settings."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import pandas as pd

from base_model import Comparison, Scenario
from scenarios import shocks
from scenarios.cli.options import (
    add_csv_option,
    add_model_options,
    chosen_model,
    date,
    modalities,
    names,
)
from scenarios.cli.output import emit, formatted, note
from scenarios.comparisons import compare

_SHOCKS = (
    "policy_rate (100bp), oil_price (10%%), productivity (1%% of potential), world_demand (1%%), "
    "term_premium (100bp), or, at 1%% of GDP, consumption, business_investment or any fiscal "
    "instrument that `multipliers` lists"
)
_SHOWN_QUARTERS = (1, 2, 4, 8, 12, 20, 40)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("shock", metavar="SHOCK", help=_SHOCKS)
    add_model_options(parser, several=True)
    add(
        "--size", type=float, metavar="X", help="in the shock's own unit; negative for the opposite"
    )
    add("--start", type=date, metavar="Q", help="first quarter of the shock (default: 1)")
    add("--announced", type=date, metavar="Q", help="when it is known (default: its start)")
    add("--duration", type=int, metavar="N", help="quarters it lasts (default: as in WP 2965)")
    add("--decay", type=float, metavar="X", help="factor by which it then fades each quarter")
    add("--fix", type=names, default=[], metavar="V,V", help="hold for good: exchange_rate,spreads")
    add("--quarters", type=int, default=40, metavar="N", help="quarters reported (default: 40)")
    add("--variables", type=names, metavar="V,V", help="(default: the headline ones), or all")
    add("--plot", metavar="FILE", help="save a chart as .png, .svg or .pdf")
    add_csv_option(parser, "every quarter")


def run(options: Namespace) -> None:
    model = chosen_model(options, options.expectations[0])
    everything = options.variables == ["all"]
    variables = model.select(model.variable_table().index if everything else options.variables)
    shock = shocks.named(
        options.shock,
        options.size,
        start=options.start,
        announced=options.announced,
        quarters=options.duration,
        decay=options.decay,
    )
    comparison = compare(
        model,
        shock + _held(options.fix, shock),
        expectations=options.expectations,
        modalities=modalities(options),
        quarters=options.quarters,
    )
    title = f"Response to {options.shock}" + (f" ({options.size:g})" if options.size else "")
    switched = ", ".join(f"{name}={value}" for name, value in options.set)
    title += "".join(f"; {text}" for text in (switched, _fixed_text(options.fix)) if text)
    if options.plot:
        comparison.plot(variables, title=title, file=options.plot)
    text = f"{title}\nDeviations from the baseline\n\n{readable(comparison, variables)}"
    emit(text, comparison.to_frame(variables), options.csv)
    if options.plot:
        note(f"Wrote {options.plot}")


def readable(comparison: Comparison, variables: list[str]) -> str:
    """A few quarters of each response, around the start of each item."""
    first = next(iter(comparison.values()))
    count = len(first.deviations)
    starts = {item.start for item in first.scenario if isinstance(item.start, int)} or {1}
    wanted = {*_SHOWN_QUARTERS, count, *(max(starts) + step for step in (0, 1, 3))}
    rows = [quarter - 1 for quarter in sorted(wanted) if quarter <= count]
    units = first.units
    parts = {
        f"{name} ({units[name]})": comparison.deviations(name).iloc[rows].T for name in variables
    }
    return formatted(pd.concat(parts), decimals=3)


def _held(groups: list[str], shock: Scenario) -> Scenario:
    """The holds of --fix, but for a member of a group that is itself the shock."""
    spared = {item.variable for item in shock} - set(groups)
    holds = shocks.fixed(*groups)
    for name in spared & {hold.variable for hold in holds}:
        note(f"{name} is shocked, so it is not held.")
    return Scenario(hold for hold in holds if hold.variable not in spared)


def _fixed_text(groups: list[str]) -> str:
    return f"{' and '.join(groups)} fixed" if groups else ""
