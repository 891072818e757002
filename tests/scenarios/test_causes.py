import io
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import Impose, Initial, Scenario, Shock
from base_model.errors import BaseModelError
from calibration import euro_area, load_forecast, load_history
from scenarios import decompose_history, decompose_revision, shocks
from tests.calibration.history.shared_history import published_history
from tests.shared_files import ROOT

INVENTED = ROOT / "examples/invented_forecast.csv"


@pytest.fixture(scope="module")
def made_up(tmp_path_factory):
    """Data that the model made from a consumption shock in 2016 and dearer oil from 2017."""
    folder = tmp_path_factory.mktemp("made_up")
    model = euro_area().with_baseline(None, start="2015Q3")
    causes = {
        "domestic demand": Shock("consumption", -0.004, quarters=3, start="2016Q1"),
        "energy": Impose("oil_price", 10, start="2017Q1", permanent=True),
    }
    result, names = model.simulate(Scenario(causes.values()), 18), ["gdp", "oil_price"]
    earlier = pd.period_range("2010Q1", "2015Q2", freq="Q")
    factors = model.baseline(2)[names].pct_change().iloc[1] + 1
    past = factors.to_numpy() ** np.arange(-22, 0)[:, None] * result.baseline[names].iloc[0].values
    data = pd.concat([pd.DataFrame(past, earlier, names), result.levels[names]])
    data.to_csv(folder / "own.csv", index_label="period")
    steps = (f'{name} = {{ read = "own.csv", column = "{name}" }}' for name in names)
    (folder / "own.toml").write_text("\n".join(["format = 2\n[variables]", *steps]))
    effects = {label: model.simulate(item, 18) for label, item in causes.items()}
    return folder, load_history(folder, folder / "own.toml"), effects


def test_the_shocks_that_made_the_data_are_found_again(made_up, tmp_path):
    _, history, effects = made_up
    causes = decompose_history(history, start="2015Q3")
    parts = causes.contributions("gdp_growth_yoy")
    assert list(parts) == ["initial conditions", "energy", "domestic demand"]
    assert_allclose(parts["initial conditions"], 2, atol=1e-6)
    for label, alone in effects.items():
        assert parts[label].abs().max() > 0.05
        assert_allclose(parts[label], alone.deviations["gdp_growth_yoy"], atol=0.003)
    assert causes.plot(file=tmp_path / "bars.png").axes

    regrouped = decompose_history(history, start=2016, end=2018, groups={"oil": "oil_price"})
    assert_allclose(
        regrouped.contributions("gdp_growth_yoy")["oil"], parts["energy"][2:-4], atol=1e-6
    )


def test_the_published_history_adds_up_and_tells_the_known_story():
    history = published_history()
    causes = decompose_history(history, start=2019, end=2023)
    data = history.levels["2019Q1":"2023Q4"]
    for name in ("gdp", "hicp_inflation_yoy", "short_rate", "debt_ratio"):
        assert_allclose(causes.contributions(name).sum(axis=1), data[name], rtol=0, atol=1e-8)
    years = history.levels["gdp"].groupby(lambda quarter: quarter.year).sum()
    growth = causes.annual("gdp_growth")
    assert_allclose(growth.sum(axis=1), 100 * years.pct_change().loc[2019:2023], 0, 1e-8)
    assert list(growth.loc[2020].nsmallest(2).index) == ["domestic demand", "foreign"]
    assert causes.annual("hicp_inflation").loc[2022].idxmax() == "energy"
    assert "other" not in growth


def test_the_history_command(command, made_up):
    folder, *_ = made_up
    options = ("history", "--data", folder, "--recipe", folder / "own.toml", "--decompose")
    status, output, _ = command(*options, "--start", 2016, "--csv", "parts.csv")
    assert (status, "initial conditions in 2015Q4" in output) == (0, True)
    parts = pd.read_csv("parts.csv").query("variable == 'short_rate'")
    assert list(parts) == ["part", "variable", "quarter", "value", "unit"]
    assert_allclose(
        parts.groupby("quarter")["value"].sum(), made_up[1].levels["short_rate"]["2016":]
    )
    _, output, _ = command(*options, "--start", 2019, "--variables", "hicp_inflation")
    assert ("hicp_inflation (%)" in output, "gdp" in output) == (True, False)
    assert "takes no --residuals" in command(*options, "--residuals")[2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": 2005}, "covers 2010Q1 to 2019Q4"),
        ({"groups": {"a": "gdp"}}, "accounting identity"),
        ({"groups": {"a": "oil_price", "b": "oil_price"}}, "in both 'a' and 'b'"),
        ({"groups": {"a": "oil_prize"}}, "Did you mean"),
        ({"annual": "gdp_level"}, "measured against a baseline"),
        ({"model": "hybrid"}, 'Use the setting "var"'),
    ],
)
def test_decompositions_that_cannot_be_made(made_up, models, options, message):
    options = {key: models[value] if key == "model" else value for key, value in options.items()}
    with pytest.raises(BaseModelError, match=message):
        decompose_history(made_up[1], **options)


