"""A model's equations around its baseline, in the scaled deviations that the solver works in."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from base_model.arrays import Floats, Integers
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values
from base_model.baselines.baseline import Baseline
from base_model.errors import BaselineError
from base_model.solver import diagnosis
from base_model.solver.first_order import FirstOrder, Holds
from base_model.solver.kernel import Function, compile_relations
from base_model.solver.memory import keep_freed_memory
from base_model.solver.timing import Timing

_QUARTERS_AT_ONCE = 40


@dataclass(frozen=True)
class _Frame:
    """The baseline in quarters 1 to `len(residuals)`; `values` and `scales` add lags and leads."""

    values: Floats
    scales: Floats
    residuals: Floats
    weights: Floats


class System:
    """Compiled equations, parameter values and a baseline, with what is costly cached.

    A deviation is measured in its variable's scale (in logs, for a level), and each equation is
    weighted so that its largest derivative is one and its own variable's is positive. On a
    growth path that makes the Jacobian the same in every quarter.
    """

    def __init__(self, structure: Structure, values: Values, baseline: Baseline) -> None:
        keep_freed_memory()
        self.structure, self.values, self.baseline = structure, values, baseline
        self.kernel = compile_relations(structure, [e.relation for e in structure.entries])
        self.size = len(structure.entries)
        self.timing = Timing(self.size, self.kernel.variables, self.kernel.offsets)
        coefficients = [values.of(node) for node in self.kernel.coefficients]
        self._fixed_inputs = np.concatenate([baseline.constants, coefficients])
        # Derivatives by the backed-out constants matter to the growth path only.
        self._by_variable = self.kernel.columns < len(self.kernel.variables)
        self.rows = self.kernel.rows[self._by_variable]
        self.references = self.kernel.columns[self._by_variable]
        self.variables = self.kernel.variables[self.references]
        self.offsets = self.kernel.offsets[self.references]
        self._scratch = threading.local()
        self._frame: _Frame | None = None
        self.first_order = lru_cache(maxsize=16)(self._first_order)

    def residuals(self, padded: Floats) -> Floats:
        """Per quarter of a path with its lags and leads, each equation's residual."""
        return self._evaluate(self.kernel.residuals, padded, self.size)

    def derivatives(self, padded: Floats, scales: Floats) -> Floats:
        """Per quarter, equation `rows[k]`'s derivative by `variables[k]` at `offsets[k]`."""
        derivatives = self._evaluate(self.kernel.derivatives, padded, len(self.kernel.rows))
        own_scales = self.timing.spans(scales)[:, self.timing.references[self.references]]
        return derivatives[:, self._by_variable] * own_scales

    def _evaluate(self, function: Function, padded: Floats, width: int) -> Floats:
        """A few quarters at a time, so that the kernel's inputs stay in the processor's cache."""
        spans, references = self.timing.spans(padded), self.timing.references
        inputs = getattr(self._scratch, "inputs", None)
        if inputs is None:
            inputs = np.empty((_QUARTERS_AT_ONCE, len(references) + len(self._fixed_inputs)))
            inputs[:, len(references) :] = self._fixed_inputs
            self._scratch.inputs = inputs
        outputs = np.empty((len(spans), width))
        for first in range(0, len(spans), _QUARTERS_AT_ONCE):
            rows = slice(first, first + _QUARTERS_AT_ONCE)
            count = len(outputs[rows])
            inputs[:count, : len(references)] = spans[rows, references]
            function(inputs[:count], outputs[rows])
        return outputs

    def window(self, first: int, count: int) -> Window:
        last = first + count - 1
        frame = self._frame
        if frame is None or len(frame.residuals) < last:
            frame = self._frame = self._build_frame(self.baseline.last_quarter or last)
        padded = slice(first - 1, last + self.timing.lags + self.timing.leads)
        solved = slice(first - 1, last)
        return Window(
            self,
            first,
            frame.values[padded],
            frame.scales[padded],
            frame.residuals[solved],
            frame.weights[solved],
        )

    def weights_and_scales(self, quarters: Integers) -> tuple[Floats, Floats]:
        """In consecutive quarters. A table is taken to stay as in its last one."""
        available = min(int(quarters[-1]), self.baseline.last_quarter or int(quarters[-1]))
        window = self.window(int(quarters[0]), available - int(quarters[0]) + 1)
        rows = np.minimum(quarters, available) - quarters[0]
        return window.weights[rows], window.scales[window.solved][rows]

    def label(self, quarter: int) -> int | str:
        """A quarter as the user knows it: its number, or its calendar date."""
        label = self.baseline.index(quarter)[-1]
        return int(label) if isinstance(label, int | np.integer) else str(label)

    @cached_property
    def jacobian(self) -> Floats:
        """The weighted Jacobian at the end of the baseline, over (lags, current values, leads)."""
        window = self.window(self.baseline.last_quarter or 1, 1)
        jacobian = np.zeros((self.size, self.timing.width))
        columns = self.timing.columns(self.variables, self.offsets)
        jacobian[self.rows, columns] = window.derivatives(np.zeros_like(window.values))[0]
        return jacobian

    @cached_property
    def bounds(self) -> list[tuple[int, int, float]]:
        """(variable, 1 for a floor or -1 for a ceiling, bound as the variable is stored)."""
        bounds = []
        for i, entry in enumerate(self.structure.entries):
            for side, node in zip((1, -1), entry.bounds, strict=True):
                if node is None:
                    continue
                bound = self.values.of(node)
                if self.structure.in_logs[i]:
                    bound = np.log(bound) if bound > 0 else -np.inf
                bounds.append((i, side, bound))
                start = self.baseline.values(np.array([1]))[0, i]
                if self.baseline.last_quarter is None and side * (start - bound) < 0:
                    raise BaselineError(
                        f"The growth path of {entry.name} is beyond its bound.",
                        hint="Change the bound or the long-run values.",
                        block=entry.block,
                        variable=entry.name,
                    )
        return bounds

    def _first_order(self, holds: Holds = ()) -> FirstOrder:
        return FirstOrder(self.structure, self.timing, self.jacobian, holds)

    def _build_frame(self, last: int) -> _Frame:
        lags, leads = self.timing.lags, self.timing.leads
        quarters = np.arange(1 - lags, last + leads + 1)
        with np.errstate(over="ignore"):
            values, scales = self.baseline.values(quarters), self.baseline.scales(quarters)
        residuals = self.residuals(values)
        if not np.isfinite(residuals).all():
            raise diagnosis.undefined(self, 1, values, residuals, "On the baseline")
        if self.baseline.last_quarter is not None:
            return _Frame(values, scales, residuals, self._weights(values, scales))
        first, second = self._growth_path_weights
        weights = first * np.abs(second / first) ** np.arange(last)[:, None]
        return _Frame(values, scales, residuals, weights)

    @cached_property
    def _growth_path_weights(self) -> Floats:
        """Weights change at a constant rate on a growth path, so two quarters give them all."""
        quarters = np.arange(1 - self.timing.lags, 3 + self.timing.leads)
        return self._weights(self.baseline.values(quarters), self.baseline.scales(quarters))

    def _weights(self, values: Floats, scales: Floats) -> Floats:
        derivatives = self.derivatives(values, scales)
        if not np.isfinite(derivatives).all():
            quarter, k = np.argwhere(~np.isfinite(derivatives))[0]
            raise diagnosis.no_derivative(self, self.rows[k], quarter + 1)
        largest = np.zeros((self.size, len(derivatives)))
        np.maximum.at(largest, self.rows, np.abs(derivatives).T)
        largest[largest == 0] = 1
        own: Integers = np.flatnonzero((self.variables == self.rows) & (self.offsets == 0))
        largest[self.rows[own]] *= np.where(derivatives[:, own].T < 0, -1, 1)
        return np.ascontiguousarray(1 / largest.T)


