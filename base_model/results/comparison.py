"""Several results side by side."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from base_model.errors import ScenarioError, unknown_name
from base_model.files import FilePath
from base_model.jobs.notices import announced_once
from base_model.results.charts import GivenAxes, line_chart
from base_model.results.legends import rounded
from base_model.results.notebook import shown
from base_model.results.panels import result_panels, titled
from base_model.results.result import Result
from base_model.specification.specification import Names, Specification

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def without_noise(label: str) -> str:
    """The label of a sweep, without what floating-point arithmetic adds to its values."""
    return rounded(label, 12)


class Comparison(Mapping[str, Result]):
    """Results by label. `cases` says, for each, what was varied: a column per dimension."""

    def __init__(
        self, results: Mapping[str, Result], cases: Sequence[Mapping[str, object]] | None = None
    ) -> None:
        if not results:
            raise ScenarioError("There is nothing to compare.")
        self._results = dict(results)
        self._cases = [dict(case) for case in cases or ({"case": label} for label in results)]

    def __getitem__(self, label: str) -> Result:
        if isinstance(label, str) and label not in self._results:
            label = without_noise(label)
        if label not in self._results:
            raise unknown_name("case", label, self._results)
        return self._results[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def cases(self) -> pd.DataFrame:
        """What was varied, with a row per case and a column per dimension."""
        return pd.DataFrame(self._cases, index=list(self))

    def deviations(self, variable: str) -> pd.DataFrame:
        """One variable's deviations, with a column per case."""
        return pd.DataFrame({label: result.deviations[variable] for label, result in self.items()})

    def yearly(self, variables: Names = None) -> pd.DataFrame:
        """Means of the quarterly deviations by year, with columns (variable, case)."""
        names = self._select(variables)
        yearly = {label: result.yearly(names) for label, result in self.items()}
        columns = {(name, label): yearly[label][name] for name in names for label in yearly}
        return pd.DataFrame(columns).rename_axis(columns=["variable", "case"])

    def annual(self, variables: Names = None) -> pd.DataFrame:
        """Each result's `annual` table, by (case, variable, year)."""
        with announced_once():
            return pd.concat({k: r.annual(variables) for k, r in self.items()}, names=["case"])

    def to_frame(self, variables: Names = None) -> pd.DataFrame:
        """Tidy deviations: the columns of `cases`, then `variable`, `quarter`, `value`, `unit`."""
        names = self._select(variables)
        parts = zip(self.values(), self._cases, strict=True)
        tidy = pd.concat([r.to_frame(names).assign(**case) for r, case in parts], ignore_index=True)
        return tidy[[*self._cases[0], "variable", "quarter", "value", "unit"]]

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
        """One panel per variable and one line per case; the options are those of a result's."""
        outcomes = {label: result.outcome for label, result in self.items()}
        panels = result_panels(outcomes, self._select(variables), show, history)
        return line_chart(panels, title=title, file=file, ax=ax)

    @property
    def _first(self) -> Result:
        return next(iter(self.values()))

    def _select(self, variables: Names) -> list[str]:
        return self._first.model.select(variables)

    def summary(self, variables: Names = None) -> pd.DataFrame:
        """The first ten yearly means (or the quarters, within a year), by variable and case."""
        names, units = self._select(variables), self._first.units
        table = self.yearly(names).head(10)
        if table.empty:
            table = pd.concat({name: self.deviations(name) for name in names}, axis=1)
        return table.T.rename(index=lambda name: f"{name} ({units[name]})", level=0)

    def _specification_to_complete_(self) -> Specification:
        return self._first.model.specification

    def __repr__(self) -> str:
        return self.summary().to_string(float_format="{:z.2f}".format)

    def _repr_html_(self) -> str:
        structure, table = self._first.model.specification.structure, self.summary()
        titles = (titled(structure, name) for name in self._select(None))
        table = table.rename(index=dict(zip(table.index.unique(0), titles, strict=True)), level=0)
        return shown(table, heading="Deviations from the baseline")

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)
