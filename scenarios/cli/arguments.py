"""Finds the subcommands. Only the chosen one is imported, so that --help answers at once."""

from __future__ import annotations

import argparse
import ast
import importlib.util
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

_COMMANDS = Path(__file__).with_name("commands")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """The options, with the subcommand's function as `run`."""
    parser = argparse.ArgumentParser(
        prog="base-model",
        description="An unofficial implementation of the ECB-BASE and ECB-(RE)BASE models.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    files = {file.stem.replace("_", "-"): file for file in sorted(_COMMANDS.glob("[a-z]*.py"))}
    chosen = {name: file for name, file in files.items() if name in arguments[:1]}
    for name, file in (chosen or files).items():
        summary = ast.get_docstring(ast.parse(file.read_bytes()))
        command = commands.add_parser(name, help=summary, description=summary)
        if chosen:
            _defer_numpy_tools()
            module = importlib.import_module(f"scenarios.cli.commands.{file.stem}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    if not arguments:
        parser.print_help(sys.stderr)
    return parser.parse_args(arguments)


def _defer_numpy_tools() -> None:
    """SciPy reads every attribute of NumPy, which would load its Fortran and testing tools."""
    if "numpy" not in sys.modules:
        import numpy

        for name in ("f2py", "testing"):
            spec = importlib.util.find_spec(f"numpy.{name}")
            if spec and spec.loader and spec.name not in sys.modules:
                module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
                importlib.util.LazyLoader(spec.loader).exec_module(module)
                setattr(numpy, name, module)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from base_model import __version__

        print(f"base-model {__version__}")
        parser.exit()
