import html
import re
import shutil
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from base_model import (
    BaseModelError,
    Hold,
    Impose,
    Loss,
    OptimalPolicy,
    Result,
    Scenario,
    Shock,
    Switch,
)
from scenarios import Study, shocks
from tests.shared_files import ROOT
from tests.toy_models import autoregression

HOSTILE = '</pre><script>document.title="run"</script> $\\x$ "q"'


def random_scenario(seed):
    random = np.random.default_rng(seed)
    shapes = [
        {},
        {"quarters": 5},
        {"decay": random.random()},
        {"permanent": True},
        {"surprises": True},
    ]
    timings = [{}, {"start": 4}, {"start": "2022Q1", "cancelled": "2023Q1"}]

    def options():
        return random.choice(shapes) | random.choice(timings)

    return (
        Hold("gdp", by="consumption", start=3, announced=2)
        + shocks.fiscal("vat", random.normal(), **options())
        + Impose("short_rate", random.normal(size=5), unit="level", label=HOSTILE, **options())
        + shocks.policy_rate(random.normal(), **options())
        + shocks.asset_purchases()
        + Switch("wages", "adaptive", start=9)
    )


@pytest.mark.parametrize("seed", range(10))
def test_a_study_loads_back_equal(seed, tmp_path):
    policy = OptimalPolicy(
        "short_rate", Loss({"inflation": 1}), limits={"short_rate": (-1, np.inf)}
    )
    study = Study(
        random_scenario(seed),
        title=HOSTILE,
        description="two\nlines, ünïcode",
        calibration="wp2802",
        expectations=["var", "full"],
        modalities={"wages": "mce", "prices": {"var": 0.5, "mce": 0.5}},
        parameters={"prices.energy": np.float64(0.02), "monetary_policy.smoothing": [0.5, 0.9]},
        optimal_policy=policy if seed % 2 else None,
    )
    assert Study.load(study.save(tmp_path / "study.toml")) == study


def load(tmp_path, text):
    (tmp_path / "s.toml").write_text(f"format = 1\n{text}", encoding="utf-8")
    return Study.load(tmp_path / "s.toml")


def test_a_file_says_what_python_says(tmp_path):
    (tmp_path / "oil.csv").write_text("quarter;oil;gas\n2;;1\n3;10,5;1\n4;20;1\n")
    study = load(
        tmp_path,
        'fix = "spreads"\n[parameters]\nprices.energy = 0\n'
        '[[shock]]\nname = "GO_PUR"\npercent_of_gdp = 2\nquarters = 8\n'
        '[[shock]]\nname = "oil_price"\nsize = { file = "oil.csv", series = "oil" }\n',
    )
    expected = shocks.fiscal("government_purchases", 2, quarters=8) + shocks.oil_price(
        [10.5, 20], start=3
    )
    assert study == Study(expected + shocks.fixed("spreads"), parameters={"prices.energy": 0})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("quaters = 8", "Unknown key 'quaters'.*Did you mean 'quarters'"),
        ('quarters = "8"', "'quarters' is '8'.*whole number, without quotes"),
        ("[[shocks]]", "Did you mean 'shock'"),
        ('[[shock]]\nname = "oil"', r"\[\[shock\]\] number 1: Unknown shock.*'oil_price'"),
        ('[[shock]]\nname = "oil_price"\nbasis_points = 1', "Unknown key 'basis_points'"),
        ('[[shock]]\nname = "oil_price"\npercent = 1\nsize = 1', "Both size and percent"),
        ('[[shock]]\nname = "oil_price"\nexpectations = "full"', "Move expectations to the top"),
        (
            '[[hold]]\nvariable = "x"\n[[hold]]\nquarters = 2',
            "number 2: The key 'variable' is missing",
        ),
        ('[[impose]]\nvariable = "x"\nsize = [1, nan]', "finite number"),
        ('[[impose]]\nvariable = "x"\nsize = 1\npermanent = "yes"', "true or false"),
        ('[parameters]\n"prices.energy" = "high"', "'prices.energy' is 'high'"),
        ('[optimal_policy]\ninstruments = "short_rate"', "'loss' is missing"),
    ],
)
def test_faults_name_the_key(tmp_path, text, message):
    with pytest.raises(BaseModelError, match=re.compile(f"s.toml: .*{message}", re.DOTALL)):
        load(tmp_path, text)


@pytest.mark.parametrize("file", sorted((ROOT / "examples").glob("*.toml")), ids=lambda f: f.name)
def test_the_examples_run(command, file, tmp_path):
    code, out, _ = command("run", file, "--out", "report")
    table = pd.read_csv(tmp_path / "report/results.csv")
    assert (code, Study.load(file).title in out) == (0, True)
    assert {"expectations", "variable", "quarter", "value", "unit"} <= set(table)
    assert table["value"].abs().max() > 0.1


