"""A scenario's path when every quarter brings residuals that nobody foresaw."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from base_model.arrays import Floats
from base_model.planning.plan import build_plan, plan_as_it_unfolds
from base_model.simulation.foresight import first_horizon
from base_model.simulation.posing import Posed
from base_model.solver import terminal
from base_model.solver.problem import Plan
from base_model.solver.solution import Doubt, Question

_KEPT_PLANS = 128


class Surprised:
    def __init__(self, posed: Posed, quarters: int) -> None:
        self._posed, self._quarters = posed, quarters
        self._foreseen = lru_cache(maxsize=_KEPT_PLANS)(self._build)

    def by(self, shocks: Floats) -> tuple[Floats, list[Doubt]]:
        """Scaled deviations, given residuals by quarter and equation."""
        posed, system = self._posed, self._posed.system
        lags, padded = system.timing.lags, np.vstack([posed.history, np.zeros_like(shocks)])
        # Without leads it does not matter what is foreseen, so one solve covers every quarter.
        step = 1 if system.timing.leads else self._quarters
        guess, ending, reached = None, None, 0
        doubts: list[Doubt] = []
        for date in range(1, self._quarters + 1, step):
            now = slice(date - 1, date - 1 + step)
            plan = partial(self._plan, date, shocks[now])
            question = Question(system, plan, padded[now.start :][:lags], now.stop)
            settled = max(reached, first_horizon(posed.believed(date), date))
            solution = terminal.solve(question, settled, guess=guess, ending=ending)
            path, ending = solution.point.path, solution.problem.ending
            padded[lags:][now], guess = path[:step], np.vstack([path[1:], path[-1:]])
            reached = solution.problem.last if ending.offset is not None else 0
            doubts += solution.doubts
        return padded[lags:], doubts

    def _plan(self, date: int, surprises: Floats, last: int) -> Plan:
        plan = self._foreseen(date, last)
        shocks = plan.shocks.copy()
        shocks[: len(surprises)] += surprises
        return replace(plan, shocks=shocks)

    def _build(self, date: int, last: int) -> Plan:
        posed = self._posed
        if posed.system.timing.leads:
            return build_plan(posed.system, posed.believed(date), date, last)
        return plan_as_it_unfolds(posed.system, posed.events, posed.news(last), last)
