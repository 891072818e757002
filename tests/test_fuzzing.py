"""Damaged files may be refused, but only with the project's own errors."""

import contextlib
import copy
import datetime
import os
import random
import tomllib
import warnings

import pytest
import tomli_w

from base_model import BaseModelError, BaseModelWarning, read_parameters
from base_model.bayes import read_priors
from base_model.recipes import apply_recipe
from calibration.sources import source_table
from scenarios import Study
from scenarios.library.studies.running import single_model
from tests.shared_files import ROOT

FORMATS = ROOT / "tests/formats"
ODD_VALUES = [
    *(0, -1, 10**18, 10**400, 0.5, 1e308, float("nan"), float("inf"), True),
    *("", "x", "2020Q5", "0000Q1", "gdp", "a.b", "\0", "var+=", "../x.toml", "9" * 400),
    *([], [[]], [1, "x"], ["x"], [{}], {}, {"x": {}}, {"file": ""}, datetime.date(2020, 1, 1)),
]


def study_and_model(file):
    study = Study.load(file)
    study.to_toml()
    single_model(study).simulate(study.scenario, 2)


READERS = {
    "scenario-1.toml": lambda file: Study.load(file).to_toml(),
    "scenario-1-plain.toml": study_and_model,
    "parameters-1.toml": read_parameters,
    "priors-1.toml": read_priors,
    "sources-1.toml": source_table,
    "recipe-1.toml": lambda file: apply_recipe(file, FORMATS / "snapshot-1"),
}


def places(value):
    keys = (
        range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ()
    )
    for key in keys:
        yield value, key
        yield from places(value[key])


def with_an_odd_value(text, dice):
    document = tomllib.loads(text)
    holder, key = dice.choice(list(places(document)))
    if dice.random() < 0.1:
        del holder[key]
    else:
        holder[key] = copy.deepcopy(dice.choice(ODD_VALUES))
    return tomli_w.dumps(document).encode()


def with_odd_bytes(text, dice):
    data = bytearray(text.encode())
    at = dice.randrange(len(data))
    data[at : at + dice.randrange(4)] = dice.randbytes(dice.randrange(3))
    return bytes(data)


@pytest.mark.parametrize("name", READERS)
def test_only_typed_errors_come_out(name, tmp_path):
    text, dice, refused = (FORMATS / name).read_text(encoding="utf-8"), random.Random(name), 0
    rounds = int(os.environ.get("FUZZ_ROUNDS", 300))
    for _ in range(rounds):
        file = tmp_path / name
        file.write_bytes(dice.choice([with_an_odd_value] * 3 + [with_odd_bytes])(text, dice))
        refused += 1
        with contextlib.suppress(BaseModelError), warnings.catch_warnings():
            warnings.simplefilter("ignore", BaseModelWarning)
            READERS[name](file)
            refused -= 1
    assert 0.1 < refused / rounds < 1
