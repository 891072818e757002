"""Explains an iteration that failed, naming equations, variables and quarters."""

from __future__ import annotations

from math import floor

import numpy as np

from base_model.arrays import Floats
from base_model.errors import ConvergenceError, DomainError, SingularError, SolveError
from base_model.solver.domain import SMALLER_SHOCK
from base_model.solver.kinks import binding_kinks
from base_model.solver.problem import Point, Problem
from base_model.solver.verdicts import names, place

# A level this far below its baseline, in logs, is taken to be on its way to zero.
_COLLAPSE = -3.0


def unsolved(
    problem: Problem, last: Point, solved: Point | None, reached: float, undefined_at: Point | None
) -> SolveError:
    """Explains an iteration that gave up, having solved for `reached` of the shock."""
    system, window = problem.system, problem.window
    structure = system.structure
    progress = f"Beyond {reached:.0%} of the scenario's size" if reached else "In this scenario"
    nearest = last if last.is_finite else solved
    if nearest is not None:
        falls = np.where(structure.in_logs, nearest.path, 0)
        if falls.min() < _COLLAPSE:
            step, row = np.unravel_index(falls.argmin(), falls.shape)
            return DomainError(
                f"{progress}, {structure.names[row]} would not stay positive.",
                hint=SMALLER_SHOCK,
                quarter=system.label(window.first + int(step)),
                **place(structure, int(row)),
            )
    if undefined_at is not None:
        return window.undefined(undefined_at.padded, undefined_at.misses, progress)
    step, row = np.unravel_index(np.nan_to_num(np.abs(last.misses)).argmax(), last.misses.shape)
    binding = names(structure, np.nonzero((last.held != problem.plan.held).any(axis=0))[0])
    return ConvergenceError(
        f"{progress}, the solver does not converge; the equation of {structure.names[row]} is "
        f"furthest from holding (weighted miss {last.size:.2g})."
        + (f" The bound on {binding} binds, and there may be no path back." if binding else ""),
        hint="The model may have no solution here. Try a smaller shock or a shorter hold.",
        quarter=system.label(window.first + int(step)),
        **place(structure, int(row)),
    )


def turned_back(problem: Problem, furthest: Point, share: float, turn: Floats) -> ConvergenceError:
    """Explains a branch of solutions that gets no further than `share` of the shock."""
    system, structure, first = problem.system, problem.system.structure, problem.window.first
    step, row = np.unravel_index(np.abs(turn).argmax(), turn.shape)
    detail = ""
    limited = (furthest.held != problem.plan.held) | binding_kinks(problem, furthest, len(turn))
    # A limit that binds on the baseline too is not what the scenario ran into.
    baseline = problem.evaluate(np.zeros_like(turn), 0.0)
    limited &= ~binding_kinks(problem, baseline, len(turn))
    if limited.any():
        row = limited.sum(axis=0).argmax()
        step = np.flatnonzero(limited[:, row])[-1]
        detail = (
            f" The bound on {structure.names[row]} binds in {limited[:, row].sum()} of the "
            "quarters until then, and there may be no path back."
        )
    span = f" over the quarters to {system.label(problem.last)}" * bool(system.timing.leads)
    return ConvergenceError(
        f"Beyond {floor(100 * share)}% of the scenario's size, the solver does not converge. A "
        f"path exists up to that size{span}. Near it the solutions turn back in the equation of "
        f"{structure.names[row]}: larger responses belong to smaller shocks.{detail}",
        hint="Try a smaller shock or a shorter hold.",
        quarter=system.label(first + int(step)),
        **place(structure, int(row)),
    )


def powerless(problem: Problem, step: int, row: int) -> SingularError:
    structure, held = problem.system.structure, problem.plan.held[step, row]
    name = structure.names[row]
    target = structure.names[held] if held >= 0 else name
    return SingularError(
        f"The residual of {name} cannot deliver the path of {target}: it has no effect on it by "
        "that quarter, or other holds already fix it.",
        hint="Free another residual with by=, start the path later, or drop a hold.",
        quarter=problem.system.label(problem.window.first + step),
        **place(structure, row),
    )
