import pickle

import pytest
from numpy.testing import assert_allclose

from base_model import Impose
from base_model.errors import DefinitionError
from calibration import monetary_union
from scenarios import shocks


def purchases(member):
    return Impose(f"{member}_GO_PUR", 2, percent_of=f"{member}_gdp", quarters=8, settle=3)


def test_identical_members_hit_alike_are_the_single_economy(model):
    union, common = (
        monetary_union({"a": 1, "b": 2, "c": 4}, model.setting),
        shocks.oil_price(quarters=8),
    )
    found = union.simulate(common + sum(map(purchases, "abc")), horizon=100).deviations
    single = model.simulate(common + shocks.fiscal("GO_PUR", 2, quarters=8), horizon=100).deviations
    for name in ("gdp", "inflation", "debt_ratio", "house_price"):
        assert_allclose(found[f"b_{name}"], single[name], atol=1e-8)
    assert_allclose(found["short_rate"], single["short_rate"], atol=1e-8)


def test_a_small_members_stimulus_meets_less_monetary_offset(models):
    union = pickle.loads(pickle.dumps(monetary_union({"small": 0.1, "large": 0.9})))
    found = union.simulate(purchases("small"), 8).deviations.iloc[-1]
    single = models["var"].simulate(shocks.fiscal("GO_PUR", 2, quarters=8), 8).deviations.iloc[-1]
    assert found["small_gdp"] > 1.3 * single["gdp"]
    assert found["large_gdp"] < 0
    assert found["short_rate"] == pytest.approx(0.1 * single["short_rate"], rel=0.1)


def test_members_have_their_own_parameters_and_modalities():
    union = monetary_union(["a", "b"]).with_expectations(a_consumption="mce")
    first = union.with_parameters({"b_growth_path.consumption_share": 0.55}).baseline(1).iloc[0]
    assert (union.modalities["a_consumption"], union.modalities["b_consumption"]) == ("mce", "var")
    assert [first[f"{m}_consumption"] / first[f"{m}_gdp"] for m in "ab"] == pytest.approx(
        [0.56, 0.55]
    )


@pytest.mark.parametrize("members", ["ab", [], ["a b"]])
def test_bad_members(members):
    with pytest.raises(DefinitionError):
        monetary_union(members)
