"""The outcome of one simulation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

import numpy as np
import pandas as pd

from base_model.arrays import Flags, Floats
from base_model.errors import unknown_name
from base_model.files import FilePath
from base_model.planning.items import Scenario
from base_model.results.charts import Panel, line_chart
from base_model.results.tables import Span, yearly_means
from base_model.simulation.run import Simulation
from base_model.solver.system import System
from base_model.solver.terminal import STABLE_MANIFOLD
from base_model.specification.specification import Names

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Origin(Protocol):
    """What a result needs of its model."""

    @property
    def setting(self) -> str: ...

    def select(self, variables: Names = None) -> list[str]: ...


M = TypeVar("M", bound=Origin)


@dataclass(frozen=True)
class Convergence:
    """How a result was solved. A result that did not converge is never returned.

    `largest_miss` is the largest weighted equation error. `horizon_error` estimates how far a
    longer horizon would move any reported deviation; it is None where it was not estimated.
    """

    iterations: int
    factorisations: int
    largest_miss: float
    horizon: int
    horizon_error: float | None
    terminal_condition: str

    def __str__(self) -> str:
        return (
            f"solved in {self.iterations} iterations to {self.largest_miss:.0e}, over "
            f"{self.horizon} quarters; terminal condition: {self.terminal_condition}"
        )


@dataclass(frozen=True)
class Outcome:
    """Scaled deviations from `span`, what went with them, and the plan at each date of news."""

    span: Span
    path: Floats
    residuals: Floats
    binding: Flags
    expected: Mapping[int, Floats]
    convergence: Convergence

    @classmethod
    def of(cls, run: Simulation, shown: System, terminal: str) -> Outcome:
        records = run.records
        errors = [record.horizon_error for record in records if record.horizon_error is not None]
        condition = "stable manifold" if terminal == STABLE_MANIFOLD else terminal
        convergence = Convergence(
            iterations=sum(record.steps for record in records),
            factorisations=sum(record.factorisations for record in records),
            largest_miss=max(record.miss for record in records),
            horizon=max(record.last for record in records),
            horizon_error=max(errors, default=None),
            terminal_condition=condition if run.system.timing.leads else "none needed",
        )
        expected = run.expected | {max(run.expected): run.path}
        span = Span.of(shown, len(run.path))
        return cls(span, run.path, run.residuals, run.binding, expected, convergence)


class Result(Generic[M]):
    """Tables of quarters by variable. Each is a fresh copy, so editing one changes nothing.

    `model` and `scenario` are what gave them.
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
        return self._span.table(self._span.levels(self._outcome.path))

    @property
    def baseline(self) -> pd.DataFrame:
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
        """For each bounded variable, whether a bound binds."""
        bounded = sorted({variable for variable, _, _ in self._span.structure.bounds})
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
    def convergence(self) -> Convergence:
        return self._outcome.convergence

    def yearly(self, variables: Names = None) -> pd.DataFrame:
        """Mean deviations in each complete year, by default of the headline variables."""
        return yearly_means(self.deviations[self.model.select(variables)])

    def to_frame(self, variables: Names = None) -> pd.DataFrame:
        """Tidy deviations: `variable`, `quarter`, `value`, `unit`."""
        chosen = self.deviations[self.model.select(variables)]
        tidy = chosen.reset_index().melt("quarter", var_name="variable")
        return tidy[["variable", "quarter", "value"]].assign(unit=tidy["variable"].map(self.units))

    def plot(
        self, variables: Names = None, *, title: str = "", file: FilePath | None = None
    ) -> Figure:
        """One panel of deviations per variable, saved to `file` if given."""
        deviations, units = self.deviations, self.units
        panels = [
            Panel(name, units[name], {self.model.setting: deviations[name]})
            for name in self.model.select(variables)
        ]
        return line_chart(panels, title=title, file=file)

    def _summary(self) -> tuple[list[str], pd.DataFrame]:
        lines = [f"Result under {self.model.setting} expectations: {self.scenario!r}"]
        lines += [f"{str(self.convergence).capitalize()}.", *self.warnings]
        table = self.yearly().head(10)
        table = self.deviations[self.model.select()] if table.empty else table
        return lines, table.rename(columns=lambda name: f"{name} ({self.units[name]})").T

    def __repr__(self) -> str:
        lines, table = self._summary()
        return "\n".join([*lines, table.to_string(float_format="{:z.2f}".format)])

    def _repr_html_(self) -> str:
        lines, table = self._summary()
        paragraphs = "".join(f"<p>{escape(line)}</p>" for line in lines)
        return paragraphs + table.to_html(float_format="{:z.2f}".format)
