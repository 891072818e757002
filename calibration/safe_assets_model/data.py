"""The paper's euro area series, or the nearest that are public. docs/dsge-models.md compares."""

from __future__ import annotations

import numpy as np
import pandas as pd

from base_model.errors import unknown_name
from base_model.files import FilePath, as_path, is_file
from calibration.published_series import percent_logs, quarterly
from calibration.safe_assets_model.build import HORIZONS, safe_assets

# The quarter before the sample gives its first growth rates.
_QUARTERS = pd.period_range("1979Q4", "2019Q4", freq="Q", name="quarter")
_SAMPLE = _QUARTERS[1:]
_EURO = _SAMPLE[_SAMPLE.year >= 1999]
_MATURITIES = {"SR_3M": 1, "SR_6M": 2, "SR_1Y)": 4, "SR_2Y": 8, "SR_3Y": 12}
# WP 433, section 3.1: consumer prices rose this much faster than the GDP deflator, a year.
_CONSUMER_PRICE_GAP = 0.16
OBSERVATIONS = ("paper", "chained")
PAPERS_FISCAL_FILE = "ea_fiscal/paredes_seasonally_adjusted.csv"
_PAPERS_FISCAL_QUARTERS = _SAMPLE[_SAMPLE.year <= 2013]
_FISCAL_NAMES = {
    "DTX": "dirtax",
    "TIN": "indirtax",
    "GIN": "pubinves",
    "TOE": "totexp",
    "TOR": "totrev",
}


def chosen_observations(folder: FilePath, observations: str | None) -> str:
    """By default the paper's fiscal series, if the folder has them."""
    if observations is None:
        return "paper" if is_file(as_path(folder) / PAPERS_FISCAL_FILE) else "chained"
    if observations not in OBSERVATIONS:
        raise unknown_name("choice of observations", observations, OBSERVATIONS)
    return observations


def euro_area_observables(
    folder: FilePath, calibration: str = "posa_h12", *, observations: str | None = None
) -> pd.DataFrame:
    """1980Q1 to 2019Q4, as deviations from the model's steady state; NaN where missing.

    The fiscal series are Paredes et al.'s own under "paper", and Eurostat's chained onto them
    under "chained". The default is "paper" if the folder has that file.
    """
    observations = chosen_observations(folder, observations)
    parameters = safe_assets(calibration).parameters
    growth, inflation = (parameters[f"steady_state.{name}"] for name in ("growth", "inflation"))
    steady_rate = 400 * (growth * inflation / parameters["steady_state.market_discount"] - 1)

    names = "gdp defgdp conso defconso inves definves wage shortrate employ pop"
    macro = quarterly(folder, "ea_macro/cepremap_EA_SW_rawdata.csv", names.split(), _QUARTERS)
    fiscal = _fiscal_series(folder, observations)
    rates = "ea_rates/eurostat_irt_st_m_ea_uk_us.csv"
    overnight = quarterly(folder, rates, ["IRT_DTD.EA"], _EURO).iloc[:, 0]
    survey = quarterly(folder, "ea_macro/ecb_spf_negotiated_wages.csv", ["SPF_LT"], how="first")

    gdp = macro["gdp"] * macro["defgdp"] / 100
    consumption = macro["conso"] * macro["defconso"] / 100
    # Public investment starts with the sample; the quarter before takes its first share.
    investment = macro["inves"] * macro["definves"] / 100
    investment *= 1 - (fiscal["pubinves"] / investment).bfill()
    per_head = macro["pop"] * macro["defgdp"]
    real = {
        "gdp_growth": gdp / per_head,
        "consumption_growth": consumption / per_head,
        "investment_growth": investment / per_head,
        "real_wage_growth": macro["wage"] / macro["employ"] / macro["defgdp"],
    }
    data = pd.DataFrame(
        {
            name: percent_logs(level, name).diff() - 100 * (growth - 1)
            for name, level in real.items()
        }
    ).loc[_SAMPLE]
    employment = percent_logs(macro["employ"] / macro["pop"], "employment").loc[_SAMPLE]
    time = np.arange(len(_SAMPLE))
    data["employment"] = employment - np.polyval(np.polyfit(time, employment, 1), time)
    data["inflation"] = percent_logs(macro["defgdp"], "inflation").diff() - 100 * (inflation - 1)
    data["short_rate"] = overnight.combine_first(macro["shortrate"]) - steady_rate
    data["long_run_inflation"] = survey["SPF_LT"] - _CONSUMER_PRICE_GAP - 400 * (inflation - 1)
    ratios = {
        "deficit_ratio": fiscal["deficit"] / gdp,
        "direct_tax_ratio": fiscal["dirtax"] / gdp,
        "consumption_tax": fiscal["indirtax"] / consumption,
    }
    data = data.assign(**{name: 100 * (ratio - ratio.mean()) for name, ratio in ratios.items()})
    if horizon := HORIZONS[calibration]:
        data = data.join(_forward_rates(folder, horizon) - steady_rate)
    return data


def _fiscal_series(folder: FilePath, observations: str) -> pd.DataFrame:
    file = "ea_fiscal/cepremap_EA_Fipu_rawdata.csv"
    chained = quarterly(folder, file, list(_FISCAL_NAMES.values()), _SAMPLE)
    if observations == "chained":
        # Revenue and spending were chained backward one by one, which spoils their early gap.
        return chained.assign(deficit=(chained["totexp"] - chained["totrev"]).loc[_EURO])
    own = quarterly(folder, PAPERS_FISCAL_FILE, list(_FISCAL_NAMES), _PAPERS_FISCAL_QUARTERS)
    own, last = own.rename(columns=_FISCAL_NAMES), _PAPERS_FISCAL_QUARTERS[-1]
    spliced = own.combine_first(chained * own.loc[last] / chained.loc[last])
    return spliced.assign(deficit=spliced["totexp"] - spliced["totrev"])


def _forward_rates(folder: FilePath, horizon: int) -> pd.DataFrame:
    """AAA spot rates at each quarter's end, interpolated to every maturity in quarters."""
    from scipy.interpolate import PchipInterpolator

    file = "ea_rates/ecb_yc_aaa_spot_daily.xlsx"
    spot = quarterly(folder, file, list(_MATURITIES), how="last").dropna()
    maturities = np.arange(1, horizon + 1)
    curves = PchipInterpolator(list(_MATURITIES.values()), spot.to_numpy(), axis=1)(maturities)
    return pd.DataFrame(curves, spot.index, [f"forward_rate_{q}" for q in maturities])
