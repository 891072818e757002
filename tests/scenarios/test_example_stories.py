"""Each example's result is the one that its description tells."""

from dataclasses import replace

import pytest

from base_model import Hold, Scenario
from scenarios import Study
from tests.shared_files import ROOT


def study(name):
    return replace(Study.load(ROOT / f"examples/{name}.toml"), decompose=False, attribute=False)


def by_year(study, variable="gdp"):
    return study.run().comparison.yearly([variable])[variable].reset_index(drop=True)


def test_the_vat_cut_raises_gdp_unless_the_rule_answers_the_rebound():
    cut = study("temporary_vat_cut")
    gdp = by_year(cut)
    assert gdp.loc[0].to_numpy() == pytest.approx(0.1, abs=0.05)
    assert (gdp.loc[1] < 0).all()
    sooner = Scenario(replace(i, quarters=4) if isinstance(i, Hold) else i for i in cut.scenario)
    assert (by_year(replace(cut, scenario=sooner)).min() < -0.3).all()


def test_the_consolidation_is_anticipated_as_described():
    gdp = by_year(study("announced_consolidation"))
    assert gdp["full"][1] < gdp["var"][1] == 0 < gdp["hybrid"][1]
    assert gdp.loc[2].round(1).between(-0.9, -0.6).all()
    assert (gdp.loc[9] > gdp.loc[2] / 2).all()


def test_the_defence_ramp_keeps_two_thirds_of_its_gain():
    gdp = by_year(study("defence_ramp"))
    assert (gdp.idxmax() == 3).all()
    assert (gdp.loc[9] / gdp.loc[3]).to_numpy() == pytest.approx(2 / 3, abs=0.08)


def test_at_the_bound_the_stimulus_adds_more_than_it_costs():
    for parts in study("stimulus_at_the_lower_bound").run().decompositions.values():
        assert parts.contributions("gdp")["stimulus"].loc[:8].mean() > 1
