import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import (
    Hold,
    Impose,
    Parameter,
    Scenario,
    SetParameter,
    Shock,
    Switch,
    amend,
    prefixed,
)
from base_model.errors import BaseModelError, BaseModelWarning, DeterminacyError
from blocks.euro_area import Accounts, Bonds, Hicp, Inventories, MonetaryPolicy
from calibration import euro_area, euro_area_members, monetary_union, with_blocks, with_calibration
from calibration.euro_area_model.copies import MEMBERS_OWN, members_of
from calibration.euro_area_model.variants import CALIBRATIONS, default_parameters
from calibration.members_model.build import model_of
from calibration.members_model.figures import read_figures, shipped
from calibration.members_model.parameters import own_parameters
from scenarios import shocks
from tests.calibration.members.member_files import like_the_area
from tests.shared_files import ROOT

REFERENCE = pd.read_csv(ROOT / "tests/reference/member_responses.csv")
SETTINGS = ("var", "financial", "hybrid", "full")


def spending(member, instrument="government_investment", fixed=False):
    prefix = "" if member == "all" else f"{member}_"
    path = Impose(prefix + instrument, 1, percent_of=f"{prefix}gdp", quarters=8, settle=3)
    return Scenario([path, *[Hold("short_rate", quarters=8)] * fixed])


def with_others(result, member):
    """The deviations, with the GDP and inflation of all but `member` as those of "others"."""
    found, gdp = result.deviations, result.baseline.iloc[0]
    sizes = {m: gdp[f"{m}_gdp"] for m in members_of(result.model) if m != member}
    for name in ("gdp", "inflation", "debt_ratio"):
        parts = (size * found[f"{m}_{name}"] for m, size in sizes.items())
        found[f"others_{name}"] = sum(parts) / sum(sizes.values())
    return found


def assert_alike(members, single, scenario, quarters=40):
    found = members.simulate(scenario, quarters, horizon=100).deviations
    expected = single.simulate(scenario, quarters, horizon=100)
    amounts = single.variable_table()["unit"] == "signed amount"
    for name in (name for name in amounts.index[~amounts] if "." not in name):
        copies = [copy for copy in (name, f"de_{name}", f"rest_{name}") if copy in found]
        assert copies
        for copy in copies:
            assert_allclose(found[copy], expected.deviations[name], rtol=0, atol=1e-9, err_msg=copy)


@pytest.mark.filterwarnings("ignore:The path of")
@pytest.mark.parametrize(("count", "setting"), [(6, "var"), *((2, s) for s in SETTINGS[1:])])
def test_identical_members_hit_alike_are_the_single_economy(tmp_path, count, setting):
    scenario = shocks.oil_price(quarters=8) + shocks.policy_rate() + shocks.term_premium(50)
    scenario += shocks.fiscal("government_investment", quarters=8, financed_by="vat")
    scenario += shocks.fiscal("GO_PUR", quarters=8) + shocks.consumption() + shocks.productivity()
    scenario += shocks.sovereign_spread() + shocks.import_tariff(5, quarters=8)
    files = like_the_area(tmp_path)
    if count == 6:
        members = euro_area_members(files, setting)
    else:
        figures = read_figures(files[0], "de")
        trade = figures.pop("imports_from.others")
        pairs = {"de": "imports_from.rest", "rest": "imports_from.de"}
        members = model_of({name: figures | {key: trade} for name, key in pairs.items()}, setting)
    members = members.with_parameters({"sovereign_spread.persistence": 0})
    assert_alike(members, euro_area(setting), scenario)


