"""The holds that `fix` asks for, in a scenario file and in the command alike."""

from __future__ import annotations

from collections.abc import Sequence

from base_model import Scenario, Shock
from base_model.jobs.notices import announce
from scenarios.library import shocks


def holds_around(scenario: Scenario, fix: Sequence[str]) -> Scenario:
    """Holds for good, but for a member of a group that the scenario shocks."""
    shocked = {item.variable for item in scenario if isinstance(item, Shock)}
    held = shocks.members(fix)
    spared = [name for name in held if name in shocked and name not in fix]
    announce(f"{name} is shocked, so it is not held." for name in spared)
    return shocks.fixed(*(name for name in held if name not in spared))
