import io

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model.errors import BaseModelWarning
from calibration import euro_area, with_blocks, with_calibration
from scenarios import Study, compare, multipliers, shocks
from scenarios.papers.replications import wp2802, wp2965
from scenarios.papers.replications.findings import Check, Replication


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


def misses(checks):
    return [number for number, check in enumerate(checks, start=1) if not check.holds]


@pytest.mark.parametrize(
    ("calibration", "claims", "further"),
    [
        ("default", [4, 6, 15, 18, 19, 22, 24, 26, 27, 29], [3, 4, 5, 6, 7, 11, 12, 13]),
        ("wp2965", [18, 24, 27], [3, 4, 6, 10]),
    ],
)
def test_wp2965_has_the_verdicts_of_an_independent_prototype(calibration, claims, further):
    found = wp2965.replicate(calibration)
    assert (len(found.checks), len(found.further), len(found.to_frame())) == (30, 13, 43)
    assert (misses(found.checks), misses(found.further)) == (claims, further)
    assert ("fitted to these claims" in " ".join(found.notes)) == (calibration != "default")


def test_the_command_counts_further_statements_apart(command, monkeypatch):
    held, missed = Check("a", "up", "up", True), Check("b", "up", "down", False)
    found = Replication("Paper", [held, held], further=[held, missed, missed])
    monkeypatch.setattr(wp2965, "replicate", lambda _: found)
    _, out, _ = command("replicate", "wp2965")
    assert "2 of 2 hold.\nCounted apart, 1 of 3 further statements hold." in out


def test_errors_leave_out_the_cells_that_are_zero_by_construction(models):
    cells = wp2802.cells(models["var"])
    inert = cells.query("instrument in ['other_revenue', 'other_spending']")
    assert_allclose(inert, 0, atol=1e-9)
    gdp = wp2802.errors(cells).xs("gdp", level="variable")
    assert_allclose(44 * gdp["mean"], 52 * gdp["mean, all cells"])
    silent = wp2802.errors(cells.assign(value=0.0))
    assert_allclose(silent["mean"], wp2802.errors(cells)["no response"])


def test_joint_fits_both_papers_and_says_that_it_was_fitted():
    found = wp2965.replicate("joint")
    assert sum(check.holds for check in found.checks) >= 28
    assert "fitted to these claims" in " ".join(found.notes)
    errors = wp2802.replicate("joint").tables["Absolute errors"]
    assert errors["mean, all cells"].xs("gdp", level="variable").max() <= 0.035


def test_joint_is_determinate(model):
    assert with_calibration(model, "joint").roots().is_stable


@pytest.mark.parametrize("calibration", ["wp2965", "joint"])
def test_what_was_fitted_says_so(models, calibration):
    table = euro_area(calibration=calibration).parameter_table()
    changed = [
        name for name, value in models["var"].parameters.items() if table["value"][name] != value
    ]
    assert set(table["status"][changed]) == {"fitted"}


def test_market_wealth_follows_bond_and_equity_prices_under_var():
    model = euro_area("var", "joint")
    levels = model.simulate(shocks.policy_rate(100), 8).levels
    equity = levels["equity_price"] / model.baseline(8)["equity_price"]
    returns = {
        "government_bond": levels["long_bond_return"],
        "corporate_bond": levels["corporate_bond_return"],
        "equity": equity / equity.shift(fill_value=1),
    }
    gain = sum(model.parameters[f"wealth.{name}_share"] * (r - 1) for name, r in returns.items())
    assert_allclose(levels["revaluation"], 1 + gain, atol=1e-9)
    assert gain[1] < -0.005


def test_leaving_joint_restores_the_default_and_keeps_what_the_user_chose(models):
    back = with_calibration(euro_area(calibration="joint"), "default")
    assert back.parameters == models["var"].parameters
    assert type(back.blocks["wealth"]) is type(models["var"].blocks["wealth"])
    own = with_blocks(back, "wp2965_rule").with_parameters({"consumption.adjustment.a0": 0.3})
    assert with_calibration(own, "wp2802").parameters["consumption.adjustment.a0"] == 0.3
    with pytest.warns(BaseModelWarning, match="resets consumption.adjustment.a0"):
        assert with_calibration(own, "joint").parameters["monetary_policy.gap_response"] == 0


def test_joint_and_a_rule_are_the_same_in_python_a_file_and_the_command(command, tmp_path):
    model = with_blocks(euro_area("var", "joint"), "wp2965_rule")
    expected = model.simulate(shocks.oil_price(), 8).deviations["gdp"]
    Study(shocks.oil_price(), calibration="joint", blocks="wp2965_rule", quarters=8).save("s.toml")
    named = ("irf", "oil_price", "--calibration=joint", "--blocks=wp2965_rule", "--quarters=8")
    for arguments in (("run", "s.toml"), named):
        code, out, errors = command(*arguments, "--csv=-")
        assert code == 0, errors
        assert_allclose(pd.read_csv(io.StringIO(out)).query("variable == 'gdp'")["value"], expected)


def test_blocks_are_refused_where_a_paper_has_none(command):
    code, _, errors = command("replicate", "wp471", "--blocks", "taylor")
    assert (code, "no alternative blocks" in errors) == (2, True)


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
