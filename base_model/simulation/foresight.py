"""The perfect-foresight path, given the events believed at one date."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from base_model.arrays import Floats
from base_model.planning.events import Event
from base_model.planning.plan import build_plan, last_change
from base_model.solver import terminal as terminals
from base_model.solver.horizon import MARGIN
from base_model.solver.solution import Question, Solution
from base_model.solver.system import System


def question_of(
    system: System, events: Sequence[Event], first: int, history: Floats, reported: int
) -> Question:
    return Question(system, partial(build_plan, system, events, first), history, reported)


def first_horizon(events: Sequence[Event], reported: int) -> int:
    return max(reported, last_change(events)) + MARGIN


def solve_events(
    system: System, events: Sequence[Event], first: int, history: Floats, reported: int
) -> Solution:
    """The path from quarter `first`, over an automatic horizon."""
    question = question_of(system, events, first, history, reported)
    return terminals.solve(question, first_horizon(events, reported))
