"""Split a response into the terms of its equation, and follow them."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from base_model import Result
from base_model.errors import ScenarioError
from scenarios.cli.options import add_csv_option
from scenarios.cli.output import emit, formatted, note
from scenarios.library.studies.saved_runs import is_saved_run, runnable, study_of
from scenarios.library.studies.study import Study

_MOST_YEARS = 10


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a scenario file, a report's folder, or a run saved as .zip")
    add("variable", metavar="VARIABLE")
    add("terms", nargs="*", metavar="TERM", help="terms to follow, one after the other")
    add("--expectations", metavar="S", help="(default: the file's)")
    add("--own-past", action="store_true", help="show the variable's lags as a term")
    add("--plot", metavar="FILE", help="save a chart as .png, .svg or .pdf")
    add_csv_option(parser, "every quarter")


def run(options: Namespace) -> None:
    table = _result(options).explain(options.variable, own_past=options.own_past)
    for term in options.terms:
        table = table.explain(term)
    yearly = table.yearly().head(_MOST_YEARS)
    shown, period = (table, "quarter") if yearly.empty else (yearly, "year, as means")
    lines = [
        f"{table.variable} ({table.unit}), by term and {period}",
        textwrap.fill(table.equation, 100, subsequent_indent="    "),
        formatted(shown.assign(**{"all together": shown.sum(axis=1)}).T.rename_axis(None), 3),
    ]
    if options.plot:
        table.plot(file=options.plot)
    emit("\n\n".join(filter(None, lines)), table.to_frame(), options.csv)
    if options.plot:
        note(f"Wrote {options.plot}")


def _result(options: Namespace) -> Result:
    file = runnable(options.file)
    if not is_saved_run(file):
        study = Study.load(file)
    elif options.expectations:
        study = study_of(Result.load(file))
    else:
        return Result.load(file)
    plain = replace(study, decompose=False, background=(), attribute=False, explain=())
    cases = replace(plain, expectations=options.expectations or study.expectations).run().comparison
    if len(cases) > 1:
        raise ScenarioError(
            f"This explains one run, but the file compares {len(cases)}.",
            hint=f'Choose a setting with --expectations, or put explain = "{options.variable}" '
            "into the file for a report on every case.",
        )
    return next(iter(cases.values()))
