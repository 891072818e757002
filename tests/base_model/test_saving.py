"""A run saved as one file, and loaded with no code of its own."""

import hashlib
import json
import pickle
import random
import tomllib
import zipfile

import numpy as np
import pandas as pd
import pytest
import tomli_w

from base_model import Impose, Initial, Result, SetParameter, Shock, Switch
from base_model.errors import BaseModelError, FileError
from calibration import euro_area_members, named_model
from scenarios import shocks
from tests.base_model.test_annual import shop
from tests.shared_files import ROOT
from tests.test_fuzzing import ODD_VALUES, places
from tests.toy_models import new_keynesian

TABLES = ("deviations", "levels", "baseline", "residuals", "binding")


def round_trip(result, folder):
    saved = result.save(folder / "run.zip")
    loaded = Result.load(saved.rename(folder / "moved.zip"))
    for name in TABLES:
        pd.testing.assert_frame_equal(
            getattr(loaded, name), getattr(result, name), check_exact=True
        )
    for name in ("scenario", "warnings", "convergence", "news"):
        assert getattr(loaded, name) == getattr(result, name)
    assert loaded.annual().equals(result.annual())
    assert loaded.model.parameters == result.model.parameters
    assert repr(loaded) == repr(result)
    np.testing.assert_allclose(loaded.rerun().deviations, result.deviations, atol=1e-8)
    return loaded


def test_a_model_written_in_a_script_comes_back_with_its_table(tmp_path):
    scenario = Impose("volume", {2026: 12}, scale="crowns", per="sales") + Initial("savings", 2)
    scenario += Impose("ticket", 80, unit="level", by="price", label="=1+1 é")
    result = shop("2025Q2", crowns=3, pence=7).simulate(scenario, 9, horizon=20)
    loaded = round_trip(result, tmp_path)
    assert loaded.model.scales == {"crowns": 3, "pence": 7}
    pd.testing.assert_frame_equal(loaded.explain("savings"), result.explain("savings"))
    assert pickle.loads(pickle.dumps(loaded)).rerun().annual().equals(loaded.rerun().annual())


def test_bounds_and_changed_parameters_come_back(tmp_path):
    model = new_keynesian(floor=-0.1).with_parameters({"toy.phi": 2})
    scenario = Impose("demand", -1, start=3, announced=2) + SetParameter("toy.phi", 3, start=5)
    result = model.simulate(scenario, 8, terminal="baseline")
    loaded = round_trip(result, tmp_path)
    assert loaded.binding.to_numpy().any()
    assert loaded.expected(2).equals(result.expected(2))
    loaded.save(tmp_path / "again.zip")
    assert (tmp_path / "again.zip").read_bytes() == (tmp_path / "moved.zip").read_bytes()
    with zipfile.ZipFile(tmp_path / "again.zip") as archive:
        manifest = tomllib.loads(archive.read("run.toml").decode())
        assert not any(str(tmp_path).encode() in archive.read(n) for n in archive.namelist())
        levels = pd.read_csv(archive.open("levels.csv"), index_col=0)
    assert manifest["changed_parameters"] == {"toy.phi": 2}
    np.testing.assert_allclose(levels, result.levels)


def test_the_euro_area_comes_back_and_takes_other_settings(models, tmp_path):
    scenario = shocks.policy_rate() + Switch("prices", "adaptive", start=3)
    loaded = round_trip(models["var"].simulate(scenario, 8), tmp_path)
    again = loaded.model.with_expectations("full").simulate(shocks.oil_price(), 8)
    expected = models["full"].simulate(shocks.oil_price(), 8)
    np.testing.assert_allclose(again.deviations, expected.deviations, atol=1e-8)
    assert loaded.model.parameter_table().equals(models["var"].parameter_table())


def test_members_come_back(tmp_path):
    result = euro_area_members("de").simulate(shocks.oil_price(), 4)
    assert "de_gdp_growth" in round_trip(result, tmp_path).annual().index


@pytest.mark.parametrize("name", ["new_keynesian", "small_open_economy"])
def test_the_smaller_models_come_back(name, tmp_path):
    round_trip(named_model(name).simulate(Shock("short_rate", 0.01), 8), tmp_path)


def rewritten(file, name, change):
    with zipfile.ZipFile(file) as archive:
        contents = {member: archive.read(member) for member in archive.namelist()}
    with zipfile.ZipFile(file, "w") as archive:
        for member, content in contents.items():
            if (content := change(content) if member == name else content) is not None:
                archive.writestr(member, content)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("run.toml", lambda text: text.replace(b"format = 1", b"format = 9"), "Upgrade"),
        ("run.toml", lambda text: None, "not a saved run"),
        ("run.toml", lambda text: text.replace(b"terminal =", b"end ="), "damaged"),
        ("run.toml", lambda text: text.replace(b"warnings = [", b"warnings = [1,"), "warnings"),
        ("levels.csv", lambda text: text + b"1", "levels.csv has changed"),
        ("model.json", lambda text: None, "damaged"),
    ],
)
def test_an_edited_file_is_refused(name, change, message, tmp_path):
    file = shop().simulate(quarters=2).save(tmp_path / "run.zip")
    rewritten(file, name, change)
    with pytest.raises(FileError, match=message):
        Result.load(file)


def test_a_missing_or_cut_file_is_refused(tmp_path):
    file = shop().simulate(quarters=2).save(tmp_path / "run.zip")
    file.write_bytes(file.read_bytes()[:900])
    for path in (file, tmp_path / "none.zip", tmp_path):
        with pytest.raises(FileError):
            Result.load(path)


@pytest.mark.filterwarnings("ignore::base_model.BaseModelWarning")
def test_damage_behind_good_checksums_gives_only_typed_errors(tmp_path):
    with zipfile.ZipFile(ROOT / "tests/formats/run-1-table.zip") as archive:
        sound = {name: archive.read(name) for name in archive.namelist()}
    manifest, dice, refused = tomllib.loads(sound.pop("run.toml").decode()), random.Random(0), 0
    for _ in range(rounds := 200):
        name = dice.choice(["model.json", "model.json", "scenario.json"])
        document = json.loads(sound[name])
        holder, key = dice.choice(list(places(document)))
        holder[key] = dice.choice([None, *ODD_VALUES])
        contents = sound | {name: json.dumps(document, default=str).encode()}
        sums = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}
        with zipfile.ZipFile(tmp_path / "run.zip", "w") as archive:
            archive.writestr("run.toml", tomli_w.dumps(manifest | {"sha256": sums}))
            for name, content in contents.items():
                archive.writestr(name, content)
        try:
            loaded = Result.load(tmp_path / "run.zip")
            repr(loaded), loaded.rerun().annual()
        except BaseModelError:
            refused += 1
    assert 0.5 < refused / rounds < 1


def test_a_run_that_unpacks_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("base_model.results.storage.runs._MOST_BYTES", 1000)
    with pytest.raises(FileError, match="unpacks to more than the limit"):
        Result.load(ROOT / "tests/formats/run-1-table.zip")
