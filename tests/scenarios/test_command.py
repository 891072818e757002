import io
import subprocess
import sys

import pandas as pd
import pytest

from base_model.files.spreadsheets import csv_text
from scenarios import multipliers
from scenarios.library.instruments import INSTRUMENTS
from tests.shared_files import ROOT


def read(text):
    return pd.read_csv(io.StringIO(text))


def test_demo(command, tmp_path):
    code, out, _ = command("demo")
    assert code == 0
    assert all(word in out for word in (*INSTRUMENTS, "hybrid", "full"))
    assert (tmp_path / "policy_shock.png").read_bytes().startswith(b"\x89PNG")


def test_multipliers_as_csv(command, models):
    code, out, err = command("multipliers", "--monetary", "fixed", "--csv", "-")
    table = read(out).set_index(["instrument", "variable", "year"])["value"]
    assert (code, err, len(table)) == (0, "", 104)
    expected = multipliers(models["var"], monetary="fixed", instruments=["subsidies"])
    assert table["subsidies", "gdp", 3] == pytest.approx(expected["gdp", 3].item())


def test_irf_options(command, tmp_path):
    code, out, _ = command(
        *("irf", "policy_rate", "--expectations", "var,full", "--size", "-50", "--start", "3"),
        *("--fix", "exchange_rate,spreads", "--quarters", "6", "--set", "consumption=mce"),
        *("--variables", "short_rate,exchange_rate", "--csv", "out.csv", "--plot", "out.pdf"),
    )
    table = pd.read_csv(tmp_path / "out.csv")
    assert code == 0
    assert "short_rate (pp)" in out
    assert list(table) == ["expectations", "variable", "quarter", "value", "unit"]
    values = table.set_index(["expectations", "variable", "quarter"])["value"].sort_index()
    assert list(values["full", "short_rate"][:3]) == pytest.approx([0, 0, -0.5], abs=1e-4)
    assert values["var", "exchange_rate"].abs().max() < 1e-9
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    "shock",
    [
        "oil_price",
        "productivity",
        "world_demand",
        "term_premium",
        "consumption",
        "business_investment",
        "GO_ITR",
    ],
)
def test_every_shock_moves_gdp(command, shock):
    code, out, _ = command("irf", shock, "--fix", "spreads", "--variables", "gdp", "--csv", "-")
    assert code == 0
    assert read(out)["value"].abs().max() > 0.05


def test_set_changes_the_answer(command):
    def trough(*options):
        return (
            read(command("irf", "policy_rate", "--csv", "-", *options)[1])
            .query("variable == 'gdp'")["value"]
            .min()
        )

    assert (
        trough("--set", "monetary_policy.smoothing=0.95")
        < trough()
        < trough("--set", "exchange_rate=mce")
    )


def test_describe(command):
    assert "permanent_income" in command("describe")[1]
    block = command("describe", "employment", "--expectations", "full")[1]
    assert "Expectations: mce" in block
    assert "employment.pac_term.employment_target[+2]" in block
    assert "adjustment.a0 = 0.03163" in block
    assert "[published: " in block
    assert "government_purchases feeds: " in command("describe", "GO_PUR")[1]
    assert "0.1565 * (inflation - inflation_anchor)" in command("describe", "prices")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["irf", "policy"], "Did you mean 'policy_rate'"),
        (["irf", "policy_rate", "--variables", "gpd"], "Did you mean 'gdp'"),
        (["irf", "policy_rate", "--size", "nan"], "finite"),
        (["irf", "policy_rate", "--quarters", "0"], "from 1 to 4000"),
        (["irf", "policy_rate", "--set", "consumption"], "BLOCK=MODALITY"),
        (["irf", "oil_price", "--fix", "short_rate", "--expectations", "full"], "indeterminate"),
        (["irf", "policy_rate", "--csv", "missing/out.csv"], "Cannot write"),
        (["multipliers", "--monetary", "peg"], "Choose from rule, fixed"),
        (["multipliers", "--calibration", "defualt"], "Did you mean 'default'"),
        ([], "required"),
    ],
)
def test_bad_input_exits_with_2(command, arguments, message):
    code, _, err = command(*arguments)
    assert code == 2
    assert message in err
    assert "Traceback" not in err


def test_help_does_not_load_the_engine():
    probe = "import sys, scenarios.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", probe], cwd=ROOT, check=False).returncode == 0


def test_text_stays_text_in_csv():
    table = pd.DataFrame({"=a": ["=1+1", "plain"], "value": [-1.5, 2]})
    assert csv_text(table) == "'=a,value\n'=1+1,-1.5\nplain,2.0\n"


def test_multipliers_load_only_what_they_use():
    probe = (
        "import gc, sys; from scenarios.cli import main; status = main()\n"
        "unused = {'networkx', 'matplotlib', 'base_model.series', 'numpy.f2py.crackfortran'}\n"
        "print(status, gc.isenabled(), unused & set(sys.modules))\n"
        "import numpy; numpy.testing.assert_equal(1, 1)"
    )
    arguments = [sys.executable, "-c", probe, "multipliers"]
    done = subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "0 True set()"
