"""The jobs of `beside_release.py`, written against the first release's interface.

Reads a job's name from each line of input, and answers with its CPU seconds and some figures.
"""

from __future__ import annotations

import csv
import io
import json
import os
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from functools import cache, partial

from base_model import Impose, Shock, simulate_draws
from calibration import euro_area, monetary_union, residual_sizes
from scenarios import compare, shocks

Outcome = tuple[float, list[float]]
SHOCKS = {
    "rate": shocks.policy_rate(),
    "purchases": shocks.fiscal("government_purchases", 1, quarters=8),
    "demand": Shock("consumption", -1, unit="percent", decay=0.5),
    "oil": shocks.oil_price(),
    "slump": Shock("consumption", -5, unit="percent", quarters=8),
    "oil_for_good": shocks.oil_price(permanent=True),
}
model = cache(euro_area)


def timed(job: Callable[[], list[float]], repeats: int = 1) -> Outcome:
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        answer = job()
        seconds.append(time.process_time() - started)
    return statistics.median(seconds), answer


def shock(setting: str, name: str) -> Outcome:
    return timed(lambda: model(setting).simulate(SHOCKS[name]).deviations["gdp"].tolist(), 7)


def raced(setting: str, repeats: int) -> Outcome:
    """The case that `run.py` times beside the peers."""

    def job() -> list[float]:
        result = model(setting).simulate(Shock("short_rate", 1), 200, horizon=200)
        return result.deviations["gdp"].tolist()

    return timed(job, repeats)


def draws(setting: str, count: int) -> Outcome:
    model(setting).simulate()

    def job() -> list[float]:
        fan = simulate_draws(model(setting), residual_sizes(), draws=count)
        return (fan.paths("gdp").iloc[-1] / fan.central.levels["gdp"].iloc[-1] - 1).tolist()

    return timed(job)


def sweep(setting: str) -> Outcome:
    values = {"monetary_policy.smoothing": [0.7 + 0.02 * i for i in range(10)]}

    def job() -> list[float]:
        cases = compare(model(setting), SHOCKS["rate"], parameters=values)
        return cases.deviations("gdp").min().tolist()

    return timed(job)


def union(further: bool) -> Outcome:
    push = Impose("m0_government_purchases", 1, percent_of="m0_gdp", quarters=8)
    members = [f"m{number}" for number in range(10)]
    if further:
        built = _union(*members)
        built.simulate(push, 4)
        return timed(lambda: built.simulate(push, 200).deviations["m0_gdp"].tolist())
    return timed(
        lambda: monetary_union(members, "full").simulate(push, 200).deviations["m0_gdp"].tolist()
    )


@cache
def _union(*members: str):
    return monetary_union(list(members), "full")


def in_new_process(*arguments: str) -> tuple[float, str]:
    before = sum(os.times()[2:4])
    output = subprocess.check_output([sys.executable, "-P", *arguments], text=True)
    return sum(os.times()[2:4]) - before, output


def first(name: str) -> Outcome:
    """One of `FIRST_SOLVES`, in a process that has done nothing but import."""
    return json.loads(in_new_process(__file__, name)[1])


def multipliers() -> Outcome:
    seconds, output = in_new_process("-m", "scenarios", "multipliers", "--csv", "-")
    rows = csv.DictReader(io.StringIO(output))
    return seconds, [float(row["value"]) for row in rows if row["variable"] == "gdp"]


FIRST_SOLVES: dict[str, Callable[[], Outcome]] = {
    "var_first": partial(raced, "var", 1),
    "full_first": partial(raced, "full", 1),
    "union10_first": partial(union, False),
}
JOBS: dict[str, Callable[[], Outcome]] = {
    **{name: partial(first, name) for name in FIRST_SOLVES},
    "var_repeat": partial(raced, "var", 7),
    "full_repeat": partial(raced, "full", 7),
    **{f"shock_{s}_{n}": partial(shock, s, n) for s in ("var", "hybrid", "full") for n in SHOCKS},
    "draws_var_1000": partial(draws, "var", 1000),
    "draws_full_32": partial(draws, "full", 32),
    "sweep_var": partial(sweep, "var"),
    "sweep_full": partial(sweep, "full"),
    "multipliers_process": multipliers,
    "union10_further": partial(union, True),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1:]:
        print(json.dumps(FIRST_SOLVES[sys.argv[1]]()))
    else:
        for line in sys.stdin:
            outcome = JOBS[line.strip()]() if line.strip() else (0, list(JOBS))
            print(json.dumps(outcome), flush=True)
