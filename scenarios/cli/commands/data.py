"""Show a file of time series as it is read, or download the model's data."""

from __future__ import annotations

import re
import shlex
import warnings
from argparse import ArgumentParser, Namespace
from ast import literal_eval
from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from base_model.errors import BaseModelError, unknown_name
from base_model.series import read_series, tidy_series
from base_model.series.options import FREQUENCIES
from calibration.sources import fetch_data, source_table
from calibration.sources.services import ECB_URL, EUROSTAT_URL
from scenarios.cli.options import add_csv_option, names
from scenarios.cli.output import emit, note

_MOST_SHOWN = 200
_READER_OPTIONS = (
    "sheet",
    "decimal",
    "day_first",
    "encoding",
    "frequency",
    "period_column",
    "missing",
    "duplicates",
)
_TEXT = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ARGUMENT = re.compile(
    rf"\b({'|'.join(_READER_OPTIONS)}|allow_missing)=(?:\[?({_TEXT}|True|False)\]?)?"
)


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", required=True, metavar="ACTION")
    for name, summary, add_own, action in (
        ("show", "Show how a CSV, TSV or xlsx file is read.", _add_show, _show),
        ("sources", "List the series that fetch downloads.", _add_sources, _sources),
        ("fetch", "Download series from the ECB and Eurostat.", _add_fetch, _fetch),
    ):
        command = actions.add_parser(name, help=summary, description=summary)
        add_own(command)
        add_csv_option(command, "every value" if name == "show" else "the table")
        command.set_defaults(action=action)


def run(options: Namespace) -> None:
    with _messages_naming_flags():
        options.action(options)


def _add_show(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE")
    add("--series", action="append", metavar="NAME", help="only this series; may be repeated")
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    order = parser.add_mutually_exclusive_group().add_argument
    order("--day-first", action="store_const", const=True, help="01/02/2024 is in February")
    order("--month-first", action="store_const", const=False, dest="day_first", help="in January")
    add("--encoding", metavar="NAME", help="of text that is not Unicode, such as cp1250")
    add("--frequency", metavar="F", help=f"keep one of {', '.join(FREQUENCIES)}")
    add("--period-column", metavar="HEADING", help="the column that holds the periods")
    add("--missing", action="append", default=[], metavar="MARK", help="also means no value")
    add("--duplicates", choices=("first", "last"), help="which value of a repeated period counts")


def _show(options: Namespace) -> None:
    frame = read_series(options.file, **{name: getattr(options, name) for name in _READER_OPTIONS})
    for name in options.series or ():
        if name not in frame.columns:
            raise unknown_name("series", name, frame.columns)
    frame = frame[list(dict.fromkeys(options.series))] if options.series else frame
    lines = [f"{frame.shape[1]} series, {len(frame)} periods", "", _summary(frame)]
    if frame.shape[1] > _MOST_SHOWN:
        lines.append(f"... and {frame.shape[1] - _MOST_SHOWN} more; --csv gives them all")
    emit("\n".join(lines), tidy_series(frame), options.csv)


def _summary(frame: pd.DataFrame) -> str:
    """The name comes last, as some are whole sentences."""
    rows = []
    for name, column in frame.iloc[:, :_MOST_SHOWN].items():
        seen = column.dropna()
        ends = [(str(seen.index[i]), f"{seen.iloc[i]:.10g}") for i in (0, -1)[: len(seen)]]
        first, last = (ends[0], ends[-1]) if ends else (("", ""), ("", ""))
        label = "".join(letter if letter.isprintable() else " " for letter in str(name))
        rows.append([*first, *last, str(len(seen)), label])
    return _aligned(["from", "value", "to", "value", "count", "series"], rows, right={1, 3, 4})


def _add_sources(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--area", metavar="CODE", help="EA19, EA20 or EA21 (default: the largest with recent data)")
    add("--sources", metavar="FILE", help="a list of series of your own")


def _sources(options: Namespace) -> None:
    table = source_table(options.sources, area=options.area).rename_axis("series").reset_index()
    shown = ["series", "service", "description"]
    emit(_aligned(shown, table[shown].to_numpy().tolist(), right=set()), table, options.csv)


def _add_fetch(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", default="data", metavar="DIR", help="gets YYYY-MM-DD (default: data)")
    _add_sources(parser)
    add("--series", type=names, metavar="NAME,NAME", help="(default: all)")
    add("--allow-missing", action="store_true", help="keep a snapshot that lacks some series")
    add("--timeout", type=float, default=60, metavar="SECONDS", help="per request (default: 60)")
    add("--retries", type=int, default=3, metavar="N", help="per series (default: 3)")
    add("--ecb-url", default=ECB_URL, metavar="URL", help="(default: %(default)s)")
    add("--eurostat-url", default=EUROSTAT_URL, metavar="URL", help="(default: %(default)s)")


def _fetch(options: Namespace) -> None:
    snapshot = fetch_data(
        options.folder,
        series=options.series,
        sources=options.sources,
        area=options.area,
        ecb_url=options.ecb_url,
        eurostat_url=options.eurostat_url,
        timeout=options.timeout,
        retries=options.retries,
        allow_missing=options.allow_missing,
    )
    table = snapshot.series.reset_index()
    shown = ["series", "service", "first", "last", "observations"]
    emit(_aligned(shown, table[shown].astype(str).to_numpy().tolist(), {4}), table, options.csv)
    note(f"Wrote {snapshot.folder}")


def _aligned(headings: list[str], rows: list[list[str]], right: set[int]) -> str:
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(widths[i]) if i in right else cell.ljust(widths[i])
            for i, cell in enumerate(row)
        ).rstrip()
        for row in (headings, *rows)
    )


@contextmanager
def _messages_naming_flags() -> Iterator[None]:
    """The library's errors and warnings name Python arguments; here they name flags."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    except BaseModelError as error:
        error.message, error.hint = _with_flags(error.message), _with_flags(error.hint)
        raise
    finally:
        for warning in caught:
            warnings.warn(_with_flags(str(warning.message)), warning.category, stacklevel=1)


def _with_flags(text: str) -> str:
    def flag(match: re.Match[str]) -> str:
        name, value = "--" + match[1].replace("_", "-"), match[2]
        if value in (None, "True"):
            return name
        if value == "False":
            return "--month-first"
        try:
            value = literal_eval(value)
        except (SyntaxError, ValueError):
            return match[0]
        # A value that starts with a dash would read as another flag.
        joint = "=" if value.startswith("-") else " "
        return name + joint + (f"'{value}'" if value in (".", ",") else shlex.quote(value))

    return _ARGUMENT.sub(flag, text)
