"""Recompute a paper's tables and claims, and show them beside the paper's."""

from __future__ import annotations

import importlib
import textwrap
from argparse import ArgumentParser, Namespace

from base_model.errors import unknown_name
from base_model.files import make_folder
from scenarios.cli.options import add_csv_option
from scenarios.cli.output import emit, note
from scenarios.replications.findings import Replication

_PAPERS = ("wp2802", "wp2965", "wp471", "wp433", "nb2020")
_WIDEST_COLUMN = 72


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paper", metavar="|".join(_PAPERS))
    parser.add_argument("--calibration", metavar="NAME", help="(default: the paper's own)")
    parser.add_argument("--out", metavar="DIR", help="draw the paper's figures into this folder")
    add_csv_option(parser, "the checks")


def run(options: Namespace) -> None:
    if options.paper not in _PAPERS:
        raise unknown_name("paper", options.paper, _PAPERS)
    module = importlib.import_module(f"scenarios.replications.{options.paper}")
    replication: Replication = module.replicate(options.calibration)
    emit(_readable(replication), replication.to_frame(), options.csv)
    if options.out:
        folder = make_folder(options.out)
        for name, draw in replication.figures.items():
            file = (folder / name).with_suffix(".png")
            draw(file)
            note(f"Wrote {file}")


def _readable(replication: Replication) -> str:
    checks = replication.checks
    numeric = [c for c in checks if not isinstance(c.paper, str) and not isinstance(c.value, str)]
    width = min(_WIDEST_COLUMN, max((len(check.check) for check in numeric), default=0))
    lines = [replication.title, ""]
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
    lines += ["", f"{sum(check.holds for check in checks)} of {len(checks)} hold."]
    return "\n".join([*lines, *(textwrap.fill(text, 100) for text in replication.notes)])
