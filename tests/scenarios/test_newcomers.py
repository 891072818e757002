"""What someone new to the product tries first: each gets the answer, or the way to it."""

import tomllib

import pandas as pd
import pytest

from base_model import BaseModelWarning, Shock
from base_model.errors import BaseModelError, FileError
from calibration import euro_area, euro_area_members, load_forecast, load_history
from scenarios import Study, multipliers, shocks
from scenarios.library.instruments import INSTRUMENTS


def hint(call, *arguments, **options):
    with pytest.raises(BaseModelError) as caught:
        call(*arguments, **options)
    return caught.value.hint


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("income_tax", "'household_direct_tax'"),
        ("Corporate income tax", "'firm_direct_tax'"),
        ("pensions", "'social_transfers'"),
        ("defence_spending", "'government_purchases' or 'government_investment'"),
        ("interest_rate", "'policy_rate' or 'forward_guidance'"),
        ("oil_prize", "'oil_price'"),
    ],
)
def test_an_everyday_word_points_to_what_it_means(word, meant):
    assert hint(shocks.named, word).startswith(f"Did you mean {meant}")


def test_an_unknown_payer_gets_only_instruments_and_all_of_them():
    assert "firm_direct_tax" in hint(shocks.fiscal, "vat", financed_by="corporate_tax")
    listed = hint(shocks.fiscal, "vat", financed_by="qe")
    assert all(name in listed for name in INSTRUMENTS)
    assert "GO_" not in listed
    assert "asset_purchases" not in listed


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("years = 3", "quarters = 12"),
        ('country = "Germany"', 'member = "de"'),
        ("amount = 40", "billions"),
        ("```", "backticks"),
        ("points = 2", "not the change in the rate"),
    ],
)
def test_a_guessed_or_stray_line_gets_advice(line, advice, tmp_path):
    (tmp_path / "vat.toml").write_text(f'format = 1\n[[shock]]\nname = "vat"\n{line}\n')
    assert advice in hint(Study.load, tmp_path / "vat.toml")


def test_a_country_by_name_points_to_its_code():
    assert hint(euro_area_members, "Germany") == hint(euro_area_members, "DE")
    assert hint(euro_area_members, "netherlands") == "Did you mean 'nl'?"
    assert "Adding a member" in hint(euro_area_members, "be")


def test_a_file_or_folder_that_is_nearly_right_is_named(tmp_path):
    (tmp_path / "plan [1].toml.txt").touch()
    assert hint(Study.load, tmp_path / "plan [1].toml") == "Did you mean 'plan [1].toml.txt'?"
    with pytest.raises(FileError, match="Check the path"):
        Study.load(tmp_path / "absent/plan.toml")
    (tmp_path / "ea_macro").mkdir()
    assert "folder above" in hint(load_history, tmp_path / "ea_macro")


def test_the_bare_command_lists_what_it_can_do(command):
    status, _, said = command()
    assert status == 2
    assert "Tabulate the 13 fiscal multipliers" in said


def test_a_countrys_forecast_does_not_pass_silently_for_the_areas(tmp_path):
    table = pd.DataFrame({"gdp": [1.2], "nominal_gdp_eur_bn": [4640]}, [2026])
    table.rename_axis("year").to_csv(tmp_path / "de.csv")
    with pytest.warns(BaseModelWarning, match='4,640 billion in 2026.*members = "de"'):
        report = Study(shocks.oil_price(), forecast=tmp_path / "de.csv", quarters=4).run()
    assert "4,640 billion" in report.to_html()
    # The area itself was little larger at its start.
    early = load_forecast(table.set_axis([1999]).assign(nominal_gdp_eur_bn=6700))
    assert early.model().scales["eur_bn"] > 0


def test_a_lasting_tariff_that_the_euro_undoes_draws_a_warning(models):
    with pytest.warns(BaseModelWarning, match="weaker.*export_tariff_rate"):
        undone = models["hybrid"].simulate(shocks.export_tariff(3), 4)
    anchored = euro_area("hybrid", calibration="policy").simulate(shocks.export_tariff(3), 4)
    assert anchored.deviations["gdp"].mean() < 5 * undone.deviations["gdp"].mean() < 0


