"""A question gets the same answer from Python, a scenario file and the command."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from base_model import Hold, Impose, Initial, Loss, OptimalPolicy, SetParameter, Shock, Switch
from base_model.errors import BaseModelError, BaseModelWarning, ScenarioError
from calibration import with_blocks
from scenarios import Study, attribute, compare, decompose, shocks
from tests.shared_files import ROOT
from tests.toy_models import asset_price, autoregression, new_keynesian

PARAMETER_FILE = (
    'format = 1\nstatus = "assumed"\nsource = "x"\n[monetary_policy]\nsmoothing = 0.5\n'
)


def printed(command, *arguments):
    code, out, err = command(*arguments, "--csv", "-")
    assert code == 0, err
    return pd.read_csv(io.StringIO(out)).query("variable == 'gdp'")["value"]


def test_a_shock_with_all_its_options(command, models):
    Path("mine.toml").write_text(PARAMETER_FILE)
    Path("s.toml").write_text(
        'format = 1\nquarters = 8\nblocks = "taylor"\ncalibration = "mine.toml"\n'
        'fix = "exchange_rate"\nmodalities.prices = "adaptive"\n'
        "parameters.prices.gain.inflation = 0.6\n"
        '[[shock]]\nname = "vat"\nsize = -2\nstart = 3\nannounced = 2\nquarters = 2\ndecay = 0.5\n'
    )
    flags = (
        "irf vat --size -2 --start 3 --announced 2 --duration 2 --decay 0.5 --quarters 8 --blocks "
        "taylor --calibration mine.toml --fix exchange_rate "
        "--set prices.gain.inflation=0.6,prices=adaptive"
    )
    model = with_blocks(models["var"], "taylor").with_expectations(prices="adaptive")
    model = model.with_parameters({"monetary_policy.smoothing": 0.5, "prices.gain.inflation": 0.6})
    vat = shocks.fiscal("vat", -2, start=3, announced=2, quarters=2, decay=0.5)
    expected = model.simulate(vat + Hold("exchange_rate"), 8).deviations["gdp"]
    for arguments in (flags.split(), ["run", "s.toml"]):
        np.testing.assert_allclose(printed(command, *arguments), expected, atol=1e-6)


@pytest.mark.parametrize(
    "size",
    [
        "size = { 2027 = 10, 2028 = 20 }",
        'size = { file = "oil.csv" }',
        "size = [10, 10, 10, 10, 20, 20, 20, 20]\nstart = 2027",
    ],
)
def test_years_in_a_file(command, models, size):
    Path("oil.csv").write_text("year,oil\n2027,10\n2028,20\n")
    Path("s.toml").write_text(
        f'format = 1\nstart = 2026\nquarters = 12\n[[shock]]\nname = "oil_price"\n{size}\n'
    )
    expected = models["var"].simulate(shocks.oil_price([10] * 4 + [20] * 4, start=5), 12)
    found = printed(command, "run", "s.toml")
    np.testing.assert_allclose(found, expected.deviations["gdp"], atol=1e-6)


def test_fix_spares_the_shocked_member_of_a_group(command):
    Path("s.toml").write_text('format = 1\nfix = "spreads"\n[[shock]]\nname = "term_premium"\n')
    from_file = command("run", "s.toml", "--csv", "-")
    assert from_file == command("irf", "term_premium", "--fix", "spreads", "--csv", "-")
    assert (from_file[0], "term_premium is shocked, so it is not held" in from_file[2]) == (0, True)


def test_the_command_warns_once_and_refuses_a_value_given_twice(command):
    code, _, err = command("irf", "oil_price", "--start", 2027, "--expectations", "var,financial")
    assert (code, err.count("not read as a year")) == (0, 1)
    code, _, err = command("irf", "oil_price", "--set", "prices=mce", "--set", "prices=var")
    assert (code, "both mce and var" in err) == (2, True)


def test_a_calibration_leaves_a_swapped_rule_its_values(models):
    shock, model = shocks.policy_rate(), with_blocks(models["var"], "taylor")
    (direct,) = compare(model, shock, calibration="default").values()
    (studied,) = Study(shock, blocks="taylor", calibration="default").run().comparison.values()
    assert direct.model.parameters == studied.model.parameters == model.parameters


@pytest.mark.parametrize("values", [np.array([0.5, 0.75]), pd.Series([0.5, 0.75]), (0.5, 0.75)])
def test_any_collection_is_a_sweep(values, tmp_path):
    scenario = Impose("short_rate", 1, on_top=True)
    study = Study(scenario, parameters={"monetary_policy.smoothing": values}, quarters=2)
    assert Study.load(study.save(tmp_path / "s.toml")) == study
    assert study.run().comparison.cases["monetary_policy.smoothing"].tolist() == [0.5, 0.75]


def test_a_saved_study_names_the_same_files(tmp_path, monkeypatch):
    (tmp_path / "project/out").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "project")
    Path("mine.toml").write_text(PARAMETER_FILE)
    study = Study(shocks.policy_rate(), calibration="mine.toml", data="statistics")
    assert Study.load(study.save("out/s.toml")) == study

    monkeypatch.chdir(tmp_path)
    moved = Path("project").rename("moved").resolve()
    loaded = Study.load(moved / "out/s.toml")
    assert (*loaded.calibration, loaded.data) == (
        str(moved / "mine.toml"),
        str(moved / "statistics"),
    )


def test_a_parameter_given_twice_in_a_file_is_refused(tmp_path):
    (file := tmp_path / "s.toml").write_text('format = 1\n[parameters]\na.b = 1\n"a.b" = 2\n')
    with pytest.raises(BaseModelError, match="given twice"):
        Study.load(file)


@pytest.mark.parametrize(
    "shape",
    [
        {"quarters": 2, "settle": 4},
        {"quarters": 4, "settle": 2, "cancelled": 3},
        {"quarters": 3, "surprises": True},
        {"quarters": 3, "start": 3, "announced": 1},
    ],
)
@pytest.mark.parametrize("unit", [None, "level"])
def test_a_linear_model_leaves_no_remainder(shape, unit):
    scenario = Impose("r", 0.3, unit=unit, **shape) + Shock("y", 1, decay=0.8)
    parts = decompose(new_keynesian(), scenario, quarters=8).contributions("y")
    assert parts["remainder"].abs().max() < 1e-8 < parts["r"].abs().max()


@pytest.mark.parametrize(
    ("modalities", "parameters", "block"),
    [
        ({"wages": {"var": 0.1, "adaptive": 0.9}}, {}, "wages"),
        ({"prices": "adaptive"}, {"prices.gain.inflation": 0.6}, "prices"),
        ({}, {"monetary_policy.smoothing": 0.5}, "monetary_policy"),
    ],
)
def test_attribution_keeps_each_models_parameters(models, modalities, parameters, block):
    first, shock = models["var"], shocks.oil_price(50)
    second = first.with_expectations(**modalities).with_parameters(parameters)
    before, after = (model.simulate(shock, 12).deviations["inflation"] for model in (first, second))
    split = attribute(first, shock, expectations=[first, second], quarters=12)
    assert (after - before).abs().max() > 1e-3
    np.testing.assert_allclose(split.contributions("inflation")[block], after - before, atol=1e-8)


def test_attribution_refuses_models_with_other_equations(models):
    ends = [models["var"], with_blocks(models["var"], "taylor")]
    with pytest.raises(ScenarioError, match="differ in their equations"):
        attribute(ends[0], shocks.oil_price(), expectations=ends)


def test_the_stored_sample_with_dated_changes_opens_whole(tmp_path):
    change = SetParameter("monetary_policy.smoothing", 0.5, announced=2026, start=2027, quarters=8)
    scenario = Initial("consumption", [-1, -2], unit="percent") + change
    scenario += Impose("short_rate", {2026: 0.5, 2027: 0.25}, on_top=True)
    study = Study(scenario, start=2026, horizon=80, terminal="baseline")
    assert Study.load(ROOT / "tests/formats/scenario-1-dated-changes.toml") == study
    assert Study.load(study.save(tmp_path / "s.toml")) == study


def test_initial_values_and_changed_parameters_are_groups(tmp_path):
    scenario = Initial("x", 8) + SetParameter("toy.rho", 0.25, start=2)
    report = Study(scenario, model=autoregression(), background="toy.rho", quarters=3).run()
    (parts,) = (split.contributions("x") for split in report.decompositions.values())
    assert parts["x"].tolist() == pytest.approx([4, 1, 0.25])
    assert "toy.rho" in report.to_html()
    alone = decompose(autoregression(), scenario, quarters=3).contributions("x")
    assert alone["x"].tolist() == pytest.approx([4, 2, 1])
    assert alone["remainder"].tolist() == pytest.approx([0, -1, -0.75])


def test_the_terminal_condition_reaches_every_run():
    scenario = Impose("z", 1, quarters=3) + Impose("z", 8, start=4, announced=1)
    span = {"quarters": 2, "horizon": 3, "terminal": "baseline"}
    with pytest.warns(BaseModelWarning, match="lasts beyond quarter 3"):
        report = Study(scenario, model=asset_price(0.5), decompose=True, **span).run()
    assert report.comparison.deviations("x").squeeze().tolist() == pytest.approx([1.75, 1.5])
    (parts,) = (split.contributions("x") for split in report.decompositions.values())
    assert parts["z"].tolist() == pytest.approx([1.75, 1.5])
    policy = OptimalPolicy("x", Loss({"x": 1}))
    with pytest.raises(ScenarioError, match="its own horizon"):
        compare(asset_price(), scenario, optimal_policy=policy, **span)


def test_the_command_takes_the_terminal_condition(command, models):
    span = {"quarters": 4, "horizon": 12, "terminal": "baseline"}
    flags = [f"--{name}={value}" for name, value in span.items()]
    found = printed(command, "irf", "policy_rate", "--expectations=financial", *flags)
    expected = models["financial"].simulate(shocks.policy_rate(), **span).deviations["gdp"]
    np.testing.assert_allclose(found, expected, atol=1e-6)


@pytest.mark.parametrize(("quarters", "surprises"), [(4000, False), (100, True)])
def test_a_comparison_too_large_to_keep_is_refused(models, quarters, surprises):
    sweep = {"monetary_policy.smoothing": np.linspace(0.5, 0.9, 500)}
    shock = shocks.policy_rate(decay=0.5, surprises=surprises)
    with pytest.raises(ScenarioError, match="a comparison may keep"):
        compare(models["var"], shock, parameters=sweep, quarters=quarters)


def test_an_impact_size_holds_after_a_switch(models):
    switches = Switch("prices", "mce", start=2) + Switch("consumption", "mce", start=2)
    result = models["financial"].simulate(shocks.policy_rate(start=3) + switches, 4)
    assert result.deviations["short_rate"][3] == pytest.approx(1, abs=1e-5)