def assert_matches_the_prototype(model, cases):
    for (origin, instrument, monetary), rows in cases.groupby(["origin", "instrument", "monetary"]):
        result = model.simulate(spending(origin, instrument, monetary == "fixed"), 8, horizon=40)
        years = with_others(result, origin).groupby(np.arange(8) // 4).mean()
        for row in rows.itertuples():
            name = row.variable if row.region == "area" else f"{row.region}_{row.variable}"
            expected = np.array([row.year_1, row.year_2])
            limit = 0.02 + 0.05 * abs(expected).max()
            assert_allclose(years[name], expected, rtol=0, atol=limit, err_msg=str(row))


def assert_trade_adds_up(model):
    levels = model.simulate(spending("de") + Shock("de_wage_inflation", 8), horizon=40).levels
    volume = value = 0
    for m in members_of(model):
        bill = levels[[f"{m}_intra_imports", f"{m}_intra_import_price", f"{m}_gdp_deflator"]]
        volume += levels[f"{m}_intra_exports"] - levels[f"{m}_intra_imports"]
        value += levels[f"{m}_intra_export_receipts"] - bill.prod(axis=1)
    assert abs(levels["de_intra_import_price"] - 1).max() > 0.005
    assert abs(volume / levels["gdp"]).max() < 1e-12
    assert abs(value / levels["nominal_gdp"]).max() < 1e-12


def assert_determinate(model):
    roots = model.roots()
    assert roots.largest_stable < 1 + 1e-6
    assert roots.smallest_unstable > 1.01


@pytest.fixture(scope="module", params=["var", "full"])
def six(request):
    """Its tests run together, so that each of these large models is set up once."""
    return euro_area_members("all", request.param)


def test_six_regions_are_determinate_and_their_trade_adds_up(six):
    assert_determinate(six)
    assert_trade_adds_up(six)


def test_six_regions_match_the_prototype(six):
    cases = REFERENCE.query("model == 'six_regions' and expectations == @six.setting")
    assert len(cases)
    assert_matches_the_prototype(six, cases)


def test_two_regions_agree_with_six_and_match_the_prototype(six):
    cases = REFERENCE.query("model == 'two_regions' and expectations == @six.setting")
    assert set(cases["origin"]) == {"de", "nl"}
    for member in ("fr", "it", "es", "nl", "de") if six.setting == "var" else ("nl", "de"):
        two, scenario = euro_area_members(member, six.setting), spending(member, "GO_PUR")
        found, expected = (
            with_others(model.simulate(scenario, horizon=40), member) for model in (two, six)
        )
        for name in (f"{member}_gdp", "others_gdp", "gdp"):
            assert_allclose(found[name], expected[name], rtol=0, atol=0.04)
        assert_matches_the_prototype(two, cases[cases["origin"] == member])


@pytest.mark.parametrize("setting", SETTINGS)
def test_every_setting_is_determinate_and_its_trade_adds_up(setting):
    assert_determinate(euro_area_members("de", setting))
    assert_trade_adds_up(euro_area_members("de", setting))


def test_the_growth_path_has_each_members_figures():
    path = euro_area_members("all").baseline(1).iloc[0]
    # Exports to the world are no input: they close GDP, and must give the trade of 2019.
    to_the_world = {"de": 977.88, "fr": 361.35, "it": 343.37, "nl": 234.86, "rest": 739.69}
    for member, billions in to_the_world.items():
        assert 12139.42 * path[f"{member}_exports"] / path["gdp"] == pytest.approx(
            billions, abs=0.3
        )
        figures = shipped(member)
        for name in ("direct_taxes", "indirect_taxes", "compensation", "social_benefits"):
            share = 100 * path[f"{member}_{name}"] / path[f"{member}_nominal_gdp"]
            assert share == pytest.approx(figures[name].value)
        assert path[f"{member}_debt_ratio"] == pytest.approx(figures["debt"].value)
    assert path["debt_ratio"] == pytest.approx(85.54, abs=0.01)
    assert path["it_long_rate"] - path["de_long_rate"] == pytest.approx(2.2025)


@pytest.mark.parametrize(
    ("members", "regions"),
    [
        ("it", ["it", "others"]),
        (["fr", "de", "fr"], ["fr", "de", "others"]),
        (("de", "fr", "it", "es", "nl"), ["de", "fr", "it", "es", "nl", "rest"]),
    ],
)
def test_those_left_out_form_one_region(members, regions):
    assert members_of(euro_area_members(members)) == regions


@pytest.mark.parametrize("members", ["DE", "others", [], None, 3, ["de", None], {"de": 1}])
def test_bad_members(members):
    with pytest.raises(BaseModelError, match="member"):
        euro_area_members(members)


def test_members_share_the_curve_and_a_spread_does_not_lift_the_euro():
    model = euro_area_members("it")
    found = model.simulate(spending("it"), 12).deviations
    assert_allclose(found["it_long_rate"], found["others_long_rate"], atol=1e-10)
    found = model.simulate(Impose("it_sovereign_premium", 1, quarters=8), 20).deviations
    assert found["it_gdp"].min() == pytest.approx(-0.39, abs=0.03)
    assert abs(found["others_gdp"]).max() < 0.05
    assert found["exchange_rate"].iloc[:8].min() > -0.01


def test_a_spread_reaches_equity_in_every_setting():
    for setting in ("var", "full"):
        spread = shocks.sovereign_spread(quarters=8, member="it")
        found = euro_area_members("it", setting).simulate(spread, 4).deviations
        assert found["it_equity_price"].iloc[0] < -2


def test_a_steep_spread_is_not_passed_off_as_stable():
    model = euro_area_members("it", "full")
    assert model.with_parameters({"it_sovereign_spread.debt_slope": 0.03}).roots().is_stable
    steep = model.with_parameters({"it_sovereign_spread.debt_slope": 0.1})
    with pytest.raises((DeterminacyError, BaseModelWarning)):
        steep.simulate(spending("it"))


def test_a_plain_name_stands_for_every_member():
    model = euro_area_members("de")
    values = {"de_consumption.hand_to_mouth": 0.2, "consumption.hand_to_mouth": 0.5}
    changed = model.with_parameters(values).parameters
    assert [changed[f"{m}_consumption.hand_to_mouth"] for m in ("de", "others")] == [0.2, 0.5]
    switched = model.with_expectations("var+prices=mce", de_prices="var", bonds="mce").modalities
    assert [block for block, form in switched.items() if form == "mce"] == [
        "area_bonds",
        "others_prices",
    ]
    assert model.with_expectations(wages="mce").setting == "var+wages=mce"
    plain = Switch("wages", "adaptive") + SetParameter("prices.slope", 0.2) + Hold("house_price")
    assert len(model.specification.spelt_out(plain)) == 6
    with pytest.raises(BaseModelError, match="Unknown parameter"):
        model.with_parameters({"consumption.hand_to_foot": 0.5})


@pytest.mark.parametrize("calibration", ["policy", "joint", "wp2802"])
def test_a_calibration_reaches_every_member_and_leaves_its_figures(calibration):
    default, single = euro_area_members("de"), euro_area(calibration=calibration)
    model = euro_area_members("de", calibration=calibration)
    own = own_parameters(shipped("de"))
    for name, value in single.parameters.items():
        copies = {f"{prefix}{name}" for prefix in ("", "area_", "de_")} & model.parameters.keys()
        for copy in copies:
            assert model.parameters[copy] == (own[name].value if name in own else value)
    assert 0.7 < model.simulate(spending("de"), 8).deviations["de_gdp"].mean() < 0.9
    assert with_calibration(model, "default").parameters == default.parameters


def test_the_figures_that_calibrations_must_leave_are_all_listed():
    default = default_parameters()
    changed = {
        name
        for calibration in CALIBRATIONS
        for name, value in euro_area(calibration=calibration).parameters.items()
        if name not in default or value != default[name].value
    }
    assert changed & own_parameters(shipped("de")).keys() == set(MEMBERS_OWN)


def test_a_union_without_trade_takes_calibrations_too():
    union = with_calibration(monetary_union(["a", "b"]), "joint")
    assert union.parameters["b_growth_path.import_share"] == 0.255


class SameInventories(Inventories):
    pass


class SameAccounts(Accounts):
    pass


class SameBonds(Bonds):
    pass


class DearerCore(Hicp):
    sensitivity = Parameter("Rise in core costs per percent of labour cost")

    def equations(self):
        relative = self.unit_labour_cost / self.gdp_deflator
        yield from amend(super().equations(), self.core_cost, times=relative**self.sensitivity)


@pytest.mark.parametrize("member", ["de", None])
def test_an_unchanged_subclass_changes_nothing(member):
    model = euro_area_members("de", "hybrid")
    varied = with_blocks(model, SameInventories(), SameAccounts(), SameBonds(), member=member)
    varied = pickle.loads(pickle.dumps(varied))
    assert varied.modalities == model.modalities
    assert isinstance(varied.blocks["others_accounts"], SameAccounts) == (member is None)
    found, expected = (m.simulate(spending("de"), 12).deviations for m in (varied, model))
    assert_allclose(found[expected.columns], expected, atol=1e-8)


def test_one_member_gets_a_block_and_its_parameters():
    values = {"hicp.sensitivity": 0.5, "hicp.core_impact": 0.3}
    model = with_blocks(euro_area_members("de"), DearerCore(), member="de", parameters=values)
    assert [model.parameters[f"{m}_hicp.core_impact"] for m in ("de", "others")] == [0.3, 0.1375]
    assert "de_intra_import_price" in str(model.describe("de_core_cost"))
    model = with_blocks(model, "countercyclical_spending", "hicp_with_food", member="others")
    assert "de_spending.stabilisation" not in model.parameters
    assert "others_spending.stabilisation" in with_calibration(model, "policy").parameters


def test_what_cannot_be_one_members_is_refused():
    model = euro_area_members("de")
    for block in ("taylor", MonetaryPolicy()):
        with pytest.raises(BaseModelError, match="All members share monetary_policy"):
            with_blocks(model, block, member="de")
    with pytest.raises(BaseModelError, match="This model has de, others"):
        with_blocks(model, "hicp_with_food", member="fr")
    with pytest.raises(BaseModelError, match="no members"):
        with_blocks(euro_area(), "hicp_with_food", member="de")


def test_a_block_that_loses_the_members_trade_draws_a_warning():
    model = euro_area_members("de").replace(*prefixed("de", [SameAccounts()]))
    with pytest.warns(BaseModelWarning, match="de_accounts lacks what MemberAccounts adds"):
        model.simulate(spending("de"), 4)
