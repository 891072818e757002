"""What the page is told, against `base-model run` and the model's own identities."""

import copy
import io
import random
import tomllib
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from base_model import Shock
from scenarios import Study, shocks
from scenarios.explorer.documents import read_document, scenario_text
from tests.shared_files import ROOT

INVESTMENT = {"name": "government_investment", "percent_of_gdp": 1, "quarters": 4}
SMALL = {"format": 1, "model": "new_keynesian", "quarters": 8}
SMALL["shock"] = [{"variable": "cost_shock", "size": 0.1}]


def scenario(*items, **keys):
    return {"format": 1, "quarters": 8, "start": "2027Q1", "shock": [*items], **keys}


def paths(view, case=0):
    return {panel["name"]: panel["paths"][case] for panel in view["panels"]}


def through_run(ask, posed, command):
    Path("s.toml").write_bytes(ask("download", scenario=posed, name="scenario.toml"))
    assert command("run", "s.toml", "--csv", "run.csv")[0] == 0
    table = pd.read_csv("run.csv")
    return pd.DataFrame(table.groupby("variable")["value"].agg(list).to_dict())


def test_the_downloaded_scenario_gives_the_same_numbers_through_run(explorer, command):
    ask = explorer()
    posed = scenario(
        INVESTMENT | {"start": "2027Q3", "announced": "2027Q1", "financed_by": "vat"},
        expectations="hybrid",
        parameters={"monetary_policy.smoothing": 0.8},
        modalities={"wages": "adaptive"},
    )
    shown, ran = pd.DataFrame(paths(ask.results(posed))), through_run(ask, posed, command)
    pd.testing.assert_frame_equal(shown, ran, check_like=True, rtol=0, atol=1e-9)


def test_billions_on_a_forecast_chosen_in_the_page(explorer, command, tmp_path):
    ask, forecast = explorer(), (ROOT / "examples/invented_forecast.csv").read_bytes()
    (tmp_path / "mine.csv").write_bytes(forecast)
    ask.send({"mine.csv": forecast}, "give")
    measure = {"name": "government_investment", "billions": {"2027": 40, "2028": 80}}
    posed = scenario(measure | {"financed_by": {"vat": 0.5}}, forecast="mine.csv")
    view = ask.results(posed)
    shown, ran = pd.DataFrame(paths(view)), through_run(ask, posed, command)
    pd.testing.assert_frame_equal(shown, ran, check_like=True, rtol=0, atol=1e-9)
    rows = {row["name"]: row["lines"][0] for row in view["annual"]["rows"]}
    assert view["annual"]["years"] == ["2027", "2028"]
    assert rows["ex_ante_cost_eur_bn"]["difference"] == pytest.approx([20, 40])
    assert rows["gdp_growth"]["baseline"] == pytest.approx([1.4, 1.4], abs=0.01)
    assert "eur_bn" in view["scales"]
    assert "€60 billion" in view["brief"][0].replace("\xa0", " ")


def test_the_downloaded_folder_reruns_and_holds_the_report(explorer, command, tmp_path):
    ask = explorer()
    posed = SMALL | {"variables": ["inflation"]}
    zipfile.ZipFile(io.BytesIO(ask("download", scenario=posed, name="report.zip"))).extractall("r")
    assert command("run", "r/scenario_as_run.toml", "--csv", "again.csv")[0] == 0
    shown = paths(ask.results(posed))["inflation"]
    for file in ("r/results.csv", "again.csv"):
        assert pd.read_csv(file)["value"].tolist() == pytest.approx(shown)
    assert (tmp_path / "r/report.html").stat().st_size


def test_kept_models_never_answer_for_another_question(explorer):
    ask, document = explorer(), copy.deepcopy(SMALL)
    model = Study(Shock("cost_shock", 1), model="new_keynesian").run().comparison
    model = next(iter(model.values())).model
    parameter = next(name for name in model.parameters if "inflation" in name)
    value = model.parameters[parameter]
    chance = random.Random(3)
    for _ in range(12):
        setting, size = chance.choice(model.settings), chance.choice([0.1, -0.2])
        changed = {parameter: value * chance.choice([1, 1.1])}
        document |= {"expectations": setting, "parameters": changed}
        document["shock"][0]["size"] = size
        own = model.with_expectations(setting).with_parameters(changed)
        expected = own.simulate(Shock("cost_shock", size), 8).deviations["inflation"]
        assert paths(ask.results(document))["inflation"] == pytest.approx(expected.tolist())


def test_a_pin_keeps_its_run_when_its_file_changes(explorer):
    ask = explorer()
    posed = copy.deepcopy(SMALL) | {"start": "2027Q1"}
    posed["shock"][0]["size"] = {"file": "path.csv"}
    ask.send({"path.csv": "quarter,x\n2027Q1,0.1\n2027Q2,0.1\n"}, "give")
    pin = ask("pin", scenario=posed)["pin"]
    ask.send({"path.csv": "quarter,x\n2027Q1,0.3\n2027Q2,0.3\n"}, "give")
    view = ask.results(posed, [pin, 99])
    assert view["pins"] == [pin]
    now, then = (np.array(paths(view, case)["inflation"]) for case in (0, 1))
    assert then[0] > 0
    assert now == pytest.approx(3 * then)


