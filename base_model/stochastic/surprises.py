"""A scenario's paths when every quarter brings residuals that nobody foresaw."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from base_model.arrays import Floats
from base_model.errors import ScenarioError, SolveError
from base_model.planning.plan import build_plan, plan_as_it_unfolds
from base_model.simulation.foresight import first_horizon, question_of
from base_model.simulation.posing import Posed
from base_model.solver import terminal
from base_model.solver.batch import Batch
from base_model.solver.horizon import MARGIN
from base_model.solver.problem import Ending, Plan, Problem
from base_model.solver.solution import Doubt, Question, Solution
from base_model.solver.system import System

# From here on, faster machine code earns back its compiling.
_MANY_PLANS, _MANY_QUARTERS = 800, 15_000
# Each takes about 100 bytes.
_MOST_PLANNED = 30_000_000


def most_news(system: System, quarters: int) -> int:
    """With leads, the scenario's plan of each date of news is kept, with its derivatives."""
    length = quarters // 2 + MARGIN + Batch.REACH
    return max(1, _MOST_PLANNED // (system.size * length)) if system.timing.leads else quarters


def check_news(posed: Posed, quarters: int) -> None:
    if (count := len(posed.news(quarters))) > (most := most_news(posed.shown, quarters)):
        raise ScenarioError(
            f"The scenario has {count} dates of news; draws of this model may have {most}.",
            hint="Report fewer quarters, or announce more of the scenario at once.",
        )


@dataclass
class Outcomes:
    """Scaled deviations by (draw, quarter, variable); by draw, why it failed or is in doubt."""

    paths: Floats
    failures: dict[int, str] = field(default_factory=dict)
    doubts: dict[int, list[Doubt]] = field(default_factory=dict)


class Surprised:
    """Draws are departures from the scenario's own path, which is solved once."""

    def __init__(self, posed: Posed, quarters: int, draws: int) -> None:
        self._posed, self._quarters, system = posed, quarters, posed.system
        self._is_long = draws * quarters >= (_MANY_PLANS if system.timing.leads else _MANY_QUARTERS)
        lags = system.timing.lags
        self._central = np.vstack([posed.history, np.zeros((quarters, system.size))])
        self._batches: dict[int, Batch] = {}
        for date in sorted({1, *posed.news(quarters)}) if system.timing.leads else [1]:
            history = self._central[date - 1 :][:lags].copy()
            batch = self._batches[date] = self._batch(date, history)
            self._central[lags + date - 1 :] = batch.point.path[: quarters - date + 1]

    def by(self, shocks: Floats) -> Outcomes:
        """`shocks` are residuals by (draw, quarter, equation)."""
        lags, batch = self._posed.system.timing.lags, self._batches[1]
        padded = np.zeros((len(shocks), *self._central.shape))
        outcomes, planned = Outcomes(padded[:, lags:]), None
        for date in range(1, self._quarters + 1):
            batch = self._batches.get(date, batch)
            history, surprises = padded[:, date - 1 : date - 1 + lags], shocks[:, date - 1]
            planned, is_solved = batch.solve(date, planned, history, surprises)
            central = batch.point.path[date - batch.problem.plan.first :][: planned.shape[1]]
            for draw in np.flatnonzero(~is_solved).tolist():
                guess = central + np.nan_to_num(planned[draw], posinf=0, neginf=0)
                planned[draw] = 0
                if draw in outcomes.failures:
                    continue
                past = self._central[date - 1 :][:lags] + history[draw]
                try:
                    solution = self._alone(batch.problem, date, past, surprises[draw], guess)
                except SolveError as error:
                    outcomes.failures[draw] = str(error)
                else:
                    found = solution.point.path[: len(central)]
                    planned[draw, : len(found)] = found - central[: len(found)]
                    outcomes.doubts.setdefault(draw, []).extend(solution.doubts)
            padded[:, lags + date - 1] = planned[:, 0]
        padded += self._central
        return outcomes

    def _batch(self, date: int, history: Floats) -> Batch:
        posed, quarters, system = self._posed, self._quarters, self._posed.system
        if not system.timing.leads:
            # It does not matter what is foreseen, so one solve covers every quarter.
            plan = partial(plan_as_it_unfolds, system, posed.events, posed.news(quarters))
            solution = terminal.solve(Question(system, plan, history, quarters), quarters)
            guide = 1 if system.is_balanced else (quarters + 1) // 2
            ending = Ending(system.first_order((), guide), system.slopes(guide), ())
            return Batch(
                Problem(system, solution.problem.plan, history, ending),
                solution.point,
                self._is_long,
            )
        question = question_of(system, posed.believed(date), date, history, quarters)
        solution = terminal.solve(question, first_horizon(posed.believed(date), quarters))
        longer = question.pose(solution.problem.last + Batch.REACH, solution.problem.ending)
        with np.errstate(all="ignore"):
            return Batch(longer, longer.evaluate(longer.continued(solution.point)), self._is_long)

    def _alone(
        self, central: Problem, date: int, history: Floats, surprises: Floats, guess: Floats
    ) -> Solution:
        system, believed = central.system, self._posed.believed(date)

        def plan(last: int) -> Plan:
            foreseen = build_plan(system, believed, date, last)
            foreseen.shocks[0] += surprises
            return foreseen

        question = Question(system, plan, history, date)
        settled = first_horizon(believed, date)
        return terminal.solve(question, settled, guess=guess, ending=central.ending)
