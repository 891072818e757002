import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import Constant, Impose, Shock, Variable, diff, growth, present_value
from base_model.errors import BaselineError, ScenarioError, UnknownNameError
from base_model.units import AMOUNT, REAL
from scenarios import shocks
from tests.toy_models import autoregression, model_of


def test_a_drifting_level_in_a_gap_model():
    model = model_of(lambda b: [diff(b.p) == b.pi, b.pi == 1 + 0.5 * b.pi[-1]], "p pi")
    assert_allclose(model.baseline(3).diff()["p"][1:], 2)
    assert model.simulate(Shock("pi", 1), 60).deviations["p"][60] == pytest.approx(2)


def test_growing_levels_signed_amounts_and_their_present_values():
    def equations(b):
        yield growth(b.y) == 0.01
        yield b.deficit == -0.1 * b.y
        yield b.value == present_value(b.y, 0.9)

    variables = {"y": Variable("y", unit=REAL), "value": Variable("value", unit=REAL)}
    model = model_of(equations, variables | {"deficit": Variable("d", unit=AMOUNT)}, modality="mce")
    levels = model.simulate(Shock("y", 0.05), 1000).levels
    assert_allclose(growth_of := np.diff(np.log(levels["y"])), np.full_like(growth_of, 0.01))
    assert_allclose(levels["deficit"] / levels["y"], -0.1)
    assert_allclose(
        (levels["value"] / levels["y"])[:900], 0.1 / (1 - 0.9 * np.exp(0.01)), rtol=1e-4
    )


def test_no_growth_path():
    with pytest.raises(BaselineError, match=r"no growth path.*\n.*toy: x = x\^2 \+ 1"):
        model_of(lambda b: [b.x == b.x**2 + 1]).simulate()


def test_a_constant_that_nothing_pins_down():
    model = model_of(lambda b: [b.x == 2 * b.k], {"x": Variable("x"), "k": Constant("k")})
    with pytest.raises(BaselineError, match=r"Nothing pins down the constant 'toy\.k'"):
        model.simulate()


@pytest.fixture
def table():
    values = np.random.default_rng(0).normal(size=(13, 2))
    return pd.DataFrame(values, pd.period_range("2019Q4", periods=13, freq="Q"), ["x", "z"])


def test_a_table_is_reproduced_and_shocked_by_calendar_date(table):
    model = autoregression(0.5).with_baseline(table)
    assert_allclose(model.simulate(quarters=12).levels, table[1:])
    expected = table["x"] - 0.5 * table["x"].shift() - table["z"]
    assert_allclose(model.baseline_residuals(12)["x"], expected[1:])
    result = model.simulate(Shock("x", 1, start="2021Q3"), 12)
    assert result.deviations["x"]["2021Q4"] == pytest.approx(0.5)
    assert result.yearly()["x"].to_dict() == pytest.approx({2020: 0, 2021: 0.375, 2022: 0.1171875})


def test_the_response_depends_on_the_table_in_a_nonlinear_model(table):
    model = model_of(lambda b: [b.x == b.z**2], exogenous="z").with_baseline(table)
    found = model.simulate(Impose("z", 1, permanent=True), 13).deviations["x"]
    assert_allclose(found, 2 * table["z"] + 1, atol=1e-9)


def test_the_model_fills_in_what_it_is_asked_to(table):
    model = autoregression(0.5).with_baseline(table[["z"]], fill=["x"])
    x = model.baseline(12)["x"]
    assert_allclose(x - 0.5 * x.shift(fill_value=0), table["z"][1:], atol=1e-9)


@pytest.mark.parametrize(
    ("spoil", "error", "message"),
    [
        (lambda t: t.drop(columns="z"), BaselineError, "no column for z"),
        (lambda t: t.drop(t.index[4]), BaselineError, "without gaps"),
        (lambda t: t.assign(x=t["x"].mask(t.index == "2020Q3")), BaselineError, "quarter 2020Q3"),
        (lambda t: t.assign(xx=1), UnknownNameError, "Did you mean 'x'"),
        (lambda t: t[:1], BaselineError, "must cover 2019Q4 to 2020Q1"),
        (lambda t: t[:5], ScenarioError, "allows 4 quarters, to 2020Q4"),
    ],
)
def test_bad_tables(table, spoil, error, message):
    with pytest.raises(error, match=message):
        autoregression().with_baseline(spoil(table)).simulate(quarters=8)


def test_a_table_of_the_growth_path_gives_its_answers(model, models):
    declared = [name for name in models["var"].baseline(1) if "." not in name]
    path = models["var"].baseline(240)[declared].set_axis(range(-7, 233))
    on_table = model.with_baseline(path)
    assert on_table.baseline_residuals(200).abs().max().max() < 1e-8
    found, expected = (m.simulate(shocks.policy_rate()).deviations for m in (on_table, model))
    assert_allclose(found[model.select()], expected[model.select()], atol=1e-3)
