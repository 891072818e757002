"""Twenty kinds of fault that users of similar tools report. None may happen here."""

import subprocess
import sys
import tomllib

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import Block, Hold, Impose, Model, Parameter, Shock, Variable, diff, growth
from base_model.errors import ConvergenceError, DefinitionError, ParameterError, SingularError
from base_model.units import REAL
from scenarios import multipliers, shocks
from tests.shared_files import ROOT
from tests.toy_models import asset_price, model_of, new_keynesian


def test_01_the_var_reads_the_output_gap_without_moving_it(models):
    result = models["var"].simulate(shocks.policy_rate(), 8)
    x = result.levels
    assert_allclose(x.output_gap, 100 * np.log(x.gdp / x.potential_output), atol=1e-9)
    assert "* output_gap[-1]" in models["var"].describe("bonds")


def test_02_one_scenario_runs_in_every_regime(model):
    package = shocks.fiscal("vat", start=3, announced=1, quarters=4) + Hold(
        "short_rate", quarters=6
    )
    assert model.simulate(package, 8).deviations["hicp"][3] < -0.5


def test_03_a_path_can_be_a_surprise_until_a_date_and_known_from_then():
    path = Impose("z", [1, 1], surprises=True) + Impose("z", [1, 1, 1], start=3)
    assert_allclose(asset_price(0.5).simulate(path, 5).levels["x"], [1, 1, 1.75, 1.5, 1], atol=1e-9)


@pytest.mark.filterwarnings("ignore:The euro is")
def test_04_debt_accumulates_in_the_last_quarter_too(models):
    x = models["full"].simulate(shocks.fiscal("GO_PUR", permanent=True), 30, horizon=30).levels
    assert x.debt[30] - x.debt[29] == pytest.approx(-x.budget_balance[30], abs=1e-9)


def test_05_a_very_long_shock_starts_like_a_permanent_one(models):
    long, lasting = (
        models["full"].simulate(shocks.productivity(**shape), 10).deviations["gdp"]
        for shape in ({"quarters": 800}, {"permanent": True})
    )
    assert_allclose(long, lasting, atol=1e-3)


def test_06_a_drifting_level_can_join_a_gap_model():
    model = model_of(
        lambda b: [b.gap == 0.5 * b.gap[+1], diff(b.level) == 0.5 + b.gap],
        "gap level",
        modality="mce",
    )
    assert_allclose(model.simulate(Shock("gap", 1), 3).levels["level"].diff()[1:], 0.5)


def test_07_the_terminal_condition_is_stated_and_effort_is_bounded(models):
    assert "stable manifold" in repr(models["full"].simulate(shocks.policy_rate(), 4))
    hopeless = model_of(
        lambda b: [b.x + b.x**2 == 0.1 * b.x[+1] + b.z], exogenous="z", modality="mce"
    )
    with pytest.raises(ConvergenceError, match="of the scenario's size"):
        hopeless.simulate(Impose("z", -5, quarters=3))


def test_08_a_bound_is_declared_on_the_variable_and_reported():
    result = new_keynesian(floor=-0.1).simulate(Impose("demand", -1, quarters=3), 5)
    assert list(result.binding["r"]) == [True, True, True, False, False]


def test_09_dependent_equations_are_named():
    twice = model_of(
        lambda b: [b.x == b.y + b.w[+1], b.y == b.x - b.w[+1], b.w == 0], "x y w", modality="mce"
    )
    with pytest.raises(SingularError, match=r"equations of (x, y|y, x)"):
        twice.simulate(Shock("w", 1))


def test_10_a_zero_coefficient_on_the_only_lead():
    assert asset_price(beta=0).simulate(Impose("z", 2), 1).levels["x"][1] == pytest.approx(2)


def test_11_a_long_lag_of_an_exogenous_variable_leaves_the_baseline_alone():
    model = model_of(lambda b: [b.x == 1 + b.z[-2]], exogenous="z")
    assert_allclose(model.simulate(quarters=4).levels["x"], 1)


def test_12_own_lags_and_cycles_need_no_special_form():
    model = model_of(lambda b: [b.x == 0.5 * b.x[-1] + 0.25 * b.y, b.y == b.x], "x y")
    assert model.simultaneous_groups() == [["x", "y"]]
    assert model.simulate(Shock("x", 3), 1).levels["x"][1] == pytest.approx(4)


def test_13_supply_and_demand_may_share_a_left_hand_side():
    model = model_of(lambda b: [b.q == 4 - b.p, (b.q == b.p).determines(b.p)], "p q")
    assert list(model.baseline(1).iloc[0]) == pytest.approx([2, 2])


def test_14_a_missing_parameter_fails_at_assembly_and_derived_ones_work():
    class Toy(Block):
        x, a = Variable("x"), Parameter("a")

        def equations(self):
            yield self.x == (1 / self.a).named("b")

    with pytest.raises(ParameterError, match=r"'toy\.a' has no value"):
        Model([Toy()])
    assert Model([Toy()], {"toy.a": 4}).baseline(1)["x"][1] == pytest.approx(0.25)


def test_15_a_lead_in_a_backward_block_is_refused():
    with pytest.raises(DefinitionError, match="bare lead"):
        model_of(lambda b: [b.x == b.z[+1]], exogenous="z", modality="var")


def test_16_any_equation_inverts_in_its_own_units():
    model = model_of(lambda b: [400 * growth(b.x) == 2], {"x": Variable("x", unit=REAL)})
    table = pd.DataFrame({"x": np.exp([0, 0.01, 0.01])}, index=[0, 1, 2])
    assert_allclose(model.with_baseline(table).baseline_residuals(2)["x"], [2, -2])


def test_17_multipliers_come_ready_made_and_every_series_has_a_unit(models):
    for measure in ("impact", "cumulative", "present_value"):
        assert (
            0.8 < multipliers(models["var"], measure=measure, instruments="GO_PUR").iloc[0, 0] < 1.1
        )
    result = models["var"].simulate(quarters=1)
    assert result.units[list(result.deviations)].str.len().min() > 0


@pytest.mark.filterwarnings("ignore:The euro is")
def test_18_a_permanent_spending_shock_just_works(model):
    last = model.simulate(shocks.fiscal("GO_PUR", permanent=True), 60).deviations.iloc[-1]
    assert last["government_purchases"] == pytest.approx(1 / 0.11 * 1)


def test_19_every_behavioural_variable_can_be_held(models):
    model = models["var"]
    behavioural = [
        "consumption",
        "exports",
        "inflation",
        "wage_inflation",
        "exchange_rate",
        "GO_SIN",
    ]
    found = model.simulate(shocks.oil_price() + sum(Hold(n, quarters=4) for n in behavioural), 4)
    assert found.deviations[behavioural].abs().max().max() < 1e-8 < found.deviations["hicp"].min()


def test_20_scipys_sparse_solver_suffices_and_llvm_is_optional():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert not [
        name for name in declared if any(x in name for x in ("umfpack", "pardiso", "numba"))
    ]
    script = (
        "import symengine; symengine.have_llvm = False\n"
        "from calibration import euro_area; from scenarios import shocks\n"
        "print(euro_area('full').simulate(shocks.policy_rate()).deviations['gdp'].min())"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True)
    assert float(done.stdout) == pytest.approx(-0.215, abs=1e-3)
