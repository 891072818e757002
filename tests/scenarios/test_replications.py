import io

import numpy as np
import pandas as pd
import pytest

from calibration import euro_area, with_blocks, with_calibration
from scenarios import compare, multipliers, shocks
from scenarios.replications import wp2802, wp2965


def test_the_wp2802_calibration_fits_both_tables(command, tmp_path):
    code, out, _ = command("replicate", "wp2802", "--csv", "-")
    table = pd.read_csv(io.StringIO(out))
    assert (code, list(table), len(table)) == (0, ["check", "paper", "value", "holds"], 204)
    for name in ("table 6, gdp", "table D.5, gdp"):
        cells = table[table["check"].str.startswith(name)]
        assert (cells["value"] - cells["paper"]).abs().mean() <= 0.045
    assert not table["holds"].all(), "misses must be shown"


def test_a_figure_of_each_paper_is_drawn(tmp_path, models):
    wp2802._draw(models["var"], 13, tmp_path / "a.png")
    wp2965._draw(wp2965.Runs(models["var"]), "02", tmp_path / "b.png")
    assert min(file.stat().st_size for file in tmp_path.iterdir()) > 50_000


def test_the_default_calibration_misses_the_same_claims_as_the_prototype():
    checks = wp2965.replicate("default").checks
    misses = [number for number, check in enumerate(checks, start=1) if not check.holds]
    assert (len(checks), misses) == (30, [4, 6, 15, 18, 19, 22, 24, 26, 27, 29])


def test_the_wp2965_calibration_is_labelled_as_fitted_and_holds_25_claims(models):
    replication = wp2965.replicate()
    assert sum(check.holds for check in replication.checks) >= 25
    assert "fitted to these claims" in " ".join(replication.notes)
    table, default = (
        euro_area(calibration="wp2965").parameter_table(),
        models["var"].parameter_table(),
    )
    changed = table[~np.isclose(table["value"], default["value"])]
    assert set(changed["status"]) == {"fitted"}


def test_consumer_prices_with_food_have_the_prototypes_errors(models):
    found = multipliers(with_blocks(models["var"], "hicp_with_food"))["gdp"]
    errors = (found - wp2802.published_tables().sort_index().loc["6", "gdp"]).abs()
    assert errors.to_numpy().mean() == pytest.approx(0.061, abs=0.005)


def test_calibrations_can_be_compared_and_undone(models):
    vintage = euro_area("hybrid", "wp2802").with_parameters({"trade.export_correction": 0.1})
    back = with_calibration(vintage, "default")
    assert dict(back.parameters) == {**models["var"].parameters, "trade.export_correction": 0.1}
    both = compare(models["var"], shocks.oil_price(), calibration=["default", "wp2802"], quarters=4)
    assert both.deviations("gdp_deflator").loc[4].to_dict() == pytest.approx(
        {"default": 0.07, "wp2802": -0.03}, abs=0.02
    )


def test_a_parameter_file_serves_as_a_calibration(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text('format = 1\nstatus = "assumed"\nsource = "me"\nprices.energy = 0.02')
    assert euro_area(calibration=file).parameters["prices.energy"] == 0.02
