"""A response by the terms of its equation."""

import numpy as np
import pytest

from base_model import (
    Exogenous,
    Hold,
    Impose,
    Initial,
    SetParameter,
    Shock,
    Switch,
    Variable,
    maximum,
    next_quarter,
    present_value,
)
from base_model.errors import ScenarioError, UnknownNameError
from base_model.results import explanation
from base_model.units import REAL
from scenarios import shocks
from tests.toy_models import asset_price, autoregression, model_of, new_keynesian

STEPS = np.arange(6)


@pytest.fixture(autouse=True)
def nothing_is_shared_out(monkeypatch, request):
    """The terms must add up by themselves, and not because the gap is closed."""
    if "kink" not in request.node.name:
        monkeypatch.setattr(explanation, "shared_out", lambda parts, total: parts)


def check(table, **expected):
    assert [name.replace(" ", "_") for name in table] == list(expected)
    np.testing.assert_allclose(table.T, list(expected.values()), atol=1e-9)


def test_each_term_keeps_what_inertia_carries_forward():
    result = autoregression().simulate(Impose("z", 1) + Shock("x", 2, start=2) + Initial("x", 4), 6)
    later = np.where(STEPS > 0, 4 * 0.5**STEPS, 0)
    check(result.explain("x"), z=0.5**STEPS, residual=later, initial_values=2 * 0.5**STEPS)
    past = 0.5 * np.array([4, *result.deviations.x[:-1]])
    table = result.explain("x", own_past=True)
    check(table, z=1.0 * (STEPS == 0), residual=2.0 * (STEPS == 1), own_past=past)


def test_terms_that_offset_each_other_in_a_held_variable_still_show():
    result = autoregression().simulate(Impose("z", 1) + Hold("x"), 6)
    check(result.explain("x"), z=0.5**STEPS, residual=-(0.5**STEPS))


def test_a_lead_is_what_was_expected_then_even_beyond_the_last_quarter():
    news = Impose("z", 1, start=8, announced=2) + Impose("z", 1, start=4, announced=1, cancelled=3)
    expected = (STEPS >= 1) * 0.9 ** (7.0 - STEPS) + (STEPS < 2) * 0.9 ** (3.0 - STEPS)
    check(asset_price().simulate(news, 6).explain("x"), expected_x=expected)


def test_a_sum_of_levels_splits_into_changes_over_its_baseline():
    levels = {"x": Variable("x", unit=REAL)}
    levels |= {name: Exogenous(name, unit=REAL, value=size) for name, size in (("a", 3), ("b", 1))}
    scenario = Impose("a", 40) + Impose("b", -60)
    added = model_of(lambda m: [m.x == m.a + m.b], levels).simulate(scenario, 1)
    check(added.explain("x"), a=[30], b=[-15])
    logs = np.array([2 * np.log(1.4), np.log(0.4)])
    multiplied = model_of(lambda m: [m.x == m.a**2 * m.b], levels).simulate(scenario, 1)
    a, b = 100 * (1.4**2 * 0.4 - 1) * logs / logs.sum()
    np.testing.assert_allclose(multiplied.explain("x").iloc[0], [a, b], 1e-8)


def test_a_binding_bound_is_a_term():
    result = new_keynesian(floor=-0.1).simulate(Impose("demand", -1), 2)
    rule = 1.5 * result.deviations["pi"]
    check(result.explain("r"), pi=rule, bound=result.deviations["r"] - rule)


def test_a_kink_leaves_no_gap():
    model = model_of(lambda b: [b.x == maximum(b.a + b.b, 1)], exogenous="a b")
    table = model.simulate(Impose("a", 3) + Impose("b", 1), 1).explain("x")
    check(table, a=[2.25], b=[0.75])


def test_a_changed_parameter_is_a_term():
    model = model_of(lambda b: [b.x == b.rho * (1 + b.z)], exogenous="z", rho=0.5)
    table = model.simulate(SetParameter("toy.rho", 0.9) + Impose("z", 1), 1).explain("x")
    assert dict(table.iloc[0]) == pytest.approx({"toy.rho": 0.4 * 1.5, "z": 0.7})


def test_the_trail_leads_through_expectations_to_the_scenario():
    def equations(b):
        yield b.x == present_value(b.y, 0.5) + next_quarter(b.z)
        yield b.y == 2 * b.z

    model = model_of(equations, "x y", exogenous="z", modality="mce")
    table = model.simulate(Impose("z", 1, start=2, announced=1), 3).explain("x")
    check(table, expected_y=[0.5, 1, 0], expected_z=[1, 0, 0])
    check(table.explain("expected y"), y=[0, 1, 0], later_quarters=[0.5, 0, 0])
    last = table.explain("expected y").explain("y").explain("z")
    check(last, residual=[0, 1, 0])
    assert table.explain("expected z").variable == "z"
    with pytest.raises(ScenarioError, match="trail ends"):
        last.explain("residual")
    with pytest.raises(UnknownNameError, match="expected y"):
        table.explain("y")


def test_every_variable_of_the_euro_area_adds_up_with_no_stray_residual(model):
    scenario = shocks.fiscal("vat", quarters=4, start=3, announced=2) + shocks.policy_rate(start=6)
    result = model.simulate(scenario + shocks.oil_price(30, decay=0.8), 8)
    deviations, residuals = result.deviations, result.residuals
    names = deviations.columns if model.setting == "hybrid" else model.select()
    for name in names:
        table = result.explain(name)
        np.testing.assert_allclose(table.sum(axis=1), deviations[name], 0, 1e-8, err_msg=name)
        if not residuals[name].any() and deviations[name].abs().max() > 1e-8:
            assert "residual" not in table, name


def test_a_switch_of_modality_has_a_term_for_each_form(models):
    scenario = shocks.policy_rate() + Switch("consumption", "mce", start=3)
    result = models["var"].simulate(scenario, 6)
    table = result.explain("consumption")
    np.testing.assert_allclose(table.sum(axis=1), result.deviations.consumption, 0, 1e-8)
    consistent = table["expected growth(consumption_target) (mce)"]
    assert list(consistent != 0) == [False, False, True, True, True, True]
    assert "residual" not in table


def test_it_is_a_table_with_its_unit_years_and_chart(models, tmp_path):
    result = models["var"].simulate(shocks.policy_rate(), 8)
    table = result.explain("gdp")
    exports = 100 * (result.levels.exports - result.baseline.exports) / result.baseline.gdp
    np.testing.assert_allclose(table["exports"], exports, atol=1e-8)
    np.testing.assert_allclose(table.yearly().sum(axis=1), result.yearly("gdp").gdp, atol=1e-8)
    assert list(table.to_frame()) == ["term", "variable", "quarter", "value", "unit"]
    assert len(table.plot(file=tmp_path / "gdp.png").axes[0].containers) == len(table.columns)
    formed = result.explain("expected_inflation")
    assert "output_gap" in formed.explain("expected inflation")
