import numpy as np
import pytest

from base_model import Hold, Impose
from scenarios import multipliers, shocks
from scenarios.library.instruments import INSTRUMENTS
from scenarios.papers.replications.wp2802 import published_tables

PAPER = published_tables().sort_index()


@pytest.mark.parametrize(("table", "monetary"), [("6", "rule"), ("D.5", "fixed")])
def test_the_papers_tables_are_matched_in_sample(models, table, monetary):
    found = multipliers(models["var"], monetary=monetary)
    assert found.shape == (13, 8)
    for variable, mean in (("gdp", 0.055), ("consumption_inflation_yoy", 0.035)):
        paper = PAPER.loc[table, variable]
        errors = np.abs(found[variable].loc[paper.index].to_numpy() - paper.to_numpy())
        assert errors.mean() <= mean
        assert errors.max() <= 0.25


@pytest.mark.parametrize(
    ("duration", "expected"), [(16, [1.42, 1.22, 1.24, 1.62]), (200, [1.42, 0.37, 0.35, 0.77])]
)
@pytest.mark.filterwarnings("ignore:The euro is")
def test_duration_matters_under_foresight_as_in_the_prototype(prototype_models, duration, expected):
    models = prototype_models
    options = {"monetary": "fixed", "instruments": ["GO_PUR"], "duration": duration}
    found = [multipliers(model, **options)["gdp", 4].item() for model in models.values()]
    assert found == pytest.approx(expected, abs=0.006)


def test_ratios_follow_their_definitions(models):
    model, options = models["hybrid"], {"instruments": ["social_transfers"], "duration": 6}
    real = ("government_purchases", "government_investment", "real_government_compensation")
    scenario = Impose("social_benefits", [1] * 6 + [0] * 10, percent_of="nominal_gdp") + sum(
        Hold(n, quarters=16) for n in real
    )
    result = model.simulate(scenario, 16)
    gain = (result.levels["gdp"] - result.baseline["gdp"]).to_numpy()
    cost = 0.01 * result.baseline["gdp"].to_numpy() * (np.arange(16) < 6)
    discount = (1.019**0.25 / 1.008) ** np.arange(16)

    def found(measure, year):
        return multipliers(model, measure=measure, **options)["gdp", year].item()

    assert found("impact", 1) == pytest.approx(gain[0] / cost[0])
    assert found("cumulative", 2) == pytest.approx(gain[:8].sum() / cost[:8].sum())
    assert found("present_value", 4) == pytest.approx(gain @ discount / (cost @ discount))


@pytest.mark.parametrize("name", INSTRUMENTS)
def test_each_instrument_costs_one_percent_of_gdp_ex_ante(models, name):
    entry = INSTRUMENTS[name]
    result = models["var"].simulate(shocks.fiscal(name), 3)
    base = result.baseline
    cost = (
        entry.sign * (result.levels - base)[entry.variable] * (base[entry.per] if entry.per else 1)
    )
    assert list(cost / base[entry.gdp]) == pytest.approx([0.01] * 3)
    assert -1.1 < result.deviations["primary_balance_ratio"][1] < -0.1
