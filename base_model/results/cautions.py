"""What a user should know about a simulation that did solve."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from base_model.errors import SolveError
from base_model.jobs.notices import merged
from base_model.planning.events import NEVER
from base_model.planning.items import Hold, Impose, Initial, Item, Shock
from base_model.results.idle_items import idle_items
from base_model.results.magnitudes import doubtful_responses, doubtful_sizes, initial_events
from base_model.results.solver_cautions import solver_cautions
from base_model.simulation.run import Simulation
from base_model.solver.endings import ending_at
from base_model.solver.verdicts import names

_NOTICEABLE = 1e-7


def cautions(run: Simulation, headline: Sequence[str], scenario: Iterable[Item] = ()) -> list[str]:
    """In an order that does not depend on that of the items, with like ones merged."""
    sizes = sorted(doubtful_sizes(run.system, [*run.events, *initial_events(run.system, scenario)]))
    return merged(
        [
            *solver_cautions(run),
            *_long_holds(run),
            *_broken_bounds(run),
            *_explosive_values(run),
            *sorted(_totals_without_parts(run, scenario)),
            *sorted(idle_items(run, scenario)),
            *(sizes or doubtful_responses(run, headline)),
            *(() if _moves_headline(run, headline, scenario) else _disconnected(run, headline)),
        ]
    )


def _moves_headline(run: Simulation, headline: Sequence[str], scenario: Iterable[Item]) -> bool:
    """Whether one variable alone is moved and a headline answers, so no graph need be searched."""
    items, structure = list(scenario), run.system.structure
    if not items or not all(isinstance(item, Shock | Impose | Hold) for item in items):
        return False
    if any(event.row != event.variable for event in run.events):
        return False
    causes = {
        event.variable
        for event in run.events
        if not isinstance(event.item, Hold) or structure.exogenous[event.variable]
    }
    positions = structure.positions
    answers = run.path[:, [positions[name] for name in headline if name in positions]]
    return len(causes) == 1 and bool((np.abs(answers) > _NOTICEABLE).any())


def _disconnected(run: Simulation, headline: Sequence[str]) -> Iterator[str]:
    structure = run.system.structure
    entries = [structure.entries[position] for position in {e.variable for e in run.events}]
    idle = {
        entry.name
        for entry in entries
        if headline and entry.exogenous and not structure.wiring.reaches(entry.name, headline)
    }
    groups = {(structure.names[event.variable], event.item.label) for event in run.events}
    # A labelled group may move several variables, of which each setting reads its own.
    acting = {label for name, label in groups if label and name not in idle}
    for name in sorted({name for name, label in groups if name in idle and label not in acting}):
        yield f"{name} reaches no headline variable under these expectations."


def _explosive_values(run: Simulation) -> Iterator[str]:
    """The solver leaves alone what explodes at a path's end, if no expectation depends on it."""
    structure, solution = run.system.structure, run.latest
    changed = {
        event.item.subject
        for event in run.events
        if event.end == event.cancelled == NEVER and event.item.subject in structure.parameters
    }
    if not changed or solution is None or any(d.kind == "explosive" for d in solution.doubts):
        return
    try:
        explosion = ending_at(solution.problem, solution.point, True).first_order.explosion
    except SolveError:
        return
    if explosion is not None:
        yield (
            f"With the new {', '.join(sorted(changed))}, the model is explosive in "
            f"{names(structure, explosion[1])} (largest root {explosion[0]:.4f})."
        )


def _totals_without_parts(run: Simulation, scenario: Iterable[Item]) -> Iterator[str]:
    system, structure = run.system, run.system.structure
    moved = {structure.position(item.variable) for item in scenario if isinstance(item, Initial)}
    for row in moved:
        entry, own = structure.entries[row], system.rows == row
        is_stock = (system.offsets[own & (system.variables == row)] < 0).any()
        if (
            entry.relation.written.is_identity
            and not is_stock
            and not (moved - {row}) & {*system.variables[own].tolist()}
        ):
            yield (
                f"The initial value of {entry.name} does not carry over: in quarter 1 it follows "
                "from its parts, which start on the baseline. Give them initial values too."
            )


def _long_holds(run: Simulation) -> Iterator[str]:
    system = run.system
    for position in sorted({event.variable for event in run.events}):
        entry = system.structure.entries[position]
        if entry.longest_hold is None or not system.timing.leads:
            continue
        longest = system.values.of(entry.longest_hold)
        holds = [e for e in run.events if e.variable == position and not e.is_shock]
        for date in run.expected:
            believed = [e for e in holds if e.is_believed(date) and e.end != NEVER]
            quarters = {q for e in believed for q in range(max(e.start, date), e.end + 1)}
            if len(quarters) > longest:
                yield (
                    f"{entry.name} is pegged for {len(quarters)} quarters. Beyond {longest:g}, "
                    "forward-looking responses can grow very large or change sign."
                )
                break


def _broken_bounds(run: Simulation) -> Iterator[str]:
    system = run.system
    # The solver keeps a variable within its bounds unless the scenario sets it or frees it.
    touched = {i for event in run.events if not event.is_shock for i in (event.variable, event.row)}
    if not any(
        variable in touched or node.op == "variable"
        for variable, _, node in system.structure.bounds
    ):
        return
    window = system.window(1, len(run.path))
    baseline, moves = window.values[window.solved], window.scales[window.solved] * run.path
    for variable, side, node in system.structure.bounds:
        before = side * (baseline[:, variable] - system.stored_bound(variable, node, baseline))
        after = (baseline + moves)[:, variable] - system.stored_bound(
            variable, node, baseline + moves
        )
        beyond = side * after < np.minimum(before, 0) - 1e-8
        if beyond.any():
            yield (
                f"The scenario takes {system.structure.names[variable]} beyond its bound, first "
                f"in quarter {system.label(int(np.argmax(beyond)) + 1)}."
            )
