"""Tabulate the 13 fiscal multipliers."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace
from dataclasses import replace

import pandas as pd

from base_model import Model, Scenario
from scenarios.cli.options import (
    add_csv_option,
    add_financing_options,
    add_member_option,
    add_model_options,
    chosen_model,
)
from scenarios.cli.output import emit, formatted, note
from scenarios.library import shocks
from scenarios.library.fiscal_multipliers import lasting, multipliers
from scenarios.library.members import basis

_MEANINGS = {
    "yearly": "GDP in percent and consumer inflation in points: mean deviation in each year",
    "impact": "Extra GDP over the ex-ante cost, in the first quarter",
    "cumulative": "Extra GDP over the ex-ante cost, summed to the end of each year",
    "present_value": "Extra GDP over the ex-ante cost, discounted and summed to each year's end",
}
_MODEL_KEYS = (
    "expectations",
    "calibration",
    "blocks",
    "modalities",
    "parameters",
    "optimal_policy",
)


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
    add("--background", metavar="FILE", help="a scenario file, such as a slump, to come on top of")
    add("--forecast", metavar="FILE", help="an annual forecast as the baseline")
    add_financing_options(parser)
    add_member_option(parser, "the members that expand, and whose GDP is shown (default: all)")
    add_csv_option(parser, "the table")


def run(options: Namespace) -> None:
    model, background, baseline_notes = _setting(options)
    table = multipliers(
        model,
        monetary=options.monetary,
        measure=options.measure,
        years=options.years,
        duration=options.duration,
        background=background + shocks.debt_rule_delay(options.debt_rule_delay),
        financed_by=options.financed_by,
        financing=options.financing,
        member=options.member,
    )
    tidy = table.T.unstack(["variable", "year"]).rename("value").reset_index()
    text = readable(
        table,
        model.setting,
        options.monetary,
        options.measure,
        lasting(options.years, options.duration),
    )
    if options.financed_by:
        how = "so as to hold the balance" if options.financing == "balance" else "ex ante"
        text += f"\n\nFinanced {how} by {options.financed_by}"
    if options.background:
        quarters = max(4 * options.years, lasting(options.years, options.duration))
        text += f"\n\nOn top of {options.background}\n{_on_bound(model, background, quarters)}"
    text += "".join(f"\n\n{said}" for said in baseline_notes[:1])
    if options.member:
        text = f"For {', '.join(options.member)}\n{text}"
    if note_on_members := basis(model):
        text += f"\n\n{textwrap.fill(note_on_members, 100)}"
    emit(text, tidy.assign(measure=options.measure), options.csv)


def _setting(options: Namespace) -> tuple[Model, Scenario, tuple[str, ...]]:
    """The model on its baseline, the background's items, and notes on that baseline."""
    file = options.background
    if file is None and options.forecast is None:
        return chosen_model(options, options.expectations), Scenario(), ()
    from scenarios import Study
    from scenarios.library.studies.baselines import Baseline

    study = Study.load(file) if file else Study(Scenario())
    members = options.members or study.members or options.member or ()
    study = replace(study, model="euro_area", members=members)
    if options.forecast:
        whose = next((name for name in options.member or () if name != "all"), None)
        forecast = {"file": options.forecast} | ({"member": whose} if whose else {})
        study = replace(study, forecast=forecast, baseline=None)
    if unused := [key for key in _MODEL_KEYS if getattr(study, key)]:
        note(f"The items of {file} are used, but not its {', '.join(unused)}: give options.")
    if study.data and not study.forecast:
        note(f"The data of {file} are not used: the baseline is the growth path.")
        study = replace(study, data=None)
    baseline = Baseline(study)
    model = chosen_model(Namespace(**vars(options) | {"members": members}), options.expectations)
    return baseline.under(model), Scenario(study.scenario), baseline.notes


def _on_bound(model: Model, background: Scenario, quarters: int) -> str:
    """Most backgrounds are meant to reach the lower bound, and a mild one silently does not."""
    result = model.simulate(background, quarters)
    if count := result.binding["short_rate"].sum():
        return f"It puts the short rate at its lower bound in {count} of the {quarters} quarters."
    return (
        "It does not take the short rate to its lower bound: the rate is at least "
        f"{result.levels['short_rate'].min():.1f}% in the {quarters} quarters."
    )


def readable(table: pd.DataFrame, setting: str, monetary: str, measure: str, duration: int) -> str:
    policy = "policy rule" if monetary == "rule" else "short rate fixed"
    shown = table.rename(columns={"gdp": "GDP", "consumption_inflation_yoy": "inflation"}, level=0)
    shown = shown.rename_axis(index=None, columns=[None, "year"])
    return (
        f"Fiscal expansion of 1% of GDP for {duration} quarters; {setting} expectations, {policy}\n"
        f"{_MEANINGS[measure]}\n\n{formatted(shown)}"
    )
