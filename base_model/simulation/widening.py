"""Adds the variables that a scenario needs: moving parameters, leads, rows in real units."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.assembly.annual_rows import Row
from base_model.assembly.entries import Entry, Relation
from base_model.assembly.structure import Structure
from base_model.assembly.wiring import Wiring
from base_model.baselines.baseline import Baseline
from base_model.baselines.calendar import Calendar
from base_model.language import nodes
from base_model.language.arrays import evaluate_arrays
from base_model.language.expressions import Equation
from base_model.language.nodes import Node
from base_model.planning.items import Impose, Item
from base_model.planning.sizes import on_top_name
from base_model.solver.system import System
from base_model.units import PLAIN, Unit

# (variable, quarters ahead)
Leads = tuple[tuple[int, int], ...]


def lead_name(variable: str, quarters: int) -> str:
    return f"{variable}[+{quarters}]"


def kinked_on_top(structure: Structure, items: Iterable[Item]) -> set[int]:
    """The variables moved on top of an equation that has their own past or future in a kink.

    No residual fixed in advance can keep such a move from leaving inertia.
    """
    moved = {structure.position(i.variable) for i in items if isinstance(i, Impose) and i.on_top}
    return {
        row
        for row in moved
        if row in structure.kinks
        for kink in nodes.parts(structure.entries[row].relation.residual)
        if kink.op in structure.kinks[row]
        and any(_is_shifted(node, structure.names[row]) for node in nodes.walk(kink))
    }


def _is_shifted(node: Node, variable: str) -> bool:
    return node.op == "variable" and node.name == variable and node.offset != 0


def widened(
    systems: Mapping[int, System],
    parameters: Collection[str],
    leads: Collection[tuple[int, int]],
    rows: Collection[Row] = (),
    on_top: Collection[int] = (),
) -> dict[int, System]:
    """The same systems with the new variables last, so that all others keep their positions."""
    first, names, ahead = systems[0], tuple(sorted(set(parameters))), tuple(sorted(leads))
    scaled = tuple(_scaled(row, first) for row in sorted(set(rows), key=lambda row: row.name))
    structure = _widened_structure(first.structure, names, ahead, scaled, tuple(sorted(on_top)))
    levels = np.array([*(first.values[n] for n in names), *(0.0 for _ in on_top)])
    formulas = [row.formula for row in scaled]
    baseline = _WidenedBaseline(first.baseline, levels, ahead, first.structure, formulas)
    return {date: System(structure, system.values, baseline) for date, system in systems.items()}


def _scaled(row: Row, system: System) -> Row:
    """With numbers for its scale and parameters."""

    def valued(node: Node) -> Node | None:
        return nodes.number(system.values[node.name]) if node.op == "parameter" else None

    factor = nodes.number(row.factor(system.baseline.real_units))
    return replace(row, formula=nodes.multiply(factor, nodes.rewritten(row.formula, valued)))


@lru_cache(maxsize=8)
def _widened_structure(
    structure: Structure,
    names: tuple[str, ...],
    leads: Leads,
    rows: tuple[Row, ...],
    on_top: tuple[int, ...],
) -> Structure:
    def moving(node: Node) -> Node | None:
        return nodes.variable(node.name) if node.op == "parameter" and node.name in names else None

    entries = []
    for entry in structure.entries:
        low, high = (node and nodes.rewritten(node, moving) for node in entry.bounds)
        relation = replace(
            entry.relation, residual=nodes.rewritten(entry.relation.residual, moving)
        )
        entries.append(replace(entry, relation=relation, bounds=(low, high)))
    for name in names:
        own = nodes.variable(name)
        relation = Relation(name.partition(".")[0], Equation(own, nodes.parameter("given")), own)
        entries.append(Entry(name, "A parameter", PLAIN, relation, exogenous=True, auxiliary=True))
    for variable in on_top:
        entry, name = entries[variable], on_top_name(structure.names[variable])
        entries[variable] = _net_of(entry, name)
        own = nodes.variable(name)
        relation = Relation(entry.block, Equation(own, nodes.parameter("given")), own)
        entries.append(
            Entry(name, "A move on top", PLAIN, relation, exogenous=True, auxiliary=True)
        )
    for variable, quarters in leads:
        target = structure.entries[variable]
        name = lead_name(target.name, quarters)
        sides = nodes.variable(name), nodes.variable(target.name, quarters)
        stored = map(nodes.logarithm, sides) if structure.in_logs[variable] else sides
        relation = Relation(target.block, Equation(*sides), nodes.subtract(*stored))
        entries.append(Entry(name, target.description, target.unit, relation, auxiliary=True))
    for row in rows:
        sides = nodes.variable(row.name), row.formula
        residual = nodes.subtract(*map(nodes.logarithm, sides))
        block, unit = structure.entry(row.variables[0]).block, Unit(row.unit, largest_move=100)
        relation = Relation(block, Equation(*sides, is_identity=True), residual)
        entries.append(Entry(row.name, row.description, unit, relation, auxiliary=True))
    return replace(structure, entries=tuple(entries), wiring=Wiring(entries))


def _net_of(entry: Entry, move: str) -> Entry:
    """Its equation reads its own past and future less a move, which is in logs for a level."""

    def net(node: Node) -> Node | None:
        if not _is_shifted(node, entry.name):
            return None
        less = nodes.negate(nodes.variable(move, node.offset))
        if entry.unit.kind == "level":
            return nodes.multiply(node, nodes.operation("exp", (less,)))
        return nodes.add(node, less)

    residual = nodes.rewritten(entry.relation.residual, net)
    return replace(entry, relation=replace(entry.relation, residual=residual))


@dataclass(frozen=True, eq=False)
class _WidenedBaseline(Calendar):
    inner: Baseline
    levels: Floats
    leads: Leads
    structure: Structure
    formulas: Collection[Node]

    @property
    def first_period(self) -> pd.Period | None:  # type: ignore[override]
        return self.inner.first_period

    @property
    def constants(self) -> Floats:
        return self.inner.constants

    @property
    def last_quarter(self) -> int | None:
        return self.inner.last_quarter

    @property
    def real_units(self) -> Mapping[str, float]:
        return self.inner.real_units

    @property
    def meets_bounds(self) -> bool:
        return self.inner.meets_bounds

    def cautions(self, quarters: int) -> list[str]:
        return self.inner.cautions(quarters)

    def bound_sides(self, quarters: Integers) -> Integers:
        added = len(self.levels) + len(self.leads) + len(self.formulas)
        return np.pad(self.inner.bound_sides(quarters), ((0, 0), (0, added)))

    def values(self, quarters: Integers) -> Floats:
        ahead = (self.inner.values(quarters + lead)[:, [i]] for i, lead in self.leads)
        fixed = np.tile(self.levels, (len(quarters), 1))
        stored = self.inner.values(quarters)

        def level(leaf: Node) -> Floats:
            position = self.structure.position(leaf.name)
            column = stored[:, [position]]
            return np.exp(column) if self.structure.in_logs[position] else column

        rows = (np.log(evaluate_arrays(formula, level)) for formula in self.formulas)
        return np.hstack([stored, fixed, *ahead, *rows])

    def past(self, count: int) -> Floats:
        added = len(self.levels) + len(self.leads) + len(self.formulas)
        return np.pad(self.inner.past(count), ((0, 0), (0, added)), constant_values=np.nan)

    def scales(self, quarters: Integers) -> Floats:
        ahead = (self.inner.scales(quarters + lead)[:, [i]] for i, lead in self.leads)
        fixed = np.tile(np.maximum(1, np.abs(self.levels)), (len(quarters), 1))
        in_logs = np.ones((len(quarters), len(self.formulas)))
        return np.hstack([self.inner.scales(quarters), fixed, *ahead, in_logs])
