"""An experiment's equations with their residuals, holds and bounds spelt out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from base_model.arrays import Floats
from base_model.assembly.entries import Entry
from base_model.export.experiment import Experiment
from base_model.language import nodes
from base_model.language.nodes import Node
from base_model.solver.first_order import OWN_EQUATION

_NO_BOUND = 1e100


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
    and `added` the series that the export brings, under names that no variable can have.
    """

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._entries = experiment.model.specification.structure.entries
        self._baseline = experiment.baseline[experiment.solved]
        self._zeros = np.zeros(experiment.periods)
        self.statements: list[Statement] = []
        self.exogenous: dict[str, Series] = {}
        self.added: dict[str, Series] = {}
        relations = [entry.relation for entry in self._entries if not entry.exogenous]
        read = {name for r in relations for name in nodes.names(r.residual, "variable")}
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
            self.statements.append(Statement(entry, *sides))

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
                step = nodes.negate(miss) if self._experiment.signs[row] > 0 else miss
                left, right = own, nodes.add(own, step)
            right = Node(operation, (bound, right))
        return left, right

    def _bound(self, row: int, side: int) -> Node | None:
        """A floor (`side` 1) or ceiling. It yields to a baseline beyond it, and to a hold."""
        entry, experiment = self._entries[row], self._experiment
        bound = entry.bounds[side < 0]
        if bound is None:
            return None
        value = experiment.model.specification.values.of(bound)
        baseline = side * np.minimum(side * value, side * self._baseline[:, row])
        held_by_another = np.delete(experiment.held == row, row, axis=1).any(axis=1)
        scenario = np.where(held_by_another, -side * _NO_BOUND, baseline)
        if (scenario == value).all():
            return bound
        kind = "floor" if side > 0 else "ceiling"
        series = Series(f"The {kind} on {entry.name}", baseline, scenario)
        return self._add(f"{kind} {entry.name}", series)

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
            terms.append(nodes.multiply(switch, nodes.subtract(path, nodes.variable(name))))
        if not switches:
            return left, right
        free = nodes.subtract(nodes.ONE, nodes.add(*switches))
        return nodes.multiply(free, nodes.subtract(left, right)), nodes.add(*terms)
