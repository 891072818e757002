import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import Shock
from base_model.errors import ScenarioError
from calibration import new_keynesian
from scenarios import forward_curves, forwards_from_spot
from scenarios.papers.replications import wp471
from tests.shared_files import shared_file

QUARTERS = pd.period_range("2021Q4", periods=3, freq="Q")


@pytest.mark.parametrize("calibration", ["default", "lags"])
@pytest.mark.parametrize("seed", range(4))
def test_staggered_foresight_is_exact_in_a_linear_model(calibration, seed):
    random = np.random.default_rng(seed)
    shocks = sum(
        Shock(name, random.normal(0, 0.02, 4), surprises=True)
        for name in ("cost_shock", "demand_shock")
    )
    found = wp471.effects(new_keynesian(calibration=calibration), shocks, peg=4, quarters=12)
    assert found[wp471.TRUE]["output"].abs().max() > 1e-3
    assert_allclose(found["staggered"], found[wp471.TRUE], atol=1e-10, rtol=0)


def test_the_papers_example_matches_the_prototype(command, tmp_path):
    found = wp471.effects(new_keynesian(), wp471._SHOCKS, 3, 8)
    expected = {
        ("staggered", "output"): [-0.843205, -1.081233, -0.791815],
        ("staggered", "inflation"): [-0.081024, -0.079773, -0.039591],
        ("unanticipated", "output"): [-0.277586, -0.541293, -0.791815],
        ("unanticipated", "inflation"): [-0.013879, -0.027065, -0.039591],
    }
    for (method, variable), path in expected.items():
        assert_allclose(found[method][variable], [*path, 0, 0, 0, 0, 0], atol=1e-6)
    assert "16 of 16 hold" in command("replicate", "wp471", "--out", "figures")[1]
    assert (tmp_path / "figures/effects_lags.png").exists()


def test_curves_are_normalised_by_target_quarter():
    curves = pd.DataFrame([[0, 1, 2, 3], [2, 4, 6, 8], [10, 20, 30, 40]], QUARTERS)
    model = new_keynesian().with_baseline(None, start="2022Q1")
    result = model.simulate(forward_curves(curves, until="2022Q3"), 3)
    assert_allclose(result.expected("2022Q1")["short_rate"], [2 - 1, 4 - 2, 6 - 3], atol=1e-9)
    assert_allclose(result.deviations["short_rate"], [1, 10 - 2, 20 - 3], atol=1e-9)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda c: c.drop(QUARTERS[1]), "next curve is not that of 2022Q1"),
        (lambda c: c[[0, 1]], "reach 1 quarters ahead, but the one of 2021Q4 must reach 3"),
        (lambda c: c.mask(c == 5), "curve of 2022Q1 has no rate for 1 quarters ahead"),
        (lambda c: c.rename(columns=str), "quarters ahead: 0, 1, 2"),
        (lambda c: c[:1], "two or more rows"),
    ],
)
def test_bad_curves(spoil, message):
    with pytest.raises(ScenarioError, match=message):
        forward_curves(spoil(pd.DataFrame(np.arange(12.0).reshape(3, 4), QUARTERS)), until="2022Q3")


@pytest.mark.parametrize(
    ("compounding", "rate"), [("continuous", np.exp(0.01)), ("annual", 1.04**0.25)]
)
def test_a_flat_spot_curve_has_flat_forwards(compounding, rate):
    spot = pd.DataFrame(4.0, QUARTERS, ["10-year", "3M", "1 year 6 months (SR_1Y6M)", "5Y"])
    spot.iloc[0, 2] = np.nan
    forwards = forwards_from_spot(spot, compounding=compounding)
    assert forwards.shape == (3, 40)
    assert_allclose(forwards, 400 * (rate - 1))


def test_forwards_compound_back_to_the_spot_rates():
    spot = pd.DataFrame([[3.0, 0.5, 2.0, 1.0]], QUARTERS[:1], [5, 0.25, 2, 1])
    growth = np.log1p(forwards_from_spot(spot).iloc[0] / 400).cumsum()
    assert [100 * growth[int(4 * years) - 1] / years for years in spot] == pytest.approx(
        [3, 0.5, 2, 1]
    )


@pytest.mark.parametrize(
    ("columns", "message"),
    [(["1Y", "long"], "maturity of the column 'long'"), (["1Y", "12M"], "repeated")],
)
def test_unclear_maturities(columns, message):
    with pytest.raises(ScenarioError, match=message):
        forwards_from_spot(pd.DataFrame(1.0, QUARTERS, columns))


def test_the_command_reads_forwards_and_names_what_is_missing(command, tmp_path):
    (tmp_path / "f.csv").write_text("quarter,0,1,2\n2021Q4,0,0,0\n2022Q1,1,1,1\n")
    options = ("forward-curves", "f.csv", "--forwards", "--expectations", "hybrid", "--csv", "-")
    code, out, _ = command(*options, "--end", "2022Q1", "--until", "2022Q2")
    rate = (
        pd.read_csv(io.StringIO(out))
        .query("variable == 'short_rate'")
        .set_index("quarter")["value"]
    )
    assert (code, rate["2022Q2"]) == (0, pytest.approx(1))
    assert "has no curve in 2022Q2" in command(*options)[2]


def test_the_tightening_of_2022_and_2023(command, tmp_path):
    file = shared_file("data/ea_rates/ecb_yc_aaa_spot_daily.xlsx")
    code, out, _ = command("forward-curves", file, "--csv", "out.csv")
    table = pd.read_csv(tmp_path / "out.csv").query("quarter == '2023Q4'")
    values = table.pivot(index="expectations", columns="variable", values="value")
    assert (code, set(values.index)) == (0, {"financial", "hybrid", "full"})
    assert "differ from OIS" in out
    # The 3-month AAA rate went from -0.7% at the end of 2021 to 3.8% at the end of 2023.
    assert_allclose(values["short_rate"], 4.4, atol=0.15)
    assert (values[["gdp", "inflation"]] < -0.5).all().all()
