"""`Model`: blocks with their parameters and a baseline. Every change makes a new model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly import values as binding
from base_model.assembly.assemble import assemble, check_is_block, own_variables
from base_model.assembly.description import Description, describe
from base_model.assembly.parameters import GivenValues, ParameterValue, as_figures
from base_model.assembly.settings import (
    DEFAULT_SETTINGS,
    Setting,
    describe_setting,
    parse_setting,
    switch,
    under,
)
from base_model.assembly.structure import Structure
from base_model.baselines.calendar import parse_date
from base_model.baselines.growth_path import GrowthPath
from base_model.baselines.growth_strategy import find_growth_path
from base_model.baselines.table import BaselineData, table_baseline
from base_model.checks import check_quarters, is_finite_number
from base_model.errors import BaselineError, DefinitionError, ScenarioError
from base_model.language.block import Block, weight_name
from base_model.language.prefixes import rejoined
from base_model.policy.responses import response_table
from base_model.results import tables
from base_model.results.magnitudes import suspecting_sizes
from base_model.results.notices import announce
from base_model.results.result import Names, Result
from base_model.scenario.events import NEVER, resolve
from base_model.scenario.items import Item, Scenario, Switch
from base_model.scenario.switches import regimes
from base_model.solver.roots import Roots
from base_model.solver.simulation import simulate
from base_model.solver.system import System
from base_model.solver.threads import one_thread

if TYPE_CHECKING:
    import networkx as nx

_MOST_HEADLINES = 12


class Model:
    """Blocks assembled and checked. Compiling and the growth path wait until they are needed.

    `parameters` maps "block.parameter" to a number or a `ParameterValue`. `settings` names the
    expectation settings, each mapping block names ("*" for the rest) to modalities; by default
    they are "var" and "full", and `expectations` picks one.
    `headline` lists the variables that tables and charts show first.
    """

    def __init__(
        self,
        blocks: Iterable[Block],
        parameters: GivenValues | None = None,
        *,
        name: str = "Model",
        settings: Mapping[str, Setting] | None = None,
        expectations: str | None = None,
        headline: Sequence[str] = (),
    ) -> None:
        self._settings = {key: dict(value) for key, value in (settings or DEFAULT_SETTINGS).items()}
        listed = list(blocks) if isinstance(blocks, Iterable) else [blocks]
        for block in listed:
            check_is_block(block)
        switched, self._setting = switch(rejoined(listed), self._settings, expectations, {})
        structure = assemble(switched)
        given = as_figures({} if parameters is None else parameters)
        binding.check_names(structure, given)
        self._name = name
        self._headline = [structure.entry(variable).name for variable in headline]
        self._data: BaselineData | None = None
        self._start: pd.Period | None = None
        self._scales: dict[str, float] = {}
        self._near: GrowthPath | None = None
        self._bind(structure, given)
        self._original = self._figures

    def with_expectations(
        self, setting: str | None = None, /, **modalities: str | Mapping[str, float]
    ) -> Model:
        """Switch to a named setting, then switch single blocks: `consumption="mce"`.

        A modality is "var", "mce" or "adaptive", or a mix: `wages={"mce": 0.7, "adaptive": 0.3}`.
        """
        current = self._structure.blocks
        blocks, setting = switch(current, self._settings, setting, modalities)
        is_same = [b.expectations for b in blocks] == [b.expectations for b in current]
        structure = self._structure if is_same else assemble(blocks)
        weights = {
            weight_name(name, form): weight
            for name, mix in modalities.items()
            if isinstance(mix, Mapping) and len(mix) > 1
            for form, weight in mix.items()
        }
        model = self._derive(structure, weights)
        model._setting = setting or self._setting
        return model

    def with_parameters(self, parameters: GivenValues) -> Model:
        """Change values by "block.parameter". The growth path and VAR weights follow."""
        return self._derive(self._structure, parameters)

    def replace(self, *blocks: Block, parameters: GivenValues | None = None) -> Model:
        """Put each block in place of those with its name or any of its variables.

        It takes over their modality, and the values of parameters that keep their full name.
        New blocks that it needs may be given with it.
        """
        current = list(self._structure.blocks)
        for block in rejoined(blocks, current):
            check_is_block(block)
            owned = own_variables(block).keys()
            old = [b for b in current if b.name == block.name or owned & own_variables(b).keys()]
            if old:
                current[current.index(old[0])] = self._fitted(block, old[0].expectations)
                current = [b for b in current if b not in old[1:]]
            else:
                current.append(self._fitted(block, None))
        if all(block in current for block in self._structure.blocks):
            raise DefinitionError(
                "No block given shares a name or a variable with the model's blocks.",
                hint="Use add() for new blocks.",
            )
        return self._derive(assemble(rejoined(current)), parameters)

    def add(self, *blocks: Block, parameters: GivenValues | None = None) -> Model:
        """Add blocks. Each takes the modality that the model's setting gives it."""
        added = [self._fitted(block, None) for block in blocks]
        return self._derive(assemble(rejoined([*self._structure.blocks, *added])), parameters)

    def with_baseline(
        self,
        table: pd.DataFrame | None,
        *,
        start: int | str | None = None,
        fill: Sequence[str] = (),
        scales: Mapping[str, float] | None = None,
    ) -> Model:
        """Simulate around a table of levels by quarter, or around the growth path if None.

        Each equation keeps the residuals with which it reproduces the table. Rows before `start`
        are history; on the growth path, `start` gives quarter 1 a date.
        The model's own equations supply the variables in `fill`. `scales` says, by name, what one
        of the model's units is in the world's, such as billions of a currency.
        """
        if table is not None and not isinstance(table, pd.DataFrame):
            raise BaselineError(f"A baseline is a DataFrame, not {type(table).__name__}.")
        model = self._derive(self._structure)
        filled = tuple(self.select(fill)) if fill else ()
        model._data = None if table is None else BaselineData(table.copy(), start, filled)
        model._start = parse_date(start) if table is None and start is not None else None
        model._scales = _checked_scales({} if scales is None else scales)
        vars(model).pop("_system", None)
        return model

    def simulate(
        self,
        scenario: Scenario | Item | None = None,
        quarters: int = 40,
        *,
        horizon: int | None = None,
    ) -> Result:
        """Solve the nonlinear model and report `quarters` quarters.

        The solver picks a horizon that the answer does not depend on, unless one is given.
        """
        scenario = Scenario(scenario)
        quarters = check_quarters("quarters", quarters)
        horizon = None if horizon is None else check_quarters("horizon", horizon)
        with one_thread():
            systems = regimes(self, [item for item in scenario if isinstance(item, Switch)])
            with suspecting_sizes(systems[0], scenario):
                result = Result(self, scenario, simulate(systems, scenario, quarters, horizon))
        announce(result.warnings, stacklevel=2)
        return result

    def baseline(self, quarters: int = 40) -> pd.DataFrame:
        """The baseline's levels."""
        still = np.zeros_like(self._baseline_residuals(quarters))
        return tables.by_variable(self._system, tables.levels(self._system, still))

    def baseline_residuals(self, quarters: int = 40) -> pd.DataFrame:
        """The residuals with which the equations reproduce the baseline, in their own units."""
        exogenous = [entry.exogenous for entry in self._structure.entries]
        residuals = np.where(exogenous, 0, self._baseline_residuals(quarters))
        return tables.by_variable(self._system, residuals)

    def roots(self, scenario: Scenario | Item | None = None) -> Roots:
        """The first-order roots under the scenario's lasting holds; raises if no path is unique."""
        system = self._system
        events = [event for item in Scenario(scenario) for event in resolve(item, system, 1)]
        lasting = [e for e in events if e.end == e.cancelled == NEVER and not e.is_shock]
        entries = self._structure.entries
        holds = {(e.row, e.variable) for e in lasting if not entries[e.variable].exogenous}
        with one_thread():
            return system.first_order(tuple(sorted(holds))).roots

    def response_matrix(
        self,
        instruments: Names,
        variables: Names = None,
        *,
        scenario: Scenario | Item | None = None,
        quarters: int = 40,
    ) -> pd.DataFrame:
        """Responses (variable, quarter) per unit of residual (instrument, shocked_in).

        Each residual is announced in quarter 1. The responses are derivatives on the baseline,
        or on the path of `scenario`.
        """
        quarters = check_quarters("quarters", quarters)
        names = self.select(instruments), self.select(variables)
        with one_thread():
            return response_table(self._system, *names, quarters, scenario)

    def describe(self, name: str | None = None) -> Description:
        """The model, or one block or variable: algebra, parameters with sources, and wiring."""
        return describe(self, self._structure, name)

    def select(self, variables: Names = None) -> list[str]:
        """Variables by their own names, aliases resolved; by default the headline ones."""
        if variables is not None:
            names = [variables] if isinstance(variables, str) else variables
            return list(dict.fromkeys(self._structure.entry(name).name for name in names))
        headline = [name for name in self._headline if name in self._structure.positions]
        declared = [entry.name for entry in self._structure.entries if not entry.auxiliary]
        return headline or declared[:_MOST_HEADLINES]

    @property
    def name(self) -> str:
        return self._name

    @property
    def blocks(self) -> Mapping[str, Block]:
        return MappingProxyType({block.name: block for block in self._structure.blocks})

    @property
    def scales(self) -> Mapping[str, float]:
        """What the baseline's units are in the world's, as given to `with_baseline`."""
        return MappingProxyType(self._scales)

    @property
    def settings(self) -> list[str]:
        """The names of the expectation settings."""
        return list(self._settings)

    @property
    def setting(self) -> str:
        """The current setting, followed by any blocks switched on top of it."""
        return describe_setting(self._settings, self._setting, self._structure.blocks)

    @property
    def modalities(self) -> dict[str, str]:
        """The modality of each block that forms expectations."""
        return {b.name: b.expectations for b in self._structure.blocks if b.expectations}

    @property
    def parameters(self) -> Mapping[str, float]:
        return MappingProxyType({name: figure.value for name, figure in self._figures.items()})

    def parameter_table(self) -> pd.DataFrame:
        """Value, status, source and description of each parameter and backed-out constant."""
        figures, constants = dict(self._figures), self._structure.constants
        stored = self._growth_path.constants if constants else ()
        for (name, constant), value in zip(constants.items(), stored, strict=True):
            value = np.exp(value) if constant.positive else value
            figures[name] = ParameterValue(float(value), "backed out", "the growth path")
        rows = {
            name: {**vars(figures[name]), "description": parameter.description}
            for name, parameter in self._structure.parameters.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")

    def variable_table(self) -> pd.DataFrame:
        """Block, description and units of each variable."""
        rows = {
            e.name: (e.block, e.description, e.unit.label, e.unit.deviation, e.exogenous)
            for e in self._structure.entries
        }
        columns = ["block", "description", "unit", "deviation", "exogenous"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("variable")

    def var_weights(self) -> pd.DataFrame:
        """The derived weight of each VAR expectation (columns) on the VAR's state (rows)."""
        return pd.DataFrame(
            {
                e.name: {label: self._values[name] for label, name in e.weight_names().items()}
                for e in self._structure.var_expectations
            }
        )

    def simultaneous_groups(self) -> list[list[str]]:
        """Groups of variables that depend on each other within a quarter."""
        return self._structure.wiring.simultaneous_groups()

    def block_graph(self) -> nx.DiGraph:
        """A networkx graph with an edge from each block to those that read its variables."""
        return self._structure.wiring.between_blocks()

    def _bind(self, structure: Structure, given: Mapping[str, ParameterValue]) -> None:
        self._structure = structure
        self._figures = binding.complete(structure, given)
        # A calibrated gain outlasts a spell under another modality.
        self._gains = {name: value for name, value in given.items() if ".gain." in name}
        self._values = binding.Values(structure, self._figures)

    def _derive(self, structure: Structure, parameters: GivenValues | None = None) -> Model:
        given = as_figures({} if parameters is None else parameters)
        binding.check_names(structure, given)
        model = object.__new__(type(self))
        vars(model).update(vars(self))
        if given or structure is not self._structure:
            model._near = vars(model).pop("_growth_path", self._near)
            vars(model).pop("_system", None)
            model._bind(structure, self._gains | self._figures | given)
        return model

    def _fitted(self, block: Block, inherited: str | None) -> Block:
        """A new block under the modality it should start with, unless it was given one."""
        check_is_block(block)
        if block.expectations != "var" or "expectations" in vars(block):
            return block
        if inherited is not None:
            return block.with_expectations(inherited)
        return under(self._settings[parse_setting(self.setting)[0]], block)

    def _baseline_residuals(self, quarters: int) -> Floats:
        quarters = check_quarters("quarters", quarters)
        available = self._system.baseline.last_quarter or quarters
        return self._system.window(1, min(quarters, available)).baseline_residuals

    @cached_property
    def _growth_path(self) -> GrowthPath:
        change = (self._original, self._figures)
        return find_growth_path(self._structure, self._values, self._near, change)

    @cached_property
    def _system(self) -> System:
        if self._data is None:
            dated = replace(self._growth_path, first_period=self._start)
            return System(self._structure, self._values, dated)
        has_path = self._structure.constants or self._structure.conditions
        path = self._growth_path if has_path else None
        with one_thread():
            table = table_baseline(self._structure, self._values, self._data, path)
        return System(self._structure, self._values, table)

    def __getstate__(self) -> dict[str, Any]:
        # Native code cannot be pickled; the receiver compiles its own.
        return {key: value for key, value in vars(self).items() if key != "_system"}

    def __repr__(self) -> str:
        return (
            f"<{self._name}: {len(self._structure.entries)} variables, {self.setting} expectations>"
        )


def _checked_scales(scales: Mapping[str, float]) -> dict[str, float]:
    if not isinstance(scales, Mapping) or not all(
        isinstance(name, str) and is_finite_number(size) and size > 0
        for name, size in scales.items()
    ):
        raise BaselineError(f"scales must map names to positive numbers, unlike {scales!r:.80}.")
    return {name: float(size) for name, size in scales.items()}


def check_model(model: object) -> None:
    if not isinstance(model, Model):
        raise ScenarioError(
            f"{model!r:.60} is not a model.",
            hint='Pass one such as euro_area("full"); to compare several, a dict of them by label.',
        )
