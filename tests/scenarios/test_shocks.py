import numpy as np
import pandas as pd
import pytest

from base_model import BaseModelWarning, Impose, Shock
from base_model.errors import ScenarioError
from scenarios import compare, shocks
from tests.shared_files import ROOT

PROTOTYPE = pd.read_csv(
    ROOT / "tests/reference/prototype_irfs.csv", index_col=[0, 1, 2]
).sort_index()
FIXED = shocks.fixed("exchange_rate", "spreads")
LATE = {"start": 20, "announced": 1}
SCENARIOS = {
    "policy_rate_100bp": shocks.policy_rate(),
    "policy_rate_100bp__fixed_fx_spreads": shocks.policy_rate() + FIXED,
    "government_purchases_1pct__fixed_fx_spreads": shocks.fiscal("government_purchases") + FIXED,
    "policy_rate_100bp__fixed_fx_spreads__announced": shocks.policy_rate(**LATE) + FIXED,
    "government_purchases_1pct__fixed_fx_spreads__announced": shocks.fiscal("GO_PUR", **LATE)
    + FIXED,
    "asset_purchases": shocks.asset_purchases(),
}


@pytest.mark.parametrize(
    ("setting", "shock"),
    list(PROTOTYPE.droplevel(2).index.unique()),
)
def test_responses_match_the_prototype(prototype_models, setting, shock):
    found = prototype_models[setting].simulate(SCENARIOS[shock]).deviations
    for variable, expected in PROTOTYPE.loc[setting, shock].iterrows():
        allowed = 0.01 + 0.03 * expected.abs().max()
        np.testing.assert_allclose(
            found[variable], expected, atol=allowed, rtol=0, err_msg=variable
        )


def test_shocks_have_their_stated_sizes(model):
    def moved(scenario, variable):
        return list(model.simulate(scenario, 2).deviations[variable])

    assert moved(shocks.policy_rate(-25), "short_rate")[0] == pytest.approx(-0.25)
    assert moved(shocks.term_premium(), "term_premium")[0] == pytest.approx(1)
    assert moved(shocks.oil_price(), "oil_price") == pytest.approx([10, 10])
    assert moved(shocks.world_demand(), "world_demand") == pytest.approx([1, 0.9])
    assert moved(shocks.productivity(), "productivity")[0] == pytest.approx(
        100 * (1.01 ** (1 / 0.67) - 1)
    )


@pytest.mark.parametrize("instrument", ["vat", "government_investment", "government_wage"])
@pytest.mark.parametrize(
    "ending", [{"quarters": 4}, {"cancelled": 5}, {"quarters": 4, "surprises": True}]
)
def test_a_temporary_measure_leaves_no_tail(models, instrument, ending):
    scenario = shocks.fiscal(instrument, 1, **ending)
    path = models["var"].simulate(scenario, 20).deviations[scenario.items[0].variable].abs()
    assert path.loc[5:].max() < 0.03 * path.loc[:4].min()


def test_doubtful_units_draw_a_warning(models):
    with pytest.warns(BaseModelWarning, match="oil_price is set to 80, but its baseline is 1"):
        models["var"].simulate(Impose("oil_price", 80, unit="level"), 1)
    with pytest.warns(BaseModelWarning, match="is in logs"):
        models["var"].simulate(Shock("residential_investment", -1), 1)


def test_compare_runs_every_combination(models):
    comparison = compare(
        models["var"],
        {"rate": shocks.policy_rate(), "oil": shocks.oil_price(quarters=4)},
        expectations=["var", "hybrid"],
        parameters={"monetary_policy.smoothing": [0.5, 0.85]},
        quarters=8,
    )
    assert len(comparison) == 8
    found = comparison.deviations("gdp")["hybrid, monetary_policy.smoothing=0.85, rate"]
    assert list(found) == pytest.approx(
        models["hybrid"].simulate(shocks.policy_rate(), 8).deviations["gdp"]
    )
    assert list(comparison.to_frame("gdp")) == [
        "expectations",
        "monetary_policy.smoothing",
        "scenario",
        "variable",
        "quarter",
        "value",
        "unit",
    ]
    assert "gdp (percent)" in repr(comparison)


def test_compare_needs_something_to_compare(models):
    with pytest.raises(ScenarioError, match="expectations is empty"):
        compare(models["var"], shocks.policy_rate(), expectations=[])
    with pytest.raises(ScenarioError, match="is not a model"):
        compare(list(models.values()), shocks.policy_rate())
