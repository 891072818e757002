"""The outcome of one simulation."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Protocol, TypeVar

import numpy as np
import pandas as pd

from base_model.assembly.annual_rows import annual_rows
from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath
from base_model.jobs.notices import announce
from base_model.language import nodes
from base_model.planning.items import Scenario, SetParameter
from base_model.results.annual import annual_table
from base_model.results.charts import GivenAxes, line_chart
from base_model.results.explanation import Explainer, Explanation, readings_again
from base_model.results.notebook import shown
from base_model.results.outcome import Convergence, Outcome
from base_model.results.panels import result_panels, titled
from base_model.results.storage.runs import Run, load_run, save_run
from base_model.results.tables import yearly_means
from base_model.specification.specification import Names, Specification

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Origin(Protocol):
    """What a result needs of its model."""

    @property
    def setting(self) -> str: ...

    @property
    def specification(self) -> Specification: ...

    def select(self, variables: Names = None) -> list[str]: ...

    def simulate(
        self, scenario: Scenario, quarters: int, *, horizon: int | None, terminal: str
    ) -> Result[Any]: ...


class ModelMaker:
    """Makes the model of a loaded run. Models import this file, so their own file supplies it."""

    make: ClassVar[Callable[[Specification], Origin]]


M = TypeVar("M", bound=Origin)


class Result(Generic[M]):
    """What `Model.simulate` returns: tables with a row per quarter and a column per variable.

    Each table is a fresh copy, so editing one changes nothing. Where a method takes `variables`,
    that is a name or a list of names, and by default the model's headline variables.

    Attributes:
        model: The model that was solved.
        scenario: The scenario that it was solved for.
        warnings: The text of each warning that the run gave.
    """

    def __init__(
        self, model: M, scenario: Scenario, outcome: Outcome, warnings: Iterable[str]
    ) -> None:
        self.model, self.scenario, self.warnings = model, scenario, tuple(warnings)
        self._outcome, self._span = outcome, outcome.span

    @property
    def deviations(self) -> pd.DataFrame:
        """Distance from the baseline, in `units`: percent for levels, points for rates."""
        return self._span.table(self._span.deviations(self._outcome.path))

    @property
    def levels(self) -> pd.DataFrame:
        """The scenario's values, in the model's own units."""
        return self._span.table(self._span.levels(self._outcome.path))

    @property
    def baseline(self) -> pd.DataFrame:
        """The baseline's values, in the model's own units."""
        return self._span.table(self._span.levels())

    @property
    def units(self) -> pd.Series:
        """The unit of each variable's deviation."""
        entries = self._span.structure.entries
        return pd.Series({entry.name: entry.unit.deviation for entry in entries}, name="unit")

    @property
    def residuals(self) -> pd.DataFrame:
        """What the scenario added to each equation, the residuals that holds freed included."""
        return self._span.table(self._outcome.residuals)

    @property
    def binding(self) -> pd.DataFrame:
        """For each variable with `bounds`, a `maximum` or a `minimum`, whether a limit binds."""
        structure = self._span.structure
        bounded = sorted({*(variable for variable, _, _ in structure.bounds), *structure.limited})
        return self._span.table(self._outcome.binding).iloc[:, bounded]

    @property
    def news(self) -> list[int | str]:
        """The quarters in which agents learnt something and planned afresh."""
        return [self._span.label(date) for date in self._outcome.expected]

    def expected(self, quarter: int | str) -> pd.DataFrame:
        """The deviations as they stood in `quarter`: what had happened, then what was foreseen."""
        number, outcome = self._span.quarter(quarter), self._outcome
        if number not in range(1, len(outcome.path) + 1):
            raise unknown_name("quarter", quarter, map(str, self.news))
        plans = [path for date, path in outcome.expected.items() if date <= number]
        path = plans[-1] if plans else np.zeros_like(outcome.path)
        return self._span.table(self._span.deviations(path))

    @property
    def outcome(self) -> Outcome:
        """The value that the engine works on. Its members may change between releases."""
        return self._outcome

    @property
    def convergence(self) -> Convergence:
        """The iterations, largest miss, horizon and terminal condition of the solve."""
        return self._outcome.convergence

    def yearly(self, variables: Names = None) -> pd.DataFrame:
        """The mean of the quarterly deviations in each complete year.

        Statisticians make a year of a growth rate, a ratio or a stock otherwise: see `annual`.
        """
        return yearly_means(self.deviations[self.model.select(variables)])

    def annual(self, variables: Names = None) -> pd.DataFrame:
        """`baseline`, `scenario`, `difference` and `unit` by (variable, year), as published.

        Growth is that of annual sums, and debt is the year's last over its GDP. `variables` are
        rows that blocks declare, variables, or names such as "exports_growth". `quarters` is
        below 4 in a last year that is cut short.

        Examples:
            >>> from calibration import euro_area
            >>> from scenarios import shocks
            >>> table = euro_area().simulate(shocks.oil_price(), 8).annual("gdp_growth")
            >>> table["baseline"].round(2).tolist()
            [2.0, 2.0]
        """
        span, outcome = self._span, self._outcome
        catalogue = annual_rows(span.structure)
        if variables is None:
            moved = [item.subject for item in self.scenario]
            rows = catalogue.headline(self.model.select(), span.real_units, moved)
            imposed = {item.subject for item in self.scenario} - span.structure.positions.keys()
            rows += [r for n, r in catalogue.declared.items() if n in imposed and r not in rows]
        else:
            rows = [catalogue.row(name) for name in listed(variables)]
        paths = outcome.baseline_years(), outcome.years(), outcome.baseline_years(with_moves=True)
        table, cautions = annual_table(rows, span.real_units, *paths)
        changed = {item.parameter for item in self.scenario if isinstance(item, SetParameter)}
        stale = (
            f"The row {row.name} keeps the old value of {name}, which the scenario changes."
            for row in rows
            for name in sorted(changed & {*nodes.names(row.formula, "parameter")})
        )
        announce([*cautions, *stale], stacklevel=2)
        return table

    def explain(self, variable: str, *, own_past: bool = False) -> Explanation:
        """The variable's deviation by the terms of its equation, expectations included.

        Each term keeps what the variable's inertia carries forward from it, unless `own_past`
        makes that a term of its own. The table's own `explain` follows a term further.

        Examples:
            >>> from calibration import euro_area
            >>> from scenarios import shocks
            >>> result = euro_area().simulate(shocks.policy_rate(100), 8)
            >>> by_term = result.explain("gdp").explain("consumption").yearly()
        """
        if (readings := self._outcome.readings) is None:
            readings = readings_again(self.model.specification, self.scenario, self._outcome)
            self._outcome = replace(self._outcome, readings=readings)
        return Explainer(self._outcome, readings, own_past).variable(variable)

    def save(self, file: FilePath) -> Path:
        """One zip file with the numbers, the scenario, and the whole model with its baseline."""
        run = Run(self.model.specification, self.scenario, self._outcome, self.warnings)
        return save_run(run, file)

    @staticmethod
    def load(file: FilePath) -> Result[Any]:
        """A saved run with the model that gave it, rebuilt from the file alone."""
        run = load_run(file)
        return Result(ModelMaker.make(run.specification), run.scenario, run.outcome, run.warnings)

    def rerun(self) -> Result[Any]:
        """Solve the same question afresh, as a check of a run that was loaded."""
        outcome = self._outcome
        return self.model.simulate(
            self.scenario, len(outcome.path), horizon=outcome.horizon, terminal=outcome.terminal
        )

    def to_frame(self, variables: Names = None) -> pd.DataFrame:
        """Tidy deviations: `variable`, `quarter`, `value`, `unit`."""
        chosen = self.deviations[self.model.select(variables)]
        tidy = chosen.reset_index().melt("quarter", var_name="variable")
        return tidy[["variable", "quarter", "value"]].assign(unit=tidy["variable"].map(self.units))

    def plot(
        self,
        variables: Names = None,
        *,
        title: str = "",
        file: FilePath | None = None,
        show: str = "deviations",
        history: int | None = None,
        ax: GivenAxes = None,
    ) -> Figure:
        """One panel per variable, on matplotlib's axes `ax` and saved to `file` if given.

        `show` may be "levels", or "growth" over a year earlier. The baseline is then drawn too,
        from `history` quarters (8) before the start.
        """
        panels = result_panels(
            {"scenario": self._outcome}, self.model.select(variables), show, history
        )
        return line_chart(panels, title=title, file=file, ax=ax)

    def _summary(self) -> tuple[list[str], pd.DataFrame]:
        lines = [f"Result under {self.model.setting} expectations: {self.scenario!r}"]
        lines += [f"{str(self.convergence).capitalize()}.", *self.warnings]
        table = self.yearly().head(10)
        table = self.deviations[self.model.select()] if table.empty else table
        return lines, pd.DataFrame(table).T

    def _specification_to_complete_(self) -> Specification:
        return self.model.specification

    def __repr__(self) -> str:
        lines, table = self._summary()
        units = self.units
        table = table.rename(index=lambda name: f"{name} ({units[name]})")
        return "\n".join([*lines, table.to_string(float_format="{:z.2f}".format)])

    def _repr_html_(self) -> str:
        lines, table = self._summary()
        table = table.rename(index=lambda name: titled(self._span.structure, name))
        heading = f"Deviations from the baseline under {self.model.setting} expectations"
        return shown(
            table.rename_axis(index=None), [shorten(repr(self.scenario), 240), *lines[1:]], heading
        )


def listed(names: Names) -> list[str]:
    if isinstance(names, Iterable) and not isinstance(names, str):
        found = list(names)
    else:
        found = [] if names is None else [str(names)]
    if not found:
        raise ScenarioError("No variable is named.", hint="Leave it out for the headline ones.")
    return found
