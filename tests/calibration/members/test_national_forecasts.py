import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model.errors import BaselineError
from calibration import euro_area_members, load_forecast
from scenarios import shocks

# Invented figures.
TABLE = pd.DataFrame(
    {
        "gdp": [0.6, 1.2],
        "exports": [0.2, 1.5],
        "imports": [1.5, 2.0],
        "gdp_deflator": [2.6, 2.2],
        "short_rate": [2.0, 2.2],
        "long_rate": [2.7, 2.9],
        "balance_ratio": [-3.2, -3.5],
        "debt_ratio": [64.0, 65.5],
        "nominal_gdp_eur_bn": [4600, None],
    },
    index=pd.Index([2026, 2027], name="year"),
)


@pytest.fixture(scope="module")
def loaded():
    return load_forecast(TABLE)


@pytest.fixture(scope="module")
def forecast(loaded):
    """A table loaded without a member is fitted to the model's own."""
    return loaded.fitted_to(euro_area_members("de"))


def test_a_package_in_billions_on_a_national_forecast(loaded):
    model = loaded.model(euro_area_members("de", "hybrid", "policy"))
    package = shocks.fiscal("government_investment", billions={2026: 46, 2027: 80}, member="de")
    table = model.simulate(package, 8, horizon=60).annual()
    baseline, difference = table["baseline"], table["difference"]
    assert table.index[0][0].startswith("de_")
    assert_allclose(baseline["de_gdp_growth"], TABLE["gdp"], atol=0.01)
    for row in ("debt_ratio", "balance_ratio"):
        assert_allclose(baseline[f"de_{row}"], TABLE[row], atol=0.01)
    assert baseline["de_nominal_gdp_eur_bn", 2026] == pytest.approx(4600)
    for row in ("de_ex_ante_cost_eur_bn", "ex_ante_cost_eur_bn"):
        assert_allclose(difference[row], [46, 80])
    assert 0.65 < difference["de_gdp_level", 2026] < 0.9
    assert -46 < difference["de_balance_eur_bn", 2026] < -30
    assert abs(difference["others_gdp_level"]).max() < 0.1


def test_trade_includes_the_partners_who_stay_at_potential(forecast):
    years = forecast.table["2025Q1":"2027Q4"].groupby(lambda quarter: quarter.year).sum()
    growth = 100 * years.pct_change().iloc[1:]
    assert_allclose(growth["de_total_imports"], TABLE["imports"], atol=0.01)
    assert_allclose(forecast.table["others_output_gap"], 0, atol=1e-8)
    assert_allclose(years["de_intra_exports"], years["others_intra_imports"])
    assert "taken as that of de" in forecast.assumptions[0]


def test_a_table_needs_one_member_of_its_size(loaded):
    with pytest.raises(BaselineError, match="any of de, fr"):
        loaded.model(euro_area_members(["de", "fr"]))
    with pytest.raises(BaselineError, match="the figures of nl have 830"):
        loaded.model(euro_area_members("nl"))
