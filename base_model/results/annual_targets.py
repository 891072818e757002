"""Meets targets for annual figures with the smoothest quarterly paths."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

import numpy as np

from base_model.arrays import Floats
from base_model.assembly.annual_rows import GROWTH, Row, annual_rows
from base_model.baselines.calendar import parse_date
from base_model.checks import is_year
from base_model.planning.items import ANNUAL_UNITS, Impose, Scenario
from base_model.results.outcome import Outcome
from base_model.simulation.lagged_instruments import instrument_lags
from base_model.simulation.posing import pose
from base_model.simulation.run import simulate
from base_model.solver.system import System
from base_model.solver.terminal import STABLE_MANIFOLD
from base_model.specification.specification import Specification

_MET, _NEARLY, _MOST_STEPS = 1e-7, 1e-5, 25


def by_quarter(
    specification: Specification,
    scenario: Scenario,
    quarters: int,
    horizon: int | None = None,
    terminal: str = STABLE_MANIFOLD,
) -> Scenario:
    """The scenario, with a quarterly path in place of each annual target.

    The year before, or a ratio's denominator, may answer the scenario too, so the paths are
    corrected by Broyden's method. A cancelled path is the one that would have met its target.
    """
    scenario = specification.spelt_out(scenario)
    annual = [i for i in scenario if isinstance(i, Impose) and i.unit in ANNUAL_UNITS]
    if not annual:
        return scenario
    others = Scenario(item for item in scenario if item not in annual)
    targets = sorted((_Target(item, specification.system) for item in annual), key=lambda t: t.last)
    for one, other in combinations(targets, 2):
        if one.overlaps(other):
            raise other.item.error("it has two targets for one year.", hint="Keep one.")
    last = max(quarters, *(target.last for target in targets))

    def solved(paths: list[Impose]) -> Outcome:
        posed = pose(specification, others + Scenario(paths), last)
        longest = horizon and max(horizon, last)
        return Outcome.of(simulate(posed, last, longest, terminal), posed, longest, terminal)

    free = solved([])
    for target in targets:
        target.begin(free)
    ends = np.cumsum([len(target.wanted) for target in targets])
    pushes: Floats = np.zeros(ends[-1])
    step: Floats = np.zeros(0)
    before, slopes = step, np.eye(ends[-1])
    for count in range(1, _MOST_STEPS + 1):
        parts = np.split(pushes, ends[:-1])
        paths: list[Impose] = []
        for target, part in zip(targets, parts, strict=True):
            paths.append(target.path(part, targets[: len(paths)]))
        outcome = solved([replace(path, cancelled=None) for path in paths])
        misses = np.concatenate([target.misses(outcome) for target in targets])
        # A horizon that the solver picks afresh can keep the last digits from settling.
        if np.abs(misses).max() < (_MET if count < _MOST_STEPS / 2 else _NEARLY):
            return others + Scenario(paths)
        if len(step):
            slopes += np.outer(misses - before - slopes @ step, step) / (step @ step)
        step, before = -np.linalg.lstsq(slopes, misses)[0], misses
        pushes = pushes + step
    worst = targets[int(np.searchsorted(ends, np.abs(before).argmax(), side="right"))]
    raise worst.item.error(
        "no smooth quarterly path meets its annual figures.",
        hint="Drop any other path of that variable, or give this one by quarter.",
    )


class _Target:
    """A push of one in a year moves that year's figure by about one, and no other's."""

    def __init__(self, item: Impose, system: System) -> None:
        self.item, self._system = item, system
        self._is_growth = item.unit == "annual_growth"
        self._row = self._find_row()
        self._position = system.structure.position(item.variable)
        self._entry = system.structure.entries[self._position]
        period, start = system.baseline.first_period, item.start or 1
        earlier = 0 if period is None else period.quarter - 1
        if period is not None and (isinstance(start, str) or is_year(start)):
            first = (parse_date(start) - period).n + 1
        else:
            first = system.baseline.quarter(start)
        values = np.array(item.values)
        is_whole = (first + earlier) % 4 == 1 and len(values) % 4 == 0
        if not is_whole or np.ptp(values.reshape(-1, 4), axis=1).any():
            raise item.error(
                "an annual target needs one figure for each whole year.",
                hint="Give them by year, as in {2026: 1.5, 2027: 1.8}.",
            )
        if first + 3 < 1:
            raise item.error(f"its first year ends before the first quarter, {period}.")
        self.wanted, self.last = values[::4], first + len(values) - 1
        self._first, self._year = max(first, 1), (first + earlier) // 4
        self.end = 0.0
        for lag in instrument_lags(system, [item]).values():
            known = 1 if item.announced is None else system.baseline.quarter(item.announced)
            if known <= self._first < known + lag <= first + 3:
                self._first = known + lag

    def overlaps(self, other: _Target) -> bool:
        is_apart = self.last < other._first or other.last < self._first
        return self._position == other._position and not is_apart

    def _follows(self, other: _Target) -> bool:
        return self._position == other._position and other.last == self._first - 1

    def _find_row(self) -> Row:
        item, structure = self.item, self._system.structure
        catalogue = annual_rows(structure)
        if item.variable not in structure.positions and item.variable in catalogue.declared:
            raise item.error(
                "it is a row of the annual table, not a variable.",
                hint='Give a price in real units with unit="level"; otherwise name the variable.',
            )
        entry = structure.entry(item.variable)
        if not self._is_growth:
            return catalogue.row(entry.name)
        if entry.unit.kind != "level":
            raise item.error("it is no level, so it has no growth rate.", hint='Use unit="annual".')
        return catalogue.declared.get(entry.name + GROWTH) or catalogue.growth(entry.name)

    def begin(self, free: Outcome) -> None:
        """Start from where the rest of the scenario has left the variable."""
        before, is_level = self._first - 2, self._entry.unit.kind == "level"
        moved = (free.path[:, self._position] * free.span.scales[:, self._position])[before]
        self._from = moved if before >= 0 else free.initial[-1:, self._position].sum()
        count, years = self.last - self._first + 1, len(self.wanted)
        at_end = annual_rows(free.span.structure).aggregation(self._entry.name) == "end"
        weights = np.kron(np.eye(years), np.eye(4)[3] if at_end else np.full(4, 0.25))[:, -count:]
        figures = self._figures(free)
        if not np.isfinite(figures).all():
            raise self.item.error(
                "its first figure reads quarters that the baseline table lacks.",
                hint="Start a year later, or give the table a longer past.",
            )
        # Misses of an amount count in percent, whatever its size.
        is_amount = self._entry.unit.kind != "rate" and not self._is_growth
        self._unit = np.abs(figures).clip(1e-6) / 100 if is_amount else np.ones(years)
        if self._is_growth:
            weights = np.diff(weights, axis=0, prepend=0)
        if is_level:
            weights *= 100
        elif is_amount:
            weights *= 4 / self._unit[:, None]
        # The least sum of squared changes, from no move before the start (Denton's method).
        summing = np.tri(count)
        self._shapes = summing @ np.linalg.pinv(weights @ summing)

    def path(self, pushes: Floats, earlier: list[_Target]) -> Impose:
        """It goes on from the path that an `earlier` target has just given the year before."""
        item, unit = self.item, self._entry.unit
        ends = (other.end for other in earlier if self._follows(other))
        stored = next(ends, self._from) + self._shapes @ pushes
        self.end = stored[-1]
        sizes = unit.factor * (np.expm1(stored) if unit.kind == "level" else stored)
        start = self._system.label(self._first)
        return replace(item, size=sizes.tolist(), unit=None, start=start, quarters=None)

    def misses(self, outcome: Outcome) -> Floats:
        return (self._figures(outcome) - self.wanted) / self._unit

    def _figures(self, outcome: Outcome) -> Floats:
        figures = outcome.years().figures(self._row) * self._row.factor(outcome.span.real_units)
        return figures[self._year : self._year + len(self.wanted)]
