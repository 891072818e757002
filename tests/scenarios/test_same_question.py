"""A question gets the same answer from Python, a scenario file and the command."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from base_model import Hold, Impose, Shock
from base_model.errors import BaseModelError, ScenarioError
from calibration import with_blocks
from scenarios import Study, attribute, compare, decompose, shocks
from tests.toy_models import new_keynesian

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
