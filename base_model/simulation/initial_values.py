"""Where the economy stands before quarter 1."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from base_model.arrays import Floats
from base_model.assembly.annual_rows import annual_rows
from base_model.baselines.calendar import parse_date
from base_model.language import nodes
from base_model.planning.items import Initial
from base_model.planning.sizes import as_moves, as_stored
from base_model.solver.system import System


def initial_deviations(system: System, items: Sequence[Initial]) -> Floats:
    """Scaled deviations in the quarters that the equations look back to."""
    lags, structure = system.timing.lags, system.structure
    quarters, moves = np.arange(1 - lags, 1), np.zeros((lags, system.size))
    for item in items:
        _check_dates(system, item)
        if item.variable in annual_rows(structure).declared.keys() - structure.positions.keys():
            raise item.error(
                "it is a row of the annual table, not a variable.",
                hint="Start from one of the variables that it is made of: "
                f"{', '.join(annual_rows(structure).declared[item.variable].variables)}.",
            )
    variables = [structure.position(item.variable) for item in items]
    for item, variable in zip(items, variables, strict=True):
        longest = -int(system.offsets[system.variables == variable].min(initial=0))
        if not longest:
            raise item.error(
                "no equation reads its past, so it has no initial value.",
                hint=_instead(system, variable),
            )
        if len(item.values) > longest:
            raise item.error(
                f"it has {len(item.values)} values, but the equations look back {longest}.",
                hint="Give the latest ones only.",
            )
        if item.unit == "level" and variables.count(variable) > 1:
            raise item.error("it is set twice.", hint="Keep one of the two items.")
        if item.unit == "points" and structure.in_logs[variable]:
            raise item.error("it is a level, which does not move in points.", hint='Use "percent".')
        own = as_moves(item, np.array(item.values), system, quarters[-len(item.values) :])
        moves[:, variable] += np.pad(own, (lags - len(own), 0), mode="edge")
    for variable in set(variables):
        moves[:, variable] = as_stored(system, variable, moves[:, variable], quarters)
    return moves / system.baseline.scales(quarters) if items else moves


def _check_dates(system: System, item: Initial) -> None:
    first = system.baseline.first_period
    if first is None or not isinstance(item.start, str):
        return
    if (last := parse_date(item.start) + len(item.values) - 1) != first - 1:
        raise item.error(
            f"its values end in {last}, but the quarter before the start is {first - 1}.",
            hint=f"Give the quarters up to {first - 1}, or a list without dates.",
        )


def _instead(system: System, variable: int) -> str:
    structure = system.structure
    relation = structure.entries[variable].relation
    if structure.exogenous[variable]:
        return "Use Impose to move it in quarter 1."
    if not relation.written.is_identity:
        return "Use Shock or Impose to move it in quarter 1."
    remembered = {structure.names[i] for i in system.variables[system.offsets < 0]}
    parts = [
        n for n in dict.fromkeys(nodes.names(relation.residual, "variable")) if n in remembered
    ]
    if not parts:
        return f"Move what it is made of: {relation.text}."
    return f"Start from one of its parts: {', '.join(parts)}."
