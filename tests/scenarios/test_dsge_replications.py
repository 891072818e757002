import io

import pandas as pd
import pytest

from base_model import Impose
from scenarios import Study


def checks(command, *arguments):
    code, output, errors = command("replicate", *arguments, "--csv", "-")
    assert code == 0, errors
    return pd.read_csv(io.StringIO(output))


def test_wp433_holds_but_for_its_known_misses(command, tmp_path):
    table = checks(command, "wp433", "--out", "figures")
    assert len(table) == 68
    assert table.query("not holds")["check"].tolist() == [
        "posa_h12: s.d. of employment",
        "pegs of 1 to 20 quarters, NOPOSA",
    ]
    assert len(list(tmp_path.glob("figures/*.png"))) == 2


def test_wp433_for_one_variant(command):
    table = checks(command, "wp433", "--calibration", "posa_nostiex")
    assert table["check"].str.startswith("posa_nostiex").all()
    assert command("replicate", "wp433", "--calibration", "posa_h8")[0] == 2


def test_nb2020_holds_but_for_its_known_misses(command):
    assert checks(command, "nb2020").query("not holds")["check"].tolist() == [
        "policy: real_depreciation",
        "policy: gdp",
        "technology: inflation",
        "technology: short_rate",
    ]


@pytest.mark.parametrize(
    ("model", "impact"), [("safe_assets", -0.194), ("small_open_economy", -0.1)]
)
def test_irf_takes_an_innovation(command, model, impact):
    _, output, _ = command(
        "irf", "policy_shock", "--model", model, "--variables", "gdp", "--csv", "-"
    )
    assert pd.read_csv(io.StringIO(output))["value"][0] == pytest.approx(impact, abs=0.01)


def test_a_scenario_file_runs_the_peg(command, tmp_path):
    Study(Impose("short_rate", -0.2, quarters=12), model="safe_assets").save(tmp_path / "peg.toml")
    code, output, errors = command("run", "peg.toml", "--csv", "-")
    assert code == 0, errors
    gdp = pd.read_csv(io.StringIO(output)).query("variable == 'gdp'")["value"]
    assert gdp.max() == pytest.approx(0.4998, abs=1e-4)
