"""Files stored with a release must open whole in every later one. Never edit the samples."""

import math

import pandas as pd
import pytest

from base_model import (
    Hold,
    Impose,
    Loss,
    OptimalPolicy,
    ParameterValue,
    Result,
    Shock,
    Switch,
    read_parameters,
    read_series,
)
from base_model.bayes import Beta, Gamma, Normal, read_priors
from base_model.errors import FileError
from base_model.recipes import apply_recipe
from calibration.sources import read_snapshot, source_table
from scenarios import Study, shocks
from tests.shared_files import ROOT

FORMATS = ROOT / "tests/formats"


def test_scenario_format_1():
    timing = {"start": "2026Q3", "announced": 1, "cancelled": 9}
    scenario = (
        shocks.fiscal("government_purchases", 0.5, quarters=4, decay=0.5, **timing)
        + Shock(
            "consumption", [-1, -2], unit="percent", on_impact=True, surprises=True, label="slump"
        )
        + Impose(
            "indirect_tax_rate",
            1,
            percent_of="nominal_gdp",
            per="indirect_tax_base",
            permanent=True,
        )
        + Hold("gdp", by="exports", quarters=2)
        + Switch("prices", "adaptive", start=5)
        + shocks.fixed("exchange_rate")
    )
    loss = Loss({"inflation": 1}, {"short_rate": 0.5}, {"inflation": 2}, discount=0.98, quarters=16)
    assert Study.load(FORMATS / "scenario-1.toml") == Study(
        scenario,
        title="Every key",
        description="Ünïcode",
        calibration=["default", "wp2802"],
        blocks="taylor",
        expectations=["var", "hybrid"],
        start="2026Q1",
        quarters=12,
        variables=["gdp", "GO_MAL"],
        decompose=True,
        background="slump",
        attribute=True,
        modalities={"consumption": "mce", "wages": {"mce": 0.7, "adaptive": 0.3}},
        parameters={"prices.slope": 0.1, "monetary_policy.smoothing": [0.8, 0.9]},
        optimal_policy=OptimalPolicy(
            "short_rate", loss, limits={"short_rate": (-1, math.inf)}, quarters=8
        ),
    )


def test_a_stored_scenario_still_means_the_same():
    result = Study.load(FORMATS / "scenario-1-plain.toml").run().comparison["var"]
    assert list(result.deviations["oil_price"][:4]) == pytest.approx([0, 10, 20, 10])
    assert list(result.levels["inflation"][:2]) == pytest.approx([2.5, 2.5])
    assert result.deviations["exchange_rate"].abs().max() < 1e-9


def test_parameter_format_1():
    assert read_parameters(FORMATS / "parameters-1.toml") == {
        "prices.energy": ParameterValue(0.02, "assumed", "a sample"),
        "prices.slope": ParameterValue(0.15, "fitted", "an estimate"),
        "employment.adjustment.a0": ParameterValue(0.04, "assumed", "a sample"),
    }


def test_prior_format_1():
    assert read_priors(FORMATS / "priors-1.toml") == {
        "phillips_curve.slope": Gamma(0.1, 0.05),
        "phillips_curve.persistence": Beta(0.5, 0.2),
        "monetary_policy.inflation_response": Normal(1.5, 0.25),
    }


def test_source_list_format_1():
    table = source_table(FORMATS / "sources-1.toml")
    assert table["key"].to_dict() == {"gdp": "namq_10_gdp.Q.CLV15_MEUR.SCA.B1GQ.EA20"}


def test_snapshot_and_recipe_format_1():
    snapshot = read_snapshot(FORMATS / "snapshot-1")
    assert (list(snapshot.series.index), snapshot.missing) == (["rate"], {"gdp": "not found"})
    assert list(read_series(snapshot.folder / "rate.csv").iloc[:, 0]) == [1.5, 2.5]
    made = apply_recipe(FORMATS / "recipe-1.toml", snapshot.folder).values
    assert made.to_dict("list") == {
        "short_rate": [1.5, 2.5],
        "oil_price": [1, pytest.approx(5 / 3)],
    }


@pytest.mark.parametrize("read", [Study.load, read_parameters, read_priors, source_table])
def test_a_file_from_a_later_release_asks_for_an_upgrade(read, tmp_path):
    (tmp_path / "new.toml").write_text("format = 99")
    with pytest.raises(FileError, match="Upgrade"):
        read(tmp_path / "new.toml")


def test_run_format_1():
    result = Result.load(FORMATS / "run-1.zip")
    measure = shocks.fiscal("government_investment", billions={2026: 40}, financed_by={"vat": 0.5})
    assert result.scenario == measure + shocks.policy_rate(25, start=3, announced=2)
    assert (result.model.setting, result.model.parameters["prices.slope"]) == ("hybrid", 0.1)
    assert result.news == ["2026Q1", "2026Q2"]
    assert result.annual().difference["ex_ante_cost_eur_bn", 2026] == pytest.approx(20)
    assert (result.rerun().deviations - result.deviations).abs().max().max() < 1e-3
    assert "residual" in result.explain("short_rate")


def test_run_format_1_with_a_table_and_blocks_that_exist_nowhere_else():
    result = Result.load(FORMATS / "run-1-table.zip")
    for run in (result, result.rerun()):
        assert run.annual("volume_growth").scenario["volume_growth", 2026] == pytest.approx(3)
        first = run.levels.loc["2025Q2"]
        assert 7 * first.price * first.volume**0.5 == pytest.approx(80)
    assert (result.rerun().deviations - result.deviations).abs().max().max() < 1e-5


def test_report_folder_format_1():
    folder = FORMATS / "report-1"
    report = Study.load(folder / "scenario_as_run.toml").run()
    stored = pd.read_csv(folder / "annual.csv")
    assert list(report.annual().scenario) == pytest.approx(list(stored.scenario), abs=1e-3)
    assert report.baseline_notes == ("Quarter 1 is 2026Q1.",)
    (result,) = report.comparison.values()
    assert result.model.scales == {"eur_bn": 2}
    assert result.model.parameters["phillips_curve.slope"] == 0.2
