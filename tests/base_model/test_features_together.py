"""Where two features meet, each keeps its meaning."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import (
    AnnualRow,
    Block,
    Hold,
    Impose,
    Initial,
    Input,
    Loss,
    OptimalPolicy,
    SetParameter,
    Shock,
    Variable,
    identity,
    log,
    maximum,
    simulate_draws,
    where,
)
from base_model.errors import BaseModelWarning, DeterminacyError, FileError, ScenarioError
from base_model.units import REAL
from tests.toy_models import autoregression, model_of, new_keynesian


def dated(model):
    return model.with_baseline(None, start="2026Q1")


def path(model, scenario, variable="x", quarters=8):
    return model.simulate(scenario, quarters).deviations[variable].to_numpy()


def pipeline():
    """x reaches k a quarter later."""
    return model_of(lambda b: [b.x == 0.5 * b.x[-1], b.k == 0.5 * b.k[-1] + b.x[-1]], "x k")


def level(rule):
    return model_of(lambda b: [log(b.x) == rule(b)], {"x": Variable("x", unit=REAL)}, exogenous="z")


@pytest.mark.parametrize(
    "shape", [{}, {"surprises": True}, {"cancelled": 3}, {"start": 3, "announced": 1}]
)
@pytest.mark.parametrize(
    ("model", "rest"),
    [
        (autoregression, SetParameter("toy.rho", 0.9, start=2) + Impose("z", 1)),
        (
            lambda: model_of(lambda b: [b.x == (0.5 + b.z) * b.x[-1]], exogenous="z"),
            Impose("z", 0.4, permanent=True) + Shock("x", 1),
        ),
        (
            lambda: model_of(
                lambda b: [b.x == where(b.x[-1] > 0, 0.9, 0.1) * b.x[-1] + b.z], exogenous="z"
            ),
            Impose("z", -5),
        ),
        (
            lambda: model_of(
                lambda b: [b.x == maximum(0.4 * b.x[-1] + 0.3 * b.x[+1] + b.z, -2)],
                exogenous="z",
                modality="mce",
            ),
            Impose("z", -5, quarters=5),
        ),
        (lambda: level(lambda b: maximum(0.8 * log(b.x[-1]) + b.z, -0.01)), Impose("z", -0.05)),
    ],
)
def test_a_move_on_top_leaves_no_inertia_whatever_else_shapes_the_rule(model, rest, shape):
    model, move = model(), np.zeros(8)
    move[shape.get("start", 1) - 1 :][: shape.get("cancelled", 4) - 1] = 1
    both = model.simulate(rest + Impose("x", 1, quarters=3, on_top=True, **shape), 8)
    alone = model.simulate(rest, 8).levels["x"]
    expected = alone * (1 + move / 100) if both.units["x"] == REAL.deviation else alone + move
    assert_allclose(both.levels["x"], expected, atol=1e-8)
    assert_allclose(both.explain("x").sum(axis=1), both.deviations["x"], atol=1e-8)


@pytest.mark.parametrize(
    "rival",
    [Impose("k", 1, start=3), Hold("k"), Impose("k", 1, start=3, announced=1, on_top=True)],
)
def test_a_target_with_a_lagged_instrument_drops_no_other_path(rival):
    with pytest.raises(ScenarioError, match="two different residuals"):
        pipeline().simulate(Impose("k", 1, start=3, by="x") + rival)


def test_paths_with_one_lagged_instrument_add_up_and_later_news_comes_on_top():
    target = Impose("k", 1, start=3, by="x")
    assert path(pipeline(), target + target, "k")[2] == pytest.approx(2)
    surprise = Impose("k", 1, start=3, on_top=True)
    assert path(pipeline(), target + surprise, "k")[2] == pytest.approx(2)


def test_a_lagged_instrument_meets_an_annual_target_in_the_first_year():
    found = path(dated(pipeline()), Impose("k", {2026: 1}, unit="annual", by="x"), "k", 4)
    assert_allclose([found[0], found.mean()], [0, 1], atol=1e-7)


def test_an_annual_target_starts_from_where_the_variable_was_left():
    model, first = dated(autoregression()), Impose("x", {2026: 4}, unit="annual")
    assert_allclose(path(model, Initial("x", 4) + first)[:4], 4)
    end = path(model, first)[3]
    assert_allclose(path(model, Impose("x", {2027: end}, unit="annual") + first)[4:], end)


def test_optimal_policy_meets_annual_targets_whose_base_it_moves():
    model = dated(level(lambda b: 0.5 * log(b.x[-1]) + b.z))
    target = Impose("x", {2027: 1}, unit="annual_growth", announced=1)
    policy = OptimalPolicy("z", Loss({"x": 1}, quarters=4), quarters=4)
    best = policy.solve(model, Shock("x", 0.03, quarters=4) + target, 8)
    assert_allclose(best.deviations["x"].iloc[:4], 0, atol=1e-5)
    # With 2026 back on the baseline, the path is that of the target alone.
    assert_allclose(best.deviations["x"], path(model, target), atol=1e-4)
    assert target in best.scenario


def test_the_first_change_in_a_loss_counts_from_the_initial_value():
    loss, start = Loss({}, {"x": 1}, quarters=6), Initial("x", 4)
    assert loss.of(autoregression(), start + Impose("x", 3, quarters=6))["total"] == pytest.approx(
        1
    )
    best = OptimalPolicy("x", loss, quarters=6).solve(autoregression(), start, 6)
    assert_allclose(best.deviations["x"], 4, atol=1e-6)


def test_initial_values_with_dates_are_read_by_their_dates():
    model = dated(model_of(lambda b: [b.x == 0.5 * b.x[-1] + 0.25 * b.x[-2]]))
    newest_first = {"2025Q4": 8, "2025Q3": 4}
    for values in (newest_first, pd.Series(newest_first)):
        assert path(model, Initial("x", values))[0] == pytest.approx(5)
    with pytest.raises(ScenarioError, match="end in 2019Q1, but the quarter before the start is"):
        model.simulate(Initial("x", {"2019Q1": 1}))
    with pytest.raises(ScenarioError, match="consecutive quarters"):
        Initial("x", pd.Series({2024: 1, 2025: 2}))


def test_an_initial_value_of_a_total_points_to_its_parts():
    def equations(b):
        yield b.x == 0.5 * b.x[-1] + 0.1 * b.total[-1]
        yield identity(b.total == 2 * b.x)
        yield identity(b.ratio == b.x / 4)

    model = model_of(equations, "x total ratio")
    with pytest.raises(ScenarioError, match="Start from one of its parts: x"):
        model.simulate(Initial("ratio", 1))
    with pytest.warns(BaseModelWarning, match="does not carry over"):
        model.simulate(Initial("total", 2))
    assert not model.simulate(Initial("total", 2) + Initial("x", 1)).warnings


@pytest.mark.parametrize("quarters", [3, 40])
def test_a_value_that_makes_the_model_explode_for_good_is_pointed_out(quarters):
    model, push = autoregression(), Shock("x", 1)
    with pytest.warns(BaseModelWarning, match=r"toy.rho, the model is explosive in x .*1.1000"):
        model.simulate(push + SetParameter("toy.rho", 1.1), quarters)
    for harmless in (SetParameter("toy.rho", 1.1, quarters=8), SetParameter("toy.rho", 0.9)):
        assert not model.simulate(push + harmless, quarters).warnings


def test_an_annual_row_says_that_it_keeps_a_changed_parameter():
    class Rows(Block):
        x, rho = Input(), Input("toy.rho")

        def annual_rows(self):
            yield AnnualRow("kept", "What is carried", self.rho * self.x, unit="units")

    result = autoregression().add(Rows()).simulate(SetParameter("toy.rho", 0.9), 4)
    with pytest.warns(BaseModelWarning, match="keeps the old value of toy.rho"):
        result.annual("kept")


def test_a_rule_that_turns_passive_for_good_is_noticed_under_any_ending():
    model, push = new_keynesian(), Impose("demand", 1)
    with pytest.warns(BaseModelWarning, match="rests on the horizon.*indeterminate"):
        model.simulate(push + SetParameter("toy.phi", 0.5), 4, terminal="baseline")
    assert not model.simulate(push + SetParameter("toy.phi", 2), 4, terminal="baseline").warnings
    with pytest.raises(DeterminacyError, match="Where this scenario ends"):
        model.simulate(push + SetParameter("toy.phi", 0.5, start=50, announced=1), 4, horizon=20)


def test_jobs_that_would_not_fit_in_memory_are_refused_at_once(monkeypatch, tmp_path):
    news = Shock("y", 0.1, permanent=True, surprises=True)
    with pytest.raises(ScenarioError, match="4000 dates of news; draws of this model may have"):
        simulate_draws(new_keynesian(), {"y": 1}, news, draws=1, quarters=4000)
    loss = Loss({"y": 1, "pi": 1}, {"y": 1, "r": 1}, quarters=4000)
    with pytest.raises(ScenarioError, match="policy problem is too large"):
        OptimalPolicy("r", loss, quarters=4000).solve(new_keynesian(), Shock("y", 1))
    monkeypatch.setattr("base_model.results.storage.runs._MOST_PLANNED", 63)
    with pytest.raises(FileError, match="plans have 64 values"):
        new_keynesian().simulate(news, 4).save(tmp_path / "run.zip")
