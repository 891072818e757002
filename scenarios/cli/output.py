"""Tables to the screen or to CSV; notes to standard error."""

from __future__ import annotations

import sys
import textwrap
from argparse import Namespace

import pandas as pd

from base_model import Comparison, Model
from base_model.assembly.annual_rows import annual_rows
from base_model.assembly.vocabulary import vocabulary
from base_model.errors import FileError
from base_model.files import write_file
from base_model.files.spreadsheets import csv_text
from scenarios.library.members import basis

_SHOWN_QUARTERS = (1, 2, 4, 8, 12, 20, 40)
_LONGEST_TITLE = 200


def formatted(table: pd.DataFrame, decimals: int = 2) -> str:
    text = table.to_string(float_format=f"{{:z.{decimals}f}}".format, na_rep="")
    return "\n".join(line.rstrip() for line in text.splitlines())


def emit(readable: str, tidy: pd.DataFrame, csv: str | None) -> None:
    """Print the readable form, unless standard output is to carry the CSV."""
    if csv == "-":
        sys.stdout.write(csv_text(tidy))
        return
    if csv is not None and csv.lower().endswith((".xlsx", ".xls")):
        raise FileError(f"--csv writes CSV, not {csv}.", hint="`base-model run` writes xlsx.")
    print(readable)
    if csv is not None:
        note(f"Wrote {write_file(csv, csv_text(tidy))}")


def note(message: str) -> None:
    sys.stdout.flush()
    print(message, file=sys.stderr)


def show_responses(
    comparison: Comparison,
    title: str,
    options: Namespace,
    footer: str = "",
    keep_title: bool = False,
) -> None:
    """Print, write and draw a comparison as the response options ask.

    The chart is headed by the scenario in words, unless it is to `keep_title`.
    """
    model = next(iter(comparison.values())).model
    everything = options.variables == ["all"]
    variables = model.select(model.variable_table().index if everything else options.variables)
    changes = [f"{name}={value}" for name, value in options.set]
    if options.plot:
        words = "" if keep_title else _in_words(comparison)
        heading = words or "; ".join([title, *(f"{n} fixed" for n in options.fix)])
        comparison.plot(variables, title="; ".join([heading, *changes]), file=options.plot)
    title = "; ".join([title, *changes, *(f"{name} fixed" for name in options.fix)])
    parts = [f"{title}\nDeviations from the baseline", some_quarters(comparison, variables)]
    parts += [_directions(model, variables), footer, textwrap.fill(basis(model), 100)]
    emit("\n\n".join(filter(None, parts)), comparison.to_frame(variables), options.csv)
    if options.plot:
        note(f"Wrote {options.plot}")


def _directions(model: Model, variables: list[str]) -> str:
    words = vocabulary(model.specification.structure)
    unusual = {n: own for n in variables if (own := words.wording(n)).moves[0] != "higher"}
    return "\n".join(
        f"In {name}, {own.note or f'up is {own.moves[0]}'}." for name, own in unusual.items()
    )


def on_model_units(annual: pd.DataFrame, model: Model) -> str:
    """A level's own row is an index of arbitrary size, whose differences round to nothing."""
    structure = model.specification.structure
    levels = [
        name
        for name in annual.index.unique("variable")
        if name in structure.positions
        and name not in annual_rows(structure).declared
        and structure.entry(name).unit.kind == "level"
    ]
    if not levels:
        return ""
    return textwrap.fill(
        f"In the model's own units: {', '.join(levels)}. For percent, ask for the row "
        f"{levels[0]}_growth or {levels[0]}_level instead.",
        100,
    )


def _in_words(comparison: Comparison) -> str:
    """The scenario, if the cases share it and it is short enough for a chart's title."""
    from scenarios.library.studies.assumptions import assumptions
    from scenarios.library.studies.setup import Setup

    first, *others = comparison.values()
    if any(other.scenario != first.scenario for other in others):
        return ""
    found = assumptions(Setup(first.scenario), first.outcome.span)
    text = " ".join(map(str, found)).removesuffix(".")
    is_short = len(text) <= _LONGEST_TITLE and all(entry.path is None for entry in found)
    return text if is_short else ""


def some_quarters(comparison: Comparison, variables: list[str]) -> str:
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
