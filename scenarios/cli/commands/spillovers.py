"""Tabulate who gains when a member spends, under the rule and at a fixed rate."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from scenarios.cli import options as shared
from scenarios.cli.output import emit, note
from scenarios.library.spillover_tables import spillovers


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instrument", nargs="?", default="government_investment", help="(%(default)s)")
    shared.add_member_option(parser, "who spends (default: each in turn, then all)")
    shared.add_model_options(parser)
    add("--size", type=float, default=1, metavar="X", help="percent of the spender's GDP (1)")
    add("--duration", type=int, default=8, metavar="N", help="quarters it lasts (%(default)s)")
    add("--years", type=int, metavar="N", help="of the mean (default: while it lasts)")
    add("--variable", default="gdp", metavar="V", help="without its prefix (%(default)s)")
    add("--financed-by", type=shared.shares, metavar="I", help="instrument that pays")
    add("--financing", metavar="ex_ante|balance", help="match the cost, or hold the balance")
    add("--plot", metavar="FILE", help="save a chart as .png, .svg or .pdf")
    shared.add_csv_option(parser, "the table")


def run(options: Namespace) -> None:
    options.members = options.members or ["all"]
    found = spillovers(
        shared.chosen_model(options, options.expectations),
        options.instrument,
        member=options.member,
        percent_of_gdp=options.size,
        duration=options.duration,
        years=options.years,
        variable=options.variable,
        financed_by=options.financed_by,
        financing=options.financing,
    )
    if options.plot:
        found.plot(file=options.plot)
    emit(repr(found), found.to_frame(), options.csv)
    if options.plot:
        note(f"Wrote {options.plot}")
