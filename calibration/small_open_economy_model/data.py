"""The paper's eight UK and US series, rebuilt from published files."""

from __future__ import annotations

import pandas as pd

from base_model.files import FilePath
from base_model.recipes.methods import seasonally_adjust
from calibration.published_series import percent_logs, quarterly

# The quarter before the sample gives its first growth rates.
_QUARTERS = pd.period_range("1997Q1", "2019Q1", freq="Q", name="quarter")


def uk_observables(folder: FilePath) -> pd.DataFrame:
    """1997Q2 to 2019Q1, in percent a quarter and not yet demeaned."""

    def read(file: str, *columns: str) -> pd.DataFrame:
        return quarterly(folder, file, columns, _QUARTERS)

    accounts = read("uk_us/ons_qna_uk.csv", "IHXW", "IKBH", "IKBI", "IKBK", "IKBL")
    us = read("uk_us/fred_md_us_monthly.csv", "CPIAUCSL", "FEDFUNDS", "EXUSUKx")
    us_gdp = read("uk_us/fred_us_real_gdp_per_capita.csv", "A939RX0Q048SBEA").iloc[:, 0]
    libor = read("ea_rates/eurostat_irt_st_m_ea_uk_us.csv", "IRT_M3.UK").iloc[:, 0]
    prices = percent_logs(read("uk_us/ons_cpi_d7bt_uk.csv", "D7BT")["D7BT"], "inflation")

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
    inflation = seasonally_adjust(prices.diff().iloc[1:], multiplicative=False)
    return data.assign(inflation=inflation, real_depreciation=data["real_depreciation"] - inflation)