def test_a_variable_comes_with_its_equation_neighbours_and_parts(explorer):
    ask = explorer()
    about = {"scenario": scenario(INVESTMENT, {"name": "oil_price", "quarters": 4}), "case": 0}
    view = ask("variable", name="gdp", pins=[], **about)
    linked = {piece["variable"] for piece in view["equations"][0] if "variable" in piece}
    assert linked == {"gdp", *(node["name"] for node in view["reads"])}
    assert {"consumption", "exports", "imports"} <= linked
    assert "output_gap" in [node["name"] for node in view["feeds"]]
    for by in ("terms", "measures"):
        split = ask("contributions", name="gdp", by=by, **about)
        total = np.sum([part["path"] for part in split["parts"]], axis=0)
        assert total == pytest.approx(view["panel"]["paths"][0], abs=1e-7)
    assert [part["title"] for part in split["parts"]][:2] == ["government investment", "oil price"]


def test_the_form_offers_every_shock_and_its_sizes_are_valid(explorer):
    measures = explorer()("start")["choices"]["measures"]
    offered = {measure["name"]: measure for measure in measures}
    assert offered.keys() >= set(shocks.__all__) & shocks.BY_NAME.keys()
    for name, measure in offered.items():
        assert shocks.named(name, measure["size"]) == shocks.named(name)
        assert measure["about"]
    assert offered["indirect_tax"]["national"]
    assert not offered["policy_rate"]["national"]


def test_warnings_come_each_time_and_errors_say_which_item(explorer):
    ask = explorer()
    announced = scenario(INVESTMENT | {"start": 5, "announced": 1}, {"name": "asset_purchases"})
    cautions = ask.results(announced)["cautions"]
    assert cautions
    assert ask.results(announced)["cautions"] == cautions
    error = ask.results(scenario(INVESTMENT, {"name": "oil_prize"}))["error"]
    assert error["message"] == "Unknown shock 'oil_prize'."
    assert (error["item"], "oil_price" in error["hint"]) == (["shock", 1], True)


@pytest.mark.parametrize("file", sorted((ROOT / "examples").glob("*.toml")), ids=lambda f: f.stem)
def test_an_opened_file_downloads_with_all_that_it_held(explorer, file):
    ask = explorer(file)
    text = ask("download", scenario=ask("start")["scenario"], name="scenario.toml").decode()
    assert tomllib.loads(text) == tomllib.loads(file.read_text(encoding="utf-8"))


def test_comments_and_open_limits_survive(explorer, tmp_path):
    text = (
        '\ufeff# From the "March" round\r\nformat = 1\r\ntitle = "Run #2"  # provisional\r\n'
        "description = '''two\r\n# lines'''\r\n[optimal_policy]\r\ninstruments = 'short_rate'\r\n"
        "limits = { short_rate = [-1, inf] }\r\nloss = { weights = { output_gap = 1 } }\r\n"
    )
    ask = explorer()
    opened = ask.send({"saved by Notepad.toml.txt": text})["scenario"]
    assert opened["#"] == ['From the "March" round', "title: provisional"]
    (tmp_path / "s.toml").write_bytes(ask("download", scenario=opened, name="scenario.toml"))
    again = read_document(tmp_path / "s.toml")
    assert (again["#"], again["title"]) == (opened["#"], "Run #2")
    assert again["optimal_policy"]["limits"] == {"short_rate": [-1, np.inf]}
    assert tomllib.loads(scenario_text({"#": ["a\nformat = 2"], "format": 1})) == {"format": 1}


def test_a_file_that_a_scenario_names_may_follow_it(explorer):
    ask, posed = explorer(), copy.deepcopy(SMALL) | {"start": "2027Q1"}
    posed["shock"][0]["size"] = {"file": "../inputs/path.csv"}
    path = {"path.csv": "quarter,x\n2027Q1,0.1\n2027Q2,0.1\n"}
    assert "No scenario file was chosen" in ask.send(path)["error"]["message"]
    assert "'../inputs/path.csv'" in ask.send({"s.toml": scenario_text(posed)})["error"]["message"]
    assert ask.send(path)["scenario"] == posed
    assert paths(ask.results(posed))["inflation"][0] > 0
    posed["shock"].append({"variable": "cost_shock", "size": {"file": "old/path.csv"}})
    assert "cannot tell apart" in ask.results(posed)["error"]["message"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"s.toml": "format = 1\nquarters = 0,5"}, "s.toml, line 2: not valid TOML"),
        ({"s.toml": "format = 1\nquartres = 5"}, "s.toml: Unknown key 'quartres'"),
        ({"s.toml": 'format = 1\n"#" = 5'}, "s.toml: Unknown key '#'"),
        ({"a.toml": "format = 1", "b.toml": "format = 1"}, "Each of a.toml, b.toml"),
        ({"run.zip": b"PK\x03\x04"}, "No scenario file"),
        ({"..": "format = 1"}, "'..' cannot be the name of a file"),
    ],
)
def test_a_bad_file_gets_a_message_under_its_own_name(explorer, files, message):
    assert explorer().send(files)["error"]["message"].startswith(message)


def test_odd_values_get_messages_and_never_a_fault(explorer):
    ask, chance = explorer(), random.Random(18)
    odd = [None, True, -1, 0.5, 10**30, "", "x", "\ud800", [], [[]], [None], {}, {"a": {"b": []}}]
    keys = "format shock hold # members parameters modalities forecast baseline data start annual"
    keys += " variables expectations calibration blocks debt_rule optimal_policy title quarters"
    for _ in range(200):
        posed = copy.deepcopy(SMALL)
        if chance.random() < 0.7:
            posed[chance.choice(keys.split())] = chance.choice(odd)
        else:
            key = chance.choice(["name", "variable", "size", "start", "member", "label"])
            posed["shock"][0][key] = chance.choice(odd)
        assert ask.results(posed).keys() & {"panels", "error"}
