"""An experiment's equations with their residuals, holds and bounds spelt out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.assembly.entries import Entry
from base_model.export.conditions import as_arithmetic, has_condition
from base_model.export.experiment import Experiment
from base_model.language import nodes
from base_model.language.nodes import Node
from base_model.solver.first_order import OWN_EQUATION

_NO_BOUND = 1e100
# Dynare has one tolerance for all equations. It suits those whose terms are of these sizes.
_ORDINARY_SIZES = 1e-2, 1e3


@dataclass(frozen=True)
class Series:
    """An exogenous series over the solved quarters, before and after the scenario."""

    description: str
    baseline: Floats
    scenario: Floats


@dataclass(frozen=True)
class Statement:
    """The equation that owns `entry`."""

    entry: Entry
    left: Node
    right: Node


class Equations:
    """`statements` has one equation per unknown. `exogenous` are the model's own given variables,
    and `added` the series that the export brings, under names that no variable can have. Of those,
    `switches` are 1 during a hold and 0 otherwise.
    """

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._entries = experiment.system.structure.entries
        self._baseline = experiment.baseline[experiment.solved]
        self._zeros = np.zeros(experiment.periods)
        self.statements: list[Statement] = []
        self.exogenous: dict[str, Series] = {}
        self.added: dict[str, Series] = {}
        self.switches: list[str] = []
        formulas = [entry.relation.residual for entry in self._entries if not entry.exogenous]
        formulas += [bound for entry in self._entries for bound in entry.bounds if bound]
        read = {name for formula in formulas for name in nodes.names(formula, "variable")}
        self.has_conditions = any(map(has_condition, formulas))
        for row, entry in enumerate(self._entries):
            if not entry.exogenous:
                sides = self._with_residuals(row)
            else:
                given = experiment.given[experiment.solved, row]
                series = Series(entry.description, self._baseline[:, row], given)
                if (experiment.held[:, row] == OWN_EQUATION).all() and entry.name in read:
                    self.exogenous[entry.name] = series
                    continue
                # An instrument that delivers a path is solved for. So is a variable that no
                # equation reads, since Dynare refuses an unused exogenous one.
                sides = nodes.variable(entry.name), self._add(f"given {entry.name}", series)
            sides = self._with_holds(row, *self._with_bounds(row, *sides))
            self.statements.append(Statement(entry, *map(as_arithmetic, self._sized(row, *sides))))

    def _add(self, name: str, series: Series) -> Node:
        self.added[name] = series
        return nodes.variable(name)

    def _with_residuals(self, row: int) -> tuple[Node, Node]:
        entry, experiment = self._entries[row], self._experiment
        left, right = entry.relation.residual, nodes.ZERO
        if left.op == "add" and left.args[-1].op == "neg":
            left, right = nodes.add(*left.args[:-1]), left.args[-1].args[0]
        if (factors := experiment.add_factors[:, row]).any():
            series = Series(f"Baseline residual of {entry.name}", factors, factors)
            right = nodes.add(right, self._add(f"addfactor {entry.name}", series))
        shocks = experiment.shocks[:, row]
        if shocks.any() or not (entry.auxiliary or entry.relation.written.is_identity):
            series = Series(f"Residual of {entry.name}", self._zeros, shocks)
            right = nodes.add(right, self._add(f"shock {entry.name}", series))
        return left, right

    def _with_bounds(self, row: int, left: Node, right: Node) -> tuple[Node, Node]:
        own = nodes.variable(self._entries[row].name)
        for side, operation in ((1, "max"), (-1, "min")):
            if (bound := self._bound(row, side)) is None:
                continue
            if left == nodes.logarithm(own) and self._entries[row].unit.kind == "level":
                left, right = own, Node("exp", (right,))
            elif left != own:
                miss = nodes.subtract(left, right)
                step = nodes.negate(miss) if self._experiment.weights[0, row] > 0 else miss
                left, right = own, nodes.add(own, step)
            right = Node(operation, (bound, right))
        return left, right

    def _bound(self, row: int, side: int) -> Node | None:
        """A floor (`side` 1) or ceiling. It yields to a baseline beyond it, and to a hold."""
        entry, experiment = self._entries[row], self._experiment
        bound = entry.bounds[side < 0]
        if bound is None:
            return None
        held_by_another = np.delete(experiment.held == row, row, axis=1).any(axis=1)
        if bound.op == "variable":
            return self._moving_bound(row, side, bound, held_by_another)
        value = experiment.system.values.of(bound)
        baseline = side * np.minimum(side * value, side * self._baseline[:, row])
        scenario = np.where(held_by_another, -side * _NO_BOUND, baseline)
        if (scenario == value).all():
            return bound
        kind = "floor" if side > 0 else "ceiling"
        series = Series(f"The {kind} on {entry.name}", baseline, scenario)
        return self._add(f"{kind} {entry.name}", series)

    def _moving_bound(self, row: int, side: int, bound: Node, is_off: Flags) -> Node:
        """An exogenous series, plus the slack by which it yields; for a level, times that."""
        entry, own = self._entries[row], self._baseline[:, row]
        series = self._baseline[:, [e.name for e in self._entries].index(bound.name)]
        is_beyond = side * (series - own) > 0
        if not (is_beyond | is_off).any():
            return bound
        is_level = entry.unit.kind == "level"
        if is_level:
            slack = np.divide(own, series, out=np.ones_like(own), where=is_beyond)
            off = 0.0 if side > 0 else _NO_BOUND
        else:
            slack = np.where(is_beyond, own - series, 0)
            off = -side * _NO_BOUND
        meaning = f"How far the bound {bound.name} on {entry.name} yields"
        given = Series(meaning, slack, np.where(is_off, off, slack))
        added = self._add(f"slack {entry.name} at {bound.name}", given)
        return nodes.multiply(bound, added) if is_level else nodes.add(bound, added)

    def _sized(self, row: int, left: Node, right: Node) -> tuple[Node, Node]:
        """Divided by a power of ten, if rounding or the tolerance would otherwise decide."""
        entry, held = self._entries[row], self._experiment.held[:, row]
        magnitudes = np.abs(self._baseline)
        sizes = 1 / np.abs(self._experiment.weights[:, row])
        if entry.exogenous or any(entry.bounds):
            sizes = np.maximum(sizes, magnitudes[:, row])
        of_held = np.maximum(magnitudes[np.arange(len(held)), held], 1)
        sizes = np.where(held == OWN_EQUATION, sizes, of_held)
        smallest, largest = _ORDINARY_SIZES
        if smallest <= sizes.min() and sizes.max() <= largest:
            return left, right
        sizes = np.power(10.0, np.round(np.log10(sizes)))
        if (sizes == sizes[0]).all():
            size = nodes.number(float(sizes[0]))
        else:
            meaning = f"Size of the terms in the equation of {entry.name}"
            size = self._add(f"size {entry.name}", Series(meaning, sizes, sizes))
        return Node("div", (left, size)), Node("div", (right, size))

    def _with_holds(self, row: int, left: Node, right: Node) -> tuple[Node, Node]:
        held, owner = self._experiment.held[:, row], self._entries[row].name
        switches, terms = [], []
        for position in np.unique(held[held != OWN_EQUATION]):
            name, during = self._entries[position].name, held == position
            label = name if position == row else f"{name} by {owner}"
            meaning = f"1 while the equation of {owner} gives way to hold {name}"
            switch = self._add(f"hold {label}", Series(meaning, self._zeros, during * 1.0))
            baseline = self._baseline[:, position]
            targets = np.where(during, self._experiment.targets[:, row], baseline)
            path = self._add(f"path {label}", Series(f"Where {name} is held", baseline, targets))
            switches.append(switch)
            self.switches.append(switch.name)
            terms.append(nodes.multiply(switch, nodes.subtract(path, nodes.variable(name))))
        if not switches:
            return left, right
        free = nodes.subtract(nodes.ONE, nodes.add(*switches))
        return nodes.multiply(free, nodes.subtract(left, right)), nodes.add(*terms)
