"""Writes a model, its baseline and a scenario as one Dynare file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from base_model.arrays import Floats
from base_model.baselines.growth_path import GrowthPath
from base_model.errors import FileError
from base_model.export.equations import Equations, Series
from base_model.export.experiment import Experiment, pose
from base_model.export.stages import REMEMBER_BASELINE, solver_call
from base_model.export.syntax import Names, comment, number, plain, wrapped
from base_model.files import FilePath, write_file
from base_model.files.versions import __version__
from base_model.language import nodes
from base_model.planning.items import Item, Scenario
from base_model.solver.terminal import STABLE_MANIFOLD

if TYPE_CHECKING:
    from base_model.model import Model

Lines = Iterator[str]
# A growing model has no steady state. `bytecode` would be faster, but fails on large shocks.
_MODEL_OPTIONS = "no_static, block, cutoff=0"


def to_dynare(
    model: Model,
    scenario: Scenario | Item | None = None,
    quarters: int = 40,
    *,
    horizon: int | None = None,
    terminal: str = STABLE_MANIFOLD,
    file: FilePath | None = None,
) -> str:
    """The text of a `.mod` file that solves what `model.simulate` does, saved to `file` if given.

    Dynare starts from the baseline. Only the values after the horizon come from our solution.

    The other arguments are those of `Model.simulate`.
    """
    if file is not None:
        _check_file_name(Path(file))
    # Whoever takes the file should hear the warnings that go with its answer.
    solved = model.simulate(scenario, quarters, horizon=horizon, terminal=terminal)
    text = ModFile(pose(model.specification, solved.scenario, quarters, horizon, terminal)).text()
    if file is not None:
        write_file(file, text)
    return text


def _check_file_name(path: Path) -> None:
    if not re.fullmatch(r"[A-Za-z]\w{0,62}\.mod", path.name, re.ASCII):
        raise FileError(
            f"Dynare cannot run a file named {path.name!r}.",
            hint="Use a letter, then letters, digits or underscores, then .mod: euro_area.mod.",
        )


class ModFile:
    """The file for one experiment, whole or in parts."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment, self.equations = experiment, Equations(experiment)
        self._specification, self._structure = experiment.specification, experiment.system.structure
        self._figures = self._specification.calibrated.parameter_table().to_dict("index")
        self._series = self.equations.exogenous | self.equations.added
        used = {
            name
            for statement in self.equations.statements
            for side in (statement.left, statement.right)
            for name in nodes.names(side, "parameter")
        }
        values = experiment.system.values | {
            name: row["value"] for name, row in self._figures.items()
        }
        self.parameters = {name: value for name, value in values.items() if name in used}
        self.names = Names([*self._structure.names, *self.equations.added], self.parameters)

    def text(self) -> str:
        start = _joined(self._baseline(), self._setup([]), [REMEMBER_BASELINE])
        scenario = _joined(self._given_values(), self._setup(self._shocks()), self._solution())
        return "\n".join([self.model_text(), start, scenario])

    def model_text(self, options: str = _MODEL_OPTIONS) -> str:
        """The declarations and equations."""
        parts = self._heading(), self._variables(), self._parameters(), self._equations(options)
        return _joined(*parts)

    def scenario_text(self) -> str:
        """The data, up to the point where a solver can be called."""
        return _joined(self._baseline(), self._given_values(), self._setup(self._shocks()))

    def _setup(self, shocks: Iterable[str]) -> Lines:
        yield _STARTING_VALUES.format(lags=self.experiment.solved.start)
        yield from shocks
        yield f"perfect_foresight_setup(periods={self.experiment.periods});"

    def _heading(self) -> Lines:
        experiment, label = self.experiment, self.experiment.system.label
        first, last = experiment.quarters[experiment.solved][[0, -1]]
        yield f"// Written by base-model {__version__} for Dynare 5. Run it with: dynare FILE"
        yield from comment(
            f"Model: {self._specification.name}, with {self._specification.setting} expectations."
        )
        for item in experiment.scenario:
            yield from comment(f"Scenario: {item!r}")
        yield from comment(
            f"Periods 1 to {experiment.periods} are quarters {label(first)} to {label(last)}. "
            "The run leaves the structures baseline, levels and deviations, by variable."
        )

    def _variables(self) -> Lines:
        def declare(name: str, description: str) -> str:
            return f"    {self.names.variable(name)} (long_name='{plain(description)}')"

        yield "var"
        entries = (statement.entry for statement in self.equations.statements)
        for block, members in groupby(entries, key=lambda entry: entry.block):
            yield from comment(block, "    ")
            yield from (declare(e.name, f"{e.description}, {e.unit.label}") for e in members)
        yield ";"
        if self._series:
            yield "\nvarexo"
            yield from (declare(name, s.description) for name, s in self._series.items())
            yield ";"

    def _parameters(self) -> Lines:
        if not self.parameters:
            return
        yield "parameters"
        yield from wrapped(" ".join(map(self.names.parameter, self.parameters)), "    ")
        yield ";\n"
        for name, value in self.parameters.items():
            figure = self._figures.get(name)
            if figure is None:
                note = "derived from the VAR and the weights of the expectation"
            else:
                origin = ": ".join(filter(None, [figure["status"], figure["source"]]))
                note = f"{figure['description']} ({origin})"
            yield f"{self.names.parameter(name)} = {number(value)}; // {plain(note)}"

    def _equations(self, options: str) -> Lines:
        yield f"model({options});"
        for block, statements in groupby(self.equations.statements, key=lambda s: s.entry.block):
            modality = self._specification.modalities.get(block)
            yield ""
            title = f"{block}, with {modality} expectations" if modality else block
            yield from comment(f"---- {title} ----")
            for statement in statements:
                yield f"\n[name='{self.names.variable(statement.entry.name)}']"
                left, right = map(self.names.formula, (statement.left, statement.right))
                yield from wrapped(f"{left} = {right};")
        yield "\nend;"

    def _baseline(self) -> Lines:
        experiment, path = self.experiment, self.experiment.system.baseline
        yield "// The baseline, with lags and leads."
        yield "verbatim;"
        yield f"quarter = ({experiment.quarters[0]}:{experiment.quarters[-1]})';"
        yield "baseline = struct();"
        for position, entry in enumerate(self._structure.entries):
            target = f"baseline.{self.names.variable(entry.name)}"
            if isinstance(path, GrowthPath):
                start, slope = path.start[position], number(path.slope[position])
                start = number(np.exp(start) if entry.unit.kind == "level" else start)
                trend = "+ {} * quarter" if entry.unit.kind == "rate" else "* exp({} * quarter)"
                yield f"{target} = {start} {trend.format(slope)};"
            else:
                yield from _column(target, experiment.baseline[:, position])
        yield "paths = baseline;"
        solved = experiment.solved
        for name, series in self.equations.added.items():
            if series.baseline.any():
                padding = solved.start, len(experiment.quarters) - solved.stop
                values = np.pad(series.baseline, padding, mode="edge")
                yield from _column(f"paths.{self.names.variable(name)}", values)
        yield "end;"

    def _given_values(self) -> Lines:
        solved = self.experiment.solved
        yield from self._departures(
            slice(0, solved.start), "Values before the first period, where the scenario gives any."
        )
        yield from self._departures(
            slice(solved.stop, len(self.experiment.quarters)),
            "Values after the last period, from base-model's solution. They belong to this "
            "scenario and these parameters; without them the run ends on the baseline.",
        )

    def _departures(self, rows: slice, meaning: str) -> Lines:
        given = self.experiment.given[rows]
        moved = np.flatnonzero((given != self.experiment.baseline[rows]).any(axis=0))
        if not len(moved):
            return
        yield from comment(meaning)
        yield "verbatim;"
        for position in moved:
            name = self.names.variable(self._structure.names[position])
            yield from _column(f"paths.{name}({rows.start + 1}:{rows.stop})", given[:, position])
        yield "end;"

    def _shocks(self) -> Lines:
        moved = {n: s for n, s in self._series.items() if (s.scenario != s.baseline).any()}
        if not moved:
            return
        yield "\n// The scenario. A value replaces the baseline's."
        yield "shocks;"
        for name, series in moved.items():
            spans, values = zip(*_changes(series), strict=True)
            yield f"var {self.names.variable(name)};"
            yield from wrapped(f"periods {', '.join(spans)};")
            yield from wrapped(f"values {', '.join(values)};")
        yield "end;"

    def _solution(self) -> Lines:
        switches = map(self.names.variable, self.equations.switches)
        yield solver_call(self.experiment, switches, has_conditions=self.equations.has_conditions)
        yield _LEVELS.format(lags=self.experiment.solved.start)
        for entry in self._specification.structure.entries:
            name = self.names.variable(entry.name)
            form = "levels.{0} ./ baseline.{0} - 1" if entry.unit.kind == "level" else _DIFFERENCE
            factor = number(entry.unit.factor)
            yield f"deviations.{name} = {factor} * ({form.format(name)});"
        yield "end;"


