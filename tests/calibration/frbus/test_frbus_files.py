"""Reading the two files: closed forms on a small model, and what is refused."""

import contextlib
import os
import random
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model import BaseModelError, BaseModelWarning, Impose, Shock
from base_model.errors import BaselineError, FileError
from calibration import frbus
from tests.calibration.frbus.frbus_files import DATA, MODEL, RULE, small

GAP = 0.5 ** np.arange(6)


def with_rule(right):
    return MODEL.replace(RULE, f"rff - rff_aerr = {right}")


@pytest.mark.parametrize(("setting", "weight"), [("var", 0.25), ("mcap", 1 / (1 - 0.8 * 0.5))])
def test_each_form_of_an_equation_keeps_its_own_coefficients(setting, weight, tmp_path):
    result = small(tmp_path, expectations=setting).simulate(Shock("gap", 1), 6)
    assert_allclose(result.deviations["zrff"], weight * 2 * GAP, atol=1e-9)
    assert_allclose(result.baseline["zrff"], 0.25)


def test_binding_sees_a_max(tmp_path):
    result = small(tmp_path).simulate(Shock("gap", -2), 6)
    assert_allclose(result.levels["rff"], np.maximum(-4 * GAP, -1.5), atol=1e-9)
    assert result.binding["rff"].tolist() == [True] * 2 + [False] * 4


SAVED_OTHERWISE = {
    "windows": (MODEL.replace("\n", "\r\n"), "\ufeff" + DATA.replace("\n", "\r\n")),
    "utf-16": (MODEL.encode("utf-16"), DATA.encode("utf-16")),
    "unquoted and lower case": (MODEL, DATA.replace('"', "").lower()),
    "no last line end": (MODEL.strip(), DATA.strip()),
    "german spreadsheet": (MODEL, DATA.replace(",", ";").replace(".", ",")),
}


@pytest.mark.parametrize("name", SAVED_OTHERWISE)
def test_files_saved_otherwise_read_the_same(name, tmp_path):
    result = small(tmp_path, *SAVED_OTHERWISE[name]).simulate(Shock("gap", -2), 2)
    assert_allclose(result.levels[["rff", "zrff"]], [[-1.5, -0.125]] * 2)


def test_a_table_held_column_by_column_draws_no_warning_from_pandas(tmp_path):
    names = [f"s{k}" for k in range(120)] + ["drstar"]
    listed = "".join(
        f"<variable><name>{name}</name><equation_type>Exogenous</equation_type></variable>"
        for name in names
    )
    model = with_rule("+".join(names)).replace("</model>", f"{listed}</model>")
    (tmp_path / "model.xml").write_text(model)
    index = pd.period_range("2039Q1", periods=12, freq="Q")
    columns = [pd.Series(0.0, index, name=name) for name in ["gap", "rff", "zrff", *names]]
    with warnings.catch_warnings(action="error"):
        built = frbus(tmp_path / "model.xml", pd.concat(columns, axis=1))
    assert built.simulate(Impose("s7", 1), 1).levels["rff"].item() == pytest.approx(1)


ENTITIES = '<!DOCTYPE model [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><model>&b;</model>'
BAD_MODELS = {
    "not well-formed XML": MODEL[:-30],
    "no <model> with <variable>s": "<html><body>Not found</body></html>",
    "not a text file": b"PK\x03\x04\x14\x01\x08\x01" * 9,
    "larger than the limit of 3 MB": MODEL + " " * 3_000_000,
    "nested over 20 levels deep": "<a>" * 400_000 + "</a>" * 400_000,
    "has a DOCTYPE": ENTITIES,
    "5,001 variables": "<model>" + "<variable/>" * 5001 + "</model>",
    "lists gap 2 times": MODEL.replace("<name>zrff", "<name>GAP"),
    "cannot be a variable's name": MODEL.replace("<name>zrff", "<name>equations"),
    "<mce_group> is 'other'": MODEL.replace(">mcap<", ">other<"),
    "y_rff_1 is '2,0'": MODEL.replace(">2<", ">2,0<"),
    "rff: .*gpa is no variable": with_rule("gpa"),
    "longer than 10,000 characters": with_rule("gap+" * 3000 + "gap"),
    "rff: .*nested too deeply": with_rule("exp(" * 60 + "gap" + ")" * 60),
    "too many nested parentheses": with_rule("(" * 4000 + "gap" + ")" * 4000),
    "it is nested too deeply": with_rule("-" * 9000 + "gap"),
    "nested too deeply": with_rule("max(1," * 12 + "gap" + ")" * 12),
    "a power above 1000": with_rule("(gap**99)**99"),
    "no whole number up to 40": with_rule("gap(-1000000)"),
    "no finite number": with_rule("1e999*gap"),
    "max takes 2, not 3": with_rule("max(gap,1,2)"),
    "not arithmetic": with_rule("[gap][0]"),
    "needs one =": with_rule("gap == 1"),
    "does not hold this quarter's rff": MODEL.replace(RULE, "gap - rff_aerr = rff(-1)"),
}


