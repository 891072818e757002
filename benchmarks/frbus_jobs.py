"""FRB/US: reading its files, its draws beside the euro area's, and the solver's own horizon."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from pathlib import Path

from base_model import Shock, simulate_draws
from calibration import euro_area, frbus, frbus_residuals, residual_sizes


def timed(job: Callable[[], object]) -> float:
    started = time.process_time()
    job()
    return time.process_time() - started


def cases() -> dict[str, float]:
    files = [Path(os.environ["BASE_MODEL_FRBUS"], name) for name in ("model.xml", "LONGBASE.TXT")]
    seconds = {"frbus_read_files": timed(lambda: frbus(*files))}
    us, area = frbus(*files), euro_area()
    for model in (us, area):
        model.simulate()
    residuals, ahead = frbus_residuals(us), us.with_expectations("mcap_wp")
    return seconds | {
        "frbus_draws_var_1000": timed(lambda: simulate_draws(us, residuals, block_length=1)),
        "euro_area_draws_var_1000": timed(lambda: simulate_draws(area, residual_sizes())),
        "frbus_mcap_wp_own_horizon": timed(lambda: ahead.simulate(Shock("rffintay", 1))),
    }
