"""A model's equations around its baseline, in the scaled deviations that the solver works in."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from base_model.arrays import Floats, Integers
from base_model.assembly.evaluator import Evaluator, Function
from base_model.assembly.kernel import compile_relations
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values
from base_model.baselines.baseline import Baseline
from base_model.errors import BaselineError, DeterminacyError, DomainError
from base_model.language.nodes import Node
from base_model.solver import domain
from base_model.solver.first_order import FirstOrder
from base_model.solver.memory import keep_freed_memory
from base_model.solver.roots import LARGEST_DOUBTFUL_ROOT, LARGEST_STABLE_ROOT
from base_model.solver.stencils import Stencils
from base_model.solver.timing import Holds, Timing
from base_model.solver.verdicts import place

_KEPT_SOLUTIONS = 16
# Far enough along a growth path to show whether its equations change with time.
_DISTANT_QUARTER = 200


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
    balanced growth path that makes the Jacobian the same in every quarter. Past a table's end,
    the equations of its last quarter repeat.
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
        # Where a row of `timing.spans` holds the variable of each derivative.
        self.cells = self.timing.references[self.references]
        self._readers: dict[Evaluator, Function] = {}
        self._frame: _Frame | None = None
        self._first_orders: dict[tuple[Holds, int], FirstOrder] = {}
        self._single: dict[int, Function] = {}
        self._slopes: dict[int, Floats] = {}

    def residuals(self, padded: Floats) -> Floats:
        """Per quarter of a path with its lags and leads, each equation's residual."""
        return self.residuals_of_spans(self.timing.spans(padded))

    def residuals_of(self, row: int, padded: Floats) -> Floats:
        """The same for one equation, at a fraction of the cost."""
        if row not in self._single:
            kernel = compile_relations(self.structure, [self.structure.entries[row].relation])
            fixed = [*self.baseline.constants, *map(self.values.of, kernel.coefficients)]
            cells = (kernel.offsets + self.timing.lags) * self.size + kernel.variables
            self._single[row] = kernel.residuals.reading(cells, np.array(fixed))
        return self._single[row](self.timing.spans(padded))[:, 0]

    def residuals_of_spans(self, spans: Floats) -> Floats:
        return self._on_spans(self.kernel.residuals)(spans)

    def residuals_of_references(self, is_long: bool) -> Function:
        """From rows of the kernel's references. A long job pays for faster machine code."""
        return self._specialised if is_long and self._specialised else self._of_references

    @cached_property
    def _of_references(self) -> Function:
        cells = np.arange(len(self.kernel.variables))
        return self.kernel.residuals.reading(cells, self._fixed_inputs)

    @cached_property
    def _specialised(self) -> Function | None:
        try:
            return self.kernel.specialised(self._fixed_inputs)
        except RuntimeError:  # in a branch that is switched off, a number may be out of range
            return None

    def derivatives(self, spans: Floats, scales: Floats) -> Floats:
        """Per quarter, equation `rows[k]`'s derivative by `variables[k]` at `offsets[k]`."""
        derivatives = self._on_spans(self.kernel.derivatives_for(len(spans)))(spans)
        return derivatives[:, self._by_variable] * scales[:, self.cells]

    def _on_spans(self, evaluator: Evaluator) -> Function:
        if evaluator not in self._readers:
            self._readers[evaluator] = evaluator.reading(self.timing.references, self._fixed_inputs)
        return self._readers[evaluator]

    def window(self, first: int, count: int, repeating: int | None = None) -> Window:
        """Past a table's end, quarter `repeating` repeats; by default its last one."""
        last, end = first + count - 1, self.baseline.last_quarter
        frame = self._frame
        if frame is None or len(frame.residuals) < (end or last):
            frame = self._frame = self._build_frame(end or last)
        padded = slice(first - 1, last + self.timing.lags + self.timing.leads)
        if end is None or last <= end:
            own = slice(first - 1, last)
            levels = frame.values[padded], frame.scales[padded]
            return Window(self, first, *levels, frame.residuals[own], frame.weights[own])
        quarters = np.arange(first, last + 1)
        sources = np.where(quarters > end, repeating or end, quarters) - 1
        rows = np.arange(padded.start, padded.stop)
        values, scales = (part.take(rows, 0, mode="clip") for part in (frame.values, frame.scales))
        stencils = Stencils(self.timing, frame.values, frame.scales, sources)
        own_rows = frame.residuals[sources], frame.weights[sources]
        return Window(self, first, values, scales, *own_rows, stencils)

    def weights_and_scales(self, quarters: Integers) -> tuple[Floats, Floats]:
        """In consecutive quarters."""
        available = np.minimum(quarters, self.baseline.last_quarter or quarters[-1])
        window = self.window(int(available[0]), int(available[-1] - available[0]) + 1)
        rows = available - available[0] if available[-1] < quarters[-1] else slice(None)
        return window.weights[rows], window.scales[window.solved][rows]

    def label(self, quarter: int) -> int | str:
        return self.baseline.label(quarter)

    @property
    def is_balanced(self) -> bool:
        """Whether the weighted equations are the same in every quarter."""
        return self.baseline.last_quarter is None and self._balanced_weights is not None

    @property
    def final_quarter(self) -> int:
        """The quarter whose equations stand for the baseline's long run."""
        return self.baseline.last_quarter or (1 if self.is_balanced else _DISTANT_QUARTER)

    def slopes(self, quarter: int) -> Floats:
        """The weighted derivatives on the baseline."""
        if quarter not in self._slopes:
            window = self.window(quarter, 1)
            self._slopes[quarter] = window.derivatives(np.zeros_like(window.values))[0]
        return self._slopes[quarter]

    @cached_property
    def jacobian(self) -> Floats:
        """The weighted Jacobian in the final quarter, over (lags, current values, leads)."""
        return self.jacobian_of(self.slopes(self.final_quarter))

    def jacobian_of(self, slopes: Floats) -> Floats:
        jacobian = np.zeros((self.size, self.timing.width))
        jacobian[self.rows, self.timing.columns(self.variables, self.offsets)] = slopes
        return jacobian

    def first_order(self, holds: Holds = (), quarter: int | None = None) -> FirstOrder:
        """Around the baseline in one quarter, by default the final one. The latest few are kept."""
        key = holds, quarter or self.final_quarter
        found = self._first_orders.get(key)
        if found is None:
            largest = LARGEST_STABLE_ROOT if self.is_balanced else LARGEST_DOUBTFUL_ROOT
            found = self.linearised(self.slopes(key[1]), holds, largest)
            kept = list(self._first_orders.items())[1 - _KEPT_SOLUTIONS :]
            self._first_orders = dict([*kept, (key, found)])
        return found

    def linearised(self, slopes: Floats, holds: Holds, largest_root: float | None) -> FirstOrder:
        jacobian = self.jacobian_of(slopes)
        try:
            return FirstOrder(self.structure, self.timing, jacobian, holds, largest_root)
        except DeterminacyError as error:
            error.hint += self.hint_on_unit(self.structure.position(str(error.variable)))
            raise

    def hint_on_unit(self, variable: int) -> str:
        """A growing variable that is not declared as one shows its growth rate as a root."""
        entry, end = self.structure.entries[variable], self.baseline.last_quarter
        if end is None or entry.unit.kind != "rate":
            return ""
        path = np.abs(self.baseline.values(np.arange(1, end + 1))[:, variable])
        if len(path) < 2 or not (np.diff(path) > 0).all():
            return ""
        return f" If {entry.name} grows for good, declare it with unit=REAL or unit=AMOUNT."

    def stored_bound(self, variable: int, bound: Node, stored: Floats) -> Floats:
        """A bound in each quarter (row) of stored values, as its variable is stored."""
        structure = self.structure
        if bound.op == "variable":
            series = structure.position(bound.name)
            level = np.exp(stored[:, series]) if structure.in_logs[series] else stored[:, series]
        else:
            level = np.full(len(stored), self.values.of(bound))
        if not structure.in_logs[variable]:
            return level
        return np.log(np.maximum(level, np.finfo(float).tiny))

    def _build_frame(self, last: int) -> _Frame:
        quarters = np.arange(1 - self.timing.lags, last + self.timing.leads + 1)
        with np.errstate(over="ignore"):
            values, scales = self.baseline.values(quarters), self.baseline.scales(quarters)
        residuals = self.residuals(values)
        if not np.isfinite(residuals).all():
            raise self.undefined(1, self.timing.spans(values), residuals, "On the baseline")
        if self.baseline.last_quarter is None and self._balanced_weights is not None:
            first, second = self._balanced_weights
            weights = first * np.abs(second / first) ** np.arange(last)[:, None]
        else:
            spans = self.timing.spans(values), self.timing.spans(scales)
            weights = self._weights(self._finite_derivatives(np.arange(1, last + 1), *spans))
        # At a bound an equation gives way, so what it misses by is no residual of its own.
        residuals[self.baseline.bound_sides(np.arange(1, last + 1)) != 0] = 0
        if self.baseline.last_quarter is None:
            self._check_path_holds(np.abs(residuals * weights) * ~self.structure.exogenous)
        return _Frame(values, scales, residuals, weights)

    def _check_path_holds(self, misses: Floats) -> None:
        if misses.max() > 1e-6:
            step, row = np.argwhere(misses > 1e-6)[0]
            raise BaselineError(
                f"The growth path ceases to solve the equation of {self.structure.names[row]}.",
                hint="Use a table as the baseline, and let the model supply it with fill=.",
                quarter=self.label(int(step) + 1),
                **place(self.structure, row),
            )

    @cached_property
    def _balanced_weights(self) -> Floats | None:
        """Those of quarters 1 and 2, if all weights follow from them at constant rates."""
        derivatives = self._derivatives_in(np.array([1, 2, _DISTANT_QUARTER]))
        weights = self._weights(derivatives)
        first, second, distant = weights
        slopes = derivatives * weights[:, self.rows]
        expected = first * np.abs(second / first) ** (_DISTANT_QUARTER - 1)
        is_same = np.abs(slopes - slopes[0]).max(initial=0) < 1e-7
        return weights[:2] if is_same and np.allclose(expected, distant, 1e-6, 0) else None

    def _derivatives_in(self, quarters: Integers) -> Floats:
        around = (quarters[:, None] + np.arange(-self.timing.lags, self.timing.leads + 1)).ravel()
        values, scales = (
            part(around).reshape(len(quarters), -1)
            for part in (self.baseline.values, self.baseline.scales)
        )
        return self._finite_derivatives(quarters, values, scales)

    def _finite_derivatives(self, quarters: Integers, spans: Floats, scales: Floats) -> Floats:
        derivatives = self.derivatives(spans, scales)
        for step, k in np.argwhere(~np.isfinite(derivatives))[:1]:
            row = self.rows[k]
            raise DomainError(
                f"The equation of {self.structure.names[row]} has no finite slope on the baseline.",
                hint="Look for a root or a division at zero.",
                quarter=self.label(int(quarters[step])),
                **place(self.structure, row),
            )
        return derivatives

    def _weights(self, derivatives: Floats) -> Floats:
        largest = self.largest_by_equation(derivatives)
        largest[largest == 0] = 1
        own: Integers = np.flatnonzero((self.variables == self.rows) & (self.offsets == 0))
        largest[:, self.rows[own]] *= np.where(derivatives[:, own] < 0, -1, 1)
        return 1 / largest

    def largest_by_equation(self, terms: Floats) -> Floats:
        """The largest size of terms that are laid out like the derivatives."""
        largest = np.zeros((len(terms), self.size))
        rows, starts = np.unique(self.rows, return_index=True)
        if len(rows):
            largest[:, rows] = np.maximum.reduceat(np.abs(terms), starts, axis=1)
        return largest

    def undefined(self, first: int, spans: Floats, residuals: Floats, context: str) -> DomainError:
        """Names the earliest equation without a value."""
        structure = self.structure
        step, row = np.argwhere(~np.isfinite(residuals))[0]
        constants = dict(zip(structure.constants, self.baseline.constants, strict=True))

        def lookup(leaf: Node) -> float:
            if leaf.op == "variable":
                position = structure.position(leaf.name)
                value = spans[step, (self.timing.lags + leaf.offset) * self.size + position]
                return float(np.exp(value) if structure.in_logs[position] else value)
            if leaf.name in constants:
                value = constants[leaf.name]
                return float(np.exp(value) if structure.constants[leaf.name].positive else value)
            return self.values[leaf.name]

        return domain.undefined(structure, row, lookup, self.label(first + int(step)), context)


