import io
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import BaseModelWarning, Shock
from base_model.errors import BaselineError
from calibration import euro_area, load_forecast, monetary_union, new_keynesian, with_blocks
from calibration.forecast.forecast import fit_forecast
from scenarios import multipliers
from tests.calibration.history.shared_history import published_history
from tests.shared_files import ROOT, shared_file

INVENTED = ROOT / "examples/invented_forecast.csv"


@cache
def invented():
    return load_forecast(INVENTED)


@cache
def official(on_history):
    file = shared_file("data/ea_macro/annual_forecast_2025.csv")
    return load_forecast(file, history=published_history() if on_history else None)


def table(**rows):
    return pd.DataFrame(rows, [2025, 2026, 2027])


def by_hand(forecast):
    """The rows from the quarterly levels, without the product's definitions."""
    levels, scales = forecast.table, forecast.scales
    years = levels.groupby(levels.index.year)
    sums, means = years.sum(), years.mean()
    dollar = scales["usd_per_eur"] / levels.exchange_rate**2
    oil = scales["oil_usd"] * levels.oil_price / levels.exchange_rate
    growing = sums[["gdp", "consumption", "investment", "exports", "hicp"]].assign(
        imports=sums.imports + sums.exports, gdp_deflator=sums.nominal_gdp / sums.gdp
    )
    return (100 * growing.pct_change()).assign(
        **means[["output_gap", "unemployment_rate", "short_rate", "long_rate"]],
        oil_usd=oil.groupby(oil.index.year).mean(),
        usd_per_eur=dollar.groupby(dollar.index.year).mean(),
        balance_ratio=100 * sums.budget_balance / sums.nominal_gdp,
        primary_balance_ratio=100
        * (sums.budget_balance + sums.interest_payments)
        / sums.nominal_gdp,
        debt_ratio=100 * years.last().debt / sums.nominal_gdp,
        nominal_gdp_eur_bn=scales["eur_bn"] * sums.nominal_gdp,
    )


@pytest.fixture(params=["invented", "official", "official on history"])
def forecast(request):
    return invented() if request.param == "invented" else official("history" in request.param)


def test_the_table_is_met(forecast):
    given = forecast.given
    found = by_hand(forecast).loc[given.index, given.columns]
    assert_allclose(forecast.fitted, found, rtol=1e-10, atol=1e-10)
    misses = (found - given).drop(columns="nominal_gdp_eur_bn", errors="ignore").abs()
    assert misses.max().max() < 0.03
    assert misses["usd_per_eur"].max() < 0.001
    year, billions = (2025, 15800) if forecast is invented() else (2024, 15231)
    assert by_hand(forecast).at[year, "nominal_gdp_eur_bn"] == pytest.approx(billions)


def test_the_path_is_smooth_within_the_table_and_after_it(forecast):
    changes = (100 * np.log(forecast.table["gdp"])).diff().diff()
    assert np.sqrt((changes[forecast.start + 1 : forecast.end] ** 2).mean()) < 0.05
    assert changes[forecast.end + 1 :].abs().max() < 0.1
    assert forecast.table.loc[forecast.end :, "output_gap"].abs().max() < 2


def test_inventories_and_the_stock_flow_adjustment_close_the_accounts():
    levels, implied = invented().table, invented().implied
    sums = levels.groupby(levels.index.year).sum().loc[implied.index]
    demand = sums.consumption + sums.government_consumption + sums.investment + sums.exports
    assert_allclose(implied["inventories"], 100 * (1 - (demand - sums.imports) / sums.gdp))
    adjustment = invented().model().baseline_residuals(24)["debt"]
    assert np.corrcoef(implied["stock_flow_adjustment"], adjustment[1::4])[0, 1] > 0.8


def test_the_data_stay_as_they_are():
    history, forecast = published_history(), official(True)
    assert forecast.start == history.end + 1
    assert forecast.table.loc[history.start : history.end].equals(history.levels)
    assert "In 2024, debt_ratio is" in " ".join(forecast.assumptions)


@pytest.mark.parametrize("on_history", [False, True])
def test_the_official_table_s_identities_hold(on_history, models):
    for model in (models["var"], models["full"]):
        residuals = official(on_history).model(model).baseline_residuals(100)
        assert residuals[model.identities].abs().max().max() < 1e-9


