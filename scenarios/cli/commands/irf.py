"""Trace the response to a shock, under one or more expectation settings."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace

import calibration
from base_model import Comparison
from base_model.results.annual import by_year, tidy
from scenarios.cli import options as shared
from scenarios.cli.output import emit, formatted, note, on_model_units, show_responses
from scenarios.library import shocks
from scenarios.library.comparisons import compare
from scenarios.library.members import basis, forecast_members


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_shock_options(parser)
    shared.add_model_options(parser, several=True, any_model=True)
    shared.add_response_options(parser)
    add = parser.add_argument
    shared.add_real_size_options(parser)
    add(
        "--forecast", metavar="FILE", help="an annual forecast as the baseline, with dates and euro"
    )
    add(
        "--annual",
        action="store_true",
        help="show and write the annual table; --variables names rows",
    )
    add("--horizon", type=int, metavar="N", help="quarters solved (default: as many as it takes)")
    add("--terminal", default="manifold", help="what is expected after them: manifold or baseline")


def run(options: Namespace) -> None:
    model = shared.chosen_model(options, options.expectations[0] if options.expectations else None)
    if options.forecast:
        shocked = next((name for name in options.member or () if name != "all"), None)
        members = options.members or options.member
        whose = members and forecast_members(members, shocked)
        model = calibration.load_forecast(options.forecast, member=whose).model(model)
    comparison = compare(
        model,
        shared.chosen_scenario(options, model),
        expectations=options.expectations,
        modalities=shared.modalities(options),
        quarters=options.quarters,
        horizon=options.horizon,
        terminal=options.terminal,
    )
    title = f"Response to {options.shock}{_size(options)}"
    title += f" in {', '.join(options.member)}" if options.member else ""
    (_show_years if options.annual else show_responses)(comparison, title, options)


def _size(options: Namespace) -> str:
    if options.size is None:
        return ""
    unit = shocks.size_name(options.shock) if options.model == "euro_area" else ""
    return f" ({options.size:g} {unit.replace('_', ' ').replace('gdp', 'GDP')}".rstrip() + ")"


def _show_years(comparison: Comparison, title: str, options: Namespace) -> None:
    table = comparison.annual(options.variables)
    if options.plot:
        comparison.plot(title=title, file=options.plot, show="growth")
    model = next(iter(comparison.values())).model
    parts = [title, formatted(by_year(table)), on_model_units(table, model)]
    parts.append(textwrap.fill(basis(model), 100))
    emit("\n\n".join(filter(None, parts)), tidy(table), options.csv)
    if options.plot:
        note(f"Wrote {options.plot}")
