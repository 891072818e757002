"""A report's tables by year, before the page or the workbook lays them out."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from base_model import Decomposition, Result, Scenario
from base_model.assembly.annual_rows import GROWTH, LEVEL, Row, annual_rows
from base_model.assembly.vocabulary import (
    capitalised,
    in_sentence,
    unit_in_words,
    vocabulary,
)
from base_model.jobs.notices import withheld
from base_model.planning.items import Move
from base_model.results.annual import part_year
from base_model.results.legends import readable
from base_model.units import AMOUNT, INDEX, NOMINAL, PLAIN, REAL
from scenarios.library.studies.findings import Findings
from scenarios.library.studies.phrases import EURO, POINTS, POINTS_OF_GDP

# The rows that a report tells of, where the model declares them.
_TOLD = ("gdp_level", "hicp_inflation", "unemployment_rate", "short_rate")
BUDGET_ROWS = ("balance_ratio", "debt_ratio")
_MOST_TOLD = 4
_WHOLE = "Euro area"
_DIFFERENCES = {"%": POINTS, "% of GDP": POINTS_OF_GDP, "baseline = 100": "%", "EUR bn": EURO}
_DIFFERENCES |= {unit.label: f"units at {unit.label}" for unit in (REAL, NOMINAL)}
_DIFFERENCES |= {INDEX.label: "index points", AMOUNT.label: "", PLAIN.label: ""}
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class Line:
    """The page leaves out a line that `is_minor` if it shows nothing but zeros."""

    label: str
    values: pd.Series
    unit: str = ""
    decimals: int = 2
    is_total: bool = False
    is_minor: bool = False

    @property
    def is_shown(self) -> bool:
        return not self.is_minor or bool(self.values.round(self.decimals).any())


@dataclass(frozen=True)
class Section:
    heading: str
    unit: str
    lines: Sequence[Line]


@dataclass(frozen=True)
class Exhibit:
    """Lines of figures in sections. The lines' values are indexed by their columns' headings."""

    title: str
    note: str
    sections: Sequence[Section]

    @property
    def columns(self) -> list[str]:
        lines = (line for section in self.sections for line in section.lines)
        indexes = sorted((line.values.index for line in lines), key=len, reverse=True)
        return list(dict.fromkeys(column for index in indexes for column in index))


def decimals_of(unit: str) -> int:
    return 1 if unit == EURO else 2


class Exhibits:
    """The tables of the first `most_cases` cases, or of all."""

    def __init__(self, report: Findings[Any], most_cases: int | None = None) -> None:
        self.report, labels = report, readable(report.comparison)
        pairs = list(report.comparison.items())[:most_cases]
        self.cases: dict[str, Result[Any]] = {labels[label]: result for label, result in pairs}
        self.first = pairs[0][1]
        self.span = self.first.outcome.span
        self.words, self.catalogue = (
            vocabulary(self.span.structure),
            annual_rows(self.span.structure),
        )
        self.is_dated = self.span.first_period is not None
        self._own_rows = [row for row in self.catalogue.declared.values() if row.headline]
        self.has_own_rows = len(self._own_rows) >= _MOST_TOLD
        # The levels of a growth path say little.
        self.has_levels = (
            bool(report.study.annual) or self.first.model.specification.table is not None
        )

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each case's annual table. A model that declares few shows the study's variables."""
        names = list(self.report.study.annual)
        if not (names or self.has_own_rows):
            entries = map(self.span.structure.entry, self.report.variables)
            names = [entry.name + LEVEL * (entry.unit.kind == "level") for entry in entries]
            names += [r.name for r in self._own_rows if r.has_scale(self.span.real_units)]
        with withheld():
            return {
                label: result.annual([*dict.fromkeys(names)] or None)
                for label, result in self.cases.items()
            }

    @cached_property
    def rows(self) -> dict[str, Row]:
        """Those of the tables, less the cost of measures where there are none."""
        largest = (
            pd.concat(self.tables.values())["difference"]
            .abs()
            .groupby("variable", sort=False)
            .max()
        )
        rows = {name: self.catalogue.row(name) for name in largest.index}
        is_asked = bool(self.report.study.annual)
        return {
            n: r for n, r in rows.items() if is_asked or not r.moved or largest[n] > _NEGLIGIBLE
        }

    @cached_property
    def prefix(self) -> str:
        """That of the member that the report is about; none for the whole."""
        known, study = self.span.structure.positions, self.report.study
        moved = (item.variable for item in Scenario(study.scenario) if isinstance(item, Move))
        acted_on = {self.words.prefix(name) if name in known else "" for name in moved}
        in_full = [
            row.prefix for row in self.rows.values() if row.name == row.prefix + BUDGET_ROWS[0]
        ]
        if len(acted_on) == 1 and (own := acted_on.pop()) and own in in_full:
            return own
        is_of_one = len(study.members) == 1 and len(in_full) == 2
        return in_full[0] if in_full and (is_of_one or "" not in in_full) else ""

    @cached_property
    def told(self) -> list[Row]:
        """The few rows that the opening sentences and the contributions are about."""
        usual = (
            self.rows.get(self.prefix + name) or self.rows.get(name)
            for name in (*_TOLD, *BUDGET_ROWS)
        )
        if (
            self.has_own_rows
            and not self.report.study.annual
            and (found := [row for row in usual if row])
        ):
            return found
        rows = [row for row in self.rows.values() if not row.moved]
        if not (self.report.study.annual or self.report.study.variables):
            # Of a model's headline variables, output and the rates say more than demand's parts.
            rows[1:] = sorted(rows[1:], key=lambda row: row.indexed)
        return rows[:_MOST_TOLD]

    def title(self, row: Row, placed: bool = True) -> str:
        if row.name in self.catalogue.declared:
            text = row.description + " (level)" * row.indexed
            if not placed:
                return text
            is_whole = not row.prefix and any(other.prefix for other in self.rows.values())
            return f"{_WHOLE}: {text}" if is_whole else self.words.placed(row.prefix, text)
        return capitalised(self.words.title(row.variables[0])) + ", growth" * self._grows(row)

    def phrase(self, row: Row) -> str:
        if row.name in self.span.structure.positions or row.name not in self.catalogue.declared:
            name = row.name if row.name in self.span.structure.positions else row.variables[0]
            return "the growth of " * self._grows(row) + self.words.phrase(name)
        text = in_sentence(row.description)
        if row.prefix:
            return f"{text} in {self.words.place(row.prefix)}"
        has_members = any(other.prefix for other in self.rows.values())
        return text + f" in the {in_sentence(_WHOLE)}" * has_members

    def unit(self, row: Row) -> str:
        """That of a difference from the baseline."""
        if self._in_points(row):
            return self.words.size_unit(row.name)
        return _DIFFERENCES.get(row.unit, row.unit)

    def figures(self, case: str, name: str, kind: str = "difference") -> pd.Series:
        """Empty if the table has no such row. A fraction is in percent."""
        table = self.tables[case]
        found = table[table.index.get_level_values(0) == name].droplevel(0)[kind]
        return self.by_year(found * (self._factor(self.rows[name]) if name in self.rows else 1))

    def by_year(self, figures: pd.Series) -> pd.Series:
        return figures.rename(self._years)

    def effects(self) -> Exhibit:
        if len(self.cases) > 1:
            sections = [
                Section(self.title(row), self._noted(row), list(self._by_case(row, "difference")))
                for row in self.rows.values()
            ]
        else:
            sections = list(self._of_one_case())
        note = "Differences from the baseline."
        if any(row.moved for row in self.rows.values()):
            note += " Ex ante is before the economy reacts, at the baseline's prices and tax bases."
        return Exhibit("Effects by year", note, sections)

    def levels(self) -> Exhibit:
        rows = [row for row in self.rows.values() if not (row.moved or row.indexed)]
        sections = []
        for row in rows:
            unit = EURO if self.unit(row) == EURO else unit_in_words(row.unit)
            unit = unit if self._factor(row) == 1 else "%"
            baselines = list(self._by_case(row, "baseline"))
            first = baselines[0].values
            is_shared = all(
                len(b.values) == len(first) and np.allclose(b.values, first) for b in baselines
            )
            labels = ["Baseline"] if is_shared else [f"{b.label}: baseline" for b in baselines]
            pairs = [(label, b.values) for label, b in zip(labels, baselines, strict=False)]
            for line in self._by_case(row, "scenario"):
                pairs.append((line.label if len(self.cases) > 1 else "Scenario", line.values))
            decimals = 0 if max(values.abs().max() for _, values in pairs) >= 300 else 2
            lines = [Line(label, values, decimals=decimals) for label, values in pairs]
            sections.append(Section(self.title(row), unit, lines))
        return Exhibit("Baseline and scenario", "", sections)

    def deviations(self, yearly: bool) -> Exhibit:
        """Of the study's variables: by quarter, or as the means of complete years."""
        names = self.report.variables
        tables = {
            case: result.yearly(names).rename(self._years)
            if yearly
            else result.deviations[names].rename(str)
            for case, result in self.cases.items()
        }
        sections = [
            Section(
                capitalised(self.words.title(name)),
                self.words.deviation_unit(name),
                [Line(case, table[name]) for case, table in tables.items()],
            )
            for name in names
        ]
        if not yearly:
            return Exhibit("Deviations from the baseline by quarter", "", sections)
        note = "These are the means of the charts' quarters. Growth rates, ratios and stocks are "
        note += "defined otherwise in the effects by year."
        return Exhibit("Yearly means of the quarterly deviations", note, sections)

    def contributions(self, heading: str, split: Decomposition) -> Exhibit:
        sections = []
        for row in self.told:
            parts = split.annual(row.name) * self._factor(row)
            sections.append(self.summed(self.title(row), self.unit(row), parts, [split.remainder]))
        note = "The parts add up to the difference by year. The remainder, if there is one, is "
        return Exhibit(heading, note + "what they do only together.", sections)

    def summed(
        self, heading: str, unit: str, parts: pd.DataFrame, minor: Container[str] = ()
    ) -> Section:
        """A table of years by part, with their sum beneath."""
        labels, decimals = readable(parts.columns), decimals_of(unit)
        lines = [
            Line(capitalised(labels[k]), self.by_year(parts[k]), "", decimals, is_minor=k in minor)
            for k in parts
        ]
        whole = Line("Total", self.by_year(parts.sum(axis=1)), "", decimals, is_total=True)
        return Section(heading, unit, [*lines, whole])

    @cached_property
    def _years(self) -> Mapping[int, str]:
        years = self.first.outcome.baseline_years()
        return {
            year: f"{'' if self.is_dated else 'Year '}{year} {part_year(count)}".strip()
            for year, count in zip(years.years, years.counts, strict=True)
        }

    def _of_one_case(self) -> Iterator[Section]:
        """A section for each member, and one for its amounts in euro."""
        (case,), has_members = self.cases, any(row.prefix for row in self.rows.values())
        for (prefix, in_euro), rows in groupby(
            self.rows.values(), lambda row: (row.prefix, self.unit(row) == EURO)
        ):
            place = capitalised(self.words.place(prefix)) if prefix else _WHOLE * has_members
            lines = [
                Line(
                    self.title(row, placed=False),
                    self.figures(case, row.name),
                    "" if in_euro else self._noted(row),
                    decimals_of(self.unit(row)),
                )
                for row in rows
            ]
            heading = (f"{place}: amounts" if place else "Amounts") if in_euro else place
            yield Section(heading, EURO * in_euro, lines)

    def _in_points(self, row: Row) -> bool:
        """Whether it is a plain variable that is a rate."""
        structure = self.span.structure
        is_plain = row.name in structure.positions and row.name not in self.catalogue.declared
        return is_plain and structure.entry(row.name).unit.in_points

    def _factor(self, row: Row) -> float:
        return self.span.structure.entry(row.name).unit.factor if self._in_points(row) else 1.0

    def _grows(self, row: Row) -> bool:
        return row.name.endswith(GROWTH) and row.name not in self.span.structure.positions

    def _noted(self, row: Row) -> str:
        is_declared = row.name in self.catalogue.declared
        unit = self.unit(row)
        return unit if is_declared else self.words.noted(row.variables[0], unit or "difference")

    def _by_case(self, row: Row, kind: str) -> Iterator[Line]:
        for case in self.cases:
            yield Line(case, self.figures(case, row.name, kind), "", decimals_of(self.unit(row)))
