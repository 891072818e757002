"""Compares the figures on a page of the manual with what a command prints."""

import re

from tests.shared_files import ROOT

_FIGURE = re.compile(r"\d+ of \d+|(?<![\w.])-?\d+\.\d+|\d+%")
_NO_FIGURES = re.compile(r"```.*?```|`[^`]*`|\]\([^)]*\)|sections? [\d.]+", re.DOTALL)
_NUMERIC_CELL = re.compile(r"-?\d[\d.,()% -]*(of \d[\d()% ]*)?")


def sections(page):
    """The text under each second-level heading; the opening has the page's title."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return dict(part.split("\n", 1) for part in text.split("\n## "))


def tables(text):
    """Each table's rows of cells, with the heading first and without Markdown's marks."""
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        heading, _, *rows = re.sub(r"[`*]", "", table).splitlines()
        yield [[cell.strip() for cell in row.split("|")[1:-1]] for row in (heading, *rows)]


def unprinted_rows(text, output):
    """Rows of numeric tables that the closest printed table lacks; case and spacing may differ."""
    printed = [set(map(_plain, part.splitlines())) for part in output.split("\n\n")]
    missing = []
    for table in tables(text):
        if any(_NUMERIC_CELL.fullmatch(cell) for row in table[1:] for cell in row[1:]):
            lacking = ([r for r in table if _plain(" ".join(r)) not in lines] for lines in printed)
            missing += min(lacking, key=len)
    return missing


def _plain(line):
    return " ".join(line.lower().split())


def unprinted_figures(text, output):
    """Decimals, percentages and counts such as "3 of 4" that the output lacks."""
    stated = _FIGURE.findall(" ".join(_NO_FIGURES.sub(" ", text).split()))
    return sorted(set(stated) - set(_FIGURE.findall(output)))
