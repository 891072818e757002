"""Dynare solves the exported files, starting from the baseline, and must find our paths."""

import re

import numpy as np
import pandas as pd
import pytest

from base_model import Block, Exogenous, Hold, Impose, Model, Parameter, Shock, Variable, log
from base_model.export import to_dynare
from base_model.units import REAL
from benchmarks.peers import dynare
from scenarios import shocks
from tests.shared_files import require
from tests.toy_models import asset_price, autoregression, model_of, new_keynesian


@pytest.fixture
def solve(tmp_path):
    """Runs the text of a .mod file; gives its deviations, by Dynare's names."""
    require(dynare.is_installed(), "needs Dynare and Octave")

    def run(text):
        (tmp_path / "exported.mod").write_text(text, encoding="utf-8")
        script = """dynare exported nolog
        table_ = cell2mat(struct2cell(deviations)'); save -ascii -double table.txt table_
        printf('\\n%s', strjoin(fieldnames(deviations)', ','))"""
        names = dynare.octave(script, tmp_path).output.split()[-1].split(",")
        return pd.DataFrame(np.loadtxt(tmp_path / "table.txt", ndmin=2), columns=names)

    return run


@pytest.fixture
def agree(solve):
    def check(model, scenario, quarters):
        ours = model.simulate(scenario, quarters, horizon=quarters)
        theirs = solve(to_dynare(model, scenario, quarters, horizon=quarters))
        assert np.abs(theirs.to_numpy()).max() > 0.01
        np.testing.assert_allclose(theirs, ours.deviations.tail(len(theirs)), rtol=0, atol=1e-6)
        return ours

    return check


def test_the_euro_area_under_each_setting(model, agree):
    stimulus = shocks.fiscal("government_purchases", percent_of_gdp=1, quarters=8)
    agree(model, shocks.policy_rate(100) + shocks.oil_price(10) + stimulus, 40)


@pytest.mark.filterwarnings("ignore:The scenario takes r beyond its bound")
def test_holds_conditioning_and_a_bound(agree):
    def equations(b):
        yield b.y == 0.5 * b.y[+1] + 0.3 * b.y[-2] - 0.4 * (b.r - b.pi[+2]) + b.demand + b.spending
        yield b.pi == 0.6 * b.pi[+1] + 0.3 * b.pi[-1] + 0.1 * b.y + 0.1 * b.demand[+1]
        yield b.r == 0.5 * b.r[-1] + b.pi + 0.2 * b.y

    variables = {"y": Variable("y"), "pi": Variable("pi"), "r": Variable("r", bounds=(-0.5, None))}
    model = model_of(equations, variables, exogenous="demand spending", modality="mce")
    scenario = (
        Impose("demand", -0.6, quarters=4, decay=0.8)
        + Shock("pi", [0.1, -0.2])
        + Hold("r", quarters=2)
        + Impose("y", [-0.3, -0.2], start=12, announced=1, by="spending")
        + Impose("pi", 0.2, start=15, announced=1, by="y")
        + Impose("r", -0.8, start=18, announced=1, by="pi")
    )
    ours = agree(model, scenario, 24)
    assert ours.binding["r"].any()
    assert ours.levels["r"][18] == pytest.approx(-0.8)


def test_a_table_with_residuals_and_bounds_of_every_shape(agree):
    def equations(b):
        yield b.x == b.x[-1] ** 0.5 * b.z
        yield 1 - 2 * b.gap == log(b.x) - b.gap[-1]

    variables = {
        "x": Variable("x", unit=REAL, bounds=(0.8, 1.25)),
        "gap": Variable("gap", bounds=(None, 1.05)),
        "z": Exogenous("z", unit=REAL),
    }
    wiggles = np.random.default_rng(0).uniform(0.9, 1.1, (21, 3))
    table = pd.DataFrame(wiggles, pd.period_range("2020Q1", periods=21, freq="Q"), list(variables))
    model = model_of(equations, variables).with_baseline(table)
    # Without leads, news may come at any number of dates.
    scenario = Shock("x", 0.2, quarters=3) + Impose("z", -30, start="2022Q1", quarters=4)
    ours = agree(model, scenario + Hold("gap", start=15, cancelled=17), 20)
    assert ours.binding.any().all()
    assert ours.levels["x"].agg(["min", "max"]).tolist() == pytest.approx([0.8, 1.25])


def test_a_later_surprise_in_a_model_without_lags(agree):
    agree(new_keynesian(floor=-0.2), Impose("demand", -0.3, start=3, decay=0.8), 12)


def test_terminal_values_carry_what_comes_after_the_horizon(solve):
    text = to_dynare(asset_price(0.9), Impose("z", 1, permanent=True), 5, horizon=5)
    assert solve(text)["x"].tolist() == pytest.approx([10] * 5)


def test_dynare_uses_the_parameters_in_the_file(solve):
    text = to_dynare(autoregression(0.5), Shock("x", 1), 4)
    edited = text.replace("toy_rho = 0.5;", "toy_rho = 0.1;")
    assert solve(edited)["x"].tolist() == pytest.approx([1, 0.1, 0.01, 0.001])


def test_awkward_names_and_text_stay_harmless(solve):
    text = "it's */ 5% \"é\" \\\n@#error \"macro\"\n@{missing} '); error('ran'); end; \r\u2028 /*"
    long = "a_very_long_name_" * 5
    names = ["end", "periods", "Periods", "periods_", "π", "_x", "AUX_ENDO_LAG_0_1", "trend"]
    names += ["shock_end", "baseline", "disp", "toy_rho", f"{long}1{long}", f"{long}2{long}"]

    def equations(block):
        for name in names:
            own = getattr(block, name)
            yield own == block.rho * own[-1] + 0 * own[-2] + getattr(block, names[0])[-2] * 0.1

    members = {name: Variable(text) for name in names}
    members |= {"rho": Parameter(text, default=0.5), "equations": equations}
    model = Model([type("Toy", (Block,), members)()], name=text)
    scenario = sum(Shock(name, size + 1, label=text) for size, name in enumerate(names))
    exported = to_dynare(model, scenario, 4)
    assert not re.search("@[#{]", exported)
    theirs = solve(exported)
    assert all(re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,62}", name) for name in theirs)
    assert {"pi", "trend", "toy_rho", "shock_end"} <= set(theirs)
    np.testing.assert_allclose(theirs, model.simulate(scenario, 4).deviations, atol=1e-9)
