"""What the solver could not vouch for in a path that it did solve."""

from __future__ import annotations

from collections.abc import Iterator

from base_model.solver.horizon import HORIZON_TOLERANCE
from base_model.solver.simulation import Simulation


def solver_cautions(run: Simulation) -> Iterator[str]:
    yield from _explosive(run)
    yield from _unsettled(run)


def _explosive(run: Simulation) -> Iterator[str]:
    for root in filter(None, (record.explosive_root for record in run.records)):
        yield f"The model is explosive (largest root {root:.4f}): deviations will not die out."


def _unsettled(run: Simulation) -> Iterator[str]:
    worst = max(run.records, key=lambda record: record.horizon_error or 0)
    if (worst.horizon_error or 0) > HORIZON_TOLERANCE:
        yield (
            f"The path has not settled by quarter {worst.last}: a longer horizon would move the "
            f"results by about {worst.horizon_error:.2g}. Give lasting shocks and holds an end."
        )
