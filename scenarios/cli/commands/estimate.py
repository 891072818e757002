"""Re-estimate the euro area model on data, beside the default figures."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from base_model.estimation import Minnesota
from base_model.estimation.equations import METHODS
from calibration.estimates import Reestimation, reestimate
from calibration.estimates.reestimation import END, START
from calibration.history import load_history
from scenarios.cli.options import add_csv_option, add_data_options, names
from scenarios.cli.output import emit, formatted, note


def add_arguments(parser: ArgumentParser) -> None:
    add_data_options(parser)
    add = parser.add_argument
    add("--out", metavar="FILE", help="write the estimates as a parameter file for --calibration")
    add("--start", default=START, metavar="Q", help="(default: %(default)s)")
    add("--end", default=END, metavar="Q", help="(default: %(default)s)")
    add("--method", default="nls", choices=METHODS, help="for PAC equations")
    add("--prior", type=float, metavar="X", help="tightness of a Minnesota prior on the core VAR")
    add("--accept", type=names, default=[], metavar="V,V", help="filled variables to count as data")
    add("--keep-stable", action="store_true", help="leave out what makes the model explosive")
    add_csv_option(parser, "the estimates")


def run(options: Namespace) -> None:
    prior = None if options.prior is None else Minnesota(options.prior)
    found = reestimate(
        load_history(options.data, options.recipe),
        start=options.start,
        end=options.end,
        method=options.method,
        prior=prior,
        accept=options.accept,
        keep_stable=options.keep_stable,
    )
    tidy = found.table.join(found.estimates.diagnostics, on="equation").reset_index()
    written = None if options.out is None else found.save(options.out)
    emit(_readable(found, options.keep_stable), tidy, options.csv)
    if written:
        note(f"Wrote {written}")


def _readable(found: Reestimation, kept_stable: bool) -> str:
    table = found.table.rename(columns={"default_status": "which is"})
    shown = table[["estimate", "standard_error", "default", "which is"]].rename_axis(None)
    columns = ["start", "quarters", "r_squared", "rmse", "previous_rmse", "durbin_watson"]
    fit = found.estimates.diagnostics[[*columns, "ljung_box_p"]].rename_axis(None)
    checks = found.checks.drop(columns="problem").rename_axis(None)
    problems = [f"{setting}: {text}" for setting, text in found.checks["problem"].items() if text]
    if problems and not kept_stable:
        problems.append("--keep-stable leaves out the equations that make it explosive under var.")
    sections = {
        "Estimates": shown.to_string(float_format="{:z.4f}".format, na_rep="at bound"),
        f"In-sample fit, to {found.estimates.diagnostics['end'].max()}": fit.to_string(
            float_format="{:.3g}".format
        ),
        "Left out, at their default values": "\n".join(
            f"{equation}: {reason}" for equation, reason in found.left_out.items()
        ),
        "The re-estimated model": "\n".join([formatted(checks), *problems]),
    }
    return "\n\n".join(f"{title}\n{text}" for title, text in sections.items() if text)
