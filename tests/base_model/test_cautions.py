"""Every item acts or the user hears why not, and a doubtful size is questioned."""

import warnings

import numpy as np
import pandas as pd
import pytest

from base_model import (
    BaseModelWarning,
    Hold,
    Impose,
    Initial,
    Model,
    Scenario,
    SetParameter,
    Shock,
    Switch,
)
from base_model.errors import ScenarioError, SolveError
from base_model.jobs.notices import withheld
from scenarios import compare, decompose, shocks
from tests.toy_models import asset_price, autoregression, model_of, new_keynesian


def heard(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call()
    assert {(w.category, w.filename) for w in caught} <= {(BaseModelWarning, __file__)}
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("quarters", [2, 40])
@pytest.mark.parametrize(
    "shape", [{}, {"decay": 0.5}, {"quarters": 8}, {"permanent": True}, {"start": 2}]
)
@pytest.mark.parametrize("surprises", [False, True])
def test_a_shock_that_is_switched_off_is_refused_whatever_its_shape(shape, surprises, quarters):
    with pytest.raises(ScenarioError, match="would do nothing"):
        autoregression().simulate(Shock("x", 1, surprises=surprises, **shape) + Hold("x"), quarters)


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (Shock("x", 1, start=9), "not known in any reported quarter"),
        (Shock("x", 1, start=9, surprises=True), "not known in any reported quarter"),
        (SetParameter("toy.rho", 0, start=9), "The change of toy.rho does nothing"),
        (Hold("x", start=9), "not known in any reported quarter"),
        (Shock("x", 1, start=9, announced=1), "nobody acts ahead"),
        (Shock("x", 1, start=4, announced=1, cancelled=3), "cancelled before it starts"),
        (Shock("x", 1, quarters=6) + Hold("x", quarters=2), "while a hold .* first in quarter 1"),
        (Shock("x", 1, start=4, announced=1) + Hold("x", start=2), "never takes effect"),
        (Impose("x", 1, start=4, announced=1) + Hold("x", start=2), "replaces it throughout"),
        (Impose("z", 1, quarters=4) + Hold("z"), "Hold.* comes on top of it"),
        (Shock("x", 10, unit="percent"), 'baseline is zero. Give unit="points"'),
        (Shock("x", 1, start=2027), "2027 is not read as a year"),
    ],
)
def test_an_idle_item_says_why(scenario, reason):
    with pytest.warns(BaseModelWarning, match=reason):
        assert len(autoregression().simulate(scenario, 8).warnings) == 1


@pytest.mark.parametrize(
    "scenario",
    [
        Shock("x", 1, start=9, announced=1),
        Shock("x", 1, start=4, announced=1, cancelled=3),
        Impose("z", 1, quarters=8) + Hold("z", start=3),
        Impose("x", 1, quarters=2) + Hold("x", quarters=4),
    ],
)
def test_foresight_and_revisions_are_not_idle(scenario):
    result = asset_price().simulate(scenario, 8)
    assert result.deviations["x"].any()
    assert not result.warnings


def test_a_switch_that_comes_too_late_says_so():
    with pytest.warns(BaseModelWarning, match="Switch.* after the last reported quarter"):
        asset_price().simulate(Switch("toy", "mce", start=9), 8)


def random_item(random):
    start = int(random.integers(1, 9))
    timing = {"start": start, "announced": int(random.integers(1, start + 1))}
    if random.random() < 0.3:
        timing["cancelled"] = start + int(random.integers(1, 4))
    length, size = int(random.integers(1, 5)), round(random.normal(), 2)
    shape = [{"quarters": length}, {"decay": 0.5}][random.integers(2)]
    return [
        Shock("y", size, **timing, **shape),
        Shock("r", size, on_impact=True, **timing, **shape),
        Shock("pi", size, start=start, surprises=True, **shape),
        Impose("demand", size, **timing, **shape),
        Impose("r", size, on_top=True, **timing, **shape),
        Impose("r", size, quarters=length, settle=2, **timing),
        Impose("r", size, quarters=length, unit="level", **timing),
        Hold("r", quarters=length, **timing),
    ][random.integers(8)]


@pytest.mark.parametrize("seed", range(40))
def test_nothing_depends_on_the_order_or_on_the_quarters_reported(seed):
    random, model = np.random.default_rng(seed), new_keynesian()
    items = [random_item(random) for _ in range(4)]

    def outcome(items, quarters):
        try:
            with withheld():
                return model.simulate(Scenario(items), quarters)
        except ScenarioError:
            return None

    whole, turned, short = outcome(items, 16), outcome(items[::-1], 16), outcome(items, 8)
    assert (whole is None) == (turned is None) == (short is None)
    if whole is not None:
        assert whole.warnings == turned.warnings
        np.testing.assert_allclose(turned.deviations, whole.deviations, atol=1e-8)
        np.testing.assert_allclose(short.deviations, whole.deviations.head(8), atol=1e-8)


def test_two_switches_at_once_are_refused_in_either_order(models):
    both = [Switch("prices", "adaptive", start=5, quarters=4), Switch("prices", "mce", start=5)]
    for items in (both, both[::-1]):
        with pytest.raises(ScenarioError, match="both adaptive and mce"):
            models["var"].simulate(Scenario(items))


DATED = autoregression().with_baseline(None, start=2026)


@pytest.mark.parametrize("year", [2027, "2027", np.int64(2027), pd.Period("2027", "Y")])
def test_a_year_is_its_first_quarter(year):
    result = DATED.simulate(Impose("z", 1, start=year, permanent=True, cancelled=2028), 12)
    assert result.deviations["z"].tolist() == [0] * 4 + [1] * 4 + [0] * 4


