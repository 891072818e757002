"""Tables to the screen or to CSV; notes to standard error."""

from __future__ import annotations

import sys

import pandas as pd

from base_model.files import write_file
from scenarios.spreadsheets import csv_text


def formatted(table: pd.DataFrame, decimals: int = 2) -> str:
    text = table.to_string(float_format=f"{{:z.{decimals}f}}".format, na_rep="")
    return "\n".join(line.rstrip() for line in text.splitlines())


def emit(readable: str, tidy: pd.DataFrame, csv: str | None) -> None:
    """Print the readable form, unless standard output is to carry the CSV."""
    if csv == "-":
        sys.stdout.write(csv_text(tidy))
        return
    print(readable)
    if csv is not None:
        note(f"Wrote {write_file(csv, csv_text(tidy))}")


def note(message: str) -> None:
    sys.stdout.flush()
    print(message, file=sys.stderr)
