"""Recompute a paper's tables and claims, and show them beside the paper's."""

from __future__ import annotations

import importlib
import inspect
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from base_model.errors import ScenarioError, unknown_name
from base_model.files import make_folder
from scenarios.cli.options import add_csv_option, names
from scenarios.cli.output import emit, formatted, note
from scenarios.papers.replications.findings import Check, Replication

_PAPERS = ("wp2802", "wp2965", "wp471", "wp433", "nb2020", "calibrations", "evidence")
_WIDEST_COLUMN = 72


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paper",
        metavar="|".join(_PAPERS),
        help="a paper; calibrations compares the euro area's; evidence is outside estimates",
    )
    add("--calibration", metavar="NAME", help="(default: the paper's own)")
    add("--blocks", type=names, default=[], metavar="B,B", help="euro area blocks to swap in")
    add("--out", metavar="DIR", help="draw the paper's figures into this folder")
    add_csv_option(parser, "the checks")


def run(options: Namespace) -> None:
    if options.paper not in _PAPERS:
        raise unknown_name("paper", options.paper, _PAPERS)
    module = importlib.import_module(f"scenarios.papers.replications.{options.paper}")
    swapped = {"blocks": options.blocks} if options.blocks else {}
    if swapped and "blocks" not in inspect.signature(module.replicate).parameters:
        raise ScenarioError(
            f"replicate {options.paper} has no alternative blocks.",
            hint="Leave out --blocks; it goes with wp2802, wp2965, calibrations and evidence.",
        )
    replication: Replication = module.replicate(options.calibration, **swapped)
    emit(_readable(replication), replication.to_frame(), options.csv)
    if options.out and not replication.figures:
        note(f"{options.paper} has no figures to draw.")
    elif options.out:
        folder = make_folder(options.out)
        for name, draw in replication.figures.items():
            file = (folder / name).with_suffix(".png")
            draw(file)
            note(f"Wrote {file}")


def _readable(replication: Replication) -> str:
    checks, further = replication.checks, replication.further
    counts = [f"{_count(checks)} hold."] if checks else []
    parts = [replication.title, _listed(checks)]
    if further:
        parts.append(f"Further statements, which nothing was fitted to\n{_listed(further)}")
        counts.append(f"Counted apart, {_count(further)} further statements hold.")
    parts += [f"{title}\n{formatted(table, 3)}" for title, table in replication.tables.items()]
    parts.append(
        "\n".join(
            [
                *counts,
                *(
                    textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)
                    for text in replication.notes
                ),
            ]
        )
    )
    return "\n\n".join(filter(None, parts))


def _count(checks: Sequence[Check]) -> str:
    return f"{sum(check.holds for check in checks)} of {len(checks)}"


def _listed(checks: Sequence[Check]) -> str:
    numeric = [c for c in checks if not isinstance(c.paper, str) and not isinstance(c.value, str)]
    width = min(_WIDEST_COLUMN, max((len(check.check) for check in numeric), default=0))
    lines = []
    if numeric:
        lines.append(f"{'':6} {'check':{width}} {'paper':>10} {'computed':>10}")
    for check in checks:
        verdict = "holds" if check.holds else "MISSES"
        if check in numeric:
            figures = f"{check.paper:z10.5g} {round(float(check.value), 12):z10.5g}"
            lines.append(f"{verdict:6} {check.check:{width}} {figures}")
        else:
            value = check.value if isinstance(check.value, str) else f"{check.value:z.4g}"
            lines.append(f"{verdict:6} {check.check}")
            for label, text in (("paper", check.paper), ("computed", value)):
                lines += textwrap.wrap(
                    f"{label}: {text}", 100, initial_indent=" " * 9, subsequent_indent=" " * 11
                )
    return "\n".join(lines)
