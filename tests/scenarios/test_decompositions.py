import pytest
from numpy.testing import assert_allclose

from base_model import Hold, Impose, Shock
from base_model.errors import UnknownNameError
from scenarios import attribute, decompose, shocks
from tests.toy_models import new_keynesian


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
