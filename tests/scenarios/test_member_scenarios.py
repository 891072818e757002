import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model import Hold, SetParameter, simulate_draws
from base_model.errors import BaseModelError, BaseModelWarning
from calibration import euro_area, euro_area_members, monetary_union, residual_sizes
from scenarios import attribute, debt_rule, decompose, multipliers, shocks, spillovers

PACKAGE = shocks.fiscal("government_investment", 1, quarters=8, member="de")


@pytest.fixture(scope="module")
def germany():
    return euro_area_members("de")


@pytest.mark.parametrize(
    ("name", "variable", "sign"),
    [
        ("productivity", "potential_output", 1),
        ("consumption", "consumption", 1),
        ("business_investment", "business_investment", 1),
        ("sovereign_spread", "long_rate", 1),
        ("export_tariff", "exports", -1),
        ("import_tariff", "imports", -1),
        ("population", "employment", 1),
        ("vat", "hicp", -1),
        ("government_wage", "government_wage", 1),
    ],
)
def test_a_national_shock_hits_its_member(germany, name, variable, sign):
    found = germany.simulate(shocks.named(name, member="de"), 12).deviations.mean()
    assert sign * found[f"de_{variable}"] > 3 * abs(found[f"others_{variable}"])


def test_a_members_debt_target_costs_it_alone(germany):
    target = shocks.debt_target(member="de")
    with pytest.warns(BaseModelWarning, match="a new debt target costs nothing"):
        germany.simulate(target, 4)
    found = euro_area_members("de", "var", "policy").simulate(target).deviations
    single = euro_area("var", "policy").simulate(shocks.debt_target()).deviations
    assert found["de_debt_ratio"].iloc[-1] == pytest.approx(single["debt_ratio"].iloc[-1], rel=0.2)
    assert found["de_consumption"].mean() < -3 * abs(found["others_consumption"].mean())


def test_all_members_are_each_member(germany):
    found = [
        germany.simulate(shocks.fiscal("GO_PUR", quarters=8, member=member), 8).deviations
        for member in (None, "all", ["de", "others"])
    ]
    assert_allclose(found[0], found[1])
    assert_allclose(found[0], found[2], atol=1e-9)
    single = euro_area().simulate(shocks.fiscal("GO_PUR", quarters=8), 8).deviations
    assert found[0]["gdp"].mean() == pytest.approx(single["gdp"].mean(), abs=0.06)


def test_what_has_no_member_is_refused(germany):
    for name in ("policy_rate", "oil_price", "exchange_rate", "neutral_rate"):
        with pytest.raises(BaseModelError, match=f"All members share {name}"):
            shocks.named(name, member="de")
    for member in ([], "", 3, "de,fr"):
        with pytest.raises(BaseModelError, match="member is"):
            shocks.fiscal("vat", member=member)
    with pytest.raises(BaseModelError, match="needs one member"):
        shocks.fiscal("vat", billions=10, member=["de", "fr"])
    with pytest.raises(BaseModelError, match="Say whose it is"):
        germany.simulate(shocks.fiscal("vat", billions=10))
    with pytest.raises(BaseModelError, match="has no members"):
        multipliers(euro_area(), member="de")


@pytest.mark.parametrize("member", ["de", None])
def test_financing_holds_the_spenders_own_balance(germany, member):
    options = {"financed_by": "vat", "financing": "balance", "member": member}
    found = germany.simulate(shocks.fiscal("GO_ITR", quarters=8, **options), 8).deviations
    assert_allclose(found["de_balance_ratio"], 0, atol=1e-9)
    assert (abs(found["others_balance_ratio"]).max() < 1e-9) == (member is None)


def test_a_lasting_measure_is_paid_for_under_policy():
    model = euro_area_members("de", "hybrid", "policy").with_parameters(debt_rule(speed=0.08))
    measure = shocks.fiscal("government_purchases", permanent=True, member="de")
    last = model.simulate(measure + shocks.debt_rule_delay(8, member="de"), 160).deviations.iloc[-1]
    assert last["de_consumption"] < -0.5
    assert abs(last["de_output_gap"]) < 0.15
    assert abs(last["others_gdp"]) < 0.15


def test_a_members_multiplier_is_its_own_gdp(germany):
    options = {"instruments": ["government_purchases"], "years": 2, "duration": 8}
    table = multipliers(germany, member="de", **options)
    held = sum(Hold(f"de_{name}", quarters=8) for name in ("GO_ITR", "GO_CER"))
    measure = shocks.fiscal("GO_PUR", [1] * 8, member="de")
    direct = germany.simulate(measure + held, 8).yearly("de_gdp")
    assert_allclose(table["gdp"].iloc[0], direct["de_gdp"], atol=1e-6)
    cumulative = multipliers(germany, member="de", measure="cumulative", **options)
    assert cumulative.iloc[0, -1] == pytest.approx(table["gdp"].iloc[0].mean(), abs=0.002)
    single = multipliers(euro_area(), **options)
    for model in (germany, monetary_union(["a", "b"])):
        assert_allclose(multipliers(model, **options)["gdp"], single["gdp"], atol=0.08)


