"""A 100bp shock over 200 quarters with the solver's own choice of horizon, and the multipliers."""

from __future__ import annotations

import json
import statistics
import sys
import time

from benchmarks.peers import processes

# `var_first` and its like are the cases solved beside the peers, with a fixed horizon.
_LABELS = {"var": "var_auto", "financial": "financial", "hybrid": "hybrid", "full": "full_auto"}


def cases() -> dict[str, float]:
    seconds: dict[str, float] = {}
    for setting in _LABELS:
        seconds |= json.loads(processes.run(sys.executable, "-m", __name__, setting).output)
    multipliers = processes.run(sys.executable, "-m", "scenarios", "multipliers")
    return seconds | {"multipliers_process": multipliers.seconds}


def _solves(setting: str) -> dict[str, float]:
    """From declared equations to the answer, then further shocks."""
    import networkx  # noqa: F401  (imports are not timed)

    from calibration import euro_area
    from scenarios import shocks

    started = time.perf_counter()
    model = euro_area(setting)
    model.simulate(shocks.policy_rate(100), 200)
    first, repeats = time.perf_counter() - started, []
    for size in range(20, 200, 20):
        started = time.perf_counter()
        model.simulate(shocks.policy_rate(size), 200)
        repeats.append(time.perf_counter() - started)
    label = _LABELS[setting]
    return {f"{label}_first": first, f"{label}_repeat": statistics.median(repeats)}


if __name__ == "__main__":
    print(json.dumps(_solves(sys.argv[1])))
