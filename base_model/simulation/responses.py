"""How a solved path would move if residuals were announced for its coming quarters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from base_model.arrays import Floats, Integers
from base_model.errors import ScenarioError, SingularError
from base_model.planning.events import resolve
from base_model.planning.items import Hold, Scenario, Switch
from base_model.simulation.foresight import solve_events
from base_model.simulation.posing import Posed, pose
from base_model.solver.first_order import OWN_EQUATION
from base_model.solver.horizon import MARGIN
from base_model.solver.outlook import doubts_on_continuation
from base_model.solver.problem import bound_as_instrument
from base_model.solver.solution import Doubt, Solution, largest_doubts
from base_model.solver.stacked import SingularJacobianError, StackedJacobian
from base_model.solver.system import System
from base_model.specification.specification import Specification

MOST_RESPONSES = 1e8
_VALUES_AT_ONCE = 5_000_000
# The largest scaled deviation of a trial response: about one percent.
_TRIAL = 0.01


def pose_known(specification: Specification, scenario: Scenario, quarters: int) -> Posed:
    """A scenario, all of which must be known in quarter 1."""
    posed = pose(specification, scenario, quarters)
    late = [e.item for e in posed.events if e.announced > 1 or e.item.cancelled is not None]
    for item in (*(item for item in scenario if isinstance(item, Switch)), *late):
        raise item.error(
            "it is news after quarter 1, but policy is planned once, in quarter 1.",
            hint="Announce it in quarter 1.",
        )
    return posed


def instrument_rows(system: System, instruments: Sequence[str]) -> Integers:
    """Refuses unknown names, identities, and series that are bounds."""
    rows = [next(resolve(Hold(name), system, 1)).row for name in instruments]
    for *_, node in system.structure.bounds:
        if node.op == "variable" and system.structure.position(node.name) in rows:
            raise bound_as_instrument(node.name)
    return np.array(rows)


def check_size(system: System, instruments: int, dates: int, quarters: int) -> None:
    if system.size * (quarters + MARGIN) * instruments * dates > MOST_RESPONSES:
        raise ScenarioError(
            "That response matrix is too large.", hint="Ask for fewer quarters or instruments."
        )


class Responses:
    """Exact derivatives of a path by the residuals of `rows` in its first `dates` quarters.

    All go through one factorisation. A bound on an instrument is set aside in those quarters.
    """

    def __init__(self, solution: Solution, rows: Integers, dates: int) -> None:
        self._problem, self._point = problem, point = solution.problem, solution.point
        self._rows, self._dates = np.repeat(rows, dates), np.tile(np.arange(dates), len(rows))
        names = problem.system.structure.names
        for date, k in np.argwhere(problem.plan.held[:dates, rows] != OWN_EQUATION)[:1]:
            raise ScenarioError(
                f"The scenario fixes {names[rows[k]]}, so it cannot be an instrument.",
                hint="Drop that hold or path.",
                variable=names[rows[k]],
                quarter=problem.system.label(int(date) + 1),
            )
        held = point.held.copy()
        held[:dates, rows] = OWN_EQUATION
        try:
            self._jacobian = StackedJacobian(problem, point.padded, held)
        except SingularJacobianError:
            raise SingularError(
                "The model's Jacobian is singular on this path.", hint="Try a smaller scenario."
            ) from None

    def matrix(self, variables: Integers, quarters: int) -> Floats:
        """Of reported deviations, as (variable, quarter) by (row, date)."""
        window, structure = self._problem.window, self._problem.system.structure
        path = self._point.path
        slopes = np.where(
            structure.in_logs, np.exp(path.clip(max=50)), window.scales[window.solved]
        )
        factors = [structure.entries[i].unit.factor for i in variables]
        slopes = (slopes[:quarters, variables] * factors).T[..., None]
        matrix = np.empty((len(variables), quarters, len(self._rows)))
        width = max(1, _VALUES_AT_ONCE // path.size)
        for first in range(0, len(self._rows), width):
            columns = slice(first, first + width)
            matrix[..., columns] = (
                self._moves(columns)[:quarters, variables].swapaxes(0, 1) * slopes
            )
        return matrix.reshape(len(variables) * quarters, -1)

    def doubts(self, quarters: int) -> Iterator[Doubt]:
        """On a table that ends early, judged by each instrument's last residual."""
        problem = self._problem
        if problem.last > (problem.system.baseline.last_quarter or problem.last):
            for move in np.moveaxis(self._moves(self._dates == self._dates[-1]), -1, 0):
                path = self._point.path + move * (_TRIAL / np.abs(move).max())
                yield from doubts_on_continuation(problem, problem.evaluate(path), quarters)

    def _moves(self, columns: slice | np.ndarray) -> Floats:
        rows, dates = self._rows[columns], self._dates[columns]
        pushes = np.zeros((*self._point.path.shape, len(rows)))
        pushes[dates, rows, np.arange(len(rows))] = self._problem.window.weights[dates, rows]
        return self._jacobian.solve(pushes)


def response_table(
    specification: Specification,
    instruments: Sequence[str],
    variables: Sequence[str],
    quarters: int,
    scenario: Scenario,
) -> tuple[pd.DataFrame, list[str]]:
    """The responses, and what is in doubt about them."""
    check_size(specification.system, len(instruments), quarters, quarters)
    posed = pose_known(specification, scenario, quarters)
    system = posed.system
    solution = solve_events(system, posed.events, 1, posed.history, quarters)
    responses = Responses(solution, instrument_rows(system, instruments), quarters)
    observed = np.array([system.structure.position(name) for name in variables])
    dates = system.baseline.index(quarters)
    table = pd.DataFrame(
        responses.matrix(observed, quarters),
        pd.MultiIndex.from_product([variables, dates], names=["variable", "quarter"]),
        pd.MultiIndex.from_product([instruments, dates], names=["instrument", "shocked_in"]),
        copy=False,
    )
    doubts = largest_doubts([*solution.doubts, *responses.doubts(quarters)])
    return table, [*system.baseline.cautions(quarters), *(doubt.text for doubt in doubts)]
