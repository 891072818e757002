"""Measure a tightening or easing from a file of yield curves."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import pandas as pd

from base_model.baselines.calendar import parse_quarter
from base_model.errors import FileError
from base_model.series import read_series
from scenarios.cli import options as shared
from scenarios.cli.output import show_responses
from scenarios.library import shocks
from scenarios.library.comparisons import compare
from scenarios.library.curves.foresight import forward_curves
from scenarios.library.curves.spot import by_quarter, forwards_from_spot

_CAVEAT = (
    "The method is exact only for linear models. It takes the file's rates for expected policy "
    "rates:\ngovernment yields, such as the ECB's AAA curve, differ from OIS rates."
)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="spot rates by date, a column per maturity (3M, 1Y, ...)")
    add("--forwards", action="store_true", help="the columns are forwards, by quarters ahead")
    add("--compounding", default="continuous", help="of spot rates: continuous (default) or annual")
    add("--start", default="2022Q1", metavar="Q", help="first quarter of the episode (%(default)s)")
    add("--end", default="2023Q4", metavar="Q", help="last curve used (%(default)s)")
    add("--until", metavar="Q", help="last quarter of the peg (default: 8 quarters after the end)")
    add("--method", default="staggered", help="staggered (default) or unanticipated")
    shared.add_model_options(parser, several=True)
    shared.add_response_options(parser, quarters=16)
    parser.set_defaults(expectations=["financial", "hybrid", "full"])


def run(options: Namespace) -> None:
    start, end = parse_quarter(options.start), parse_quarter(options.end)
    curves = _episode(options, start, end)
    scenario = forward_curves(curves, until=options.until or str(end + 8), method=options.method)
    model = shared.chosen_model(options, None).with_baseline(None, start=str(start))
    comparison = compare(
        model,
        scenario + shocks.fixed(*options.fix),
        expectations=options.expectations,
        modalities=shared.modalities(options),
        quarters=options.quarters,
    )
    title = f"Effect of the change in forward curves over {start}-{end} ({options.method})"
    show_responses(comparison, title, options, footer=_CAVEAT, keep_title=True)


def _episode(options: Namespace, start: pd.Period, end: pd.Period) -> pd.DataFrame:
    table = read_series(options.file)
    if not isinstance(table.index, pd.PeriodIndex):
        raise FileError(f"{options.file} has no dates.", hint="Date each curve in a first column.")
    if not options.forwards:
        curves = forwards_from_spot(table, compounding=options.compounding)
    elif all(name.isdecimal() for name in table):
        curves = by_quarter(table.rename(columns=int))
    else:
        raise FileError(f"With --forwards, {options.file} needs columns headed 0, 1, 2, ...")
    wanted = pd.period_range(start - 1, max(start, end))
    for missing in wanted.difference(curves.index)[:1]:
        raise FileError(
            f"{options.file} has no curve in {missing}.",
            hint=f"It needs one in every quarter from {start - 1} to {end}; see --start and --end.",
        )
    return curves.loc[start - 1 : end]