def test_a_members_multiplier_on_a_background_and_financed(germany):
    options = {"instruments": ["GO_ITR"], "years": 1, "member": "de"}
    options |= {"financed_by": "household_direct_tax", "financing": "balance"}
    calm = multipliers(germany, **options)
    slump = multipliers(germany, background=shocks.consumption(-0.5), **options)
    assert 0.1 < calm.iloc[0, 0] < 0.75
    assert_allclose(slump, calm, atol=0.03)


def test_decompositions_tell_members_and_blocks_apart(germany):
    both = shocks.fiscal("GO_ITR", quarters=8, member=["de", "others"]) + shocks.oil_price()
    parts = decompose(germany, both, quarters=8).to_frame(["de_gdp"])
    means = parts.groupby(parts.columns[0]).mean(numeric_only=True)["value"]
    assert means["de_government_investment"] == pytest.approx(0.81, abs=0.02)
    assert abs(means["others_government_investment"]) < 0.1
    split = attribute(germany, PACKAGE, expectations=["var", "var+de_wages=mce"], quarters=4)
    parts = set(split.to_frame(["de_gdp"]).iloc[:, 0])
    assert "de_wages" in parts
    assert "others_wages" not in parts


def test_draws_hit_the_members_alike(germany):
    options = {"draws": 20, "quarters": 8, "variables": ["gdp_growth_yoy"]}
    fans = [simulate_draws(m, residual_sizes(), **options) for m in (germany, euro_area())]
    spans = [fan.quantiles("gdp_growth_yoy", (0.1, 0.9)).diff(axis=1).iloc[-1, 1] for fan in fans]
    assert spans[0] == pytest.approx(spans[1], rel=0.3)


def test_draws_of_one_members_own_residual(germany):
    names = ["de_consumption", "others_consumption"]
    fan = simulate_draws(germany, {"de_consumption": 0.004}, draws=10, quarters=8, variables=names)
    own, others = (np.log(fan.quantiles(n, (0.1, 0.9))).diff(axis=1).iloc[-1, 1] for n in names)
    assert own > 10 * others > 0


def test_spillovers(tmp_path):
    found = spillovers(euro_area_members(["de", "nl"]))
    rule, fixed = found.table["rule"], found.table["fixed"]
    assert list(rule.index) == ["de", "nl", "others", "all"]
    assert_allclose(fixed.loc["de", ["de", "nl", "partners"]], [0.87, 0.16, 0.09], atol=0.015)
    assert_allclose(rule.loc["de", ["de", "partners"]], [0.81, 0.02], atol=0.015)
    assert ((fixed - rule).fillna(1) > 0).all(axis=None)
    assert_allclose(rule.iloc[:3]["area"].sum(), rule.at["all", "area"], atol=0.01)
    assert "2011" in repr(found)
    assert len(found.to_frame()) == 2 * (4 * 5 - 1)
    assert len(found.plot(file=tmp_path / "spillovers.png").axes) == 2
    with pytest.raises(BaseModelError, match="no 'short_rate' of their own"):
        spillovers(euro_area_members("de"), variable="short_rate")


def test_a_shock_to_an_absent_member_says_how_to_add_it(germany, models):
    for model, member, hint in (
        (germany, "fr", 'members de, others. To add fr, use euro_area_members(["de", "fr"])'),
        (germany, "at", 'figures in at.toml and use euro_area_members(["de", "at.toml"])'),
        (models["var"], "fr", 'no members. To add fr, use euro_area_members(["fr"])'),
    ):
        with pytest.raises(BaseModelError) as raised:
            model.simulate(shocks.fiscal("vat", member=member))
        assert hint in raised.value.hint
    for misspelt in ("de_gpd", "real_consumption"):
        with pytest.raises(BaseModelError, match="Did you mean"):
            germany.simulate(Hold(misspelt))


def test_a_members_new_value_prevails_and_one_target_takes_one_instrument(germany):
    name, spelt_out = "consumption.hand_to_mouth", germany.specification.spelt_out
    both = spelt_out(SetParameter(name, 0.5) + SetParameter(f"de_{name}", 0.2))
    assert {i.parameter: i.value for i in both} == {f"de_{name}": 0.2, f"others_{name}": 0.5}
    assert {item.label for item in spelt_out(SetParameter(name, 0.5))} == {name}
    with pytest.raises(BaseModelError, match="de_consumption, others_consumption could each"):
        germany.simulate(Hold("de_gdp", by="consumption"))
