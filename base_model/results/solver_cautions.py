"""What the solver could not vouch for in a path that it did solve."""

from __future__ import annotations

from collections.abc import Iterator

from base_model.simulation.run import Simulation
from base_model.solver.solution import largest_doubts


def solver_cautions(run: Simulation) -> Iterator[str]:
    yield from run.system.baseline.cautions(len(run.path))
    doubts = (doubt for record in run.records for doubt in record.doubts)
    yield from (doubt.text for doubt in largest_doubts(doubts))