@pytest.mark.parametrize(
    "size",
    [
        pd.Series([1, 2], index=[2027, 2028]),
        pd.Series([1, 2], index=["2027", "2028"]),
        pd.Series([1, 2], index=pd.period_range("2027", periods=2, freq="Y")),
        pd.Series([1, 2], index=pd.to_datetime(["2027-12-31", "2028-12-31"])),
        {2027: 1, 2028: 2},
        {f"{2027 + q // 4}-Q{q % 4 + 1}": 1 + q // 4 for q in range(8)},
    ],
)
def test_a_value_for_a_year_holds_in_its_four_quarters(size):
    result = DATED.simulate(Impose("z", size), 14)
    assert result.deviations["z"].tolist() == [0] * 4 + [1] * 4 + [2] * 4 + [0] * 2


@pytest.mark.parametrize(
    "size", [{2027: 1, 2029: 2}, {2027: 1, "2028Q1": 2}, {}, {2027: None}, {2027: "1"}, {"a": 1}]
)
def test_a_path_with_gaps_or_text_is_refused(size):
    with pytest.raises(ScenarioError, match=r"consecutive|finite numbers"):
        Impose("z", size)


def test_years_in_the_wrong_place_are_pointed_out():
    with pytest.raises(ScenarioError, match="before the first simulated quarter"):
        DATED.simulate(Impose("z", 1, start=2025))
    with pytest.raises(ScenarioError, match="no calendar"):
        autoregression().simulate(Impose("z", {2027: 1}))
    with pytest.warns(BaseModelWarning, match="quarters is a length"):
        DATED.simulate(Impose("z", 1, quarters=2028))


@pytest.mark.parametrize(
    ("scenario", "advice"),
    [
        (shocks.fiscal("government_investment", [40] * 4), "such as billions"),
        (Shock("consumption", 0.5), 'For percent, give unit="percent"'),
        (Shock("exchange_rate", 1), 'For percent, give unit="percent"'),
        (Shock("household_direct_tax_rate", 1), 'by 100 points. For points, give unit="points"'),
        (Shock("short_rate", 25), "For basis points, give 0.25"),
        (Initial("short_rate", 25), "For basis points, give 0.25"),
        (Initial("short_rate", 0.03, unit="level"), "For 3%, give 3"),
        (Impose("short_rate", 25), "For basis points, give 0.25"),
        (Impose("short_rate", [0.03, 0.035], unit="level"), "For 3%, give 3"),
        (Impose("unemployment_rate", 0.065, unit="level"), "For 6.5%, give 6.5"),
        (Impose("oil_price", [1, 90], unit="level"), "set to 90, but its baseline is 1"),
        (Impose("exchange_rate", 1.5, unit="level"), "in the model's units"),
        (Impose("indirect_tax_rate", 1, percent_of="gdp"), "with per="),
        (shocks.productivity(50), "moves by .* far outside experience"),
    ],
)
def test_a_doubtful_size_suggests_the_unit_meant(models, scenario, advice):
    with pytest.warns(BaseModelWarning, match=advice):
        models["var"].simulate(scenario, 8)


@pytest.mark.parametrize(
    ("scenario", "advice"),
    [
        (Impose("indirect_tax_rate", 21, unit="level", quarters=8), "For 21%, give 0.21"),
        (shocks.fiscal("vat", 100, quarters=4), "such as billions"),
        (Shock("consumption", -5) + SetParameter("prices.slope", 0.1), 'give unit="percent"'),
        (Shock("consumption", -5), 'give unit="percent"'),
    ],
)
def test_so_does_one_too_large_to_solve(models, scenario, advice):
    with pytest.raises(SolveError, match=advice):
        models["var"].simulate(scenario, 8)


@pytest.mark.parametrize(
    "scenario",
    [
        shocks.oil_price(150),
        shocks.policy_rate(450),
        shocks.fiscal("government_purchases", 5, quarters=8),
        Shock("consumption", -12, unit="percent"),
        Shock("household_direct_tax_rate", 0.01),
        Shock("other_spending", [-0.410169, 0.032817]),
        Impose("short_rate", [1, 0.03, 0], unit="level"),
    ],
)
def test_sizes_within_experience_pass(models, scenario):
    assert not models["var"].simulate(scenario, 8).warnings


def test_like_cautions_are_merged():
    late = sum(Shock("x", 1, start=start) for start in range(10, 30))
    (caution,) = heard(lambda: autoregression().simulate(late, 8))
    assert caution.endswith("(And 19 more like it.)")


def test_a_job_of_many_runs_warns_once():
    model, scenario = autoregression(), Shock("x", 1, start=9) + Impose("z", 1)
    sweep = {"toy.rho": [0.1, 0.2, 0.3]}
    (caution,) = heard(lambda: compare(model, scenario, parameters=sweep, quarters=8))
    assert "Case" not in caution
    assert heard(lambda: decompose(model, scenario, quarters=8)) == [caution]


def test_a_comparison_names_the_cases_that_a_caution_concerns():
    cases = {f"in {start}": Shock("x", 1, start=start) for start in (1, 9, 10)}
    (caution,) = heard(lambda: compare(autoregression(), cases, quarters=8))
    assert caution.endswith("(And 1 more like it.) (Case: in 9; in 10.)")


@pytest.mark.parametrize(
    "other", [Shock("x", 1), Impose("z", 1), Initial("x", 1), Hold("x", quarters=2), Hold("z")]
)
def test_a_disconnected_variable_is_named_whatever_else_moves_the_headline(other):
    toy = model_of(lambda b: [b.x == 0.5 * b.x[-1] + b.z], exogenous="z idle")
    model = Model(toy.blocks.values(), headline=["x"])
    said = heard(lambda: model.simulate(Impose("idle", 1) + other))
    assert "idle reaches no headline variable under these expectations." in said
