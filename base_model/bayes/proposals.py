"""How a chain picks its next trial, in coordinates where the posterior is near standard normal.

Each proposal gives a trial and the log of the factor by which the Metropolis ratio must be
corrected. `step`, up to one, is how bold it is.
"""

from __future__ import annotations

import numpy as np

from base_model.arrays import Floats
from base_model.bayes.emulator import Emulator

_LEAST_FREEDOM = 8
_LEAPS = 16
# A standard normal forgets its start after a flight of pi / 2. Short flights free a chain where
# the emulator is wrong, and long ones cross tails that are wider than it was scaled for.
_SHORTEST_FLIGHT, _LONGEST_FLIGHT = 0.4, 2.8


class Shrinking:
    """Moves toward the centre and adds noise, in a way that leaves a Student t unchanged.

    A small step makes this a random walk, and a step of one an independence sampler.
    """

    def __init__(self, random: np.random.Generator, count: int, size: int) -> None:
        self._freedom, self._size = max(_LEAST_FREEDOM, size), size
        self._noise = random.standard_normal((count, size))
        self._mixing = random.chisquare(self._freedom + size, count)

    def __call__(self, k: int, x: Floats, step: float) -> tuple[Floats, float]:
        spread = np.sqrt((self._freedom + x @ x) / self._mixing[k])
        trial = np.sqrt(1 - step**2) * x + step * spread * self._noise[k]
        return trial, self._log_reference(x) - self._log_reference(trial)

    def _log_reference(self, x: Floats) -> float:
        return -(self._freedom + self._size) / 2 * float(np.log1p(x @ x / self._freedom))


class Hamiltonian:
    """A leapfrog flight over the emulator. It is reversible and keeps volume whatever the fit."""

    def __init__(self, random: np.random.Generator, count: int, emulator: Emulator) -> None:
        self._slope = emulator.slope
        self._momenta = random.standard_normal((count, len(emulator.to_own)))
        self._flights = random.uniform(_SHORTEST_FLIGHT, _LONGEST_FLIGHT, count)

    def __call__(self, k: int, x: Floats, step: float) -> tuple[Floats, float]:
        first, leap = self._momenta[k], step * self._flights[k] / _LEAPS
        momentum = first + leap / 2 * self._slope(x)
        for left in reversed(range(_LEAPS)):
            x = x + leap * momentum
            momentum += (leap if left else leap / 2) * self._slope(x)
        return x, float(first @ first - momentum @ momentum) / 2
