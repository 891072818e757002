"""Tabulate the 13 fiscal multipliers."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import pandas as pd

from scenarios.cli.options import add_csv_option, add_model_options, chosen_model
from scenarios.cli.output import emit, formatted
from scenarios.library.fiscal_multipliers import lasting, multipliers

_MEANINGS = {
    "yearly": "GDP in percent and consumer inflation in points: mean deviation in each year",
    "impact": "Extra GDP over the ex-ante cost, in the first quarter",
    "cumulative": "Extra GDP over the ex-ante cost, summed to the end of each year",
    "present_value": "Extra GDP over the ex-ante cost, discounted and summed to each year's end",
}


def add_arguments(parser: ArgumentParser) -> None:
    add_model_options(parser)
    add = parser.add_argument
    add("--monetary", default="rule", metavar="rule|fixed", help="(default: rule)")
    add("--measure", default="yearly", help="yearly (default), impact, cumulative, present_value")
    add("--years", type=int, default=4, metavar="N", help="years reported (default: 4)")
    add(
        "--duration",
        type=int,
        metavar="N",
        help="quarters it lasts (default: 16, or the years reported)",
    )
    add_csv_option(parser, "the table")


def run(options: Namespace) -> None:
    model = chosen_model(options, options.expectations)
    table = multipliers(
        model,
        monetary=options.monetary,
        measure=options.measure,
        years=options.years,
        duration=options.duration,
    )
    tidy = table.T.unstack(["variable", "year"]).rename("value").reset_index()
    text = readable(
        table,
        model.setting,
        options.monetary,
        options.measure,
        lasting(options.years, options.duration),
    )
    emit(text, tidy.assign(measure=options.measure), options.csv)


def readable(table: pd.DataFrame, setting: str, monetary: str, measure: str, duration: int) -> str:
    policy = "policy rule" if monetary == "rule" else "short rate fixed"
    shown = table.rename(columns={"gdp": "GDP", "consumption_inflation_yoy": "inflation"}, level=0)
    shown = shown.rename_axis(index=None, columns=[None, "year"])
    return (
        f"Fiscal expansion of 1% of GDP for {duration} quarters; {setting} expectations, {policy}\n"
        f"{_MEANINGS[measure]}\n\n{formatted(shown)}"
    )