@dataclass(frozen=True)
class Window:
    """The system over consecutive quarters. Its methods take deviations with lags and leads.

    Repeated quarters do not line up as one path, so a window that has any keeps `stencils`: the
    values and scales that each quarter reads.
    """

    system: System
    first: int
    values: Floats
    scales: Floats
    baseline_residuals: Floats
    weights: Floats
    stencils: Stencils | None = None

    @property
    def solved(self) -> slice:
        """The rows of a padded array that are the window's own quarters."""
        lags = self.system.timing.lags
        return slice(lags, lags + len(self.weights))

    def scale_spans(self, steps: Integers | slice = slice(None)) -> Floats:
        if self.stencils is None:
            return self.system.timing.spans(self.scales)[steps]
        return self.stencils.scale_spans(steps)

    def limits(self, moves: Floats | None = None) -> Iterator[tuple[int, int, Floats]]:
        """The bounds as deviations by quarter, once exogenous series have made their `moves`."""
        system = self.system
        values, scales = self.values[self.solved], self.scales[self.solved]
        if self.stencils is not None:
            values, scales = self.stencils.current
        for variable, side, node in system.structure.bounds:
            bound = system.stored_bound(variable, node, values)
            # A baseline beyond the bound sets the limit, so that it stays a solution.
            limit = side * np.minimum((bound - values[:, variable]) * side, 0)
            if moves is not None and node.op == "variable":
                limit += system.stored_bound(variable, node, values + moves) - bound
            yield variable, side, limit / scales[:, variable]

    def stored(self, padded: Floats) -> Floats:
        stored = self.scales * padded
        stored += self.values
        return stored

    def spans(self, padded: Floats, steps: Integers | slice = slice(None)) -> Floats:
        """A row per quarter of the stored values that it reads."""
        if self.stencils is None:
            return self.system.timing.spans(self.stored(padded))[steps]
        return self.stencils.spans(padded, steps)

    def residuals(self, padded: Floats) -> Floats:
        """Each equation's residual less the baseline's, in the equation's own units."""
        if self.stencils is None:
            residuals = self.system.residuals_of_spans(self.spans(padded))
        else:
            residuals = self.system.residuals_of_references(False)(self.stencils.read(padded))
        residuals -= self.baseline_residuals
        return residuals

    def derivatives(self, padded: Floats, steps: Integers | slice = slice(None)) -> Floats:
        """Weighted, in some or all of the window's quarters."""
        derivatives = self.system.derivatives(self.spans(padded, steps), self.scale_spans(steps))
        return derivatives * self.weights[steps][:, self.system.rows]

    def undefined(self, padded: Floats, misses: Floats, context: str) -> DomainError:
        return self.system.undefined(self.first, self.spans(padded), misses, context)
