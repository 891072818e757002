import shutil
from dataclasses import replace

import pytest
from numpy.testing import assert_allclose

from base_model import BaseModelError
from calibration import euro_area, load_forecast
from scenarios import Study, shocks
from tests.calibration.history.shared_history import published_history
from tests.shared_files import ROOT

FORMATS = ROOT / "tests/formats"
INVENTED = ROOT / "examples/invented_forecast.csv"


def test_the_stored_sample_runs_on_its_forecast_and_can_be_moved(tmp_path):
    study = Study.load(FORMATS / "scenario-1-forecast.toml")
    years = study.run().comparison["var"].baseline["gdp"].groupby(lambda q: q.year).sum()
    assert list(years.index) == [2026, 2027]
    assert 100 * (years[2027] / years[2026] - 1) == pytest.approx(1.4, abs=0.01)
    assert Study.load(study.save(tmp_path / "again.toml")) == study


def test_a_file_gives_what_python_gives(command, tmp_path):
    (tmp_path / "round").mkdir()
    shutil.copy(INVENTED, tmp_path / "round/official.csv")
    (tmp_path / "round/cut.toml").write_text(
        'format = 1\nforecast = "official.csv"\nexpectations = "hybrid"\nquarters = 12\n'
        '[[shock]]\nname = "policy_rate"\nstart = 2026\n'
    )
    report = Study.load(tmp_path / "round/cut.toml").run()
    model = load_forecast(INVENTED).model(euro_area("hybrid"))
    expected = model.simulate(shocks.policy_rate(start="2026Q1"), 12)
    assert_allclose(report.comparison["hybrid"].levels, expected.levels, atol=1e-9)
    assert "made up" in report.to_html()
    assert (
        "Quarter 1 is 2025Q1. The baseline is the forecast" in command("run", "round/cut.toml")[1]
    )


def test_a_study_on_history_says_where_it_starts(monkeypatch):
    history = published_history()
    monkeypatch.setattr("calibration.load_history", lambda _: history, raising=False)
    study = Study(shocks.policy_rate(), data="data", quarters=4)
    (note,) = study.run().baseline_notes
    assert "Quarter 1 is 2025Q2" in note and "history.model() starts in 2000Q1" in note
    assert "The data run to 2025Q1" in replace(study, forecast=INVENTED).run().baseline_notes[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("forecast = 2026", "a file in quotes"),
        ("forecast = { since = 2026 }", "'file' is missing"),
        ('forecast = { file = "a.csv", row = {} }', "Did you mean 'rows'"),
        ('forecast = "absent.csv"', "absent.csv"),
    ],
)
def test_a_forecast_that_cannot_serve(tmp_path, text, message):
    (tmp_path / "s.toml").write_text(f'format = 1\n{text}\n[[shock]]\nname = "policy_rate"')
    with pytest.raises(BaseModelError, match=message):
        Study.load(tmp_path / "s.toml").run()
