import pandas as pd
import pytest
from matplotlib import pyplot

from base_model import Comparison, Shock
from base_model.errors import FileError, UnknownNameError
from base_model.files import write_file
from scenarios import shocks
from tests.toy_models import autoregression


@pytest.fixture(scope="module")
def result(models):
    return models["hybrid"].simulate(shocks.policy_rate(), 10)


def test_deviations_are_in_natural_units(result):
    levels, baseline, deviations = result.levels, result.baseline, result.deviations
    assert list(deviations["gdp"]) == pytest.approx(100 * (levels["gdp"] / baseline["gdp"] - 1))
    gap = levels["indirect_tax_rate"] - baseline["indirect_tax_rate"]
    assert list(deviations["indirect_tax_rate"]) == pytest.approx(100 * gap)
    assert list(result.units[["gdp", "short_rate"]]) == ["percent", "pp"]
    assert list(deviations.index) == list(range(1, 11))


def test_tables_are_copies_that_know_aliases_and_suggest_names(result):
    table = result.deviations
    table.loc[1, "gdp"] = 99
    assert result.deviations["gdp"][1] < 0
    assert table["GO_MAL"].equals(table["debt"])
    with pytest.raises(UnknownNameError, match="Did you mean 'consumption'"):
        table["consumptoin"]


def test_yearly_means_drop_an_incomplete_year(result):
    yearly = result.yearly("gdp")["gdp"]
    assert yearly.to_dict() == pytest.approx(
        {1: result.deviations["gdp"][:4].mean(), 2: result.deviations["gdp"][4:8].mean()}
    )


def test_tidy_frame(result):
    tidy = result.to_frame(["gdp", "short_rate"])
    assert tidy.iloc[10].tolist() == ["short_rate", 1, pytest.approx(1), "pp"]


def test_display_escapes_text():
    shown = autoregression().simulate(Shock("x", 1, label="<script>"), 8)
    assert "&lt;script&gt;" in shown._repr_html_()
    assert "<script>" not in Comparison({"<script>": shown})._repr_html_()
    assert "x (difference)" in repr(shown)


def test_a_chart_draws_the_deviations(result):
    figure = result.plot(["gdp", "inflation"], title="$\\unknown$")
    figure.canvas.draw()
    assert [axis.get_ylabel().strip() for axis in figure.axes] == [
        "% from baseline",
        "percentage points from baseline; annualised",
    ]
    assert list(figure.axes[0].lines[1].get_ydata()) == list(result.deviations["gdp"])
    pyplot.close(figure)


def test_charts_are_saved_by_suffix(result, tmp_path):
    result.plot("gdp", file=tmp_path / "chart.svg")
    assert b"<svg" in (tmp_path / "chart.svg").read_bytes()
    with pytest.raises(FileError, match=r"Cannot save a chart as \.doc"):
        result.plot("gdp", file=tmp_path / "chart.doc")


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    target = write_file(tmp_path / "out.csv", "old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(FileError, match="No space left"):
        write_file(target, "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.csv", "old")]


def test_results_are_data_frames(result):
    assert isinstance(result.deviations, pd.DataFrame)
    assert type(result.deviations.diff()) is pd.DataFrame
