"""Optimal policy, stochastic simulation and long horizons."""

from __future__ import annotations

import time
from collections.abc import Callable

from base_model import OptimalPolicy, Shock, simulate_draws
from calibration import euro_area, residual_sizes
from scenarios import shocks
from scenarios.library.policy_rules import STANDARD_LOSS


def timed(job: Callable[[], object]) -> float:
    started = time.perf_counter()
    job()
    return time.perf_counter() - started


def cases() -> dict[str, float]:
    var, full = euro_area("var"), euro_area("full")
    policy, slump = (
        OptimalPolicy("short_rate", STANDARD_LOSS),
        Shock("consumption", -0.04, quarters=8),
    )
    seconds = {"optimal_policy_full_40": timed(lambda: policy.solve(full, slump))}
    for draws in (1000, 10000):
        seconds[f"draws_var_{draws}"] = timed(
            lambda n=draws: simulate_draws(var, residual_sizes(), draws=n)
        )
    seconds["draws_full_20"] = timed(lambda: simulate_draws(full, residual_sizes(), draws=20))
    for quarters in (200, 2000):
        shock = shocks.oil_price(quarters=8)
        seconds[f"full_{quarters}_quarters"] = timed(
            lambda n=quarters, s=shock: full.simulate(s, n)
        )
    return seconds
