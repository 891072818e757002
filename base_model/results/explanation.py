"""`Explanation`: a response by the terms of its equation, to be followed from term to term."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.assembly.structure import Structure
from base_model.assembly.vocabulary import vocabulary
from base_model.errors import ScenarioError, SolveError, unknown_name
from base_model.files import FilePath
from base_model.jobs.threads import one_thread
from base_model.language import nodes
from base_model.language.nodes import Node
from base_model.planning.items import Scenario
from base_model.results.annual_targets import by_quarter
from base_model.results.bars import stacked_bars
from base_model.results.charts import GivenAxes, Panel
from base_model.results.outcome import Outcome
from base_model.results.panels import deviation_panel
from base_model.results.readings import Readings
from base_model.results.shares import shared_out
from base_model.results.tables import yearly_means
from base_model.results.terms import RESIDUAL, Terms, equation_terms, formula_terms
from base_model.simulation.posing import pose
from base_model.simulation.run import simulate
from base_model.specification.specification import Specification

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NEGLIGIBLE = 1e-9
# In reported units: twice what the choice of a horizon may leave.
_SAME_PATH = 1e-3


@dataclass(frozen=True)
class _Subject:
    name: str
    unit: str
    equation: str
    sources: Mapping[str, Node]
    follow: Callable[[str, Node], Explanation]
    structure: Structure


class Explanation(pd.DataFrame):
    """A DataFrame of quarters by term, whose rows add up to the deviation of `variable`.

    A term is a variable that the equation reads, or an expectation. "residual" is what a shock or
    an imposed path adds to the equation, and "bound" what a binding bound does.
    """

    # How pandas lets a subclass have an attribute that is not a column.
    _internal_names_set = pd.DataFrame._internal_names_set | {"_subject"}  # noqa: SLF001
    _subject: _Subject

    @classmethod
    def of(cls, parts: Mapping[str, Floats], index: pd.Index, subject: _Subject) -> Explanation:
        table = cls(parts, index, pd.Index(list(parts), name="term"))
        table._subject = subject
        return table

    @property
    def variable(self) -> str:
        """The variable, or the expectation, that is explained."""
        return self._subject.name

    @property
    def unit(self) -> str:
        """The unit of its deviation, and so of every term."""
        return self._subject.unit

    @property
    def equation(self) -> str:
        """Its equation, as text."""
        return self._subject.equation

    def explain(self, term: str) -> Explanation:
        """One step further: a variable by its equation, an expectation by what forms it."""
        if term in self._subject.sources:
            return self._subject.follow(term, self._subject.sources[term])
        if term in self.columns:
            raise ScenarioError(
                f"The term {term!r} has no equation: the trail ends here.",
                hint="The scenario itself says where it comes from.",
            )
        raise unknown_name(f"term of {self.variable}", term, self.columns)

    def yearly(self) -> pd.DataFrame:
        """The mean of each term in each complete year."""
        return yearly_means(self)

    def to_frame(self) -> pd.DataFrame:
        """Tidy contributions: `term`, `variable`, `quarter`, `value`, `unit`."""
        tidy = self.unstack().rename("value").reset_index()
        tidy.insert(1, "variable", self.variable)
        return tidy.assign(unit=self.unit)

    def plot(
        self, *, title: str = "", file: FilePath | None = None, ax: GivenAxes = None
    ) -> Figure:
        """Stacked bars, with the response as a line."""
        panel = terms_panel(self, self._subject.structure)
        return stacked_bars(
            [panel], [self.sum(axis=1)], grey=RESIDUAL, title=title, file=file, ax=ax
        )


def terms_panel(table: Explanation, structure: Structure) -> Panel:
    """With the terms in words, as far as that keeps them apart."""
    labels = [vocabulary(structure).label(term) for term in table.columns]
    parts = {
        label if labels.count(label) == 1 else f"{label} ({term})": table[term]
        for label, term in zip(labels, table.columns, strict=True)
    }
    if table.variable in structure.positions:
        return deviation_panel(structure, table.variable, parts)
    return Panel(table.variable, table.unit, parts)


@dataclass(frozen=True)
class Explainer:
    outcome: Outcome
    readings: Readings
    own_past: bool

    def variable(self, name: str) -> Explanation:
        span = self.outcome.span
        position = span.structure.position(span.structure.find(name, labelled=True))
        entry, total = span.structure.entries[position], span.deviations(self.outcome.path)
        terms = equation_terms(self.readings, entry, self.own_past)
        about = entry.name, entry.unit.deviation, entry.relation.text
        return self._table(terms, total[:, position], *about)

    def follow(self, term: str, source: Node) -> Explanation:
        read = [node for node in nodes.walk(source) if node.op == "variable"]
        is_foreseen = len({n.name for n in read}) == 1 and any(n.offset > 0 for n in read)
        if source.op == "variable" or is_foreseen:
            return self.variable(read[0].name)
        return self._table(*formula_terms(self.readings, source), term, "difference", "")

    def _table(
        self, terms: Terms, total: Floats, name: str, unit: str, equation: str
    ) -> Explanation:
        parts = {k: part for k, part in terms.parts.items() if np.abs(part).max() > _NEGLIGIBLE}
        parts = parts or {RESIDUAL: total}
        closed = shared_out(np.array(list(parts.values())), total)
        subject = _Subject(
            name, unit, equation, terms.sources, self.follow, self.outcome.span.structure
        )
        index = self.outcome.span.index(len(total))
        return Explanation.of(dict(zip(parts, closed, strict=True)), index, subject)


def readings_again(specification: Specification, scenario: Scenario, outcome: Outcome) -> Readings:
    """A saved run keeps no leads beyond its last quarter, so it is solved again."""
    span = len(outcome.path), outcome.horizon, outcome.terminal
    with one_thread():
        posed = pose(specification, by_quarter(specification, scenario, *span), len(outcome.path))
        run = simulate(posed, *span)
    now, then = (outcome.span.deviations(path) for path in (run.path, outcome.path))
    if not np.allclose(now, then, _SAME_PATH, _SAME_PATH):
        raise SolveError(
            "This version of base-model no longer finds the path that was saved.",
            hint="Explain result.rerun() instead.",
        )
    return Readings(posed, run)
