"""`Model`: blocks with their parameters and a baseline. Every change makes a new model."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from base_model.assembly.assemble import assemble, check_is_block
from base_model.assembly.parameters import GivenValues
from base_model.assembly.settings import DEFAULT_SETTINGS, Setting, switch
from base_model.baselines.calendar import parse_date
from base_model.checks import check_quarters, is_finite_number
from base_model.errors import BaselineError, ScenarioError
from base_model.jobs.notices import announce
from base_model.jobs.threads import one_thread
from base_model.language.block import Block
from base_model.language.prefixes import rejoined
from base_model.planning.items import Item, Scenario
from base_model.results.annual_targets import by_quarter
from base_model.results.cautions import cautions
from base_model.results.completion import offer_completion
from base_model.results.magnitudes import suspecting_sizes
from base_model.results.outcome import Outcome
from base_model.results.result import ModelMaker, Result
from base_model.results.tables import Span
from base_model.simulation.long_run import final_roots
from base_model.simulation.posing import pose
from base_model.simulation.responses import response_table
from base_model.simulation.run import simulate
from base_model.solver.roots import Roots
from base_model.specification.calibrated import Calibrated
from base_model.specification.description import Description, describe
from base_model.specification.given_table import GivenTable
from base_model.specification.specification import Names, Specification

if TYPE_CHECKING:
    import networkx as nx


class Model:
    """Blocks with their parameters and a baseline, assembled and checked.

    A model never changes: each `with_...` method returns a new one. Compiling and the search for
    the growth path wait until they are needed. `calibration.euro_area` gives a ready model.

    Args:
        blocks: Instances of `Block`, in any order.
        parameters: Maps "block.parameter" to a number or a `ParameterValue`.
        name: What reports and `describe` call the model.
        settings: The named expectation settings. Each maps block names, or "*" for the rest, to
            modalities. By default they are "var" and "full".
        expectations: The setting to start in.
        headline: The variables that tables and charts show when none are named.
        search_from: Easier parameter values, from whose growth path the search starts.

    Raises:
        DefinitionError: An input has no owner, or a variable has no equation or two.
        ParameterError: A parameter has no value, or one outside its bounds.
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
        search_from: GivenValues | None = None,
    ) -> None:
        named = {key: dict(value) for key, value in (settings or DEFAULT_SETTINGS).items()}
        listed = list(blocks) if isinstance(blocks, Iterable) else [blocks]
        for block in listed:
            check_is_block(block)
        switched, setting = switch(rejoined(listed), named, expectations, {})
        calibrated = Calibrated.of(assemble(switched), parameters, search_from=search_from)
        shown = tuple(calibrated.structure.entry(variable).name for variable in headline)
        self._specification = Specification(name, calibrated, named, setting, shown)

    def with_expectations(
        self, setting: str | None = None, /, **modalities: str | Mapping[str, float]
    ) -> Model:
        """The same model with other expectations.

        Args:
            setting: A named setting, such as "hybrid". By default the current one stays.
            **modalities: Blocks to switch on top of it, each to "var", "mce" or "adaptive", or to a
                mix such as `{"mce": 0.7, "adaptive": 0.3}`.

        Examples:
            >>> from calibration import euro_area
            >>> euro_area().with_expectations("hybrid", consumption="mce").setting
            'hybrid+consumption=mce'
        """
        return self._with(self._specification.with_expectations(setting, modalities))

    def with_parameters(self, parameters: GivenValues) -> Model:
        """The same model with other parameter values. The growth path and VAR weights follow.

        To change a value at a date, on an unchanged baseline, use `SetParameter` in a scenario.

        Args:
            parameters: Maps "block.parameter" to a number or a `ParameterValue`. `parameter_table`
                lists the names.

        Examples:
            >>> from calibration import euro_area
            >>> inertial = euro_area().with_parameters({"monetary_policy.smoothing": 0.9})
            >>> inertial.parameters["monetary_policy.smoothing"]
            0.9
        """
        return self._with(self._specification.with_parameters(parameters))

    def replace(self, *blocks: Block, parameters: GivenValues | None = None) -> Model:
        """Put each block in place of those with its name or any of its variables.

        It takes over their modality, and the values of parameters that keep their full name.
        New blocks that it needs may be given with it.
        """
        return self._with(self._specification.replacing(blocks, parameters))

    def add(self, *blocks: Block, parameters: GivenValues | None = None) -> Model:
        """Add blocks. Each takes the modality that the model's setting gives it."""
        return self._with(self._specification.adding(blocks, parameters))

    def with_baseline(
        self,
        table: pd.DataFrame | None,
        *,
        start: int | str | None = None,
        fill: Sequence[str] = (),
        scales: Mapping[str, float] | None = None,
    ) -> Model:
        """The same model around a table of levels, or around the growth path.

        Each equation keeps the residuals with which it reproduces the table.

        Args:
            table: Levels, with a row per quarter and a column per variable; or None for the growth
                path. A column "x.forward" takes the place of x under the settings in which anybody
                looks ahead.
            start: The date of quarter 1, such as "2026Q1". Earlier rows are history.
            fill: Variables that the model's own equations supply.
            scales: What one of the model's units is in the world's, by name: billions of a
                currency, say.

        Examples:
            >>> from calibration import euro_area
            >>> dated = euro_area().with_baseline(None, start="2026Q1")
            >>> str(dated.baseline(4).index[-1])
            '2026Q4'
        """
        if table is not None and not isinstance(table, pd.DataFrame):
            raise BaselineError(f"A baseline is a DataFrame, not {type(table).__name__}.")
        filled = tuple(self.select(fill)) if fill else ()
        specification = replace(
            self._specification,
            table=None if table is None else GivenTable(table.copy(), start, filled),
            first_period=parse_date(start) if table is None and start is not None else None,
            scales=_checked_scales({} if scales is None else scales),
        )
        return self._with(specification)

    def simulate(
        self,
        scenario: Scenario | Item | None = None,
        quarters: int = 40,
        *,
        horizon: int | None = None,
        terminal: str = "manifold",
    ) -> Result[Model]:
        """Solve the nonlinear model for a scenario.

        Args:
            scenario: An item, such as a `Shock`, or a sum of items. None gives the baseline.
            quarters: How many quarters to report.
            horizon: How many quarters to solve. By default the solver picks a horizon that the
                answer does not depend on.
            terminal: What agents expect after the horizon: the stable path ("manifold"), or the
                baseline itself ("baseline").

        Returns:
            Levels and deviations by quarter, with any warnings.

        Raises:
            ScenarioError: The scenario is malformed or contradicts itself.
            SolveError: No path was found, or it is not unique.

        Examples:
            >>> from calibration import euro_area
            >>> from scenarios import shocks
            >>> result = euro_area("hybrid").simulate(shocks.policy_rate(100), quarters=12)
            >>> print(result.deviations.loc[1, "short_rate"].round(2), result.units["short_rate"])
            1.0 pp
        """
        scenario = self._specification.spelt_out(scenario)
        quarters = check_quarters("quarters", quarters)
        horizon = None if horizon is None else check_quarters("horizon", horizon)
        with one_thread(), suspecting_sizes(self._specification.system, scenario):
            paths = by_quarter(self._specification, scenario, quarters, horizon, terminal)
            posed = pose(self._specification, paths, quarters)
            run = simulate(posed, quarters, horizon, terminal)
        found = cautions(run, self._specification.headline, scenario)
        result = Result(self, scenario, Outcome.of(run, posed, horizon, terminal), found)
        found += [text for block in self.blocks.values() for text in block.cautions(result)]
        result.warnings = tuple(dict.fromkeys(found))
        announce(result.warnings, stacklevel=2)
        return result

    def baseline(self, quarters: int = 40) -> pd.DataFrame:
        """The baseline's levels for `quarters` quarters, with a column per variable."""
        span = self._span(quarters)
        return span.table(span.levels())

    def baseline_residuals(self, quarters: int = 40) -> pd.DataFrame:
        """The residuals with which the equations reproduce the baseline, in their own units."""
        span = self._span(quarters)
        window = self._specification.system.window(1, len(span.values))
        return span.table(np.where(span.structure.exogenous, 0, window.baseline_residuals))

    def roots(self, scenario: Scenario | Item | None = None) -> Roots:
        """The first-order roots where the scenario ends; raises if no path is unique."""
        with one_thread():
            return final_roots(pose(self._specification, self._by_quarter(scenario, 1), 1))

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

        Args:
            instruments: The variables whose equations take the residuals.
            variables: The variables that respond; by default the headline ones.
            scenario: The path along which the derivatives are taken.
            quarters: How many quarters of residuals, and of responses.
        """
        quarters = check_quarters("quarters", quarters)
        names = self.select(instruments), self.select(variables)
        with one_thread():
            table, doubts = response_table(
                self._specification, *names, quarters, self._by_quarter(scenario, quarters)
            )
        announce(doubts, stacklevel=2)
        return table

    def describe(self, name: str | None = None) -> Description:
        """The model, or one block or variable: algebra, parameters with sources, and wiring.

        Args:
            name: A block, a variable or a parameter. By default the blocks are listed.

        Returns:
            Text to print.
        """
        return describe(self._specification, name)

    def select(self, variables: Names = None) -> list[str]:
        """Variables by their own names, from aliases or everyday ones; by default the headline."""
        return self._specification.select(variables)

    @property
    def specification(self) -> Specification:
        """The value that the engine works on. Its members may change between releases."""
        return self._specification

    @property
    def name(self) -> str:
        """What reports call the model."""
        return self._specification.name

    @property
    def blocks(self) -> Mapping[str, Block]:
        """The blocks, by name."""
        return MappingProxyType(self._specification.structure.blocks_by_name)

    @property
    def identities(self) -> list[str]:
        """The variables that accounting identities set, which take no shocks."""
        entries = self.specification.structure.entries
        return [entry.name for entry in entries if entry.relation.written.is_identity]

    @property
    def scales(self) -> Mapping[str, float]:
        """What the baseline's units are in the world's, as given to `with_baseline`."""
        return MappingProxyType(self._specification.scales)

    @property
    def settings(self) -> list[str]:
        """The names of the expectation settings."""
        return list(self._specification.settings)

    @property
    def setting(self) -> str:
        """The current setting, followed by any blocks switched on top of it."""
        return self._specification.setting

    @property
    def modalities(self) -> dict[str, str]:
        """The modality of each block that forms expectations."""
        return self._specification.modalities

    @property
    def parameters(self) -> Mapping[str, float]:
        """The value of each parameter, by "block.parameter"."""
        return MappingProxyType(self._specification.calibrated.parameters)

    def parameter_table(self) -> pd.DataFrame:
        """Value, status, source and description of each parameter and backed-out constant."""
        return self._specification.calibrated.parameter_table()

    def variable_table(self) -> pd.DataFrame:
        """Block, description and units of each variable."""
        rows = {
            e.name: (e.block, e.description, e.unit.label, e.unit.deviation, e.exogenous)
            for e in self._specification.structure.entries
        }
        columns = ["block", "description", "unit", "deviation", "exogenous"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("variable")

    def var_weights(self) -> pd.DataFrame:
        """The derived weight of each VAR expectation (columns) on the VAR's state (rows)."""
        return self._specification.calibrated.var_weights()

    def simultaneous_groups(self) -> list[list[str]]:
        """Groups of variables that depend on each other within a quarter."""
        return self._specification.structure.wiring.simultaneous_groups()

    def block_graph(self) -> nx.DiGraph:
        """A networkx graph with an edge from each block to those that read its variables."""
        return self._specification.structure.wiring.between_blocks()

    def _with(self, specification: Specification) -> Model:
        model = copy.copy(self)
        vars(model).update(_specification=specification)
        return model

    def _by_quarter(self, scenario: Scenario | Item | None, quarters: int) -> Scenario:
        return by_quarter(self._specification, Scenario(scenario), quarters)

    def _span(self, quarters: int) -> Span:
        system, quarters = self._specification.system, check_quarters("quarters", quarters)
        announce(system.baseline.cautions(quarters), stacklevel=3)
        return Span.of(system, min(quarters, system.baseline.last_quarter or quarters))

    def _specification_to_complete_(self) -> Specification:
        return self._specification

    def __repr__(self) -> str:
        count = len(self._specification.structure.entries)
        return f"<{self.name}: {count} variables, {self.setting} expectations>"


def _model_of(specification: Specification) -> Model:
    # A loaded run has its inner value already, and no public constructor takes one.
    return Model.__new__(Model)._with(specification)  # noqa: SLF001


ModelMaker.make = _model_of
offer_completion()


def _checked_scales(scales: Mapping[str, float]) -> dict[str, float]:
    if not isinstance(scales, Mapping) or not all(
        isinstance(name, str) and is_finite_number(size) and size > 0
        for name, size in scales.items()
    ):
        raise BaselineError(f"scales must map names to positive numbers, unlike {scales!r:.80}.")
    return {name: float(size) for name, size in scales.items()}


def check_model(model: object) -> None:
    if not isinstance(model, Model):
        if callable(getattr(model, "model", None)):
            raise ScenarioError(
                f"This {type(model).__name__} is a baseline, not a model.",
                hint='Put a model on it first, as with its .model(euro_area("hybrid")).',
            )
        raise ScenarioError(
            f"{model!r:.60} is not a model.",
            hint='Pass one such as euro_area("full"); to compare several, a dict of them by label.',
        )
