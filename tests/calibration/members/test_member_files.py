import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model import Impose
from base_model.errors import BaseModelError
from calibration import euro_area_members
from calibration.euro_area_model.copies import members_of
from calibration.members_model.additions import all_regions
from calibration.members_model.figures import TITLES, read_figures
from calibration.members_model.merging import merged
from calibration.members_model.parameters import own_parameters
from tests.calibration.members.member_files import SMALL, like_the_area, write
from tests.shared_files import ROOT

PACKAGE = Impose("de_government_investment", 1, percent_of="de_gdp", quarters=8, settle=3)


def test_a_new_member_comes_out_of_the_rest(tmp_path):
    before = euro_area_members("de")
    after = euro_area_members(["de", write(tmp_path, "at", SMALL)])
    assert members_of(after) == ["de", "at", "others"]
    old, new = before.baseline(1).iloc[0], after.baseline(1).iloc[0]
    for name in ("gdp", "consumption", "imports", "exports", "debt_ratio", "de_intra_exports"):
        assert new[name] == pytest.approx(old[name], rel=1e-9)
    assert 100 * new["at_intra_exports"] / new["at_gdp"] == pytest.approx(21)
    assert 100 * new["at_intra_imports"] / new["at_gdp"] == pytest.approx(23)

    old, new = (model.simulate(PACKAGE, 8).deviations.mean() for model in (before, after))
    assert_allclose(new[["de_gdp", "gdp"]], old[["de_gdp", "gdp"]], atol=0.003)
    assert new["at_gdp"] > new["others_gdp"] + 0.05
    sources = after.parameter_table()["source"]
    assert sources["at_growth_path.unemployment"] == "as in the rest of the area"


def test_new_members_trade_with_each_other(tmp_path):
    files = [write(tmp_path, name, SMALL) for name in ("at", "be")]
    path = euro_area_members(files).baseline(1).iloc[0]
    for name in ("at", "be"):
        assert 100 * path[f"{name}_intra_exports"] / path[f"{name}_gdp"] == pytest.approx(21)


def test_a_file_revises_one_of_the_six(tmp_path):
    revised = {"debt": 63, "exports_to": {"fr": 2}, "imports_from": {"world": 25}}
    shares = euro_area_members([write(tmp_path, "de", revised), "fr"]).parameters
    assert shares["de_debt_closure.debt_target"] == 63
    assert shares["de_growth_path.import_share"] == 0.25
    assert shares["fr_partners.imports_from_de"] == pytest.approx(0.02 * 3537.2803 / 2432.2068)
    assert shares["de_partners.imports_from_fr"] == pytest.approx(0.025279)


def test_merging_keeps_what_comes_from_outside_the_area(tmp_path):
    regions = all_regions({f.stem: read_figures(f, f.stem) for f in like_the_area(tmp_path)})
    one, five = map(own_parameters, merged(regions, list(TITLES)[1:], "others").values())
    for name in (name for name in one if name.startswith("trade.")):
        assert five[name].value == pytest.approx(one[name].value)
    assert five["partners.imports_from_de"].value == pytest.approx(0.03)
    # A fifth comes from Germany at once, and more in the exports of the other four.
    expected = 0.09 * 0.2 / (1 - 0.8 * 0.11)
    assert five["intra_trade.consumption_content"].value == pytest.approx(expected)


USES = {
    "consumption": (28, 72),
    "business_investment": (6, 40),
    "residential_investment": (0.5, 13),
    "government_purchases": (4, 18),
    "government_wage_bill": (5, 16),
    "government_investment": (1, 7),
}
SHARES = {
    "social_benefits": (5, 23),
    "subsidies": (0.1, 5),
    "other_spending": (1, 9),
    "indirect_taxes": (6, 21),
    "direct_taxes": (4, 22),
    "actual_contributions": (3, 18),
    "imputed_contributions": (0, 3),
    "other_revenue": (1, 12),
    "compensation": (26, 57),
    "self_employed": (4, 34),
    "unemployment": (2, 28),
    "spread": (-1.2, 5),
    "financial_wealth": (30, 350),
    "household_share_of_direct_taxes": (30, 92),
    "employer_share_of_contributions": (5, 98),
}


