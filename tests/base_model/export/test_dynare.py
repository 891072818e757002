"""Dynare solves the exported files, starting from the baseline, and must find our paths."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from base_model import (
    Block,
    Exogenous,
    Hold,
    Impose,
    Initial,
    Model,
    Parameter,
    SetParameter,
    Shock,
    Variable,
    log,
    where,
)
from base_model.export import to_dynare
from base_model.units import PLAIN, REAL
from benchmarks.peers import dynare
from scenarios import Study, shocks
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
    def check(model, scenario, quarters, **options):
        options = {"horizon": quarters} | options
        ours = model.simulate(scenario, quarters, **options)
        theirs = solve(to_dynare(model, scenario, quarters, **options))
        if options["horizon"] is None:
            theirs = theirs.head(quarters)
        assert np.abs(theirs.to_numpy()).max() > 0.01
        np.testing.assert_allclose(theirs, ours.deviations.tail(len(theirs)), rtol=0, atol=1e-6)
        return ours

    return check


def test_the_euro_area_under_each_setting(model, agree):
    stimulus = shocks.fiscal("government_purchases", percent_of_gdp=1, quarters=8)
    agree(model, shocks.policy_rate(100) + shocks.oil_price(10) + stimulus, 20)


@pytest.mark.filterwarnings("ignore::base_model.errors.BaseModelWarning")
def test_a_slump_under_var_expectations(models, agree):
    ours = agree(models["var"], Shock("consumption", -0.05, quarters=8), 16)
    assert ours.binding["short_rate"].any()


@pytest.mark.filterwarnings("ignore::base_model.errors.BaseModelWarning")
@pytest.mark.parametrize("setting", ["var", "full"])
def test_the_lower_bound_example(models, agree, setting):
    study = Study.load(Path(__file__).parents[3] / "examples/stimulus_at_the_lower_bound.toml")
    assert agree(models[setting], study.scenario, 16).binding["short_rate"].any()


@pytest.mark.filterwarnings("ignore::base_model.errors.BaseModelWarning")
@pytest.mark.parametrize("lead", [0, 0.2])
def test_a_fall_that_takes_newtons_first_step_below_zero(agree, lead):
    def equations(b):
        yield log(b.x) == 0.5 * log(b.x[-1]) + (lead and lead * log(b.x[+1])) + 0.1 * b.r
        yield log(b.tax) == 2 * log(b.x)
        yield b.r == 0.5 * log(b.x)

    variables = {name: Variable(name, unit=REAL) for name in ("x", "tax")} | {"r": Variable("r")}
    model = model_of(equations, variables, modality="mce").with_baseline(flat(x=1, tax=1, r=0))
    ours = agree(model, Shock("x", -2) + Hold("r", quarters=2), 8)
    assert ours.levels["tax"].min() < 0.02


def flat(quarters=30, **levels):
    return pd.DataFrame(levels, pd.period_range("2020Q1", periods=quarters, freq="Q"), dtype=float)


@pytest.mark.parametrize("size", [1e-9, 1e12])
def test_levels_in_very_small_or_large_units(agree, size):
    def equations(b):
        yield b.total == b.spending + b.other
        yield b.spending == 0.3 * b.total[-1] + 0.2 * b.total**2 / b.total[-1]
        yield log(b.price) == 0.1 * log(b.total / b.total[-1])

    variables = {name: Variable(name, unit=REAL) for name in ("total", "spending", "price")}
    variables["other"] = Exogenous("other", unit=REAL)
    trend = size * 1.2 ** np.arange(30)
    table = flat(total=2 * trend, spending=trend, other=trend, price=1)
    model = model_of(equations, variables).with_baseline(table)
    agree(model, Impose("other", 7, quarters=6) + Impose("spending", 3, start=4), 20)


@pytest.mark.parametrize("lead", [0, 0.3])
def test_conditions(agree, lead):
    def equations(b):
        jump = where((b.x > 0.5) & ~(b.z[-1] >= 2), 0.2, 0)
        yield b.x == 0.5 * b.x[-1] + (lead and lead * b.x[+1]) + jump + b.z
        # Each branch has no value in some quarter in which it is idle.
        yield b.y == 2 - where(b.z > 0, log(b.z) + 1 / b.z, where(b.z < 0, (-b.z) ** 0.5, 2))

    model = model_of(equations, "x y", exogenous="z", modality="mce")
    ours = agree(model, Impose("z", [1, 2, 0, -4, 0.5]), 12)
    assert ours.levels["y"][:4].tolist() == pytest.approx([1, 1.5 - np.log(2), 0, 0])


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


def sticky(floor=None):
    def equations(b):
        yield b.y == 0.4 * b.y[+1] + b.rho * b.y[-1] + 0.1 * b.y[-2] - 0.3 * b.r[-1] + b.z[-1]
        yield b.r == 0.5 * b.r[-1] + b.y

    variables = {"y": Variable("y"), "r": Variable("r", bounds=(floor, None))}
    return model_of(equations, variables, exogenous="z", modality="mce", rho=0.3)


@pytest.mark.parametrize(
    "scenario",
    [
        Initial("y", [0.5, 1]) + Initial("z", -0.3),
        Impose("r", 1, quarters=3, on_top=True),
        Shock("y", 1) + SetParameter("toy.rho", 0.1, start=3, announced=1),
    ],
    ids=["initial values", "on top", "a parameter changes"],
)
def test_other_items_and_options(agree, scenario):
    agree(sticky(), scenario, 10)


def test_an_instrument_that_acts_with_a_lag(agree):
    model = model_of(lambda b: [b.y == 0.5 * b.y[-1] - b.r[-1], b.r == 0.2 * b.y], "y r")
    ours = agree(model, Impose("y", [0.2, 0.3], start=2, announced=1, by="r"), 6)
    assert ours.levels["r"][:2].tolist() == pytest.approx([-0.2, -0.2])


@pytest.mark.filterwarnings("ignore::base_model.errors.BaseModelWarning")
def test_ending_on_the_baseline(agree):
    ours = agree(asset_price(0.9), Impose("z", 1, permanent=True), 3, terminal="baseline")
    assert ours.levels["x"].tolist() == pytest.approx([2.71, 1.9, 1])


@pytest.mark.filterwarnings("ignore::base_model.errors.BaseModelWarning")
def test_a_table_that_ends_before_the_solvers_horizon(agree):
    table = flat(10, y=np.linspace(0, 0.2, 10), r=0.1, z=0)
    model, slump = sticky(floor=-0.5).with_baseline(table), Impose("z", -0.3, decay=0.9)
    ours = agree(model, slump, 6, horizon=None)
    assert ours.convergence.horizon > len(table)
    assert ours.binding["r"].any()


@pytest.mark.filterwarnings("ignore::base_model.errors.BaseModelWarning")
@pytest.mark.parametrize("unit", [PLAIN, REAL])
@pytest.mark.parametrize("crossed", [False, True])
def test_a_series_as_a_bound(agree, unit, crossed):
    limit = Exogenous("limit", unit=unit)
    variables = {"x": Variable("x", unit=unit, bounds=(limit, None)), "limit": limit}
    table = flat(12, x=1, limit=np.where(crossed & (np.arange(12) == 4), 1.1, 0.9))
    model = model_of(lambda b: [b.x == 0.5 * b.x[-1] + 0.5], variables).with_baseline(table)
    scenario = Shock("x", -0.3, quarters=6) + Impose(
        "limit", 0.95, start=3, quarters=3, unit="level"
    )
    assert agree(model, scenario, 10).binding["x"].sum() == 6


def test_terminal_values_carry_what_comes_after_the_horizon(solve):
    text = to_dynare(asset_price(0.9), Impose("z", 1, permanent=True), 5, horizon=5)
    assert solve(text)["x"].tolist() == pytest.approx([10] * 5)


def test_dynare_uses_the_parameters_in_the_file(solve):
    text = to_dynare(autoregression(0.5), Shock("x", 1), 4)
    edited = text.replace("toy_rho = 0.5;", "toy_rho = 0.1;")
    assert solve(edited)["x"].tolist() == pytest.approx([1, 0.1, 0.01, 0.001])


def test_keywords_of_dynare_5_and_6_are_renamed(solve):
    names = ["target", "component", "conditional", "sinh", "erfc", "mean", "lag", "variance"]

    def equations(block):
        return [getattr(block, n) == block.info * getattr(block, n)[-1] for n in names]

    members = {name: Variable(name) for name in names}
    members |= {"info": Parameter("model_info", default=0.5), "equations": equations}
    model = Model([type("Model", (Block,), members)()])
    theirs = solve(to_dynare(model, Shock("target", 1), 2))
    assert list(theirs) == [f"{name}_" for name in names]
    assert theirs["target_"].tolist() == pytest.approx([1, 0.5])


def test_a_file_without_a_solution_ends_in_an_error(solve):
    model = model_of(lambda b: [b.x**2 + b.x == b.z], exogenous="z")
    text = to_dynare(model, Impose("z", 1), 2)
    with pytest.raises(Exception, match="Dynare found no solution"):
        solve(text.replace("values 1;", "values -1;"))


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