def test_every_setting_has_the_same_levels_and_its_identities_hold(model):
    on_forecast, forecast = invented().model(model), invented()
    assert dict(on_forecast.scales) == forecast.scales
    assert_allclose(on_forecast.baseline(24)[forecast.table.columns], forecast.levels, atol=1e-9)
    assert on_forecast.baseline_residuals(200)[model.identities].abs().max().max() < 1e-9


@pytest.mark.parametrize("calibration", ["wp2802", "wp2965", "joint", "policy"])
def test_other_calibrations_share_the_baseline(calibration):
    model = euro_area("hybrid", calibration)
    on_forecast = invented().model(model, start=2026)
    assert on_forecast.baseline_residuals(100)[model.identities].abs().max().max() < 1e-9
    shock = Shock("government_purchases", 0.05)
    found, on_path = on_forecast.simulate(shock, 12), model.simulate(shock, 12)
    assert_allclose(found.baseline["gdp"], invented().table.loc["2026Q1":"2028Q4", "gdp"])
    balance = invented().table.loc["2026Q1":"2028Q4", "balance_ratio"]
    assert_allclose(found.baseline["balance_ratio"], balance, atol=0.005)
    assert_allclose(found.deviations["gdp"], on_path.deviations["gdp"], atol=0.06)


def test_a_variable_that_the_fit_lacked_follows_its_equation():
    levels = invented().model(with_blocks(euro_area(), "price_level")).baseline(20)
    miss = 100 * (np.log(levels["consumption_deflator"]).diff() - np.log(1.019) / 4)
    assert_allclose(levels["price_level_gap"].diff()[1:], miss[1:], atol=1e-8)
    with pytest.raises(BaselineError, match="not fitted to the variables"):
        invented().model(new_keynesian())


@pytest.mark.parametrize(("on_history", "setting"), [(False, "var"), (True, "var"), (True, "full")])
def test_multipliers_are_near_the_growth_path_s(on_history, setting, models):
    def of_gdp(model):
        return multipliers(model)["gdp"]

    model = models[setting]
    assert_allclose(of_gdp(official(on_history).model(model)), of_gdp(model), atol=0.12)


def test_a_path_of_the_model_itself_is_recovered_from_its_annual_figures():
    model = invented().model()
    truth = model.simulate(Shock("consumption", -0.005 * np.sin(np.arange(24) / 4)), 24).levels
    years = pd.concat([invented().table[:"2024Q4"], truth]).groupby(lambda q: q.year).sum()
    found = load_forecast(100 * years[["gdp", "hicp"]].pct_change().loc[2025:])
    growth = [100 * np.log(levels["gdp"]).diff()[4:-2] for levels in (found.levels, truth)]
    # The last quarters depend on what follows, of which the table says nothing.
    assert growth[1].std() > 0.1
    assert_allclose(*growth, atol=0.04)


def test_oil_and_the_euro_are_no_means_to_meet_other_rows():
    history = published_history()
    found = load_forecast(table(gdp=[1.2, 1.1, 1.4]), history=history).table
    assert_allclose(found["oil_price"], history.table["oil_price"])
    assert_allclose(found["exchange_rate"][:"2027"], history.table["exchange_rate"][:"2027"], 0.03)
    assert found["inflation"].iloc[-1] == pytest.approx(1.9, abs=0.1)


def test_prices_with_no_row_answer_to_oil():
    forecast = load_forecast(table(oil_usd=[60, 80, 90]))
    assert forecast.implied.at[2026, "hicp"] > 2.2
    assert "in 2025, unemployment_rate is 8.7" in forecast.assumptions[1]


def test_high_inflation_in_the_first_year_starts_no_boom_in_jobs():
    forecast = load_forecast(table(gdp=[3.5, 0.4, 0.9], hicp=[8.4, 5.4, 2.4]))
    assert forecast.table["unemployment_rate"].between(7, 13).all()


def test_a_region_of_a_larger_model_can_be_fitted():
    figures = table(gdp=[0.3, 0.9, 1.2], hicp=[2.2, 1.9, 2.0], debt_ratio=[64.0, 65, 66.5])
    union = monetary_union({"de": 1, "others": 2})
    forecast = fit_forecast(figures, union, prefix="de_")
    sums = forecast.model(union).baseline(12).groupby(lambda q: q.year).sum()
    assert_allclose(100 * sums["de_gdp"].pct_change()[1:], [0.9, 1.2], atol=0.01)
    assert (100 * sums["others_gdp"].pct_change()[1:] > 1.6).all()