def _changes(series: Series) -> Iterator[tuple[str, str]]:
    """The periods and value of each spell in which a series is constant and off its baseline."""
    pairs = zip(series.scenario.tolist(), series.scenario != series.baseline, strict=True)
    last = 0
    for (value, is_moved), spell in groupby(pairs):
        first, last = last + 1, last + len(list(spell))
        if is_moved:
            yield f"{first}:{last}" if last > first else str(first), number(value)


def _joined(*sections: Iterable[str]) -> str:
    return "\n\n".join(filter(None, map("\n".join, sections))) + "\n"


def _column(target: str, values: Floats) -> Lines:
    yield f"{target} = ["
    yield from wrapped("; ".join(map(number, values)) + "];", "    ")


_DIFFERENCE = "levels.{0} - baseline.{0}"

_STARTING_VALUES = """\
// History, first guess and terminal values. A series that has no path is zero.
verbatim;
symbols = [M_.endo_names(1:M_.orig_endo_nbr); M_.exo_names];
starting_values = zeros(numel(quarter), numel(symbols));
for position = find(isfield(paths, symbols))'
    starting_values(:, position) = paths.(symbols{{position}});
end
starting_values = dseries(starting_values(1 + {lags} - M_.orig_maximum_lag:end, :), '1Y', symbols);
end;
initval_file(series=starting_values);"""

_LEVELS = """\
// The results in periods 1, 2, ... Deviations are in percent for levels and in points for rates.
verbatim;
solution = [oo_.endo_simul(1:M_.orig_endo_nbr, :)', oo_.exo_simul];
solution = solution(M_.maximum_lag + (1:options_.periods), :);
levels = cell2struct(num2cell(solution, 1), symbols, 2);
baseline = structfun(@(path) path({lags} + (1:options_.periods)), baseline, 'UniformOutput', false);
deviations = struct();"""
