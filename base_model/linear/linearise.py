"""From a model's Jacobian to a state space in the units that results are reported in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from base_model.arrays import Floats
from base_model.assembly.structure import Structure
from base_model.checks import is_finite_number
from base_model.errors import BaselineError, ScenarioError
from base_model.linear.innovations import STANDARD_DEVIATIONS
from base_model.linear.minimum_state import minimum_state_solution
from base_model.linear.state_space import StateSpace
from base_model.solver.system import System

Shocks = Mapping[str, float] | None


def shock_sizes(structure: Structure, shocks: Shocks) -> dict[str, float]:
    """Each shock's standard deviation, by the variable whose equation it enters."""
    if shocks is None:
        return {e.name: 1.0 for e in structure.entries if e.unit == STANDARD_DEVIATIONS}
    sizes = deviations_by_variable(structure, shocks, "shocks")
    for name in sizes:
        if (entry := structure.entry(name)).relation.written.is_identity:
            raise ScenarioError(
                f"{name} is set by an accounting identity, which takes no shock.",
                hint="Choose one of its components.",
                variable=name,
                equation=entry.relation.text,
            )
    return sizes


def deviations_by_variable(
    structure: Structure, given: Mapping[str, float], what: str
) -> dict[str, float]:
    """Checked standard deviations, under the variables' own names."""
    if not isinstance(given, Mapping):
        raise ScenarioError(
            f"{what} must be a mapping, not {type(given).__name__}.",
            hint='Write {"variable": standard deviation}.',
        )
    for name, size in given.items():
        if not is_finite_number(size) or size < 0:
            raise ScenarioError(
                f"A standard deviation in {what} must be a number of 0 or more, not {size!r}.",
                variable=name,
            )
    return {structure.entry(name).name: float(size) for name, size in given.items()}


def linearise(
    systems: Sequence[System], switching: Floats, shocks: Mapping[str, float]
) -> tuple[StateSpace, Floats | None]:
    """The solution, and with several regimes also the matrices that discount the future."""
    structure, timing = systems[0].structure, systems[0].timing
    windows = [system.window(system.baseline.last_quarter or 1, 1) for system in systems]
    for window in windows[1:]:
        if (moved := np.abs(window.values - windows[0].values).max(axis=0) > 1e-8).any():
            raise BaselineError(
                "The regimes have different growth paths, so they share no point to linearise at.",
                hint="Switch only parameters and modalities that leave the long run alone.",
                variable=structure.names[int(moved.argmax())],
            )
    foresight: Floats | None = None
    on_residual: Floats
    on_state: Floats
    transition: Floats
    state_of_impulse: Floats
    if len(systems) == 1:
        solved = systems[0].first_order(())
        transition, state_of_impulse = solved.transition[None], solved.state_of_impulse[None]
        on_state, on_residual = solved.on_state[None], solved.on_shock[None]
    else:
        transition, on_state, on_residual, state_of_impulse, foresight = minimum_state_solution(
            systems, switching
        )

    rows = [structure.position(name) for name in shocks]
    forcing = np.array([w.weights[0, rows] for w in windows]) * list(shocks.values())
    impulses = on_residual[:, :, rows] * forcing[:, None]
    factors = [entry.unit.factor for entry in structure.entries]
    units = (windows[0].scales[timing.lags] * factors)[:, None]
    state_units = units[timing.variables[timing.state]]
    space = StateSpace(
        state_units * transition / state_units.T,
        state_units * (state_of_impulse @ impulses),
        units * on_state / state_units.T,
        units * impulses,
        switching,
    )
    return space, foresight
