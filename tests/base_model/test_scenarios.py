import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import Hold, Impose, Scenario, Shock
from base_model.errors import ScenarioError, UnknownNameError
from tests.toy_models import autoregression

CLOSE = {"atol": 1e-10, "rtol": 0}


@pytest.mark.parametrize(
    ("item", "expected"),
    [
        (Impose("z", 2), [2, 0, 0, 0]),
        (Impose("z", 2, quarters=2, start=2), [0, 2, 2, 0]),
        (Impose("z", 2, decay=0.5), [2, 1, 0.5, 0.25]),
        (Impose("z", 2, quarters=2, decay=0.5), [2, 2, 1, 0.5]),
        (Impose("z", [1, 3], permanent=True), [1, 3, 3, 3]),
        (Impose("z", pd.Series([1, 3], index=[3, 4])), [0, 0, 1, 3]),
        (Impose("z", 1, quarters=3) + Impose("z", 1, start=2), [1, 2, 1, 0]),
        (Impose("z", 1, permanent=True) + Hold("z", start=3), [1, 1, 0, 0]),
    ],
)
def test_shapes(item, expected):
    assert_allclose(autoregression().simulate(item, 4).deviations["z"], expected, **CLOSE)


def test_a_temporary_hold_releases_and_reports_its_residuals():
    result = autoregression(0.5).simulate(Impose("z", 1, permanent=True) + Hold("x", quarters=2), 4)
    assert_allclose(result.deviations["x"], [0, 0, 1, 1.5], **CLOSE)
    assert_allclose(result.residuals["x"], [-1, -1, 0, 0], **CLOSE)


def test_items_add_up_like_numbers():
    a, b = Shock("x", 1), Hold("z")
    assert a + b == sum([a, b]) == Scenario([a, Scenario(b)])
    assert repr(a + b) == "Shock('x', size=1.0) + Hold('z')"


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Shock("x", np.nan), "finite numbers"),
        (lambda: Shock("x", "big"), "finite numbers"),
        (lambda: Shock("x", []), "length of the path"),
        (lambda: Shock("x", 1, quarters=0), "whole number from 1 to 4000"),
        (lambda: Shock("x", 1, start=1.5), "whole number"),
        (lambda: Shock("x", 1, decay=1), "set permanent"),
        (lambda: Shock("x", [1, 2], quarters=3), "size has 2 values"),
        (lambda: Shock("x", 1, permanent=True, quarters=3), "neither quarters nor decay"),
        (lambda: Shock("x", pd.Series([1, 2])), "consecutive quarters"),
        (lambda: Shock("x", 1) + 1, "not part of a scenario"),
        (lambda: Shock("z", 1), "exogenous, so it has no residual"),
        (lambda: Shock("x", 1, start="2020Q1"), "has no calendar"),
        (lambda: Shock("x", 1) + Hold("x"), "would do nothing"),
        (lambda: Impose("x", 1, unit="level") + Impose("x", 2, unit="level"), "set twice"),
    ],
)
def test_malformed_scenarios(build, message):
    with pytest.raises(ScenarioError, match=message):
        autoregression().simulate(build())


def test_identities_cannot_be_shocked_or_held(models):
    with pytest.raises(ScenarioError, match=r"accounting identity(.|\n)*by="):
        models["var"].simulate(Hold("gdp", quarters=4))


def test_units_of_a_move(models):
    def moved(item):
        result = models["var"].simulate(item, 1)
        return (result.levels - result.baseline).iloc[0], result.baseline.iloc[0]

    move, baseline = moved(Impose("GO_PUR", 2, percent_of="gdp"))
    assert move["government_purchases"] == pytest.approx(0.02 * baseline["gdp"])
    assert moved(Impose("indirect_tax_rate", 1))[0]["indirect_tax_rate"] == pytest.approx(0.01)
    assert moved(Impose("short_rate", 10, unit="percent"))[0]["short_rate"] == pytest.approx(0.32)
    assert moved(Impose("short_rate", 1, unit="level"))[0]["short_rate"] == pytest.approx(-2.2)
    result = models["var"].simulate(Shock("consumption", 1, percent_of="gdp"), 1)
    assert result.residuals["consumption"][1] == pytest.approx(np.log(1 + 0.01 / 0.56))
    with pytest.raises(UnknownNameError, match="Did you mean 'percent'"):
        Impose("gdp", 1, unit="per cent")


def test_a_path_takes_dates_but_not_fiscal_quarters():
    dated = pd.Series([1.0, 2.0], pd.to_datetime(["2026-06-30", "2026-09-30"]))
    assert Impose("z", dated) == Impose("z", [1, 2], start="2026Q2")
    assert Impose("z", dated.set_axis(["2026Q2", "2026Q3"])) == Impose("z", dated)
    for index in (pd.period_range("2026Q1", periods=2, freq="Q-MAR"), ["FY26Q1", "FY26Q2"]):
        with pytest.raises(ScenarioError, match="consecutive quarters"):
            Impose("z", dated.set_axis(index))


def test_labelling_makes_one_group():
    package = (Shock("x", 1, label="old") + Hold("z")).labelled("package")
    assert package == Shock("x", 1, label="package") + Hold("z", label="package")