def realistic(seed):
    random = np.random.default_rng(seed)
    figures = {name: random.uniform(*limits) for name, limits in (USES | SHARES).items()}
    for name, limits in (("nominal_gdp", (1, 200)), ("debt", (6, 220))):
        figures[name] = float(np.exp(random.uniform(*np.log(limits))))
    exports = random.uniform(25, 120)
    imports = max(20, exports + sum(figures[name] for name in USES) - 100)
    within = random.uniform(0.3, 0.65)
    figures["imports_from"] = {"others": within * imports, "world": (1 - within) * imports}
    return figures | {"exports_to": {"others": random.uniform(0.2, 0.65) * exports}}


@pytest.mark.parametrize(
    "figures",
    [
        *(pytest.param(realistic(seed), id=f"seed {seed}") for seed in range(5)),
        pytest.param(SMALL | {"nominal_gdp": 14, "debt": 8}, id="tiny, with little debt"),
        pytest.param(SMALL | {"imputed_contributions": 0}, id="without one of the taxes"),
    ],
)
def test_any_realistic_shares_have_a_growth_path(figures, tmp_path):
    model = euro_area_members(write(tmp_path, "xx", figures))
    path = model.baseline(1).iloc[0]
    assert path["xx_debt_ratio"] == pytest.approx(figures["debt"])
    assert 100 * path["xx_consumption"] / path["xx_gdp"] == pytest.approx(figures["consumption"])
    shares = 100 * path / path["xx_nominal_gdp"]
    for name in ("direct_taxes", "compensation", "other_revenue"):
        assert shares[f"xx_{name}"] == pytest.approx(figures[name])
    imputed = shares["xx_imputed_social_contribution"]
    assert imputed == pytest.approx(figures["imputed_contributions"], abs=0.0011)
    purchases = Impose("xx_government_purchases", 3, percent_of="xx_gdp", quarters=8, settle=3)
    assert 0.1 < model.simulate(purchases, 8).deviations["xx_gdp"].mean() / 3 < 1.2


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("at", {"consumption": 0.52}, "consumption is 0.52, outside 10 to 95"),
        ("at", {"nominal_gdp": 397_000}, "billions of euro"),
        ("at", {"nominal_gdp": 3000}, "taken out of the rest"),
        ("at", {"consumtion": 52}, "Did you mean 'consumption'"),
        ("at", {"debt": None, "exports_to": {}}, "lacks debt, exports_to.others"),
        ("at", {"debt": "70"}, "must be a finite number"),
        ("at", {"consumption": 85}, "for exports to the world"),
        ("at", {"exports_to": {"es": 30}}, "at sells es 30% of its GDP, but .* only"),
        ("at", {"exports_to": {"de": 9, "world": 20}}, "what remains of GDP"),
        ("at", {"imports_from": {"be": 9, "world": 20}}, "Unknown figure 'imports_from.be'"),
        ("at", {"intra_content": {"exports": 90}}, "import contents of exports sum to"),
        ("at", {"format": 99}, "[Uu]pgrade"),
        ("de", {}, "Unknown figure 'imports_from.de'"),
        ("government", {}, "cannot be one"),
        ("at 2024", {}, "cannot be one"),
    ],
)
def test_bad_figures_are_named(name, change, message, tmp_path):
    figures = {key: value for key, value in (SMALL | change).items() if value is not None}
    with pytest.raises(BaseModelError, match=message):
        euro_area_members(write(tmp_path, name, figures))


def test_member_format_1():
    model = euro_area_members(ROOT / "tests/formats/member-1/at.toml")
    assert model.parameters["at_debt_closure.debt_target"] == 70
    assert model.parameters["at_intra_trade.consumption_content"] == 0.16
    assert model.parameters["at_partners.imports_from_others"] == pytest.approx(0.23)
