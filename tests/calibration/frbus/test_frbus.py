"""The Board's own model and data, through everything that a user does with a model."""

import io
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from base_model import (
    BaseModelWarning,
    Impose,
    Loss,
    OptimalPolicy,
    Result,
    Scenario,
    Shock,
    simulate_draws,
)
from base_model.errors import ConvergenceError
from calibration import frbus_residuals
from tests.calibration.frbus.frbus_files import boards, slump
from tests.shared_files import shared_file

RATE_SHOCK = Shock("rffintay", 1)
FLOOR = 0.125


def reference(name):
    """From pyfrbus 1.1, in percent or as differences."""
    return pd.read_csv(shared_file(f"reference/frbus_{name}_200q.csv"), index_col=0)


@pytest.mark.parametrize(("setting", "name"), [("var", "var"), ("full", "mce_all")])
def test_the_response_to_the_funds_rate_is_pyfrbus_s(setting, name):
    expected = reference(name)
    result = boards(setting).simulate(RATE_SHOCK, 200, horizon=200, terminal="baseline")
    assert list(map(str, result.levels.index)) == list(expected.index)
    for column in expected:
        variable, _, unit = column.rpartition("_")
        level, baseline = result.levels[variable], result.baseline[variable]
        found = 100 * (level / baseline - 1) if unit == "pct" else level - baseline
        assert_allclose(found, expected[column], rtol=0, atol=1e-8, err_msg=column)


@pytest.mark.parametrize(
    ("setting", "start", "calibration"),
    [
        ("var", "2020Q2", "longbase"),
        ("mcap", "2100Q1", "demos"),
        ("wp", "2021Q3", "demos"),
        ("mcap_wp", "2170Q1", "longbase"),
        ("full", "2020Q1", "demos"),
    ],
)
def test_no_setting_is_refused_or_warned_of_from_2020_on(setting, start, calibration):
    result = boards(setting, start, calibration).simulate(RATE_SHOCK, 8)
    assert result.levels.index[0] == pd.Period(start)
    assert -0.6 < result.deviations["xgdp"].min() < -0.05


@pytest.mark.filterwarnings("ignore:eh moves by")
@pytest.mark.parametrize(("size", "quarters"), [(1, 7), (2, 28)])
def test_the_slump_keeps_the_rate_at_its_floor_as_long_as_in_pyfrbus(size, quarters):
    result = boards().simulate(slump(size), 80)
    assert result.binding["rff"].sum() == quarters
    assert_array_equal(result.binding["rff"], result.levels["rff"] < FLOOR + 1e-3)


@pytest.mark.filterwarnings("ignore:eh moves by")
def test_foresight_of_the_floor_deepens_the_slump_more_than_in_proportion():
    once, twice = (boards("mcap_wp").simulate(slump(size), 60) for size in (1, 2))
    assert twice.deviations["xgdp"].min() < 2.2 * once.deviations["xgdp"].min() < -8
    assert twice.binding["rff"].sum() > once.binding["rff"].sum() > 7


def test_under_full_foresight_the_error_says_how_much_of_the_slump_has_a_path():
    with pytest.raises(ConvergenceError, match=r"Beyond 8\d% of the scenario's size.*path exists"):
        boards("full").simulate(slump(), 40)


def test_conditioning_finds_the_add_factors_that_made_a_path():
    made = boards().simulate(Shock("eco", [-0.01, 0.004, -0.002]), 12).levels
    path = Impose("lur", made["lur"].iloc[:3].tolist(), unit="level", by="eco")
    found = boards().simulate(path, 12)
    assert_allclose(found.residuals["eco"].iloc[:4], [-0.01, 0.004, -0.002, 0], atol=1e-8)
    assert_allclose(found.levels["xgdp"], made["xgdp"], rtol=1e-9)


