import pytest
from numpy.testing import assert_allclose

from base_model import Hold, Impose, SetParameter, Shock
from base_model.errors import UnknownNameError
from scenarios import attribute, decompose, shocks
from tests.toy_models import model_of, new_keynesian


def test_a_linear_model_leaves_no_remainder_whatever_is_held():
    scenario = (
        Impose("demand", -1, decay=0.7)
        + Shock("pi", 0.2, start=4, announced=2, label="costs")
        + Impose("r", [0.5, 0.2], label="policy")
        + Impose("y", 1, start=6, unit="level", label="policy")
        + Hold("r", start=8, quarters=2)
    )
    parts = decompose(new_keynesian(), scenario, quarters=12).contributions("y")
    assert list(parts) == ["demand", "costs", "policy", "remainder"]
    assert parts["remainder"].abs().max() < 1e-9 < 0.01 < parts.iloc[:, :3].abs().max().min()


def test_contributions_add_up_and_the_remainder_is_second_order(model):
    def split(size):
        scenario = shocks.oil_price(10 * size, quarters=8) + shocks.fiscal("vat", size, quarters=8)
        parts = decompose(model, scenario, quarters=12).contributions("gdp")
        assert_allclose(
            parts.sum(axis=1), model.simulate(scenario, 12).deviations["gdp"], atol=1e-12
        )
        return parts["remainder"].abs().max()

    assert split(1) / split(0.5) == pytest.approx(4, rel=0.1)


def test_a_stimulus_does_more_against_the_background_of_the_bound(models):
    scenario = Shock("consumption", -0.06, quarters=8, label="slump") + shocks.fiscal(
        "GO_ITR", quarters=8, on_top=True
    )
    alone, on_top = (
        decompose(models["full"], scenario, background=background, quarters=8).contributions("gdp")
        for background in ((), "slump")
    )
    assert on_top["government_investment"][8] > 1.3 * alone["government_investment"][8]
    assert on_top["remainder"].abs().max() < 1e-9
    with pytest.raises(UnknownNameError, match="Did you mean 'slump'"):
        decompose(models["full"], scenario, background="slum")


def test_attribution_to_two_blocks_is_exact(models, tmp_path):
    shock = shocks.policy_rate()
    split = attribute(models["var"], shock, expectations=["financial", "hybrid"], quarters=12)
    parts = split.contributions("inflation")
    hybrid, financial = (models[s].simulate(shock, 12).deviations for s in ("hybrid", "financial"))
    assert list(parts) == ["wages", "prices", "remainder"]
    assert_allclose(parts["wages"] + parts["prices"], (hybrid - financial)["inflation"], atol=1e-9)
    bars = split.plot("inflation", file=tmp_path / "bars.png").axes[0].containers
    assert [bar.get_height() for bar in bars[1]] == pytest.approx(list(parts["prices"]))


def test_a_shared_remainder_gives_each_factor_half_of_the_joint_effect():
    model = model_of(lambda b: [b.x == b.k * (1 + b.a) * (1 + b.b)], exogenous="a b", k=1.0)
    scenario = Impose("a", 2) + Impose("b", 3, unit="level")
    alone = decompose(model, scenario, quarters=1).contributions("x").iloc[0]
    shared = decompose(model, scenario, quarters=1, share_remainder=True).contributions("x").iloc[0]
    assert dict(alone) == pytest.approx({"a": 2, "b": 3, "remainder": 6})
    assert dict(shared) == pytest.approx({"a": 5, "b": 6, "remainder": 0}, abs=1e-8)
    scenario += SetParameter("toy.k", 2)
    on_top = decompose(model, scenario, quarters=1, background="a", share_remainder=True)
    expected = {"a": 2, "b": 13.5, "toy.k": 7.5, "remainder": 0}
    assert dict(on_top.contributions("x").iloc[0]) == pytest.approx(expected, abs=1e-7)


def test_shares_of_large_shocks_add_up_and_stay_near_each_shock_alone(models):
    scenario = shocks.oil_price(60) + shocks.fiscal(
        "government_purchases", 3, quarters=8, on_top=True
    )
    alone = decompose(models["hybrid"], scenario, quarters=12).contributions("gdp")
    split = decompose(models["hybrid"], scenario, quarters=12, share_remainder=True)
    shared = split.contributions("gdp")
    assert shared.remainder.abs().max() < 1e-8 < 1e-3 < alone.remainder.abs().max()
    assert (shared - alone).abs().max().max() < 1.01 * alone.remainder.abs().max()


def test_an_annual_target_is_a_group_like_any_other(models):
    target = Impose("gdp", 3, quarters=8, unit="annual_growth", by="consumption", label="boom")
    split = decompose(models["var"], target + shocks.oil_price(), quarters=8).contributions("gdp")
    assert split.oil_price.abs().max() < 1e-8 < 1 < split.boom.max()
