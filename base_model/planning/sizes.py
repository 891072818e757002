"""What an item's size means: the variable's move, and the residual that makes that move."""

from __future__ import annotations

import numpy as np

from base_model.arrays import Floats, Integers
from base_model.assembly.annual_rows import annual_rows
from base_model.errors import DomainError
from base_model.planning.items import Move
from base_model.solver.system import System
from base_model.units import AMOUNT, NOMINAL, Unit


def baseline_of(system: System, variable: int, quarters: Integers) -> Floats:
    stored = system.baseline.values(quarters)[:, variable]
    return np.exp(stored) if system.structure.in_logs[variable] else stored


def as_moves(item: Move, sizes: Floats, system: System, quarters: Integers) -> Floats:
    """Sizes as moves of the item's variable: relative for a level, otherwise differences."""
    variable = system.structure.position(item.variable)
    unit = system.structure.entries[variable].unit
    is_level = unit.kind == "level"
    if item.unit == "level":
        own = baseline_of(system, variable, quarters)
        return sizes / own - 1 if is_level else sizes - own
    if item.scale:
        return _amounts(item, item.scale, sizes, system, quarters)
    if item.percent_of:
        moves = sizes / 100 * _reference(item, item.percent_of, system, quarters)
        return moves / baseline_of(system, variable, quarters) if is_level else moves
    if item.unit == "percent":
        return sizes / 100 * (1 if is_level else baseline_of(system, variable, quarters))
    return sizes / unit.factor


def _amounts(item: Move, scale: str, sizes: Floats, system: System, quarters: Integers) -> Floats:
    """Money as a share of the amount that moves with the variable, at the baseline's prices."""
    structure, whole = system.structure, item.per or item.variable
    own = structure.entry(item.variable).unit
    if structure.entry(whole).unit not in (NOMINAL, AMOUNT):
        raise item.error(
            f"{whole} is not an amount at current prices, so money cannot size it.",
            hint="Name with per= the base of a rate, or what a volume costs at current prices.",
        )
    amounts = sizes / annual_rows(structure).scale(scale, whole, system.baseline.real_units)
    if own.kind == "signed" and not item.per:
        return amounts
    shares = amounts / baseline_of(system, structure.position(whole), quarters)
    if own.kind == "signed":
        return shares * baseline_of(system, structure.position(item.variable), quarters)
    return shares / _as_fraction(own)


def _reference(item: Move, whole: str, system: System, quarters: Integers) -> Floats:
    """The baseline of `percent_of` over that of `per`, in the unit of the item's variable."""
    structure = system.structure
    own, other = structure.entry(item.variable).unit, structure.entry(whole).unit
    reference = baseline_of(system, structure.position(whole), quarters)
    if item.per:
        base = baseline_of(system, structure.position(item.per), quarters)
        for quarter in quarters[base == 0][:1]:
            raise item.error(
                f"the baseline of {item.per} is zero.",
                hint="Name another base with per=.",
                quarter=system.label(int(quarter)),
            )
        reference = reference / base / _as_fraction(structure.entry(item.per).unit)
    if item.per or own.in_points == other.in_points:
        return reference * _as_fraction(other) / _as_fraction(own)
    return reference


def _as_fraction(unit: Unit) -> float:
    """What turns a rate into a fraction, whether it is kept as one or in percent."""
    return unit.factor / 100 if unit.in_points else 1.0


def as_stored(system: System, variable: int, moves: Floats, quarters: Integers) -> Floats:
    """Moves as the variable is stored: in logs, for a level."""
    if not system.structure.in_logs[variable]:
        return moves
    for quarter in quarters[moves <= -1][:1]:
        entry = system.structure.entries[variable]
        raise DomainError(
            f"The scenario takes {entry.name} to zero or below, but it must stay positive.",
            hint="Make the cut smaller than 100% of its baseline.",
            block=entry.block,
            variable=entry.name,
            quarter=system.label(int(quarter)),
        )
    return np.log1p(moves)


def own_residuals(system: System, row: int, stored: Floats, quarters: Integers) -> Floats:
    """In consecutive quarters, the residual that moves an equation's variable by `stored`.

    Each quarter stands alone: all else is on the baseline, the variable's lags and leads too.
    """
    residuals = np.zeros(len(quarters))
    if not stored.any():
        return residuals
    lags, leads = system.timing.lags, system.timing.leads
    values = system.baseline.values(np.arange(quarters[0] - lags, quarters[-1] + leads + 1))
    # Quarters this far apart do not see each other's moves, and so share an evaluation.
    is_own = (system.rows == row) & (system.variables == row)
    stride = int(np.abs(system.offsets[is_own]).max(initial=0)) + 1
    unmoved = system.residuals_of(row, values)
    for phase in range(min(stride, len(quarters))):
        steps, moved = np.arange(phase, len(quarters), stride), values.copy()
        moved[lags + steps, row] += stored[steps]
        residuals[steps] = system.residuals_of(row, moved)[steps] - unmoved[steps]
    return residuals


def on_top_name(variable: str) -> str:
    """Of the series that holds a move, where the equation reads the variable's past net of it."""
    return f"{variable} on top"


def path_residuals(
    system: System, row: int, stored: Floats, quarters: Integers, given: Floats
) -> Floats:
    """The residuals that take an equation's variable along a whole path, with all else unmoved.

    `quarters` are consecutive, and include the lags and leads of those that get a residual.
    `given` is how far exogenous variables and parameters are moved in them in any case.
    """
    values = system.baseline.values(quarters) + given
    moved = values.copy()
    moved[:, row] += stored
    if (net := on_top_name(system.structure.names[row])) in system.structure.positions:
        moved[:, system.structure.position(net)] += stored
    return system.residuals_of(row, moved) - system.residuals_of(row, values)
