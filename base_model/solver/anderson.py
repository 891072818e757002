"""Anderson acceleration of a fixed-point iteration."""

from __future__ import annotations

from collections import deque

import numpy as np

from base_model.arrays import Floats

_MEMORY = 10
# While each step is this much smaller than the last, mixing would cost more than it gains.
_FAST = 0.02


class Anderson:
    """Mixes the latest steps so that the next one is as small as they can make it."""

    def __init__(self) -> None:
        self._waiting: deque[tuple[Floats, Floats]] = deque(maxlen=3)
        self._last_length, self._count = np.inf, 0

    def move(self, path: Floats, step: Floats) -> Floats:
        """What to subtract from `path`, where the plain iteration would subtract `step`."""
        flat = step.ravel()
        self._waiting.append((path.ravel(), flat))
        before, self._last_length = self._last_length, float(np.sqrt(flat @ flat))
        if not self._count and self._last_length <= _FAST * before:
            return step
        while len(self._waiting) > 1:
            self._remember(self._waiting.popleft(), self._waiting[0])
        used = min(self._count, _MEMORY)
        if not used:
            return step
        gram = self._gram[:used, :used] + 1e-12 * np.eye(used)
        weights = np.linalg.solve(gram, self._steps[:used] @ flat)
        return step + (weights @ self._aheads[:used]).reshape(step.shape)

    def _remember(self, earlier: tuple[Floats, Floats], later: tuple[Floats, Floats]) -> None:
        change = later[1] - earlier[1]
        length = np.sqrt(change @ change)
        if not 0 < length < np.inf:
            return
        if not self._count:
            self._steps, self._aheads = np.empty((2, _MEMORY, len(change)))
            self._gram = np.zeros((_MEMORY, _MEMORY))
        slot, used = self._count % _MEMORY, min(self._count + 1, _MEMORY)
        np.divide(change, length, out=self._steps[slot])
        np.divide(later[0] - earlier[0] - change, length, out=self._aheads[slot])
        self._gram[slot, :used] = self._gram[:used, slot] = self._steps[:used] @ self._steps[slot]
        self._count += 1
