"""The paper's eight UK and US series, rebuilt from published files."""

from __future__ import annotations

import pandas as pd

from base_model.errors import unknown_name
from base_model.files import FilePath
from base_model.recipes.methods import seasonally_adjust
from calibration.published_series import percent_logs, quarterly

# The quarter before the sample gives its first growth rates.
_QUARTERS = pd.period_range("1997Q1", "2019Q1", freq="Q", name="quarter")
OBSERVATIONS = ("consistent", "paper", "paper_last_month")
# Appendix B gives the log-differenced series the symbols of these levels.
_AS_LEVELS = {
    "gdp_growth": "gdp",
    "real_depreciation": "real_exchange_rate",
    "terms_of_trade_growth": "terms_of_trade",
    "foreign_gdp_growth": "foreign_gdp",
}


def uk_observables(folder: FilePath, *, observations: str = "consistent") -> pd.DataFrame:
    """1997Q2 to 2019Q1, in percent a quarter and not yet demeaned.

    "consistent" matches growth rates to the model's growth rates. "paper" matches them to its
    levels, as the paper appears to, and takes consumer prices in the quarter's last month, the
    UK's unadjusted. "paper_last_month" takes the exchange rate in that month too.
    """
    if observations not in OBSERVATIONS:
        raise unknown_name("choice of observations", observations, OBSERVATIONS)
    is_consistent = observations == "consistent"

    def read(file: str, *columns: str, last_month: bool = False) -> pd.DataFrame:
        return quarterly(folder, file, columns, _QUARTERS, "last" if last_month else "mean")

    accounts = read("uk_us/ons_qna_uk.csv", "IHXW", "IKBH", "IKBI", "IKBK", "IKBL")
    us_file = "uk_us/fred_md_us_monthly.csv"
    us = read(us_file, "FEDFUNDS").join(
        [
            read(us_file, "CPIAUCSL", last_month=not is_consistent),
            read(us_file, "EXUSUKx", last_month=observations == "paper_last_month"),
        ]
    )
    us_gdp = read("uk_us/fred_us_real_gdp_per_capita.csv", "A939RX0Q048SBEA").iloc[:, 0]
    libor = read("ea_rates/eurostat_irt_st_m_ea_uk_us.csv", "IRT_M3.UK").iloc[:, 0]
    prices = read("uk_us/ons_cpi_d7bt_uk.csv", "D7BT", last_month=not is_consistent)["D7BT"]

    levels = {
        "gdp_growth": accounts["IHXW"],
        "real_depreciation": us["CPIAUCSL"] / us["EXUSUKx"],
        "terms_of_trade_growth": (accounts["IKBI"] / accounts["IKBL"])
        / (accounts["IKBH"] / accounts["IKBK"]),
        "foreign_gdp_growth": us_gdp,
        "foreign_inflation": us["CPIAUCSL"],
    }
    logs = pd.DataFrame({name: percent_logs(level, name) for name, level in levels.items()})
    data = logs.diff().assign(short_rate=libor / 4, foreign_rate=us["FEDFUNDS"] / 4).iloc[1:]
    inflation = percent_logs(prices, "inflation").diff().iloc[1:]
    if is_consistent:
        inflation = seasonally_adjust(inflation, multiplicative=False)
    data = data.assign(inflation=inflation, real_depreciation=data["real_depreciation"] - inflation)
    return data if is_consistent else data.rename(columns=_AS_LEVELS)
