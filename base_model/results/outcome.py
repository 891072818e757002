"""The numbers of one simulation, as plain data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from base_model.arrays import Flags, Floats
from base_model.assembly.annual_rows import annual_rows
from base_model.results.annual import Years
from base_model.results.readings import Readings
from base_model.results.tables import Span
from base_model.simulation.own_moves import own_moves
from base_model.simulation.posing import Posed
from base_model.simulation.run import Simulation
from base_model.solver.terminal import STABLE_MANIFOLD


@dataclass(frozen=True)
class Convergence:
    """How a result was solved. A result that did not converge is never returned.

    `largest_miss` is the largest weighted equation error. `horizon_error` estimates how far a
    longer horizon would move any reported deviation; it is None where it was not estimated.
    """

    iterations: int
    factorisations: int
    largest_miss: float
    horizon: int
    horizon_error: float | None
    terminal_condition: str

    def __str__(self) -> str:
        return (
            f"solved in {self.iterations} iterations to {self.largest_miss:.0e}, over "
            f"{self.horizon} quarters; terminal condition: {self.terminal_condition}"
        )


@dataclass(frozen=True, repr=False)
class Outcome:
    """Scaled deviations from `span`, what went with them, and the plan at each date of news.

    `initial` is how far the stored values of the span's past are moved, and `moves` what the
    scenario itself does. `horizon` and `terminal` are as they were asked for. A run that was
    loaded has no `readings` until they are needed.
    """

    span: Span
    path: Floats
    residuals: Floats
    binding: Flags
    expected: Mapping[int, Floats]
    convergence: Convergence
    initial: Floats
    moves: Floats
    horizon: int | None
    terminal: str
    readings: Readings | None = None

    @classmethod
    def of(cls, run: Simulation, posed: Posed, horizon: int | None, terminal: str) -> Outcome:
        records = run.records
        errors = [record.horizon_error for record in records if record.horizon_error is not None]
        condition = "stable manifold" if terminal == STABLE_MANIFOLD else terminal
        convergence = Convergence(
            iterations=sum(record.steps for record in records),
            factorisations=sum(record.factorisations for record in records),
            largest_miss=max(record.miss for record in records),
            horizon=max(record.last for record in records),
            horizon_error=max(errors, default=None),
            terminal_condition=condition if run.system.timing.leads else "none needed",
        )
        expected = run.expected | {max(run.expected): run.path}
        span = Span.of(posed.shown, len(run.path))
        moves = own_moves(run.system, run.events, annual_rows(span.structure).moved, len(run.path))
        solved = run.path, run.residuals, run.binding, expected, convergence
        return cls(
            span,
            *solved,
            initial_moves(posed, span),
            moves,
            horizon,
            terminal,
            Readings(posed, run),
        )

    def levels(self) -> Floats:
        """The scenario's, from the start of the span's past."""
        return np.vstack([self.span.earlier(self.initial), self.span.levels(self.path)])

    def years(self) -> Years:
        return self._years(self.levels())

    def baseline_years(self, with_moves: bool = False) -> Years:
        levels = np.vstack([self.span.earlier(), self.span.levels()])
        return self._years(levels, self.moves if with_moves else None)

    def _years(self, levels: Floats, moves: Floats | None = None) -> Years:
        span = self.span
        return Years(
            span.structure, span.parameters, span.first_period, len(span.past), levels, moves
        )


def initial_moves(posed: Posed, span: Span) -> Floats:
    """How far the stored values of the span's past are moved."""
    lags, (count, size) = len(posed.history), span.past.shape
    if not posed.history.any():
        return np.broadcast_to(0.0, (count, size))
    moves = posed.history * posed.system.baseline.scales(np.arange(1 - lags, 1))
    return moves[np.arange(lags - count, lags).clip(0), :size]
