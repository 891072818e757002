"""Run one of the papers' applications on the euro area's history."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from calibration import named_model, with_blocks
from calibration.history import load_history
from scenarios import applications
from scenarios.applications import Application
from scenarios.cli.options import add_csv_option, add_data_options, names
from scenarios.cli.output import emit, formatted, note


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_subparsers(title="applications", required=True, metavar="NAME")

    def application(name: str, function: object, summary: str, *own: str) -> ArgumentParser:
        command = group.add_parser(name, help=summary, description=summary)
        add_data_options(command)
        command.add_argument("--calibration", metavar="NAME", help="a name, or a parameter file")
        command.add_argument(
            "--blocks", type=names, default=[], metavar="B,B", help="alternative blocks to swap in"
        )
        command.add_argument("--out", metavar="DIR", help="folder for the charts and results.csv")
        add_csv_option(command, "every quarter")
        command.set_defaults(function=function, own=own)
        return command

    application(
        "pandemic",
        applications.pandemic_and_surge,
        "the pandemic and the inflation surge under each setting (WP 2965, section 4)",
    )
    add = application(
        "countercyclical",
        applications.countercyclical_rules,
        "history with countercyclical spending rules (WP 2802, section 5.1)",
        "stabilisation",
    ).add_argument
    add("--stabilisation", type=float, metavar="X", help="percent of spending per point of gap")
    add = application(
        "neutral-stance",
        applications.neutral_stance,
        "history with a neutral fiscal stance, by instrument (WP 2802, section 5.2)",
        *("revenue_measures", "monetary"),
    ).add_argument
    add("--revenue-measures", metavar="FILE", help="yields by instrument, percent of potential GDP")
    add("--monetary", choices=("rule", "fixed"), help="the short rate (default: rule)")
    add = application(
        "fiscal-projection",
        applications.fiscal_projection,
        "public finances on a given macroeconomic path, with bands (WP 2802, section 5.3)",
        *("macro_path", "start", "quarters", "draws", "seed"),
    ).add_argument
    add("--macro-path", metavar="FILE", help="quarterly values of model variables")
    add("--start", metavar="Q", help="first projected quarter (default: the one after the data)")
    add("--quarters", type=int, metavar="N", help="(default: 12)")
    add("--draws", type=int, metavar="N", help="(default: 200)")
    add("--seed", type=int, metavar="N", help="(default: 0)")


def run(options: Namespace) -> None:
    model = with_blocks(named_model("euro_area", options.calibration), *options.blocks)
    history = load_history(options.data, options.recipe)
    own = {name: value for name in options.own if (value := getattr(options, name)) is not None}
    application: Application = options.function(history, model, **own)
    written = application.save(options.out) if options.out else []
    emit(_readable(application), application.paths, options.csv)
    for file in written:
        note(f"Wrote {file}")


def _readable(application: Application) -> str:
    parts = [application.title]
    parts += [f"{title}\n{formatted(table)}" for title, table in application.tables.items()]
    verdicts = [
        f"{'holds' if check.holds else 'MISSES':6} {check.check}: {_text(check.value)} "
        f"(expected: {_text(check.paper)})"
        for check in application.checks
    ]
    return "\n\n".join(filter(None, [*parts, "\n".join(verdicts)]))


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:z.2f}"