def test_an_effective_rate_displaces_the_dollar():
    prices = {"oil_usd": [70, 77, 77], "usd_per_eur": [1.1, 1.21, 1.21]}
    forecast = load_forecast(table(**prices, effective_exchange_rate=[120, 123, 123]))
    means = forecast.levels.groupby(lambda q: q.year).mean()
    assert means["exchange_rate"][2025] / means["exchange_rate"][2026] == pytest.approx(1.025, 1e-3)
    assert_allclose(forecast.fitted["oil_eur"], 70 / 1.1, atol=0.02)
    assert forecast.scales.keys() == prices.keys()


STEADY = {"gdp": [1, 1.2, 1.4], "gdp_deflator": [2, 2, 2]}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            STEADY | {"nominal_gdp": [3, 4.5, 3.4]},
            "In 2026, the rows gdp, gdp_deflator, nominal_gdp contradict each other, by about 1.3",
        ),
        (
            STEADY | {"nominal_gdp_eur_bn": [15000, 16000, 16550]},
            "In 2026, the rows nominal_gdp_eur_bn, gdp, gdp_deflator contradict",
        ),
        (
            {"balance_ratio": [-3, -3, -3], "primary_balance_ratio": [-1, -1, -4]},
            "In 2027, the rows balance_ratio, primary_balance_ratio contradict",
        ),
        ({"gdp": [1.6, -6.1, 6.3], "hicp": [2, 2, 2]}, "No smooth path(.|\n)* gdp in 2026"),
        ({"hicp": [-25, -25, -25]}, "no path through figures(.|\n)*first year"),
    ],
)
def test_rows_that_cannot_be_met_are_named(rows, message):
    with pytest.raises(BaselineError, match=message):
        load_forecast(table(**rows))


def test_a_typo_in_a_component_shows_in_inventories():
    others = dict.fromkeys(("government_consumption", "investment", "exports", "imports"), 1)
    with pytest.warns(BaseModelWarning) as caught:
        load_forecast(table(gdp=[1, 1.2, 1.4], consumption=[1, 4.2, 1.4], **others))
    assert "Hardest to meet: consumption in 2026" in str(caught[0].message)
    assert caught[1].message.args[0].startswith("The change in inventories is -1.")


def test_a_table_that_the_data_have_overtaken_is_refused():
    with pytest.raises(BaselineError, match="ends in 2023, and the data run to 2025Q1"):
        load_forecast(pd.DataFrame({"gdp": {2023: 0.4}}), history=published_history())


def test_the_command(command):
    status, output, _ = command("forecast", INVENTED, "--csv", "rows.csv")
    assert status == 0
    assert all(word in output for word in ("stock_flow_adjustment", "inventories", "made up"))
    rows = pd.read_csv("rows.csv")
    assert list(rows) == ["variable", "year", "value"]
    assert_allclose(rows.query("variable == 'gdp'")["value"], invented().given["gdp"], atol=0.01)

    _, output, _ = command("forecast", INVENTED, "--quarterly", "--projection", 2, "--csv", "-")
    levels = pd.read_csv(io.StringIO(output))
    assert list(levels) == ["variable", "quarter", "value"]
    gdp = levels.query("variable == 'gdp'").set_index("quarter")["value"]
    assert_allclose(gdp, invented().table.loc["2024Q1":"2031Q2", "gdp"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "Name the file"),
        ((INVENTED, "--variables", "gdp"), "need --quarterly"),
        ((INVENTED, "--row", "gdp"), "HEADING=ROW"),
        ((INVENTED, "--row", "Real GPD=gdp"), "Unknown heading"),
        ((INVENTED, "--since", 2040), "no figures to fit from 2040"),
    ],
)
def test_the_command_refuses_bad_input(command, arguments, message):
    status, _, errors = command("forecast", *arguments)
    assert (status, message in errors) == (2, True)


def test_a_measure_on_a_forecast_takes_few_steps():
    """Small amounts such as interest are scaled with nominal GDP, not by their own size."""
    result = invented().model(euro_area("hybrid")).simulate(Shock("government_investment", 0.1), 24)
    assert result.convergence.iterations < 25 and result.convergence.factorisations == 0
