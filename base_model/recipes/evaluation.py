"""Carries out a recipe on a folder of data."""

from __future__ import annotations

import graphlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from base_model.errors import FileError, unknown_name
from base_model.files import FilePath, as_path, is_file, is_folder
from base_model.jobs.notices import announce, withheld
from base_model.recipes import methods
from base_model.recipes.document import Recipe, Step, read_recipe
from base_model.recipes.methods import StepError
from base_model.recipes.steps import OPERATIONS, Value
from base_model.series import read_series


@dataclass(frozen=True, eq=False)
class RecipeData:
    """A recipe's variables by quarter, with NaN before and after each one's own span.

    `status` is "observed" for a source series that was only converted, adjusted, spliced or
    rescaled, and "derived" for any other. `absent` lists the optional files that were not there.
    `series` holds the intermediate series and numbers that the variables needed, and `files`
    the files that were read.
    """

    values: pd.DataFrame
    status: pd.Series
    absent: tuple[Path, ...] = ()
    series: Mapping[str, Value] = field(default_factory=dict)
    files: tuple[Path, ...] = ()


class AbsentFilesError(FileError):
    """A recipe needs the files in `paths`, which are not there."""

    paths: tuple[Path, ...] = ()


def apply_recipe(
    recipe: FilePath, folder: FilePath, *, library: FilePath | None = None
) -> RecipeData:
    """Make a recipe's variables from the files in `folder`, reading only those they need.

    `include` looks for its file beside the recipe, then in the folder `library`.
    """
    if not is_folder(folder):
        raise FileError(f"There is no folder {folder}.", hint="Name the folder of the data.")
    content = read_recipe(as_path(recipe), None if library is None else as_path(library))
    variables = [name for name, entry in content.definitions.items() if entry.is_variable]
    if not variables:
        raise FileError(f"{recipe} makes no variables.", hint="List them under [variables].")
    evaluation = _Evaluation(content, as_path(folder))
    ordered = _in_order(content, variables)
    absent = evaluation.check_files(ordered)
    for name in ordered:
        evaluation.make(name)
    variables = [name for name in variables if name in evaluation.values]
    if not variables:
        raise FileError(f"{folder} has none of the files that {recipe} reads.")
    table = pd.concat({name: evaluation.values[name] for name in variables}, axis=1)
    quarters = pd.period_range(table.index.min(), table.index.max(), name="quarter")
    status = {name: "observed" if name in evaluation.observed else "derived" for name in variables}
    series = {name: value for name, value in evaluation.values.items() if name not in status}
    about = pd.Series(status, name="status"), absent, series, evaluation.files
    return RecipeData(table.reindex(quarters), *about)


def _in_order(recipe: Recipe, variables: list[str]) -> list[str]:
    """The variables and the series that they need, each after its own needs."""
    needs: dict[str, list[str]] = {}
    waiting = list(variables)
    while waiting:
        if (name := waiting.pop()) in needs:
            continue
        definition = recipe.definitions[name]
        needs[name] = definition.needs
        for needed in needs[name]:
            if needed not in recipe.definitions:
                raise FileError(
                    f"{definition.file}: {name} needs {needed!r}, which is not defined.",
                    hint=unknown_name("series", needed, recipe.definitions).hint,
                )
        waiting += needs[name]
    try:
        return list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        file = recipe.definitions[circle[0]].file
        raise FileError(f"{file} goes in a circle: {' needs '.join(circle[:20])}.") from None


class _Evaluation:
    def __init__(self, recipe: Recipe, folder: Path) -> None:
        self._recipe, self._folder = recipe, folder
        self._tables: dict[str, pd.DataFrame] = {}
        self._left_out: set[str] = set()
        self.values: dict[str, Value] = {}
        self.observed: set[str] = set()
        self.files: tuple[Path, ...] = ()

    def check_files(self, names: list[str]) -> tuple[Path, ...]:
        """The optional files that are absent. Any other absent file is an error."""
        firsts = {name: self._recipe.definitions[name].steps[0] for name in names}
        paths = {n: self._path(s.arguments["read"]) for n, s in firsts.items() if s.name == "read"}
        absent = {name: path for name, path in paths.items() if not is_file(path)}
        if needed := [name for name in absent if not firsts[name].arguments.get("optional")]:
            name, lacking = needed[0], tuple(dict.fromkeys(absent[name] for name in needed))
            error = AbsentFilesError(
                f"{self._recipe.definitions[name].file}, {name}, step 1 (read): there is no file "
                f"{lacking[0]}." + f" {len(lacking) - 1} more are absent." * (len(lacking) > 1),
                hint="Check the folder, and [files].",
            )
            error.paths = lacking
            raise error
        self._left_out = set(absent)
        self.files = tuple(sorted(set(paths.values()) - set(absent.values())))
        return tuple(dict.fromkeys(absent.values()))

    def make(self, name: str) -> None:
        """What rests on an absent optional file is left out, and a splice with it is skipped."""
        definition = self._recipe.definitions[name]
        lacking = [
            step
            for step in definition.steps
            if any(step.arguments[key] in self._left_out for key in step.references)
        ]
        if name in self._left_out or any(step.name != "splice" for step in lacking):
            self._left_out.add(name)
            return
        value: Value = 0.0
        try:
            for number, step in enumerate(definition.steps, 1):
                if step in lacking:
                    continue
                place = f", step {number} ({step.name})"
                value = self._take(step, value)
                value = methods.trimmed(value) if isinstance(value, pd.Series) else value
            place = ""
            if definition.is_variable:
                _check_variable(value)
        except StepError as fault:
            raise FileError(f"{definition.file}, {name}{place}: {fault}", hint=fault.hint) from None
        self.values[name] = value
        first, *later = definition.steps
        is_source = first.name == "read" or first.arguments["take"] in self.observed
        if is_source and all(OPERATIONS[step.name].keeps for step in later):
            self.observed.add(name)

    def _take(self, step: Step, value: Value) -> Value:
        options = dict(step.arguments)
        options.update({key: self.values[step.arguments[key]] for key in step.references})
        argument = options.pop(step.name)
        if step.name == "read":
            return self._column(argument, options.get("column"))
        if step.name == "take":
            return argument
        return OPERATIONS[step.name].run(value, argument, **options)

    def _path(self, file: str) -> Path:
        return self._folder / str(self._recipe.files.get(file, {"path": file})["path"])

    def _column(self, file: str, column: str | None) -> pd.Series:
        if file not in self._tables:
            options = {k: v for k, v in self._recipe.files.get(file, {}).items() if k != "path"}
            with withheld() as cautions:
                self._tables[file] = read_series(self._path(file), **options)
            # Steps convert each series to quarters, and a variable with gaps is refused.
            announce(text for text in cautions if "frequency=" not in text)
        table = self._tables[file]
        if not isinstance(table.index, pd.PeriodIndex):
            raise StepError(f"{file} counts its quarters, and a recipe needs calendar dates.")
        if column is None and table.shape[1] == 1:
            return table.iloc[:, 0]
        if column not in table:
            fault = "several columns, so name one" if column is None else f"no column {column!r}"
            raise StepError(f"{file} has {fault}.", unknown_name("", column or "", table).hint)
        return table[column]


def _check_variable(value: Value) -> None:
    if not isinstance(value, pd.Series) or methods.frequency(value) != "Q":
        found = methods.frequency_name(value) if isinstance(value, pd.Series) else "one number"
        raise StepError(
            f"a variable must be quarterly, and this is {found}.",
            "Add a quarterly or denton step, or move it to [series].",
        )
    methods.check_complete(value)
