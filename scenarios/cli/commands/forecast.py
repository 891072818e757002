"""Turn an annual forecast into a quarterly baseline, and show how it was met."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, ArgumentTypeError, Namespace

import pandas as pd

from base_model.checks import check_count
from base_model.errors import ScenarioError
from calibration import euro_area, euro_area_members
from calibration.forecast import AnnualForecast, load_forecast
from calibration.forecast.rows import ROWS
from calibration.history import History, load_history
from calibration.regions import Region
from scenarios.cli.options import add_csv_option, names
from scenarios.cli.output import emit, formatted
from scenarios.library.causes.revision import decompose_revision

_SHOWN = (
    "gdp",
    "gdp_growth_yoy",
    "output_gap",
    "hicp_inflation_yoy",
    "unemployment_rate",
    "short_rate",
    "balance_ratio",
)
_MOST_PROJECTED = 100


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="a table by year, as CSV or xlsx")
    add("--list", action="store_true", help="show the rows that a table may have")
    add("--data", metavar="DIR", help="continue the history in this folder")
    add("--recipe", metavar="FILE", help="maps your own data files to the model's variables")
    add(
        "--row",
        type=_mapped,
        action="append",
        default=[],
        metavar="HEADING=ROW",
        help="what a heading stands for, or HEADING=ignore; may be repeated",
    )
    add("--member", metavar="M", help="the country whose forecast it is, or its .toml file")
    add("--since", type=int, metavar="YEAR", help="leave out the years before")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    add("--frequency", choices=("annual",), help="take the years of a table that has quarters too")
    add("--against", metavar="OLD", help="split the revision from this earlier table by cause")
    add("--against-end", metavar="Q", help="where the data ended for the earlier table")
    add("--quarterly", action="store_true", help="show and write levels by quarter")
    add("--projection", type=int, metavar="N", help="with --quarterly, N quarters past the table")
    add("--variables", type=names, metavar="V,V", help="with --quarterly (default: all written)")
    add_csv_option(parser, "what is shown")


def run(options: Namespace) -> None:
    if options.list:
        rows = pd.Series({name: row.description for name, row in ROWS.items()}, name="description")
        text = "\n".join(f"{name:25}{description}" for name, description in rows.items())
        emit(text, rows.rename_axis("variable").reset_index(), options.csv)
        return
    _check(options)
    history = None if options.data is None else load_history(options.data, options.recipe)
    forecast = _load(options.file, history, options)
    if options.against:
        if options.against_end:
            history = load_history(options.data, options.recipe, end=options.against_end)
        _show_revision(_load(options.against, history, options), forecast, options)
    elif options.quarterly:
        _show_quarters(forecast, options)
    else:
        _show_years(forecast, options)


def _check(options: Namespace) -> None:
    if options.file is None:
        raise ScenarioError("Name the file of the forecast.", hint="--list shows its rows.")
    if options.recipe and options.data is None:
        raise ScenarioError("--recipe needs --data.")
    if options.against_end and not (options.against and options.data):
        raise ScenarioError("--against-end needs --against and --data.")
    if options.against and options.quarterly:
        raise ScenarioError("--against splits annual figures, so it takes no --quarterly.")
    if not options.quarterly and (options.variables or options.projection is not None):
        raise ScenarioError("--variables and --projection need --quarterly.")


def _load(file: str, history: History | None, options: Namespace) -> AnnualForecast:
    reading = {
        name: getattr(options, name) for name in ("sheet", "decimal", "encoding", "frequency")
    }
    return load_forecast(
        file,
        history=history,
        rows=dict(options.row),
        since=options.since,
        member=options.member,
        **reading,
    )


def _show_years(forecast: AnnualForecast, options: Namespace) -> None:
    def shown(table: pd.DataFrame) -> str:
        return formatted(table.T.rename_axis(index=None, columns=None))

    parts = [
        f"The table's rows, as the baseline from {forecast.start} to {forecast.end} gives them",
        shown(forecast.fitted),
        "\nWhat the table leaves to the model; the last two are in % of GDP",
        shown(forecast.implied),
        _assumed(forecast),
    ]
    tidy = forecast.fitted.unstack().rename("value").reset_index()
    emit("\n".join(parts), tidy, options.csv)


def _show_quarters(forecast: AnnualForecast, options: Namespace) -> None:
    """From the year before the first, which the first growth rates rest on."""
    model = euro_area_members(options.member) if options.member else euro_area()
    chosen = model.select(options.variables) if options.variables else None
    region = Region(model, f"{forecast.member}_" if forecast.member else "")
    further = check_count("--projection", options.projection or 0, 0, _MOST_PROJECTED)
    table = forecast.table.loc[f"{forecast.given.index[0] - 1}Q1" : forecast.end + further]
    shown = formatted(
        table[chosen or list(map(region, _SHOWN))].rename_axis(index=None, columns=None), 3
    )
    tidy = table[chosen or table.columns].unstack().rename_axis(["variable", "quarter"])
    emit(f"Levels\n{shown}\n{_assumed(forecast)}", tidy.rename("value").reset_index(), options.csv)


def _show_revision(old: AnnualForecast, new: AnnualForecast, options: Namespace) -> None:
    causes = decompose_revision(old, new)
    annual = causes.annual()
    shown = formatted(causes.summary(list(annual.index.unique("variable"))))
    tidy = annual.melt(ignore_index=False).reset_index()[["part", "variable", "year", "value"]]
    emit(f"{causes.title}\n{shown}", tidy, options.csv)


def _assumed(forecast: AnnualForecast) -> str:
    lines = (
        textwrap.fill(f"- {text}", 100, subsequent_indent="  ") for text in forecast.assumptions
    )
    return "\n".join(["\nAssumed", *lines])


def _mapped(text: str) -> tuple[str, str]:
    heading, equals, row = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"expected HEADING=ROW, not {text!r}")
    return heading.strip(), row.strip()
