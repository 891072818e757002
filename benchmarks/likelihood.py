"""One solve and likelihood at new parameters, on simulated samples as long as the papers'."""

from __future__ import annotations

import statistics
import time

from base_model import Model
from base_model.bayes import Beta, Posterior
from base_model.linear import SwitchingModel, first_order
from calibration.safe_assets_model import safe_assets
from calibration.small_open_economy_model import switching_economy

_UK = "dy pi dq dtot r dys pis rs"
_EURO_AREA = (
    "dy dc di dw em pi sti long_run_inflation deficit_ratio direct_tax_ratio consumption_tax"
)
_REPEATS = 41


def cases() -> dict[str, float]:
    curve = [f"forward_rate_{quarters}" for quarters in range(1, 13)]
    return {
        "likelihood_switching": _seconds(switching_economy(), _UK.split(), 79),
        "likelihood_safe_assets": _seconds(safe_assets(), _EURO_AREA.split() + curve, 160),
    }


def _seconds(model: Model | SwitchingModel, observed: list[str], quarters: int) -> float:
    data = first_order(model).simulate(quarters, observed)
    data = data.drop(columns="regime", errors="ignore")
    posterior = Posterior(model, data, {"households.habit": Beta(0.5, 0.2)})
    habit, seconds = model.parameters["households.habit"], []
    for repeat in range(_REPEATS):
        started = time.process_time()
        posterior.log_likelihood({"households.habit": habit + repeat / 1e4})
        seconds.append(time.process_time() - started)
    return statistics.median(seconds)