def test_a_revision_is_split_into_what_each_change_does_alone():
    model = euro_area().with_baseline(None, start=2025)
    surprise = Shock("exports", 0.004, start="2025Q2")
    oil = Impose("oil_price", 5, start="2026Q1", permanent=True)
    view = Shock("consumption", -0.002, start="2026Q3")
    # The surprise has become data by the time of the second run.
    past = model.simulate(surprise, 200).levels
    later = euro_area().with_baseline(past, start="2027Q1")
    shifted = [type(item)(**item.settings() | {"start": "2027Q2"}) for item in (oil, view)]
    causes = decompose_revision(model.simulate(None, 20), later.simulate(Scenario(shifted), 16))

    parts = causes.contributions("gdp")
    assert list(parts.index[[0, -1]].astype(str)) == ["2027Q1", "2029Q4"]
    for label, item in zip(parts, (surprise, *shifted), strict=True):
        alone = model.simulate(item, 20).deviations["gdp"]["2027":]
        assert alone.abs().max() > 0.01
        assert_allclose(parts[label], alone, atol=5e-4)
    assert_allclose(parts.sum(axis=1), causes.total["gdp"], atol=1e-8)


def test_a_path_that_both_runs_impose_is_no_revision_of_assumptions():
    model = euro_area().with_baseline(None, start=2025)
    rate = Impose("short_rate", -0.5, quarters=6)
    old, new = (model.simulate(s, 12) for s in (rate, rate + Shock("consumption", 0.005)))
    parts = decompose_revision(old, new).contributions("gdp")
    assert_allclose(parts[["new data", "assumptions"]], 0, atol=1e-8)
    assert_allclose(
        parts["judgement"], 100 * (new.levels["gdp"] / old.levels["gdp"] - 1), atol=1e-8
    )

    finer = decompose_revision(old, new, assumptions={"households": "consumption"})
    assert_allclose(finer.contributions("gdp")["households"], parts["judgement"], atol=1e-8)


@cache
def spring():
    return load_forecast(INVENTED)


def test_two_tables(command):
    autumn = spring().given.copy()
    autumn.loc[2027:, "oil_usd"] *= 1.2
    autumn.loc[2027, "hicp"] += 0.3
    autumn.to_csv("autumn.csv")
    _, output, _ = command("forecast", "autumn.csv", "--against", INVENTED, "--csv", "-")
    parts = pd.read_csv(io.StringIO(output)).query("variable == 'hicp_inflation' and year == 2027")
    parts = parts.set_index("part")["value"]
    assert parts.sum() == pytest.approx(0.3, abs=0.01)
    assert parts["new data"] == pytest.approx(0, abs=1e-6)
    # The table takes in less than the model's pass-through, so the rest was judged away.
    oil = Impose("oil_price", 20, start="2027Q1", permanent=True)
    held = shocks.fixed("short_rate", "long_rate", "exchange_rate")
    alone = (
        spring().model().simulate(oil + held, 12).annual("hicp_inflation")["difference"].iloc[-1]
    )
    assert parts["assumptions"] == pytest.approx(alone, abs=0.05)


def test_runs_that_cannot_be_compared(models):
    dated = models["var"].with_baseline(None, start=2025)
    run = dated.simulate(None, 8)
    for other, message in [
        (models["var"].simulate(None, 8), "calendar dates"),
        (models["var"].with_baseline(None, start=2030).simulate(None, 8), "does not cover"),
        (dated.with_expectations("full").simulate(None, 8), "model-consistent"),
        (dated.with_parameters({"prices.slope": 0.1}).simulate(None, 8), "as in prices.slope"),
        (dated.simulate(Initial("debt", 5), 8), "more in it than residuals"),
        (dated, "is not a run"),
    ]:
        with pytest.raises(BaseModelError, match=message):
            decompose_revision(run, other)
