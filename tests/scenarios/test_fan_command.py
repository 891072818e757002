import io

import pandas as pd
import pytest

from calibration import euro_area, load_history, residual_sizes
from tests.shared_files import shared_file


def test_a_fan_around_a_scenario(command, tmp_path):
    options = ("fan", "examples.toml", "--draws", 40, "--csv", "-")
    (tmp_path / "examples.toml").write_text(
        'format = 1\nquarters = 8\n[[shock]]\nname = "oil_price"\nsize = 100'
    )
    code, out, _ = command(*options)
    inflation = pd.read_csv(io.StringIO(out)).query(
        "variable == 'consumption_inflation_yoy' and quarter == 4"
    )
    assert code == 0
    assert inflation["value"].is_monotonic_increasing
    assert inflation["value"].median() > 1.9 + 1
    assert command(*options, "--workers", 2)[1][:200] == out[:200]
    assert command(*options, "--seed", 1)[1] != out


def test_a_fan_from_the_end_of_history(command):
    code, out, _ = command("fan", "--data", shared_file("data"), "--draws", 30, "--quarters", 8)
    assert code == 0
    assert all(text in out for text in ("2027Q1", "0 failed", "deficit above 3% of GDP"))


def test_the_shipped_residual_sizes_are_those_of_history():
    past = load_history(shared_file("data")).residuals(euro_area()).loc[:"2019Q4"]
    sizes = residual_sizes()
    assert past[list(sizes)].std().to_dict() == pytest.approx(sizes, rel=0.05)


def test_a_file_that_compares_models_is_refused(command, tmp_path):
    (tmp_path / "s.toml").write_text('format = 1\nexpectations = ["var", "full"]')
    assert "needs a single model" in command("fan", "s.toml")[2]


def test_another_model_is_refused(command, tmp_path):
    (tmp_path / "small.toml").write_text('format = 1\nmodel = "new_keynesian"\n')
    code, _, error = command("fan", "small.toml")
    assert code == 2 and "simulate_draws" in error
