"""Describes the public interface, one line for each name, signature or flag."""

import argparse
import importlib
import inspect
import json
from dataclasses import fields, is_dataclass
from functools import cached_property
from pathlib import Path

import scenarios.cli.commands
from base_model.language.expressions import Equation
from base_model.results.result import Convergence
from base_model.solver.roots import Roots
from calibration import named_model
from calibration.catalogue import MODELS
from scenarios.papers.replications.findings import Check

MODULES = """
base_model base_model.errors base_model.units base_model.series base_model.recipes
base_model.estimation base_model.linear base_model.bayes base_model.export blocks.euro_area
blocks.new_keynesian blocks.safe_assets blocks.small_open_economy
calibration calibration.forecast calibration.history calibration.sources calibration.estimates
calibration.safe_assets_model calibration.small_open_economy_model scenarios scenarios.shocks
scenarios.applications
""".split()  # noqa: SIM905
# The library makes these. Their members are promised, and their constructors are not.
RETURNED = """
AnnualForecast Application Causes Chains Check Convergence Estimates Explanation Expression Fan
FilterResult ForecastErrors History Mode Peaks Prediction RecipeData Reestimation Report Result
Roots Snapshot Solution Spillovers
""".split()  # noqa: SIM905
OURS = ("base_model", "blocks", "calibration", "scenarios")


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    plain = [p.replace(annotation=p.empty) for p in parameters if p.name not in ("self", "cls")]
    return str(inspect.Signature(plain))


def members(name, cls):
    if issubclass(cls, Exception):
        yield name
        yield from (f"{name} is caught as {base.__name__}" for base in cls.__mro__[1:-2])
        return
    yield name + ("" if cls.__name__ in RETURNED else signature(cls))
    if cls.__module__.startswith("blocks"):
        return
    if is_dataclass(cls):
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
    """A line for the command, and one for each spelling of each flag, with what it accepts."""
    yield command
    positionals = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from flags(subparser, f"{command} {name}")
        elif action.dest != "help":
            groups = [group._group_actions for group in parser._mutually_exclusive_groups]
            rivals = [a for group in groups if action in group for a in group if a is not action]
            terms = {
                "position": positionals.index(action) + 1 if action in positionals else None,
                "required": action.required or None,
                "values": action.nargs,
                "repeats": isinstance(action, argparse._AppendAction) or None,
                "type": action.type.__name__ if action.type in (int, float) else None,
                "default": None if action.default is None else repr(action.default),
                "choices": None if action.choices is None else sorted(map(str, action.choices)),
                "excludes": sorted(flag for a in rivals for flag in a.option_strings) or None,
            }
            stated = json.dumps({key: value for key, value in terms.items() if value is not None})
            for flag in action.option_strings or [action.dest.upper()]:
                yield f"{command} {flag} {stated}"


def commands():
    for file in Path(scenarios.cli.commands.__file__).parent.glob("[a-z]*.py"):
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
