"""What the equations read in each quarter of a simulation: lags as they were, leads as expected."""

from __future__ import annotations

import numpy as np

from base_model.arrays import Flags, Floats, Integers
from base_model.language.arrays import evaluate_arrays
from base_model.language.nodes import Node
from base_model.simulation.posing import Posed
from base_model.simulation.run import Simulation


class Readings:
    """Plain data, taken from a run. Its structure has any variables that the scenario added."""

    def __init__(self, posed: Posed, run: Simulation) -> None:
        system = posed.system
        self.structure, self.quarters = system.structure, len(run.path)
        window = system.window(1, self.quarters)
        self._values, self._scales = window.values.copy(), window.scales.copy()
        self._history, self._binding = posed.history, run.binding
        plans = run.expected | {max(run.expected): run.path}
        self._plans = {date: (plan, run.ahead[date]) for date, plan in plans.items()}
        self._constants = system.baseline.constants
        self._parameters = {date: posed.systems[date].values for date in sorted(posed.systems)}

    def is_level(self, variable: str) -> bool:
        return self.structure.entry(variable).unit.kind == "level"

    def binding(self, variable: str) -> Flags:
        return self._binding[:, self.structure.position(variable)]

    def ends(self, formula: Node) -> tuple[Floats, Floats]:
        """Its values by quarter, on the baseline and in the scenario."""

        def value(is_moved: bool) -> Floats:
            found = evaluate_arrays(formula, lambda leaf: self._leaf(leaf, is_moved))
            return np.zeros(self.quarters) + found

        return value(False), value(True)

    def _leaf(self, leaf: Node, is_moved: bool) -> Floats:
        # A parameter that the scenario changes has become a variable.
        if leaf.name not in self.structure.positions:
            return self._parameter(leaf.name)
        position = self.structure.position(leaf.name)
        rows = np.arange(self.quarters) + len(self._history) + leaf.offset
        stored = self._values[rows, position]
        if is_moved:
            stored = stored + self._scales[rows, position] * self._deviations(position, rows)
        return np.exp(stored) if self.structure.in_logs[position] else stored

    def _deviations(self, position: int, rows: Integers) -> Floats:
        deviations = np.zeros(self.quarters)
        for date, plan in self._plans.items():
            whole = np.concatenate([part[:, position] for part in (self._history, *plan)])
            deviations[date - 1 :] = whole[rows[date - 1 :]]
        return deviations

    def _parameter(self, name: str) -> Floats:
        constants = self.structure.constants
        if name in constants:
            stored = self._constants[list(constants).index(name)]
            return np.full(self.quarters, np.exp(stored) if constants[name].positive else stored)
        values = np.zeros(self.quarters)
        for date, in_force in self._parameters.items():
            values[max(date - 1, 0) :] = in_force[name]
        return values
