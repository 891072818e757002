"""Says which equations make a linear model singular, indeterminate or explosive."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from base_model.arrays import Floats
from base_model.assembly.structure import Structure
from base_model.errors import DeterminacyError, SingularError
from base_model.solver.roots import NoManifoldError
from base_model.solver.timing import Holds, Timing


def singular(structure: Structure, matrix: Floats, holds: Holds) -> SingularError:
    """Names the equations (rows) that repeat each other and the variables left free."""
    left, _, right = np.linalg.svd(matrix)
    equations, variables = _leading(left[:, -1]), _leading(right[-1])
    return SingularError(
        f"{_regime(structure, holds)} does not pin down {names(structure, variables)}: the "
        f"equations of {names(structure, equations)} are not independent.",
        hint="Look for an equation that repeats another, a coefficient of zero on an equation's "
        "own variable, or a hold on something the other equations already fix.",
        **place(structure, equations[0]),
    )


def not_determinate(
    structure: Structure, timing: Timing, jacobian: Floats, holds: Holds, fault: NoManifoldError
) -> DeterminacyError:
    involved = sources_of_root(timing, jacobian, fault.root, forward_only=fault.indeterminate)
    if fault.indeterminate:
        verdict = (
            "is indeterminate: many stable paths solve it, as a forward-looking root is "
            f"{abs(fault.root):.4f} where it must exceed one"
        )
        hint = "Make policy react more strongly, or make the blocks named backward-looking."
    else:
        verdict = f"has no stable path: a backward-looking root is {abs(fault.root):.4f}"
        hint = "Look for a feedback that is too strong or has the wrong sign."
    if structure.has_kinks:
        hint += " If a kink gives it several steady states, choose one with guess=."
    blocks = ", ".join(dict.fromkeys(structure.entries[i].block for i in involved))
    return DeterminacyError(
        f"{_regime(structure, holds)} {verdict}. It involves {names(structure, involved)} "
        f"(blocks: {blocks}).",
        hint="Give the hold an end, with quarters=N. " * bool(holds) + hint,
        **place(structure, involved[0]),
    )


def sources_of_root(
    timing: Timing, jacobian: Floats, root: complex, forward_only: bool = False
) -> list[int]:
    """The variables that both drive a root and follow it; the others only do one or the other."""
    # A root at zero or infinity would overflow; a nearby one shows the same equations.
    root = root if 1e-3 < abs(root) < 1e3 else 1e-3 ** np.sign(1 - abs(root))
    with np.errstate(all="ignore"):
        collapsed = np.nan_to_num(timing.collapse(jacobian, root), posinf=0, neginf=0)
        left, sizes, right = np.linalg.svd(collapsed)
    is_null = sizes <= max(1e-7, sizes[-1])
    drives = np.linalg.norm(left[:, is_null], axis=1)
    if forward_only:
        drives *= jacobian[:, timing.future].any(axis=1)
    both = drives * np.linalg.norm(right[is_null], axis=0)
    return _leading(both if both.max() > 1e-9 else drives)


def _regime(structure: Structure, holds: Holds) -> str:
    if not holds:
        return "The model"
    return f"With {names(structure, [variable for _, variable in holds])} held for good, the model"


def _leading(loadings: Floats) -> list[int]:
    """The few largest entries of a vector, largest first."""
    sizes = np.abs(loadings)
    return [int(i) for i in np.argsort(-sizes)[:6] if sizes[i] >= 0.05 * sizes.max()]


def names(structure: Structure, positions: Iterable[int]) -> str:
    return ", ".join(structure.names[i] for i in positions)


def place(structure: Structure, row: int) -> dict[str, Any]:
    entry = structure.entries[row]
    return {"block": entry.block, "variable": entry.name, "equation": entry.relation.text}
