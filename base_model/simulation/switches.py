"""Changes of modality at a date, as changes in the weights of a block that mixes them."""

from __future__ import annotations

from collections.abc import Sequence

from base_model.errors import unknown_name
from base_model.language.block import MIX, weight_name
from base_model.planning.items import Switch
from base_model.solver.system import System
from base_model.specification.specification import Specification


def regimes(model: Specification, switches: Sequence[Switch]) -> dict[int, System]:
    """The system in force from quarter 0, and from each quarter in which a modality changes.

    Every modality that a block ever takes is carried throughout, so an adaptive forecast is up
    to date when its turn comes. Where switches overlap, the one that starts later prevails.
    """
    if not switches:
        return {0: model.system}
    initial: dict[str, dict[str, float]] = {}
    for switch in switches:
        if switch.block not in model.modalities:
            raise unknown_name("block with expectations", switch.block, model.modalities)
        current = model.modalities[switch.block].split(MIX)
        weights = {m: model.values.get(weight_name(switch.block, m), 1.0) for m in current}
        initial.setdefault(switch.block, weights).setdefault(switch.modality, 0.0)
    mixed = model.with_expectations(None, initial)
    baseline = mixed.system.baseline

    spans = []
    for switch in switches:
        start = baseline.quarter(switch.start or 1)
        spans.append((start, start + switch.quarters if switch.quarters else None, switch))
    spans.sort(key=lambda span: span[0])
    begun: dict[tuple[str, int], str] = {}
    for start, _, switch in spans:
        if (other := begun.setdefault((switch.block, start), switch.modality)) != switch.modality:
            raise switch.error(
                f"it goes to both {' and '.join(sorted([other, switch.modality]))} at once.",
                hint="Start the second switch in the quarter after the first one ends.",
                quarter=switch.start,
            )
    systems = {0: mixed.system}
    for date in sorted({date for *dates, _ in spans for date in dates if date is not None}):
        in_force = dict(initial)
        for start, end, switch in spans:
            if start <= date and (end is None or date < end):
                forms = initial[switch.block]
                in_force[switch.block] = {m: float(m == switch.modality) for m in forms}
        values = mixed.with_expectations(None, in_force).values
        systems[date] = System(mixed.structure, values, baseline)
    return systems