@dataclass(frozen=True)
class Window:
    """The system over consecutive quarters. Its methods take deviations with lags and leads."""

    system: System
    first: int
    values: Floats
    scales: Floats
    baseline_residuals: Floats
    weights: Floats

    @property
    def solved(self) -> slice:
        """The rows of a padded array that are the window's own quarters."""
        lags = self.system.timing.lags
        return slice(lags, lags + len(self.weights))

    def limits(self) -> Iterator[tuple[int, int, Floats]]:
        """The system's bounds, as deviations by quarter."""
        for variable, side, bound in self.system.bounds:
            room = (bound - self.values[self.solved, variable]) * side
            # A baseline beyond the bound sets the limit, so that it stays a solution.
            yield variable, side, side * np.minimum(room, 0) / self.scales[self.solved, variable]

    def stored(self, padded: Floats) -> Floats:
        stored = self.scales * padded
        stored += self.values
        return stored

    def residuals(self, padded: Floats) -> Floats:
        """Each equation's residual less the baseline's, in the equation's own units."""
        residuals = self.system.residuals(self.stored(padded))
        residuals -= self.baseline_residuals
        return residuals

    def derivatives(self, padded: Floats) -> Floats:
        derivatives = self.system.derivatives(self.stored(padded), self.scales)
        return derivatives * self.weights[:, self.system.rows]
