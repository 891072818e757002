"""Show equations, parameters with their sources, and what feeds what."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from scenarios.cli.options import add_csv_option, add_model_options, chosen_model
from scenarios.cli.output import emit


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="BLOCK|VARIABLE|PARAMETER")
    add_model_options(parser, any_model=True)
    add_csv_option(parser, "the parameters")


def run(options: Namespace) -> None:
    model, name = chosen_model(options, options.expectations), options.name
    text, table = model.describe(name), model.parameter_table().reset_index()
    if name in set(table["parameter"]):
        table = table[table["parameter"] == name]
    elif name is not None:
        block = (
            name if name in model.blocks else model.variable_table().block[model.select(name)[0]]
        )
        table = table[table["parameter"].str.startswith(f"{block}.")]
    emit(text, table, options.csv)
