"""Combines the events known at a date into the plan that the solver takes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from base_model.arrays import Integers
from base_model.planning.events import NEVER, Event, OnTop
from base_model.planning.masking import masked_quarters, overriding
from base_model.planning.sizes import as_stored, on_top_name, path_residuals
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.problem import Plan
from base_model.solver.system import System


def last_change(events: Sequence[Event]) -> int:
    """The quarter after which every event is over, constant or fading."""
    return max((e.end if e.end != NEVER else e.last_listed for e in events), default=0)


def build_plan(system: System, events: Sequence[Event], first: int, last: int) -> Plan:
    """The plan for quarters `first` to `last`, given the events believed in `first`."""
    _refuse_idle_shocks(system, events, first)
    is_forward = bool(system.timing.leads)
    end = max(last, last_change(events) if is_forward else 0) + 2
    planner = _Planner(system, np.arange(first, end + 1))
    paths = sorted((e for e in events if not e.is_shock), key=lambda e: e.variable)
    for _, group in groupby(paths, key=lambda e: e.variable):
        planner.impose(list(group))
    on_top = sorted((e for e in events if isinstance(e, OnTop)), key=lambda e: e.variable)
    for _, moves in groupby(on_top, key=lambda e: e.variable):
        planner.add_on_top(list(moves))
    for event in events:
        if event.is_shock and not isinstance(event, OnTop):
            planner.shock(event)

    held, count = planner.held, last - first + 1
    lasting = {event.row for event in paths if event.end == NEVER}
    holds = tuple((row, int(held[-1, row])) for row in sorted(lasting) if held[-1, row] >= 0)
    if is_forward and (held[count:] != held[-1]).any():
        event = next(e for e in paths if (held[count:, e.row] != held[-1, e.row]).any())
        raise event.item.error(
            f"it starts or ends after the last quarter that can be solved, {system.label(last)}.",
            hint="Lengthen the horizon or the baseline table, or hold it for good from earlier.",
        )
    weighted = planner.shocks[count:] * planner.weights[count:]
    beyond = np.where(held[count:] == OWN_EQUATION, weighted, planner.targets[count:])
    return Plan(first, planner.shocks[:count], held[:count], planner.targets[:count], beyond, holds)


def plan_as_it_unfolds(
    system: System, events: Sequence[Event], news: Sequence[int], last: int
) -> Plan:
    """Without leads, nobody acts on a plan ahead of time, so successive plans join into one."""
    plan = build_plan(system, [], 1, last)
    for date in news:
        later = build_plan(system, [e for e in events if e.is_believed(date)], date, last)
        for name in ("shocks", "held", "targets"):
            getattr(plan, name)[date - 1 :] = getattr(later, name)
    return plan


def _refuse_idle_shocks(system: System, events: Sequence[Event], date: int) -> None:
    """Refuse a new shock whose equation is already known to be off for as long as it lasts."""
    paths = [event for event in events if not event.is_shock]
    for event in events:
        is_new = event.is_shock and event.is_first and event.announced == date
        if is_new and (others := overriding(event, paths)):
            quarters, masked = masked_quarters(event, others)
            if len(quarters) and masked.all():
                raise event.item.error(
                    "it would do nothing, because a hold or path switches that equation off.",
                    hint="Drop the hold, or move the variable with Impose.",
                    quarter=system.label(event.start),
                )


class _Planner:
    def __init__(self, system: System, quarters: Integers) -> None:
        self._system, self._quarters = system, quarters
        shape = (len(quarters), system.size)
        self.shocks, self.targets = np.zeros(shape), np.zeros(shape)
        self.held = np.full(shape, OWN_EQUATION)
        # Which variable each equation serves.
        self._serves = np.full(shape, -1)
        self.weights, self._scales = system.weights_and_scales(quarters)

    def impose(self, events: list[Event]) -> None:
        """Moves of one variable add up. A hold or level replaces what was announced before it."""
        system, variable = self._system, events[0].variable
        count = len(self._quarters)
        moves, rows, set_in = np.zeros(count), np.full(count, -1), np.zeros(count, int)
        for event in sorted(events, key=lambda e: (e.announced, not e.sets_level)):
            at = event.covers(self._quarters)
            own = event.moves(system, self._quarters[at])
            if event.sets_level:
                rivals = (moves[at] != own) | (rows[at] != event.row)
                self._refuse(event, at[rivals & (set_in[at] == event.announced)], "is set twice")
                moves[at], set_in[at] = own, event.announced
            else:
                clash = (rows[at] >= 0) & (rows[at] != event.row)
                self._refuse(event, at[clash], "is delivered by two different residuals")
                moves[at] += own
            rows[at] = event.row

        at = np.flatnonzero(rows >= 0)
        cells = at, rows[at]
        for step in at[self._serves[cells] >= 0][:1]:
            names = system.structure.names
            other = names[self._serves[step, rows[step]]]
            self._refuse(
                events[0], [step], f"and {other} both need the residual of {names[rows[step]]}"
            )
        self._serves[cells] = variable
        stored = as_stored(system, variable, moves[at], self._quarters[at])
        if system.structure.entries[variable].exogenous:
            self.shocks[cells] = stored
        else:
            self.held[cells], self.targets[cells] = variable, stored / self._scales[at, variable]

    def add_on_top(self, events: list[OnTop]) -> None:
        """The residuals with which the variable, if nothing else moved, would move this much."""
        system, variable, timing = self._system, events[0].variable, self._system.timing
        quarters = np.arange(self._quarters[0] - timing.lags, self._quarters[-1] + timing.leads + 1)
        solved = slice(timing.lags, timing.lags + len(self._quarters))
        moves = np.zeros(len(quarters))
        for event in events:
            at = np.flatnonzero((quarters >= event.start) & (quarters <= event.last_moved))
            moves[at] += event.moves(system, quarters[at])
        stored = as_stored(system, variable, moves, quarters)
        structure = system.structure
        given = np.where(structure.exogenous, self.shocks, 0)
        given = np.pad(given, ((timing.lags, timing.leads), (0, 0)), mode="edge")
        self.shocks[:, variable] += path_residuals(system, variable, stored, quarters, given)
        if (net := on_top_name(structure.names[variable])) in structure.positions:
            self.shocks[:, structure.position(net)] = stored[solved]

        # Where a path or hold sets the variable, the move comes on top of that.
        steps, rows = np.nonzero(self.held == variable)
        scales, own = self._scales[steps, variable], moves[solved][steps]
        imposed = self.targets[steps, rows] * scales
        total = own + (np.expm1(imposed) if structure.in_logs[variable] else imposed)
        stored = as_stored(system, variable, total, self._quarters[steps])
        self.targets[steps, rows] = stored / scales

    def shock(self, event: Event) -> None:
        at = event.covers(self._quarters)
        self.shocks[at, event.row] += event.residuals(self._system, self._quarters[at])

    def _refuse(self, event: Event, steps: Sequence[int] | Integers, fault: str) -> None:
        if len(steps):
            raise event.item.error(
                f"in one quarter it {fault}.",
                hint="Keep one of the two items, give them different quarters, or cancel one.",
                quarter=self._system.label(int(self._quarters[steps[0]])),
            )
