"""Member countries under full expectations, 200 quarters. The first solve includes the building."""

from __future__ import annotations

import time

from base_model import Impose
from calibration import euro_area_members


def cases() -> dict[str, float]:
    shock = Impose("de_government_investment", 1, percent_of="de_gdp", quarters=8, settle=3)
    seconds = {}
    for name, members in (("two_regions", "de"), ("six_regions", "all")):
        for case in ("first", "repeat"):
            start = time.perf_counter()
            euro_area_members(members, "full").simulate(shock, 200)
            seconds[f"{name}_{case}"] = time.perf_counter() - start
    return seconds
