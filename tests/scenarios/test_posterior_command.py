import io
import shutil

import numpy as np
import pandas as pd
import pytest

from base_model.bayes import Posterior
from base_model.errors import FileError
from calibration.safe_assets_model import euro_area_observables
from calibration.safe_assets_model.data import PAPERS_FISCAL_FILE
from calibration.small_open_economy_model import estimation, uk_observables
from tests.shared_files import shared_file


@pytest.fixture(scope="module")
def folder():
    return shared_file("data")


def test_uk_series_show_the_known_facts(folder):
    data = uk_observables(folder)
    assert (str(data.index[0]), *data.shape) == ("1997Q2", 88, 8)
    assert data.notna().all(axis=None)
    crisis = data.loc["2008Q4"]
    # The paper: both economies shrank by about 2.4% and the pound weakened sharply.
    assert crisis[["gdp_growth", "foreign_gdp_growth"]].tolist() == pytest.approx(
        [-2.4] * 2, abs=0.1
    )
    assert crisis["real_depreciation"] == data["real_depreciation"].max() > 10
    by_season = data["inflation"].groupby(data.index.quarter).mean()
    assert by_season.tolist() == pytest.approx([0.5] * 4, abs=0.08)


def test_euro_area_series_are_centred_on_the_papers_steady_state(folder):
    data = euro_area_observables(folder, "posa_h8")
    assert data.shape == (160, 19)
    centred = ["gdp_growth", "consumption_growth", "investment_growth", "inflation", "short_rate"]
    assert data[centred].mean().abs().max() < 0.1
    assert str(data["gdp_growth"].idxmin()) == "2009Q1"
    assert str(data["forward_rate_8"].first_valid_index()) == "2004Q4"
    assert (data["forward_rate_1"] - data["short_rate"]).abs().median() < 0.3


def test_the_papers_consumer_prices_give_the_falls_that_it_quotes(folder):
    data, consistent = uk_observables(folder, observations="paper"), uk_observables(folder)
    lowest = data[["foreign_inflation", "inflation"]].min()
    assert lowest.tolist() == pytest.approx([-3.48, -0.70], abs=0.005)
    assert data["gdp"].tolist() == consistent["gdp_growth"].tolist()
    late = uk_observables(folder, observations="paper_last_month")
    assert data.columns[(data != late).any()].tolist() == ["real_exchange_rate"]


def test_the_papers_fiscal_series_are_spliced_without_a_jump(folder):
    data = euro_area_observables(folder, "posa_nostiex")
    chained = euro_area_observables(folder, "posa_nostiex", observations="chained")
    ratios = ["deficit_ratio", "direct_tax_ratio", "consumption_tax"]
    assert data[ratios].notna().all(axis=None)
    assert (data - chained)[ratios].diff().loc["2014Q1":].abs().max(axis=None) < 0.05
    own = pd.read_csv(folder / PAPERS_FISCAL_FILE, index_col=0)
    published = (own["DEF"] / own["TOE"]).to_numpy()
    assert np.corrcoef(published, data["deficit_ratio"].loc[:"2013Q4"])[0, 1] > 0.99


def test_a_folder_without_the_papers_fiscal_series_gives_what_it_always_did(command, folder):
    left_out = shutil.ignore_patterns("paredes*")
    for part in ("ea_macro", "ea_fiscal", "ea_rates"):
        shutil.copytree(folder / part, part, ignore=left_out, copy_function=shutil.copyfile)
    arguments = ["posterior", "safe_assets", "--data", ".", "--published"]
    code, output, errors = command(*arguments, "--csv", "-")
    assert code == 0, errors
    assert "so the chained ones are used" in errors
    values = pd.read_csv(io.StringIO(output)).set_index(["figure", "variant"])["value"]
    likelihood = "likelihood at the published values"
    assert values[likelihood].tolist() == pytest.approx([-753.1, -744.9], abs=0.05)
    gain = values[f"gain, {likelihood}", "posa_nostiex over noposa_nostiex"]
    assert gain == pytest.approx(values[likelihood].diff().iloc[1])
    code, _, errors = command(*arguments, "--observations", "paper")
    assert code == 2
    assert PAPERS_FISCAL_FILE in errors


