"""What an exported file says, and what is refused. Dynare is not needed."""

import re

import pytest

from base_model import Impose, Shock, Switch
from base_model.errors import FileError, ScenarioError
from base_model.export import to_dynare
from scenarios import shocks
from tests.toy_models import asset_price, autoregression, new_keynesian


def test_parameters_have_their_exact_values_and_sources(models):
    model = models["hybrid"]
    text = to_dynare(model, shocks.policy_rate(100))
    written = dict(re.findall(r"^monetary_policy_(\w+) = (\S+); // ", text, re.MULTILINE))
    assert {"smoothing", "lower_bound"} <= written.keys()
    for name, value in written.items():
        assert float(value) == model.parameters[f"monetary_policy.{name}"]
    figure = model.parameter_table().loc["monetary_policy.smoothing"]
    assert f"({figure.status}: {figure.source})" in text
    assert "[name='short_rate']\nshort_rate = max(monetary_policy_lower_bound, " in text


def test_of_our_answer_only_the_terminal_values_are_in_the_file():
    model, scenario = asset_price(0.9), Impose("z", 1, decay=0.7)
    text = to_dynare(model, scenario, 6, horizon=6)
    numbers = [float(number) for number in re.findall(r"\d+\.\d+", text)]
    path = model.simulate(scenario, 7).levels["x"]
    found = [any(abs(number - value) < 1e-9 for number in numbers) for value in path]
    assert found == [False] * 6 + [True]


def test_the_horizon_is_the_solvers_unless_given():
    model, scenario = asset_price(), Shock("x", 1)
    horizon = model.simulate(scenario, 8).convergence.horizon
    assert f"(periods={horizon})" in to_dynare(model, scenario, 8)
    assert "(periods=9)" in to_dynare(model, scenario, 8, horizon=9)


@pytest.mark.parametrize(
    "scenario",
    [
        Shock("y", 1) + Shock("pi", 1, start=3),
        Shock("y", 1, quarters=4, cancelled=3),
        Shock("y", [1, 1], start=2, surprises=True),
    ],
)
def test_several_dates_of_news_are_refused_where_agents_look_ahead(scenario):
    with pytest.raises(ScenarioError, match="something new in 2 quarters") as caught:
        to_dynare(new_keynesian(), scenario)
    assert caught.value.quarter == 3


def test_a_switch_of_modality_is_refused(models):
    with pytest.raises(ScenarioError, match="cannot be exported"):
        to_dynare(models["var"], Switch("consumption", "mce", start=4))


@pytest.mark.parametrize("name", ["my-model.mod", "1.mod", "model.txt", "é.mod", "a.b.mod"])
def test_a_file_name_that_dynare_cannot_run_is_refused(name, tmp_path):
    with pytest.raises(FileError, match="cannot run"):
        to_dynare(autoregression(), file=tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_command_writes_what_the_function_returns(command, models, tmp_path):
    expected = to_dynare(models["var"], shocks.policy_rate(50) + shocks.fixed("exchange_rate"), 8)
    arguments = ["export", "policy_rate", "--size", 50, "--fix", "exchange_rate", "--quarters", 8]
    assert command(*arguments) == (0, expected, "")
    assert command(*arguments, "--out", "rate.mod") == (0, "", "Wrote rate.mod\n")
    assert (tmp_path / "rate.mod").read_text(encoding="utf-8") == expected
    status, _, errors = command(*arguments, "--horizon", 4)
    assert status == 2
    assert "shorter" in errors


def test_the_command_can_end_on_the_baseline(command):
    arguments = ["export", "policy_rate", "--expectations", "full", "--quarters", 8, "--horizon", 8]
    assert "Values after the last period" in command(*arguments)[1]
    status, text, _ = command(*arguments, "--terminal", "baseline")
    assert status == 0
    assert "Values after the last period" not in text
