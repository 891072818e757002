"""The euro area model beside outside estimates, to which nothing in it was fitted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pandas as pd

from base_model import Impose, Model, Scenario
from calibration import euro_area, with_blocks
from scenarios.library import shocks
from scenarios.papers.replications.findings import Check, Replication

_QUARTERS = 20
_SOURCES = {
    "a": "van Els, Locarno, Morgan and Villetelle (2001), Eurosystem models, abstract: "
    "https://www.bancaditalia.it/pubblicazioni/temi-discussione/2001/2001-0433/index.html",
    "b": "A meta-analysis of over 400 studies (2025), not of the euro area alone: "
    "https://empn.eu/publication/the-overstated-power-of-monetary-policy",
    "c": "Comunale and Kunovac's summary of ECB models and estimates, press report: "
    "https://marketnews.com/the-eur-trade-weighted-fx-rate",
    "d": "A European Commission note (2020), Reuters: https://wkzo.com/2020/10/01/"
    "continued-euro-strength-could-hurt-growth-slow-inflation-commission/",
    "e": "ECB Economic Bulletin 5/2022, press report: https://www.econostream-media.com/news/"
    "2022-08-01/ecb:_current_oil_price_rise_implies_0.8_loss_in_euro_area_medium-term_potential_"
    "output.html",
    "f": "An ECB and Banco de Espana paper (2024), Reuters: https://investing.com/news/"
    "economic-indicators/gas-shocks-play-greater-role-in-euro-zone-inflation-ecb-paper-says-3554166",
}


@dataclass(frozen=True)
class _Figure:
    """The mean of `variable` over `quarters`, or its trough if None, and the outside range."""

    name: str
    variable: str
    quarters: tuple[int, int] | None
    low: float
    high: float

    def read(self, deviations: pd.DataFrame) -> float:
        path = deviations[self.variable]
        return float(
            path.min() if self.quarters is None else path.loc[slice(*self.quarters)].mean()
        )

    def holds(self, value: float) -> bool:
        """A single figure stands for whatever rounds to it."""
        last_digit = 10.0 ** int(Decimal(str(self.low)).as_tuple().exponent)
        slack = last_digit / 2 if self.low == self.high else 0.0
        return self.low - slack <= value <= self.high + slack

    @property
    def outside(self) -> str:
        return f"{self.low:g}" + (f" to {self.high:g}" if self.high != self.low else "")


def _two_year_rise() -> Scenario:
    """+100bp for two years and then the baseline, with the long rate and euro that this implies."""
    rise = np.where(np.arange(_QUARTERS) < 8, 1.0, 0.0)
    still_to_come = rise[::-1].cumsum()[::-1]
    return Scenario(
        [
            Impose("short_rate", rise.tolist()),
            Impose("long_rate", (still_to_come / 40).tolist()),
            Impose("exchange_rate", (-still_to_come / 4).tolist()),
        ]
    )


_EXPERIMENTS: dict[str, tuple[Scenario, *tuple[_Figure, ...]]] = {
    "+100bp for two years (a)": (
        _two_year_rise(),
        _Figure("GDP, year 2", "gdp", (5, 8), -0.4, -0.4),
        _Figure("prices, year 4", "consumption_deflator", (13, 16), -0.4, -0.4),
    ),
    "+100bp (b)": (
        shocks.policy_rate(100),
        _Figure("GDP, trough", "gdp", None, -1, -0.5),
        _Figure("prices, trough", "consumption_deflator", None, -0.75, -0.25),
    ),
    "euro 1% stronger (c)": (
        shocks.exchange_rate(-1, quarters=_QUARTERS),
        _Figure("HICP after a year", "hicp", (4, 4), -0.11, -0.02),
        _Figure("HICP after three years", "hicp", (12, 12), -0.25, -0.12),
    ),
    "euro 5% stronger (d)": (
        shocks.exchange_rate(-5, quarters=_QUARTERS),
        _Figure("growth after a year", "gdp_growth_yoy", (4, 4), -1.1, -0.9),
        _Figure("inflation after a year", "hicp_inflation_yoy", (4, 4), -0.8, -0.5),
    ),
    "oil +1% (e)": (
        shocks.oil_price(1),
        _Figure("potential after four years", "potential_output", (16, 16), -0.02, -0.02),
    ),
    "gas +10% (f)": (
        shocks.gas_price(10),
        _Figure("inflation after a year", "hicp_inflation_yoy", (4, 4), 0.1, 0.1),
    ),
}


def replicate(calibration: str | None = None, blocks: Sequence[str] = ()) -> Replication:
    calibration = calibration or "policy"
    model = with_blocks(euro_area(calibration=calibration), *blocks)
    by_setting = {setting: _checks(model.with_expectations(setting)) for setting in model.settings}
    table = pd.DataFrame(
        {s: {c.check: c.value for c in checks} for s, checks in by_setting.items()}
    )
    table.insert(0, "outside", [check.paper for check in by_setting["var"]])
    table = table.rename_axis(columns="Experiment")
    counts = (f"{sum(c.holds for c in cs)} of {len(cs)} under {s}" for s, cs in by_setting.items())
    notes = [
        f"In range: {', '.join(counts)}. A single figure stands for whatever rounds to it.",
        "Nothing was fitted to these figures. They come from abstracts and press reports, not from "
        "the studies' tables, so each experiment is our reading: the policy rule is on except in "
        "(a), a stronger euro lasts five years, and a trough is that of the first five years.",
        *(f"({key}) {source}" for key, source in _SOURCES.items()),
    ]
    return Replication(
        f"Outside evidence, calibration {calibration}; the list is for var expectations",
        by_setting["var"],
        notes,
        tables={"In every setting, percent or points": table},
    )


def _checks(model: Model) -> list[Check]:
    checks = []
    for experiment, (scenario, *figures) in _EXPERIMENTS.items():
        deviations = model.simulate(scenario, _QUARTERS).deviations
        for figure in figures:
            value = figure.read(deviations)
            name = f"{experiment}: {figure.name}"
            checks.append(Check(name, figure.outside, value, figure.holds(value)))
    return checks
