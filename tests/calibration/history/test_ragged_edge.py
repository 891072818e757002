import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model.errors import BaselineError, BaseModelWarning
from calibration import load_history
from tests.calibration.history.shared_history import published_history

QUARTERS = pd.period_range("2010Q1", "2019Q4", freq="Q")
CYCLE = np.sin(np.arange(40) / 4)
DATA = pd.DataFrame(
    {
        "gdp": np.exp(0.005 * (np.arange(40) - 21) + 0.01 * CYCLE),
        "short_rate": 2 + CYCLE,
        "potential_output": np.exp(0.005 * (np.arange(40) - 21) - 0.02),
    },
    QUARTERS,
)


@pytest.fixture
def ending(tmp_path):
    def write(extra="", **ends):
        DATA.to_csv(tmp_path / "own.csv", index_label="period")
        steps = (
            f'{name} = [{{ read = "own.csv", column = "{name}" }}, '
            f'{{ until = "{ends.get(name, "2019Q4")}" }}]'
            for name in DATA
        )
        (tmp_path / "own.toml").write_text("\n".join(["format = 2\n[variables]", *steps, extra]))
        return tmp_path, tmp_path / "own.toml"

    return write


def test_a_series_that_ends_early_follows_its_equation(ending):
    files = ending(short_rate="2018Q4", potential_output="2019Q2")
    history, shorter = load_history(*files), load_history(*files, end=2018)
    assert (str(history.complete_until), str(history.end)) == ("2018Q4", "2019Q4")
    assert_allclose(history.levels["gdp"], DATA["gdp"])
    assert_allclose(history.levels[:"2018Q4"], shorter.levels, atol=1e-9)

    residual = history.residuals()["short_rate"]
    usual = residual["2017Q1":"2018Q4"].median()
    assert_allclose(residual["2019Q1":], usual * 0.9 ** np.arange(1, 5), atol=1e-9)
    # Productivity, which was backed out, goes on from where it was.
    assert_allclose(
        np.log(history.table["potential_output"]).diff()["2019Q1":"2020Q4"], 0.005, atol=0.001
    )

    status = history.status_by_quarter.loc["2018Q4":]
    assert status["short_rate"].tolist() == ["observed"] + ["filled"] * 4
    assert status["trend_productivity"].tolist() == ["derived"] * 3 + ["filled"] * 2


def test_the_command_marks_the_edge(command, ending):
    folder, recipe = ending(short_rate="2019Q2")
    _, output, _ = command("history", "--data", folder, "--recipe", recipe, "--csv", "levels.csv")
    assert "Filled from 2019Q3 on: short_rate" in output
    rate = pd.read_csv("levels.csv").query("variable == 'short_rate'")
    assert rate["status"].tolist() == ["observed"] * 38 + ["filled"] * 2
    _, output, _ = command(
        "history", "--data", folder, "--recipe", recipe, "--end", "2018Q2", "--csv", "-"
    )
    assert pd.read_csv(io.StringIO(output))["quarter"].max() == "2018Q2"


def test_a_stale_series_and_an_impossible_end_are_named(ending):
    with pytest.warns(BaseModelWarning, match="short_rate ends in 2016Q4; equations supply"):
        load_history(*ending(short_rate="2016Q4"))
    with pytest.raises(BaselineError, match="from 2014Q4 to 2019Q4, not in 2020Q1"):
        load_history(*ending(), end="2020Q1")


def test_a_proxy_is_imposed_only_on_request(ending):
    history = load_history(*ending('proxy_long_rate = [{ take = "short_rate" }, { add = 1 }]'))
    assert history.status["long_rate"] == "filled"
    assert_allclose(history.with_proxies().levels["long_rate"], DATA["short_rate"] + 1)


def test_the_published_files_reach_2025():
    history = published_history()
    assert (str(history.complete_until), str(history.end)) == ("2023Q3", "2025Q1")
    years = history.levels.groupby(lambda quarter: quarter.year).sum()
    growth = 100 * years[["gdp", "investment", "hicp", "gdp_deflator"]].pct_change().loc[2024]
    assert_allclose(growth, [0.7, -1.9, 2.4, 2.9], atol=0.06)
    assert years.at[2024, "short_rate"] / 4 == pytest.approx(3.6, abs=0.05)
    assert history.status_by_quarter.loc["2025Q1", ["gdp", "debt"]].tolist() == [
        "observed",
        "filled",
    ]
    assert np.log(history.table["potential_output"]).diff()["2023Q1":].max() < 0.006

    # Eurostat's GDP of 19 members, and the year's mean prices of Brent and of the euro.
    scales, year = history.scales, history.levels.loc["2024Q2":]
    assert scales["eur_bn"] * years.at[2015, "nominal_gdp"] == pytest.approx(10_520, rel=0.002)
    assert scales["oil_usd"] * (year.oil_price / year.exchange_rate).mean() == pytest.approx(
        78, abs=3
    )
    assert scales["usd_per_eur"] * (year.exchange_rate**-2).mean() == pytest.approx(1.07, abs=0.01)


def test_noisy_public_employment_does_not_derail_the_projection():
    history = published_history().with_proxies()
    share = history.table["government_compensation"] / history.table["nominal_gdp"]
    assert_allclose(share[history.end :], 0.1, atol=0.01)
    assert history.projection["output_gap"].abs().max() < 2
