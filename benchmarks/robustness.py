"""Solves seeded random large scenarios: python benchmarks/robustness.py [COUNT]."""

from __future__ import annotations

import sys
import time
import warnings
from collections import Counter

import numpy as np

from base_model import BaseModelWarning, Hold, Model, Scenario, Shock
from base_model.errors import DeterminacyError, SolveError
from calibration import euro_area
from scenarios import shocks
from scenarios.library.instruments import INSTRUMENTS

# The largest one-quarter residuals, in logs; those of 2020Q2 were about this size.
DEMAND = {"consumption": 0.15, "business_investment": 0.2, "exports": 0.2, "employment": 0.03}
NAMED = {"policy_rate": 400, "term_premium": 200, "productivity": 4, "world_demand": 15}


def random_case(seed: int) -> tuple[Model, Scenario]:
    """Random modalities, two to five shocks and up to two holds; half add a general slump."""
    random, model = np.random.default_rng(seed), euro_area()
    forward = random.random()
    chances = [0.9 * (1 - forward), forward, 0.1 * (1 - forward)]
    modalities = {
        b: str(random.choice(["var", "mce", "adaptive"], p=chances)) for b in model.modalities
    }

    def timing() -> shocks.Timing:
        start = int(random.choice([1, random.integers(1, 13)]))
        cancelled = start + 2 if random.random() < 0.1 else None
        return {
            "start": start,
            "announced": int(random.integers(1, start + 1)),
            "cancelled": cancelled,
        }

    def shock() -> Scenario | Shock:
        kind, size, quarters = random.random(), random.uniform(-1, 1), int(random.integers(1, 21))
        if kind < 0.4:
            name = str(random.choice(list(DEMAND)))
            # Falls are twice as likely as rises, to reach the bound often.
            size = (-1 if random.random() < 2 / 3 else 1) * abs(size) * DEMAND[name]
            return Shock(name, size, decay=random.uniform(0, 0.7), **timing())
        if kind < 0.65:
            name = str(random.choice(list(INSTRUMENTS)))
            largest = 1 if name in ("subsidies", "government_investment") else 2
            return shocks.fiscal(name, largest * size, quarters=quarters, **timing())
        if kind < 0.8:
            return shocks.oil_price(100 * (2**size - 1), quarters=quarters, **timing())
        name = str(random.choice(list(NAMED)))
        return shocks.named(name, size * NAMED[name], **timing(), **_length(name, quarters))

    scenario = Scenario(shock() for _ in range(random.integers(2, 6)))
    if random.random() < 0.5:
        depth, decay, dates = random.random(), random.uniform(0.2, 0.7), timing()
        scenario += sum(Shock(n, -depth * most, decay=decay, **dates) for n, most in DEMAND.items())
    moved = {item.variable for item in scenario}
    if random.random() < 0.4 and "short_rate" not in moved:
        scenario += Hold("short_rate", quarters=int(random.integers(1, 13)), **timing())
    if random.random() < 0.3 and "term_premium" not in moved:
        scenario += shocks.fixed(*["exchange_rate", "spreads"][: random.integers(1, 3)])
    return model.with_expectations(**modalities), scenario


def _length(name: str, quarters: int) -> shocks.Shape:
    return {"quarters": quarters} if name == "productivity" else {}


def main(count: int) -> None:
    outcomes: Counter[str] = Counter()
    seconds: dict[bool, list[float]] = {True: [], False: []}
    warnings.simplefilter("ignore", BaseModelWarning)
    for seed in range(count):
        model, scenario = random_case(seed)
        started, solved = time.process_time(), True
        try:
            result = model.simulate(scenario)
            outcomes["solved"] += 1
            outcomes["solved, with the bound binding"] += bool(result.binding.any().any())
            outcomes["solved, with a warning"] += bool(result.warnings)
        except SolveError as error:
            outcomes["not determinate" if isinstance(error, DeterminacyError) else "failed"] += 1
            print(f"{seed}: {type(error).__name__}: {error.message}", file=sys.stderr, flush=True)
            solved = False
        seconds[solved].append(time.process_time() - started)
    for outcome, number in sorted(outcomes.items()):
        print(f"{outcome:32}{number:5}")
    share = outcomes["solved"] / (outcomes["solved"] + outcomes["failed"])
    print(f"solved, of the determinate: {share:.1%}")
    for solved, times in seconds.items():
        if times:
            label = "answer" if solved else "error"
            print(f"seconds to an {label}: median {np.median(times):.2f}, most {max(times):.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