def test_a_table_on_the_screen_explains_its_units(command):
    shown = command("irf", "export_tariff", "--size", 3, "--quarters", 4)[1]
    assert "export_tariff (3 points)" in shown
    assert "In exchange_rate, up is a weaker euro" in shown
    annual = ("irf", "vat", "--annual", "--quarters", 4, "--variables")
    assert "own units: gdp. For percent" in command(*annual, "gdp,short_rate")[1]
    assert "own units" not in command(*annual, "gdp_level,debt_ratio")[1]


def test_a_colleague_runs_the_folder_and_can_read_its_scenario(command, tmp_path):
    measure = shocks.fiscal("subsidies", 1, quarters=4, financed_by="vat", label='a\n\x7fb = "c"')
    study = Study(measure, quarters=4)
    study.run().save("out")
    text = (tmp_path / "out/scenario_as_run.toml").read_text(encoding="utf-8")
    assert text.startswith("# Subsidies")
    assert "paid for through VAT" in " ".join(text.replace("#", "").split())
    assert tomllib.loads(text) == tomllib.loads(study.to_toml())
    assert command("run", "out") == command("run", "out/scenario_as_run.toml")
    assert command("explain", "out", "gdp")[0] == command("fan", "out", "--draws", 2)[0] == 0
    assert "Name its folder" in command("run", "out/report.html")[2]
    assert "is a table, not a scenario" in command("run", "out/results.xlsx")[2]


def test_multipliers_say_whether_the_slump_reaches_the_bound_on_its_forecast(command, tmp_path):
    (tmp_path / "low.csv").write_text("year,gdp,short_rate\n2026,1.0,0.5\n2027,1.0,0.5\n")
    slump = Shock("consumption", -2.5, unit="percent", quarters=4)
    Study(slump).save("mild.toml")
    Study(slump, forecast="low.csv").save("low.toml")
    short = ("multipliers", "--years", 1, "--duration", 4, "--background")
    assert "does not take the short rate to its lower bound" in command(*short, "mild.toml")[1]

    shown = command(*short, "low.toml", "--csv", "low_multipliers.csv")[1]
    model = load_forecast("low.csv").model()
    bound = model.simulate(slump, 4).binding["short_rate"].sum()
    assert f"at its lower bound in {bound} of the 4 quarters" in shown
    by_flag = command(*short, "mild.toml", "--forecast", "low.csv")[1]
    assert by_flag == shown.replace("low.toml", "mild.toml")
    wanted = multipliers(model, instruments="subsidies", years=1, duration=4, background=slump)
    table = pd.read_csv("low_multipliers.csv").query("instrument == 'subsidies'")
    assert list(table["value"]) == pytest.approx(list(wanted.iloc[0]))


def test_the_summary_tells_of_the_partners_and_of_a_measure_that_is_paid_for():
    germany = euro_area_members("de").with_baseline(None, start=2026, scales={"eur_bn": 3000})
    measure = shocks.fiscal("subsidies", billions={2026: 40}, member="de", financed_by="vat")
    said = Study(measure, model=germany, quarters=8).run().in_brief()
    assert "are paid for in 2026: €40 billion more spending" in said[0]
    assert sum("real GDP in the other members" in sentence for sentence in said) == 1
    assert 'member = "de"' in hint(germany.simulate, shocks.fiscal("vat", billions={2026: 4}))


def test_a_fan_does_not_draw_a_made_up_past_as_history(command, tmp_path):
    (tmp_path / "short.csv").write_text("year,gdp\n2026,1.0\n")
    Study(shocks.oil_price(), forecast="short.csv", quarters=4, variables="gdp").save("oil.toml")
    assert command("fan", "oil.toml", "--draws", 4, "--plot", "fan.svg")[0] == 0
    chart = (tmp_path / "fan.svg").read_text(encoding="utf-8")
    assert "median" in chart
    assert "before the start" not in chart


def test_first_slips_in_python_get_advice(models, tmp_path):
    assert "is borrowed" in hint(shocks.fiscal, "vat", financed_by={"debt": 0.5})
    forecast = load_forecast(pd.DataFrame({"gdp": [1.2]}, [2026]))
    assert ".model(" in hint(multipliers, forecast)
    result = models["var"].simulate(shocks.oil_price(), 4)
    assert "gdp_growth" in hint(result.annual, 2026)
    assert ".zip" in hint(result.save, tmp_path / "run.xlsx")
    assert not list(tmp_path.iterdir())
