"""Write the model, its baseline and a shock as a Dynare .mod file."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from base_model.export import to_dynare
from scenarios.cli import options as shared
from scenarios.cli.output import note


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_shock_options(parser)
    shared.add_model_options(parser, any_model=True)
    add = parser.add_argument
    add("--fix", type=shared.names, default=[], metavar="V,V", help="variables to hold for good")
    add("--quarters", type=int, default=40, metavar="N", help="quarters of interest (default: 40)")
    add("--horizon", type=int, metavar="N", help="last quarter solved (default: long enough)")
    add("--terminal", default="manifold", help="what is expected after it: manifold or baseline")
    add("--out", default="-", metavar="FILE", help="NAME.mod (default: -, the screen)")


def run(options: Namespace) -> None:
    model = shared.chosen_model(options, options.expectations)
    scenario = shared.chosen_scenario(options, model)
    file = None if options.out == "-" else options.out
    text = to_dynare(
        model,
        scenario,
        options.quarters,
        horizon=options.horizon,
        terminal=options.terminal,
        file=file,
    )
    if file is None:
        sys.stdout.write(text)
    else:
        note(f"Wrote {file}")