def test_a_gap_in_a_file_is_named(folder, tmp_path):
    shutil.copytree(folder / "uk_us", tmp_path / "uk_us", copy_function=shutil.copyfile)
    with pytest.raises(FileError, match=r"no file .*eurostat_irt_st"):
        uk_observables(tmp_path)
    file = tmp_path / "uk_us/fred_us_real_gdp_per_capita.csv"
    file.write_text("".join(line for line in file.open() if not line.startswith("2005-04")))
    with pytest.raises(FileError, match="no value for 2005Q2"):
        uk_observables(tmp_path)


def test_the_uk_estimation_from_data_to_files(command, folder, tmp_path, monkeypatch):
    """The whole command, on one parameter so that it is quick."""

    def narrowed(model, data, priors):
        return Posterior(model, data, {"foreign.output.sd": priors["foreign.output.sd"]})

    monkeypatch.setattr(estimation, "Posterior", narrowed)
    arguments = ["posterior", "small_open_economy", "--data", folder, "--variants", "switching"]
    arguments += ["--draws", 15, "--warmup", 0, "--out", "uk"]
    code, output, errors = command(*arguments, "--csv", "figures.csv")
    assert code == 0, errors
    assert "Take more draws" in errors
    assert "More likely adaptive than not: 20" in output
    figures = pd.read_csv(tmp_path / "figures.csv").set_index("figure")["value"]
    laplace = figures["marginal density, Laplace"]
    assert figures["marginal density, harmonic mean"] == pytest.approx(laplace, abs=1)
    assert figures["likelihood at the mode"] >= figures["likelihood at the published values"] - 0.1
    assert pd.read_csv(tmp_path / "uk/regime_probabilities.csv")["adaptive"].between(0, 1).all()
    assert pd.read_csv(tmp_path / "uk/parameters.csv")["mean"][0] == pytest.approx(0.65, abs=0.1)


def test_the_safe_asset_model_at_its_published_values(command, folder, tmp_path):
    arguments = ["posterior", "safe_assets", "--data", folder, "--published", "--out", "ea"]
    code, output, errors = command(*arguments, "--variants", "posa_nostiex", "--csv", "-")
    assert code == 0, errors
    assert len(pd.read_csv(io.StringIO(output))) == 3
    parts = pd.read_csv(tmp_path / "ea/posa_nostiex_decomposition.csv").query("variable == 'gdp'")
    growth = parts.groupby("quarter")["value"].sum().diff().to_numpy()[1:]
    observed = euro_area_observables(folder, "posa_nostiex")["gdp_growth"].to_numpy()[1:]
    assert growth == pytest.approx(observed, abs=1e-6)


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["euro_area"], "estimated model"),
        (["safe_assets"], "no file"),
        (["safe_assets", "--variants", "posa"], "posa_h8"),
        (["small_open_economy", "--variants", "switch"], "switching"),
        (["small_open_economy", "--draws", 100, "--chains", 1], "chains"),
        (["small_open_economy", "--draws", 100, "--published"], "--published"),
        (["small_open_economy", "--starts", 2, "--published"], "--starts"),
        (["small_open_economy", "--starts", 0], "starts"),
        (["small_open_economy", "--draws", 100, "--warmup", 9, "--proposal", "fitted"], "warm"),
        (["small_open_economy", "--observations", "chained"], "paper_last_month"),
        (["safe_assets", "--observations", "consistent"], "chained"),
        (["small_open_economy", "--workers", 0], "workers"),
    ],
)
def test_bad_input(command, arguments, text):
    code, _, errors = command("posterior", *arguments, "--data", ".")
    assert code == 2
    assert text in errors