@pytest.mark.parametrize("message", BAD_MODELS)
def test_a_bad_model_file_is_refused_with_its_cause(message, tmp_path):
    with pytest.raises(FileError, match=message) as caught:
        small(tmp_path, BAD_MODELS[message])
    assert "model.xml" in str(caught.value)


def test_an_equation_is_never_executed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for text in ("open('made','w')", "__import__('os').mkdir('made')"):
        with pytest.raises(FileError):
            small(tmp_path, with_rule(text))
    assert not (tmp_path / "made").exists()


BAD_DATA = {
    "no column for rffmin": DATA.replace("RFFMIN", "FLOOR"),
    "more than one column for rff": DATA.replace('"ZRFF"', '"rff"')
    .replace("\n", ",0\n")
    .replace('"rff",0', '"rff","ZRFF"'),
    "one row for each calendar quarter": DATA.replace('"2041Q2",0,0,-1.5,0.25\n', ""),
    "cover 2039Q1 to 2039Q4, and not 2040Q1": DATA[: DATA.index('"2040Q1"')],
    "'one' is not a number": DATA.replace('"2041Q2",0', '"2041Q2",one'),
    "gap is nan(?s:.*)2041Q2": DATA.replace('"2041Q2",0', '"2041Q2",NA'),
    "larger than the limit of 30 MB": DATA + " " * 30_000_000,
}


@pytest.mark.parametrize("message", BAD_DATA)
def test_bad_data_are_refused_with_their_cause(message, tmp_path):
    with pytest.raises((FileError, BaselineError), match=message):
        small(tmp_path, data=BAD_DATA[message]).simulate(Shock("gap", 1), 8)


ODD = [
    *("", "0", "-1", "1e308", "1e-320", "nan", "9" * 400, "(", ")", "**", "/0", "*0", "=", "<"),
    *("log(0)", "log(-1)", "exp(999)", "0**-1", "(-1)**0.5", "gap", "gap(3)", "rff(-40)", "zrff"),
    *("rffmin", "abs(gap)", "ind_ltezero(gap)", "min(1,2)", "name", "é", "\0", ",", "\n", "NA"),
]


def damaged(text, dice):
    """A word or a sign is replaced, most often outside the tags."""
    pattern = r"\w+|\S" if dice.random() < 0.15 else r"(?:[\w.]+|[-+*=(),])(?![^<>]*>)"
    start, end = dice.choice(list(re.finditer(pattern, text[:1600]))).span()
    return text[:start] + dice.choice(ODD) + text[end:]


def test_only_typed_errors_come_out_of_damaged_files(tmp_path):
    dice, solved, rounds = random.Random(17), 0, int(os.environ.get("FUZZ_ROUNDS", 300))
    for _ in range(rounds):
        is_model = dice.random() < 0.8
        files = (damaged(MODEL, dice), DATA) if is_model else (MODEL, damaged(DATA, dice))
        with contextlib.suppress(BaseModelError), warnings.catch_warnings():
            warnings.simplefilter("ignore", BaseModelWarning)
            model = small(tmp_path, *files, expectations=dice.choice(["var", "full"]))
            assert np.isfinite(model.simulate(Shock("gap", 1), 4).levels.to_numpy()).all()
            solved += 1
    assert 0.05 < solved / rounds < 0.9
