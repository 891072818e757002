"""Turns numerical failures into errors that name equations, variables and quarters."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from base_model.arrays import Floats
from base_model.assembly.structure import Structure
from base_model.errors import (
    ConvergenceError,
    DeterminacyError,
    DomainError,
    SingularError,
    SolveError,
)
from base_model.language import nodes
from base_model.language.nodes import Node, UndefinedError
from base_model.language.printing import algebra

if TYPE_CHECKING:
    from base_model.solver.first_order import Holds
    from base_model.solver.problem import Point, Problem
    from base_model.solver.roots import NoManifoldError
    from base_model.solver.system import System
    from base_model.solver.timing import Timing

_SMALLER_SHOCK = "Try a smaller or shorter shock, and check its unit."
# A level this far below its baseline, in logs, is taken to be on its way to zero.
_COLLAPSE = -3.0


def undefined(
    system: System, first: int, stored: Floats, residuals: Floats, context: str
) -> DomainError:
    """Names the earliest equation without a value, and the operation at fault."""
    structure = system.structure
    step, row = np.argwhere(~np.isfinite(residuals))[0]
    entry = structure.entries[row]
    constants = dict(zip(structure.constants, system.baseline.constants, strict=True))

    def lookup(leaf: Node) -> float:
        if leaf.op == "variable":
            position = structure.position(leaf.name)
            value = stored[system.timing.lags + step + leaf.offset, position]
            return float(np.exp(value) if structure.in_logs[position] else value)
        if leaf.name in constants:
            value = constants[leaf.name]
            return float(np.exp(value) if structure.constants[leaf.name].positive else value)
        return system.values[leaf.name]

    cause = f"the equation of {entry.name} gives NaN"
    try:
        with np.errstate(over="ignore"):
            nodes.evaluate(entry.relation.residual, lookup)
    except UndefinedError as fault:
        is_level = entry.relation.written.left == nodes.variable(entry.name)
        if (
            is_level
            and structure.in_logs[row]
            and nodes.negate(fault.node) in (entry.relation.residual.args)
        ):
            cause = f"{entry.name} would not stay positive"
        else:
            arguments = ", ".join(f"{value:.4g}" for value in fault.arguments)
            cause += f": {algebra(fault.node, entry.block)} is undefined at {arguments}"
    quarter = system.label(first + int(step))
    return DomainError(
        f"{context}, {cause}.", hint=_SMALLER_SHOCK, quarter=quarter, **_place(structure, row)
    )


def no_derivative(system: System, row: int, quarter: int) -> DomainError:
    return DomainError(
        f"The equation of {system.structure.names[row]} has no finite slope on the baseline.",
        hint="Look for a root or a division at zero.",
        quarter=system.label(int(quarter)),
        **_place(system.structure, row),
    )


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
                hint=_SMALLER_SHOCK,
                quarter=system.label(window.first + int(step)),
                **_place(structure, int(row)),
            )
    if undefined_at is not None:
        stored = window.stored(undefined_at.padded)
        return undefined(system, window.first, stored, undefined_at.misses, progress)
    step, row = np.unravel_index(np.nan_to_num(np.abs(last.misses)).argmax(), last.misses.shape)
    binding = _names(structure, np.nonzero((last.held != problem.plan.held).any(axis=0))[0])
    return ConvergenceError(
        f"{progress}, the solver does not converge; the equation of {structure.names[row]} is "
        f"furthest from holding (weighted miss {last.size:.2g})."
        + (f" The bound on {binding} binds, and there may be no path back." if binding else ""),
        hint="The model may have no solution here. Try a smaller shock or a shorter hold.",
        quarter=system.label(window.first + int(step)),
        **_place(structure, int(row)),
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
        **_place(structure, row),
    )


def singular(structure: Structure, matrix: Floats, holds: Holds) -> SingularError:
    """Names the equations (rows) that repeat each other and the variables left free."""
    left, _, right = np.linalg.svd(matrix)
    equations, variables = _leading(left[:, -1]), _leading(right[-1])
    return SingularError(
        f"{_regime(structure, holds)} does not pin down {_names(structure, variables)}: the "
        f"equations of {_names(structure, equations)} are not independent.",
        hint="Look for an equation that repeats another, a coefficient of zero on an equation's "
        "own variable, or a hold on something the other equations already fix.",
        **_place(structure, equations[0]),
    )


def not_determinate(
    structure: Structure, timing: Timing, jacobian: Floats, holds: Holds, fault: NoManifoldError
) -> DeterminacyError:
    """Names the equations that give rise to the offending root: those dependent at that root."""
    # A root at zero or infinity would overflow; a nearby one shows the same equations.
    root = fault.root if 1e-3 < abs(fault.root) < 1e3 else 1e-3 ** np.sign(1 - abs(fault.root))
    with np.errstate(all="ignore"):
        left, sizes, _ = np.linalg.svd(
            np.nan_to_num(timing.collapse(jacobian, root), posinf=0, neginf=0)
        )
    forward = np.abs(jacobian[:, timing.future]).sum(axis=1) > 0
    loadings = np.linalg.norm(left[:, sizes <= max(1e-7, sizes[-1])], axis=1)
    involved = _leading(loadings * forward if fault.indeterminate else loadings)
    if fault.indeterminate:
        verdict = (
            "is indeterminate: many stable paths solve it, as a forward-looking root is "
            f"{abs(fault.root):.4f} where it must exceed one"
        )
        hint = "Make policy react more strongly, or make the blocks named backward-looking."
    else:
        verdict = f"has no stable path: a backward-looking root is {abs(fault.root):.4f}"
        hint = "Look for a feedback that is too strong or has the wrong sign."
    blocks = ", ".join(dict.fromkeys(structure.entries[i].block for i in involved))
    return DeterminacyError(
        f"{_regime(structure, holds)} {verdict}. It involves {_names(structure, involved)} "
        f"(blocks: {blocks}).",
        hint="Give the hold an end, with quarters=N. " * bool(holds) + hint,
        **_place(structure, involved[0]),
    )


def _regime(structure: Structure, holds: Holds) -> str:
    if not holds:
        return "The model"
    return f"With {_names(structure, [variable for _, variable in holds])} held for good, the model"


def _leading(loadings: Floats) -> list[int]:
    """The few largest entries of a vector, largest first."""
    sizes = np.abs(loadings)
    return [int(i) for i in np.argsort(-sizes)[:6] if sizes[i] >= 0.05 * sizes.max()]


def _names(structure: Structure, positions: Iterable[int]) -> str:
    return ", ".join(structure.names[i] for i in positions)


def _place(structure: Structure, row: int) -> dict[str, Any]:
    entry = structure.entries[row]
    return {"block": entry.block, "variable": entry.name, "equation": entry.relation.text}
