"""Reads and checks a recipe file, with the files that it includes."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from base_model.checks import is_finite_number
from base_model.errors import FileError
from base_model.files import is_file
from base_model.files.toml import check_keys, read_toml
from base_model.files.versions import check_format
from base_model.recipes import steps
from base_model.recipes.steps import OPERATIONS, STARTS, Kind

RECIPE_FORMAT = 2
MOST_STEPS = 20_000
_MOST_INCLUDES = 10
_FILE_OPTIONS: dict[str, tuple[type, ...]] = {
    "path": (str,),
    "sheet": (str, int),
    "decimal": (str,),
    "day_first": (bool,),
    "encoding": (str,),
    "frequency": (str,),
    "period_column": (str,),
    "missing": (str, list),
    "duplicates": (str,),
}


@dataclass(frozen=True)
class Step:
    """`references` holds the keys, the step's own name included, whose values name a series."""

    name: str
    arguments: dict[str, Any]
    references: tuple[str, ...]


@dataclass(frozen=True)
class Definition:
    """The steps that make one series. A variable is a series that the recipe hands out."""

    file: Path
    steps: tuple[Step, ...]
    is_variable: bool

    @property
    def needs(self) -> list[str]:
        return [step.arguments[key] for step in self.steps for key in step.references]


@dataclass
class Recipe:
    files: dict[str, dict[str, Any]] = field(default_factory=dict)
    definitions: dict[str, Definition] = field(default_factory=dict)


def read_recipe(path: Path, library: Path | None, within: tuple[Path, ...] = ()) -> Recipe:
    """A file's own entries replace those of the same name in the file that it includes."""
    document = read_toml(path)
    check_format(document, RECIPE_FORMAT, path)
    check_keys(document, ("include", "omit", "files", "series", "variables"), f"{path}")
    recipe = _included(document.get("include"), path, library, within)
    omitted = document.get("omit", [])
    if not isinstance(omitted, list) or not all(isinstance(name, str) for name in omitted):
        raise FileError(f"{path}: omit must be a list of names.")
    check_keys(omitted, recipe.definitions, f"{path}, omit")
    recipe.definitions = {k: v for k, v in recipe.definitions.items() if k not in omitted}

    for name, entry in _table(document, "files", path).items():
        recipe.files[name] = _file(entry, f"{path}, file {name}")
    series, variables = _table(document, "series", path), _table(document, "variables", path)
    if twice := series.keys() & variables.keys():
        raise FileError(f"{path} has {min(twice)} under both [series] and [variables].")
    for name, entry in (series | variables).items():
        listed = _steps(entry, f"{path}, {name}")
        recipe.definitions[name] = Definition(path, listed, name in variables)
    if sum(len(definition.steps) for definition in recipe.definitions.values()) > MOST_STEPS:
        raise FileError(f"{path} has more than {MOST_STEPS:,} steps.")
    return recipe


def _included(name: object, path: Path, library: Path | None, within: tuple[Path, ...]) -> Recipe:
    if name is None:
        return Recipe()
    if not isinstance(name, str):
        raise FileError(f"{path}: include must be the name of one file.")
    within = (*within, path.resolve())
    places = [folder / name for folder in (path.parent, library) if folder is not None]
    found = [place for place in places if is_file(place)]
    if not found:
        raise FileError(f"{path} includes {name}, which is not beside it and not a shipped recipe.")
    others = [place for place in found if place.resolve() not in within]
    if not others or len(within) > _MOST_INCLUDES:
        raise FileError(f"{path}: includes run in a circle, or more than {_MOST_INCLUDES} deep.")
    return read_recipe(others[0], library, within)


def _table(document: dict[str, Any], key: str, path: Path) -> dict[str, Any]:
    table = document.get(key, {})
    if not isinstance(table, dict):
        raise FileError(f"{path}: {key} must be a table, headed [{key}].")
    return table


def _file(entry: object, where: str) -> dict[str, Any]:
    options = {"path": entry} if isinstance(entry, str) else entry
    if not isinstance(options, dict) or "path" not in options:
        raise FileError(f"{where} has no path.", hint='Write "x.csv" or { path = "x.csv" }.')
    check_keys(options, _FILE_OPTIONS, where)
    for key, value in options.items():
        if type(value) not in _FILE_OPTIONS[key]:
            raise FileError(f"{where}: {key} cannot be {value!r}.")
    return options


def _steps(entry: object, where: str) -> tuple[Step, ...]:
    listed: list[Any] = entry if isinstance(entry, list) else [entry]
    if not listed or not all(isinstance(step, dict) and step for step in listed):
        raise FileError(
            f"{where} is not a step or a list of steps.",
            hint='Write it as in [{ read = "prices", column = "cpi" }, { quarterly = "mean" }].',
        )
    return tuple(_step(step, n == 1, f"{where}, step {n}") for n, step in enumerate(listed, 1))


def _step(given: dict[str, Any], is_first: bool, where: str) -> Step:
    forms = STARTS | {name: (op.argument, op.options) for name, op in OPERATIONS.items()}
    names = [key for key in given if key in forms]
    if not names:
        check_keys(given, forms, where)
    if len(names) > 1:
        raise FileError(
            f"{where} has both {names[0]} and {names[1]}.", hint="Give each its braces."
        )
    [name] = names
    if (name in STARTS) != is_first:
        raise FileError(f"{where}: the first step, and no other, must be read or take.")
    kinds = {name: forms[name][0], **forms[name][1]}
    check_keys(given, kinds, where)
    arguments = {key: _argument(given[key], kinds[key], f"{where}: {key}") for key in given}
    naming = (key for key in given if kinds[key] in (steps.SERIES, steps.OPERAND))
    return Step(name, arguments, tuple(key for key in naming if isinstance(given[key], str)))


def _argument(value: Any, kind: Kind, where: str) -> Any:
    if kind == steps.PERIOD and (period := steps.as_period(str(value))):
        return period
    if kind in (steps.NUMBER, steps.OPERAND) and is_finite_number(value):
        return float(value)
    is_text = kind in (steps.TEXT, steps.SERIES, steps.OPERAND) and isinstance(value, str)
    is_choice = isinstance(kind, tuple) and value in kind
    if is_text or is_choice or (kind == steps.FLAG and isinstance(value, bool)):
        return value
    wanted = " or ".join(f'"{choice}"' for choice in kind) if isinstance(kind, tuple) else kind
    raise FileError(f"{where} must be {wanted}, not {value!r}.")
