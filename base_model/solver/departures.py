"""Evaluates the equations for many departures from one path at once."""

from __future__ import annotations

import numpy as np

from base_model.arrays import Flags, Floats, Integers
from base_model.solver.problem import Point, Problem


class Departures:
    """By quarter of the path: what the kernel reads, its scales, and the residuals."""

    def __init__(self, problem: Problem, point: Point, is_long: bool) -> None:
        self.problem, system, window = problem, problem.system, problem.window
        self.inputs = window.spans(point.padded)[:, system.timing.references]
        self.scales = window.scale_spans()[:, system.timing.references]
        self.residuals = point.residuals + window.baseline_residuals
        self.function = system.residuals_of_references(is_long)

    def misses(self, read: Floats, steps: Integers) -> Floats:
        """How weighted residuals move, given the departures of what each of `steps` reads."""
        read *= self.scales[steps]
        read += self.inputs[steps]
        change = self.function(read.reshape(-1, read.shape[2])).reshape(len(read), len(steps), -1)
        change -= self.residuals[steps]
        change *= self.problem.window.weights[steps]
        return change


class SeveralQuarters:
    """The trial paths of the members still unsolved. `later` is what the tail adds to the leads."""

    def __init__(
        self, source: Departures, padded: Floats, steps: Integers, pushes: Floats, later: Floats
    ) -> None:
        self._source, self._steps, self._pushes, self._later = source, steps, pushes, later
        self._timing = timing = source.problem.system.timing
        self._padded, self._own = padded.copy(), slice(timing.lags, timing.lags + len(steps))
        self._cells = (padded.shape[2] * np.arange(len(steps))[:, None] + timing.references).ravel()
        self.path = self._padded[:, self._own]

    def misses(self) -> Floats:
        padded, timing, end = self._padded, self._timing, self._own.stop
        leads = timing.states(padded, end) @ self._source.problem.manifold.T + self._later
        padded[(slice(None), *timing.cells(timing.future, end - 1))] = leads
        read = padded.reshape(len(padded), -1).take(self._cells, axis=1, mode="clip")
        misses = self._source.misses(read.reshape(len(read), len(self._steps), -1), self._steps)
        misses[:, 0] -= self._pushes
        return misses

    def store(self, members: Integers, padded: Floats, rows: Integers) -> None:
        padded[rows] = self._padded[members]

    def keep(self, members: Flags) -> None:
        self._padded, self._pushes = self._padded[members], self._pushes[members]
        self._later, self.path = self._later[members], self._padded[:, self._own]


class OneQuarter:
    """The same for one quarter, of which only the current values change."""

    def __init__(self, source: Departures, padded: Floats, step: int, pushes: Floats) -> None:
        system, self._function = source.problem.system, source.function
        self._lags, self._weights = system.timing.lags, source.problem.window.weights[step]
        self._targets = source.residuals[step] + pushes / self._weights
        self.path = padded[:, self._lags : self._lags + 1].copy()
        read = padded.reshape(len(padded), -1).take(system.timing.references, axis=1, mode="clip")
        read *= source.scales[step]
        read += source.inputs[step]
        self._inputs = read
        self._own = source.inputs[step, : system.size], source.scales[step, : system.size]

    def misses(self) -> Floats:
        levels, scales = self._own
        np.add(self.path[:, 0] * scales, levels, out=self._inputs[:, : len(levels)])
        misses = self._function(self._inputs)
        misses -= self._targets
        misses *= self._weights
        return misses[:, None]

    def store(self, members: Integers, padded: Floats, rows: Integers) -> None:
        padded[rows, self._lags] = self.path[members, 0]

    def keep(self, members: Flags) -> None:
        self._inputs, self._targets = self._inputs[members], self._targets[members]
        self.path = self.path[members]
