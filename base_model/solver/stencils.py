"""What each quarter reads, in a window that repeats one of a table's quarters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from base_model.arrays import Floats, Integers
from base_model.solver.timing import Timing


@dataclass(frozen=True, eq=False)
class Stencils:
    """Quarter `k` has the baseline of step `sources[k]` in these padded values and scales.

    Whole spans are made only on request: with long lags they are ten times what equations read.
    """

    timing: Timing
    values: Floats
    scales: Floats
    sources: Integers

    @property
    def current(self) -> tuple[Floats, Floats]:
        """Each quarter's own values and scales."""
        rows = self.sources + self.timing.lags
        return self.values[rows], self.scales[rows]

    def scale_spans(self, steps: Integers | slice) -> Floats:
        return self.timing.spans(self.scales)[self.sources[steps]]

    def spans(self, padded: Floats, steps: Integers | slice) -> Floats:
        stored = self.scale_spans(steps)
        stored *= self.timing.spans(padded)[steps]
        stored += self.timing.spans(self.values)[self.sources[steps]]
        return stored

    def read(self, padded: Floats) -> Floats:
        """Of those spans, only the kernel's references."""
        cells, values, scales = self._references
        stored = scales * padded.take(cells)
        stored += values
        return stored

    @cached_property
    def _references(self) -> tuple[Integers, Floats, Floats]:
        own, sources = (
            self.values.shape[1] * steps[:, None] + self.timing.references
            for steps in (np.arange(len(self.sources)), self.sources)
        )
        return own, self.values.take(sources), self.scales.take(sources)
