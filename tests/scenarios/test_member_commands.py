import io

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from calibration import euro_area_members
from scenarios import Study, multipliers, shocks
from tests.shared_files import ROOT

PACKAGE = shocks.fiscal("government_investment", 1, quarters=8, member="de")
SHOCK = '[[shock]]\nname = "government_investment"\nquarters = 8\nmember = "de"\n'


def table(command, *arguments):
    status, output, errors = command(*arguments, "--csv", "-")
    assert status == 0, errors
    return pd.read_csv(io.StringIO(output))


def test_python_files_and_the_command_give_one_answer(command, tmp_path):
    expected = euro_area_members("de").simulate(PACKAGE).deviations["de_gdp"]
    (tmp_path / "listed.toml").write_text(f'format = 1\nmembers = "de"\n{SHOCK}')
    (tmp_path / "implied.toml").write_text(f"format = 1\n{SHOCK}")
    for arguments in (
        ("irf", "government_investment", "--duration", 8, "--member", "de"),
        ("run", "listed.toml"),
        ("run", "implied.toml"),
    ):
        found = table(command, *arguments).query("variable == 'de_gdp'")
        assert_allclose(found["value"], expected, atol=1e-9)
    assert "trade pattern is of 2011" in " ".join(command("run", "listed.toml")[1].split())


def test_multipliers_and_spillovers_of_a_member(command):
    found = table(command, "multipliers", "--member", "de", "--years", 1)
    expected = multipliers(euro_area_members("de"), member="de", years=1, instruments="GO_PUR")
    row = found.query("instrument == 'government_purchases' and variable == 'gdp'")
    assert_allclose(row["value"], expected.iloc[0, 0])
    found = table(command, "spillovers", "--members", "de", "--member", "de")
    assert_allclose(found.query("region == 'others'")["value"], [0.02, 0.09], atol=0.01)


def test_a_fan_shows_the_first_member(command):
    found = table(command, "fan", "--members", "de", "--draws", 4, "--quarters", 4)
    assert {"de_debt_ratio", "short_rate"} <= set(found["variable"])


def test_a_stored_study_of_members_keeps_its_file_and_its_basis(tmp_path):
    study = Study.load(ROOT / "tests/formats/scenario-1-members.toml")
    assert study.scenario == PACKAGE + shocks.sovereign_spread(member=["at", "others"])
    assert Study.load(study.save(tmp_path / "copy.toml")) == study
    report = study.run()
    report.save(tmp_path / "out")
    assert "the shares are of 2019" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert (tmp_path / "out/inputs/at.toml").exists()
    again = Study.load(tmp_path / "out/scenario_as_run.toml").run()
    assert_allclose(again.comparison.deviations("at_gdp"), report.comparison.deviations("at_gdp"))


def test_a_report_on_a_national_forecast(command, tmp_path):
    (tmp_path / "de.csv").write_text("year,gdp,nominal_gdp_eur_bn\n2026,1.0,4600\n2027,1.3,\n")
    shock = SHOCK.replace("quarters = 8", "billions = { 2026 = 40 }")
    head = 'format = 1\nmembers = "de"\nforecast = "de.csv"\nquarters = 8\n'
    (tmp_path / "plan.toml").write_text(head + shock)
    status, _, errors = command("run", "plan.toml", "--out", "out")
    assert status == 0, errors
    annual = pd.read_csv(tmp_path / "out/annual.csv").set_index(["variable", "year"])
    assert annual.at[("de_ex_ante_cost_eur_bn", 2026), "difference"] == pytest.approx(40)
    assert annual.at[("de_gdp_growth", 2027), "baseline"] == pytest.approx(1.3, abs=0.01)
    assert ("balance_eur_bn", 2026) in annual.index
    assert Study.load(tmp_path / "out/scenario_as_run.toml").members == ("de",)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("irf", "vat", "--member", "germany"), "Did you mean 'de'"),
        (("irf", "vat", "--member", "fr", "--members", "de"), "This model has de, others"),
        (("irf", "policy_rate", "--member", "de"), "All members share policy_rate"),
        (("irf", "output_gap", "--model", "new_keynesian", "--member", "de"), "Only the euro"),
        (("irf", "vat", "--members", "none.toml"), "none.toml"),
        (("spillovers", "oil_price", "--members", "de"), "Unknown fiscal instrument"),
    ],
)
def test_bad_input(command, arguments, message):
    status, _, errors = command(*arguments)
    assert status == 2
    assert message in errors