def test_optimal_policy_keeps_to_the_floor_and_beats_the_rule():
    loss = Loss({"lur": 1, "picxfe": 1}, change_weights={"rff": 1}, quarters=24)
    best = OptimalPolicy("rff", loss, quarters=12).solve(boards(), slump(), 24)
    assert best.levels["rff"].min() == pytest.approx(FLOOR, abs=1e-3)
    losses = loss.table({"rule": boards().simulate(slump(), 24), "best": best})["total"]
    assert losses["best"] < 0.9 * losses["rule"]


def test_a_draw_is_the_run_with_its_residuals_as_surprises():
    """Two quarters of history, once demeaned, give each draw plus or minus the same residuals."""
    residuals = frbus_residuals(boards())
    assert residuals.shape == (176, 52)
    pair = residuals.loc["2008Q3":"2008Q4"]
    fan = simulate_draws(boards(), pair, draws=8, quarters=1, block_length=1)
    half = (pair.iloc[0] - pair.iloc[1]) / 2
    ends = [
        boards().simulate(Scenario(Shock(n, sign * x) for n, x in half.items()), 1).levels["xgdp"]
        for sign in (1, -1)
    ]
    drawn = fan.paths("xgdp").to_numpy()
    assert_allclose([drawn.min(), drawn.max()], np.sort(np.ravel(ends)), rtol=1e-8)


def test_draws_in_a_new_process_are_the_same():
    arguments = boards(), frbus_residuals(boards())
    options = {"draws": 6, "quarters": 8, "block_length": 1}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        there = simulate_draws(*arguments, executor=pool, **options)
    assert not there.failures
    here = simulate_draws(*arguments, **options)
    assert_array_equal(there.paths("lur"), here.paths("lur"))


def test_a_saved_run_opens_without_the_files(tmp_path):
    result = boards().simulate(RATE_SHOCK, 8)
    result.save(tmp_path / "run.zip")
    pd.testing.assert_frame_equal(Result.load(tmp_path / "run.zip").levels, result.levels)


def test_a_mix_of_forms_in_different_units_is_warned_of():
    mixed = boards(start="2160Q1").with_expectations(mcother={"mce": 0.5, "var": 0.5})
    with pytest.warns(BaseModelWarning, match="zyh, zyhp, zyht are in different units"):
        mixed.simulate(RATE_SHOCK, 4)


def test_the_command_and_a_scenario_file_give_pyfrbus_s_response(command, tmp_path):
    folder, expected = shared_file("data/frbus"), reference("var")["xgdp_pct"].iloc[:8]
    (tmp_path / "us.toml").write_text(
        f"format = 1\nmodel = 'frbus'\ndata = '{folder}'\nquarters = 8\nvariables = ['xgdp']\n"
        "[[shock]]\nvariable = 'rffintay'\nsize = 1\n"
    )
    model = "--model", "frbus", "--data", folder
    irf = "irf", "rffintay", "--size", 1, "--quarters", 8, "--variables", "xgdp", *model
    for arguments in (irf, ("run", "us.toml")):
        status, output, errors = command(*arguments, "--csv", "-")
        assert status == 0, errors
        assert_allclose(pd.read_csv(io.StringIO(output))["value"], expected, atol=1e-6)
    assert "max(rffrule, rffmin)" in command("describe", "rff", *model)[1]
    status, _, errors = command("irf", "rffintay", "--model", "frbus", "--data", tmp_path)
    assert (status, "There is no model.xml" in errors) == (2, True)


def test_draws_with_foresight_come_close_to_full_solves():
    """The gap that docs/stochastic.md gives, where residuals move stock market wealth by 12%."""
    model, pair = boards("mcap_wp"), frbus_residuals(boards()).loc["2008Q3":"2008Q4"]
    fan = simulate_draws(model, pair, draws=8, quarters=1, block_length=1, variables=["wpsn"])
    half = (pair.iloc[0] - pair.iloc[1]) / 2
    runs = [model.simulate(Scenario(Shock(n, k * x) for n, x in half.items()), 1) for k in (1, -1)]
    drawn = fan.paths("wpsn").to_numpy()
    ends = sorted(run.levels["wpsn"].item() for run in runs)
    assert_allclose([drawn.min(), drawn.max()], ends, rtol=7e-4)
