"""Pins what programs may rely on. After adding to it, run `python -m tests.test_interface`."""

import argparse
import importlib
import inspect
from dataclasses import fields, is_dataclass
from functools import cached_property
from pathlib import Path

from base_model.language.expressions import Equation
from base_model.results.result import Convergence
from base_model.solver.roots import Roots
from calibration import named_model
from calibration.catalogue import MODELS
from scenarios.replications.findings import Check
from tests.shared_files import ROOT

PINNED = Path(__file__).with_name("interface.txt")
MODULES = """
base_model base_model.errors base_model.units base_model.series base_model.recipes
base_model.estimation base_model.linear base_model.bayes base_model.export blocks.euro_area
blocks.new_keynesian blocks.safe_assets blocks.small_open_economy
calibration calibration.history calibration.sources calibration.estimates
calibration.safe_assets_model calibration.small_open_economy_model scenarios scenarios.shocks
scenarios.applications
""".split()  # noqa: SIM905
# The library makes these. Their members are promised, and their constructors are not.
RETURNED = """
Application Chains Check Convergence Estimates Expression Fan FilterResult ForecastErrors
History Mode Prediction RecipeData Reestimation Report Result Roots Snapshot Solution
""".split()  # noqa: SIM905
OURS = ("base_model", "blocks", "calibration", "scenarios")


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    plain = [p.replace(annotation=p.empty) for p in parameters if p.name not in ("self", "cls")]
    return str(inspect.Signature(plain))


def members(name, cls):
    if cls.__module__.startswith("blocks") or issubclass(cls, Exception | Warning):
        yield name
        return
    yield name + ("" if cls.__name__ in RETURNED else signature(cls))
    if cls.__name__ in RETURNED and is_dataclass(cls):
        yield from (f"{name}.{f.name}" for f in fields(cls) if not f.name.startswith("_"))
    for base in cls.__mro__:
        if base.__module__.startswith(OURS):
            for attribute, value in vars(base).items():
                if attribute.startswith("_"):
                    continue
                if isinstance(value, property | cached_property):
                    yield f"{name}.{attribute}"
                elif inspect.isroutine(method := getattr(cls, attribute, None)):
                    yield f"{name}.{attribute}{signature(method)}"


def python_names():
    for cls in (Check, Convergence, Roots):
        yield from members(cls.__name__, cls)
    yield f"Equation.determines{signature(Equation.determines)}"
    for module_name in MODULES:
        module = importlib.import_module(module_name)
        for attribute in module.__all__:
            name, value = f"{module_name}.{attribute}", getattr(module, attribute)
            if isinstance(value, type) and value.__module__.startswith(OURS):
                yield from members(name, value)
            else:
                yield name + (signature(value) if inspect.isfunction(value) else "")


def flags(parser, command):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from flags(subparser, f"{command} {name}")
        elif action.dest != "help":
            yield f"{command} {'/'.join(action.option_strings) or action.dest.upper()}"


def commands():
    for file in (ROOT / "scenarios/cli/commands").glob("[a-z]*.py"):
        parser = argparse.ArgumentParser()
        importlib.import_module(f"scenarios.cli.commands.{file.stem}").add_arguments(parser)
        yield from flags(parser, f"base-model {file.stem.replace('_', '-')}")


def model_names():
    for name in MODELS:
        model = named_model(name)
        yield from (f"{name} variable {v}" for v in model.variable_table().index if "." not in v)
        yield from (f"{name} parameter {parameter}" for parameter in model.parameters)


def interface():
    return sorted({*python_names(), *commands(), *model_names()})


def test_the_public_interface_is_as_pinned():
    pinned, current = set(PINNED.read_text(encoding="utf-8").splitlines()), set(interface())
    assert sorted(pinned - current) == [], "these were promised"
    assert sorted(current - pinned) == [], "these are new; pin them"


if __name__ == "__main__":
    PINNED.write_text("\n".join(interface()) + "\n", encoding="utf-8")
