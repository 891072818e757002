"""Trace the response to a shock, under one or more expectation settings."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from scenarios.cli import options as shared
from scenarios.cli.output import show_responses
from scenarios.library.comparisons import compare


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_shock_options(parser)
    shared.add_model_options(parser, several=True, any_model=True)
    shared.add_response_options(parser)
    add = parser.add_argument
    add("--horizon", type=int, metavar="N", help="quarters solved (default: as many as it takes)")
    add("--terminal", default="manifold", help="what is expected after them: manifold or baseline")


def run(options: Namespace) -> None:
    model = shared.chosen_model(options, options.expectations[0] if options.expectations else None)
    comparison = compare(
        model,
        shared.chosen_scenario(options, model),
        expectations=options.expectations,
        modalities=shared.modalities(options),
        quarters=options.quarters,
        horizon=options.horizon,
        terminal=options.terminal,
    )
    title = f"Response to {options.shock}" + (
        f" ({options.size:g})" if options.size is not None else ""
    )
    title += f" in {', '.join(options.member)}" if options.member else ""
    show_responses(comparison, title, options)
