"""A union of ten members under full expectations: ten times the usual number of equations."""

from __future__ import annotations

import time

from base_model import Impose
from calibration import monetary_union


def cases() -> dict[str, float]:
    shock = Impose("m0_government_purchases", 1, percent_of="m0_gdp", quarters=8)
    marks = [time.perf_counter()]
    union = monetary_union([f"m{number}" for number in range(10)], "full")
    for quarters in (200, 200, 2000):
        union.simulate(shock, quarters)
        marks.append(time.perf_counter())
    names = ("union10_first", "union10_repeat", "union10_2000_quarters")
    return {name: marks[i + 1] - marks[i] for i, name in enumerate(names)}