def test_groups_calibrations_and_parameters_are_compared():
    scenario = shocks.oil_price(quarters=4) + shocks.policy_rate() + shocks.fixed("exchange_rate")
    study = Study(
        scenario,
        calibration=["default", "wp2802"],
        parameters={"monetary_policy.smoothing": [0.8, 0.9]},
        separately=True,
        quarters=4,
    )
    comparison = study.run().comparison
    assert len(comparison) == 8
    result = comparison["wp2802, monetary_policy.smoothing=0.9, policy_rate"]
    assert result.scenario == shocks.policy_rate() + shocks.fixed("exchange_rate")
    assert result.model.parameters["prices.energy"] == 0


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    scenario = Shock("consumption", -0.06, quarters=8, label="=1+1") + Scenario(
        shocks.oil_price(label=HOSTILE)
    )
    study = Study(
        scenario, title=HOSTILE, expectations=["var", "hybrid"], decompose=True, quarters=16
    )
    folder = tmp_path_factory.mktemp("report")
    study.run().save(folder)
    return study, folder


def test_the_workbook_holds_the_results_and_text_stays_text(report):
    _, folder = report
    sheets = pd.read_excel(folder / "results.xlsx", sheet_name=None)
    pd.testing.assert_frame_equal(sheets["quarterly"], pd.read_csv(folder / "results.csv"))
    cells = [
        c for sheet in openpyxl.load_workbook(folder / "results.xlsx") for row in sheet for c in row
    ]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert ",'=1+1," in (folder / "contributions.csv").read_text()


def test_the_page_stands_alone_and_reproduces_the_study(report, tmp_path):
    study, folder = report
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert set(re.findall(r'(?:src|href)="(\w+)', page)) == {"data"}
    assert "The short-term interest rate is at its lower bound in quarters" in page
    (tmp_path / "again.toml").write_text(
        html.unescape(re.search('id="scenario">(.*?)</pre>', page, re.DOTALL)[1])
    )
    assert Study.load(tmp_path / "again.toml") == study


def test_a_model_of_ones_own_gets_a_report(tmp_path):
    study = Study(Shock("x", 1), model=autoregression(), quarters=8)
    assert {file.name for file in study.run().save(tmp_path)} == {
        "report.html",
        "results.csv",
        "results.xlsx",
        "manifest.toml",
        "run-1.zip",
    }
    assert Result.load(tmp_path / "run-1.zip").rerun().deviations.x[2] == pytest.approx(0.5)
    with pytest.raises(BaseModelError, match="cannot hold a model built in Python"):
        study.save(tmp_path / "study.toml")


def test_a_failed_run_leaves_earlier_output(command, report, tmp_path):
    shutil.copytree(report[1], tmp_path / "out")
    load(tmp_path, '[[hold]]\nvariable = "shortrate"')
    code, _, err = command("run", "s.toml", "--out", "out")
    assert (code, "Did you mean 'short_rate'" in err) == (2, True)
    assert (tmp_path / "out/results.csv").read_bytes() == (report[1] / "results.csv").read_bytes()


def test_the_attribution_explains_the_cases_that_the_report_shows():
    study = Study(
        shocks.policy_rate(),
        expectations=["financial", "hybrid"],
        modalities={"consumption": "mce"},
        attribute=True,
        quarters=8,
    )
    report = study.run()
    (split,), gdp = report.decompositions.values(), report.comparison.deviations("gdp")
    assert list(split.total["gdp"]) == pytest.approx(list(gdp["hybrid"] - gdp["financial"]))
    with pytest.raises(BaseModelError, match="one value of each parameter"):
        replace(study, parameters={"monetary_policy.smoothing": [0.8, 0.9]}).run()


def test_a_tilde_is_the_home_folder_and_a_saved_file_keeps_its_permissions(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    study, file = Study(shocks.oil_price(), quarters=4), tmp_path / "oil.toml"
    file.touch(mode=0o600)
    mode = file.stat().st_mode
    assert study.save("~/oil.toml") == file
    assert file.stat().st_mode == mode
    Study.load("~/oil.toml").run().save("~/report")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["oil.toml", "report"]


def test_a_report_names_the_users_own_parameter_file_until_that_changes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mine, text = tmp_path / "mine.toml", 'format = 1\nstatus = "assumed"\nsource = "x"\n'
    mine.write_text(text + "[monetary_policy]\nsmoothing = 0.5\n")
    study = Study(shocks.policy_rate(), calibration="mine.toml", quarters=4, variables=["gdp"])
    study.run().save("report")
    as_run = tmp_path / "report/scenario_as_run.toml"
    assert str(tmp_path) not in as_run.read_text()
    assert Study.load(as_run).calibration == (str(mine.resolve()),)
    mine.write_text(text + "[monetary_policy]\nsmoothing = 0.6\n")
    assert Study.load(as_run).calibration == (str(as_run.parent.resolve() / "inputs/mine.toml"),)
