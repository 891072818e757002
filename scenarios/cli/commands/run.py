"""Run a scenario file, and write its report as HTML, CSV and xlsx."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from base_model import Result
from base_model.errors import ScenarioError
from base_model.results.annual import by_year
from scenarios.cli.options import add_csv_option, names, workers
from scenarios.cli.output import emit, formatted, note, on_model_units
from scenarios.library.members import basis
from scenarios.library.studies.saved_runs import is_saved_run, runnable, study_of
from scenarios.library.studies.study import Study

_MOST_YEARS = 10


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scenario",
        metavar="FILE",
        help="a scenario file, a report's folder, or a run saved as .zip",
    )
    parser.add_argument("--out", metavar="DIR", help="folder for the report; made if need be")
    parser.add_argument("--save", metavar="FILE.zip", help="keep a single run, with its model")
    parser.add_argument("--data", metavar="DIR", help="run on this history, not the growth path")
    parser.add_argument("--forecast", metavar="FILE", help="run on this annual forecast")
    parser.add_argument("--expectations", type=names, metavar="S,S", help="(default: the file's)")
    parser.add_argument("--workers", type=int, default=1, metavar="N", help="processes (1)")
    add_csv_option(parser, "every quarter")


def run(options: Namespace) -> None:
    file = runnable(options.scenario)
    study = study_of(Result.load(file)) if is_saved_run(file) else Study.load(file)
    study = replace(
        study,
        data=options.data or study.data,
        forecast=options.forecast or study.forecast,
        baseline=None if options.data or options.forecast else study.baseline,
        expectations=options.expectations or study.expectations,
    )
    with workers(options) as executor:
        report = study.run(executor=executor)
    comparison, variables = report.comparison, report.variables
    if options.save and len(comparison) > 1:
        raise ScenarioError(
            f"--save keeps one run, but the file compares {len(comparison)}.",
            hint="Choose a setting with --expectations, or keep them all with --out.",
        )
    written = report.save(options.out) if options.out else []
    written += [result.save(options.save) for result in comparison.values() if options.save]
    annual = report.annual()
    parts = [report.study.title, *report.baseline_notes[:1]]
    if annual is not None:
        parts.append(formatted(by_year(annual).iloc[:, :_MOST_YEARS]))
        parts.append(on_model_units(annual, next(iter(comparison.values())).model))
    if annual is None or study.variables:
        heading = "" if annual is None else "Yearly means of the quarterly deviations\n"
        parts.append(heading + formatted(comparison.summary(variables)))
    if (losses := report.losses()) is not None:
        parts.append(f"Loss\n{formatted(losses, 3)}")
    parts.append(textwrap.fill(basis(next(iter(comparison.values())).model), 100))
    emit("\n\n".join(filter(None, parts)), comparison.to_frame(variables), options.csv)
    for path in written:
        note(f"Wrote {path}")
