"""Where the search for a growth path starts, and what to do when it fails."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from base_model.assembly.parameters import ParameterValue
from base_model.assembly.structure import Structure
from base_model.assembly.values import Values
from base_model.baselines.growth_bounds import at_any_bound, off_floors, within_bounds
from base_model.baselines.growth_path import GrowthPath
from base_model.baselines.growth_search import BOLD, CAUTIOUS, WHOLE, Search
from base_model.errors import BaselineError

Figures = Mapping[str, ParameterValue]
_SMALLEST_STAGE = 1 / 256
# Up to this many variables a fresh search is quick, and it leaves no trace of another model.
_SMALL_MODEL = 40
# A level that has lost this much in logs, just before the path ceases to exist, is the cause.
_COLLAPSE = -2.0


def find_growth_path(
    structure: Structure,
    values: Values,
    change: tuple[Figures, Figures],
    related: Callable[[], GrowthPath] | None = None,
) -> GrowthPath:
    """The path within the model's bounds. `related` gives the one under other parameter values."""
    near = None
    if related and len(structure.entries) > _SMALL_MODEL:
        with suppress(BaselineError):
            near = related()
    try:
        path = _unbounded(structure, values, change, near)
    except BaselineError:
        if (held := at_any_bound(structure, values)) is None:
            raise
        return held
    return within_bounds(off_floors(path, values), values)


def _unbounded(
    structure: Structure, values: Values, change: tuple[Figures, Figures], near: GrowthPath | None
) -> GrowthPath:
    """Start from a related path, then afresh, then with drifts allowed.

    Failing that, make the `change` from the original parameter values to these in stages.
    """
    faults = []
    attempts: list[tuple[GrowthPath | None, float, bool]]
    attempts = [(None, BOLD, False), (None, CAUTIOUS, False), (None, CAUTIOUS, True)]
    if near is not None:
        # Levels that change scale together, as a small member's do, come apart in clipped steps.
        attempts = [(near, WHOLE, False), (near, CAUTIOUS, False), *attempts]
    for start, reach, allow_drift in attempts:
        try:
            return Search(structure, values, allow_drift).run(start, reach)
        except BaselineError as fault:
            faults.append(fault)
    original, wanted = change
    changed = [
        name for name in wanted if original.get(name, wanted[name]).value != wanted[name].value
    ]

    def at(share: float, start: GrowthPath | None) -> GrowthPath | None:
        figures = dict(wanted)
        for name in changed:
            value = (1 - share) * original[name].value + share * wanted[name].value
            figures[name] = replace(wanted[name], value=value)
        with suppress(BaselineError):
            return Search(structure, Values(structure, figures, values), False).run(start)
        return None

    first = last = at(0, None) if changed else None
    reached, stage = 0.0, 0.5
    while first and last and stage >= _SMALLEST_STAGE:
        if (found := at(reached + stage, last)) is None:
            stage /= 2
            continue
        last, reached = found, reached + stage
        if reached == 1:
            return last
    raise (first and last and _collapse(first, last, reached, changed)) or faults[near is not None]


def _collapse(
    first: GrowthPath, last: GrowthPath, reached: float, changed: list[str]
) -> BaselineError | None:
    structure = first.structure
    falls = np.where(structure.in_logs, last.start - first.start, 0)
    # A target's scale moves with its variable, so a constant is named only if no variable fell.
    if falls.min() < _COLLAPSE:
        # Of levels that fall together, the first declared is named.
        entry = structure.entries[int(np.argmax(falls < falls.min() + 1e-6))]
        name, block = entry.name, entry.block
    else:
        positive = [constant.positive for constant in structure.constants.values()]
        falls = np.where(positive, last.constants - first.constants, 0)
        if falls.min(initial=0) >= _COLLAPSE:
            return None
        name = list(structure.constants)[int(falls.argmin())]
        block = name.partition(".")[0]
    listed = ", ".join(changed[:4]) + ", ..." * (len(changed) > 4)
    return BaselineError(
        f"The model has no growth path: {name} would have to be zero or negative. It gets there "
        f"after about {reached:.0%} of the change in {listed}.",
        hint="Make a smaller change, or offset it in another long-run share or rate.",
        block=block,
        variable=name,
    )
