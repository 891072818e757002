"""Publishers' own exports, checked against well-known figures and against pandas."""

import numpy as np
import pandas as pd
import pytest

from base_model.series import read_series
from tests.shared_files import shared_file


def published(name, **options):
    return read_series(shared_file(f"data/{name}"), **options)


def containing(frame, part):
    [name] = [name for name in frame if part in name]
    return frame[name]


@pytest.mark.parametrize(
    ("name", "series", "period", "value"),
    [
        ("formats/fred_ECBDFR.csv", "ECBDFR", "2023-09-20", 4.00),
        ("ea_rates/ecb_euribor3m_monthly.xlsx", "EURIBOR3M", "2023-10", 3.97),
        ("ea_rates/ecb_mir_cost_of_borrowing.csv", "corporations", "2023-10", 5.28),
        ("uk_us/fred_md_us_monthly.csv", "EXUSUK", "2007-11", 2.07),
    ],
)
def test_known_rates(name, series, period, value):
    assert containing(published(name), series)[period] == pytest.approx(value, abs=0.005)


@pytest.mark.parametrize(
    ("name", "series", "period", "lag", "percent"),
    [
        ("ea_macro/eurostat_namq_ea20.csv", "B1GQ.CLV15_MNAC", "2020Q2", 1, -11.1),
        ("ea_macro/cepremap_EA_SW_rawdata.csv", "gdp", "2020Q2", 1, -11.3),
        ("ea_macro/awm19up18.csv", "YER", "2009Q1", 1, -3.0),
        ("ea_macro/eurostat_hicp_index_monthly.csv", "CP00", "2022-10", 12, 10.6),
        ("uk_us/ons_qna_uk.csv", "ABMI", "2020Q2", 1, -21.0),
        ("uk_us/ons_cpi_d7bt_uk.csv", "D7BT", "2022-04", 12, 9.0),
        ("uk_us/fred_us_real_gdp_per_capita.csv", "A939RX0Q048SBEA", "2020Q2", 1, -8.0),
    ],
)
def test_known_growth(name, series, period, lag, percent):
    level = published(name)[series]
    assert 100 * (level / level.shift(lag) - 1)[period] == pytest.approx(percent, abs=0.05)


def test_the_yield_curve_names_its_maturities():
    curve = published("ea_rates/ecb_yc_aaa_spot_daily.xlsx")
    maturities = curve.columns.str.extract(r"SR_(\w+)\)$", expand=False)
    assert sorted(maturities) == ["10Y", "1Y", "2Y", "3M", "3Y", "5Y", "6M", "7Y"]
    assert containing(curve, "SR_3M")["2021-12-31"] == pytest.approx(-0.73, abs=0.005)


def test_quarterly_series_in_monthly_rows():
    gdp = published("ea_macro/ea_md_qd_2025.xlsx", frequency="quarterly")["GDP_EA"]
    assert gdp["2020Q2"] / gdp["2020Q1"] - 1 == pytest.approx(-0.111, abs=0.0005)


def test_text_dates_among_true_dates():
    surprises = published("ea_rates/ea_mpd_policy_surprises.xlsx", sheet="Press Release Window")
    assert pd.Period("2024-03-07") in surprises.index
    assert pd.Period("2024-07-03") not in surprises.index


def test_years_across():
    debt = published("ea_fiscal/ameco18_debt_autumn2025.csv")
    assert debt.loc["2020", "EA19.1.0.319.0.UDGG"] == pytest.approx(97.5, abs=1.5)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("formats/ecb_api_csvdata_gfs_debt_de.csv", "KEY"),
        ("formats/eurostat_sdmx_labels_namq_10_gdp.csv", "geo"),
        ("ea_macro/ecb_qsa_household_disposable_income.csv", "KEY"),
    ],
)
def test_sdmx_equals_a_pivot(name, key):
    rows = pd.read_csv(shared_file(f"data/{name}"))
    expected = rows.pivot(index="TIME_PERIOD", columns=key, values="OBS_VALUE")
    np.testing.assert_allclose(published(name)[expected.columns], expected)


def test_the_portal_workbook_equals_the_api_download():
    portal = published("formats/ecb_portal_long_qsa_income.xlsx")
    api = published("ea_macro/ecb_qsa_household_disposable_income.csv")
    pd.testing.assert_frame_equal(portal, api, rtol=1e-6)


def test_rows_of_unequal_length():
    name = "formats/ecb_portal_wide_qsa_household_loans.csv"
    expected = pd.read_csv(shared_file(f"data/{name}")).iloc[:, 2:]
    np.testing.assert_allclose(published(name)[expected.columns], expected)


def test_eurostat_flags():
    name = "formats/eurostat_irt_lt_mcby_m.tsv"
    cells = pd.read_csv(shared_file(f"data/{name}"), sep="\t", index_col=0, dtype=str).T
    expected = cells.map(lambda cell: float(cell.split()[0].replace(":", "nan")))
    np.testing.assert_array_equal(published(name)[expected.columns], expected)
