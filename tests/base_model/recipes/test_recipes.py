import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from base_model.errors import FileError
from base_model.recipes import apply_recipe
from tests.shared_files import ROOT

READ = '{ read = "q.csv", column = "x" }'


@pytest.fixture
def cook(tmp_path):
    """Writes a recipe and its files, and applies it. q.csv counts 1 to 8 from 2020Q1."""

    def run(text, **tables):
        count = np.arange(1.0, 9)
        tables.setdefault("q", series("2020Q1", count).assign(y=2 * count))
        for name, table in tables.items():
            table.to_csv(tmp_path / f"{name}.csv", index_label="period")
        (tmp_path / "recipe.toml").write_text(f"format = 1\n{text}")
        return apply_recipe(tmp_path / "recipe.toml", tmp_path)

    return run


def series(start, values):
    return pd.DataFrame({"x": values}, pd.period_range(pd.Period(start), periods=len(values)))


def variable(*steps):
    return f"[variables]\nv = [{', '.join(steps)}]"


@pytest.mark.parametrize(
    ("how", "first", "expected"),
    [
        ("mean", "2020Q2", [5, 8]),
        ("sum", "2020Q2", [15, 24]),
        ("first", "2020Q2", [4, 7, 10]),
        ("last", "2020Q1", [3, 6, 9]),
    ],
)
def test_months_to_quarters_leave_out_what_is_not_covered(cook, how, first, expected):
    months = series("2020-02", np.arange(2.0, 11))
    made = cook(variable('{ read = "m.csv" }', f'{{ quarterly = "{how}" }}'), m=months).values["v"]
    assert (str(made.index[0]), made.tolist()) == (first, expected)


def test_working_days_to_quarters(cook):
    days = pd.bdate_range("2021-01-04", "2021-07-20").to_period("D")
    table = pd.DataFrame({"x": days.quarter}, days)
    made = cook(variable('{ read = "d.csv" }', '{ quarterly = "mean" }'), d=table).values["v"]
    assert made.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("by", "expected"), [("growth", [10, 20, 30, 33, 41.25]), ("change", [28, 29, 30, 33, 34])]
)
def test_splicing_at_both_ends(cook, by, expected):
    text = f"[series]\nlong = [{READ}, {{ until = '2021Q1' }}]\n" + variable(
        '{ read = "s.csv" }', f'{{ splice = "long", by = "{by}" }}'
    )
    assert_allclose(cook(text, s=series("2020Q3", [30.0, 33])).values["v"], expected)


@pytest.mark.parametrize("form", ["multiplicative", "additive"])
def test_seasonal_adjustment_removes_the_pattern_and_keeps_an_outlier(cook, form):
    rng = np.random.default_rng(0)
    adjusted = 0.01 * np.arange(80) + rng.normal(0, 0.001, 80) - 0.15 * (np.arange(80) == 61)
    raw = adjusted + np.tile([-0.04, 0.03, -0.01, 0.02], 20)
    into = np.exp if form == "multiplicative" else np.asarray
    made = cook(variable(READ, f'{{ seasonal = "{form}" }}'), q=series("2000Q1", into(raw)))
    assert_allclose(made.values["v"], into(adjusted), rtol=0.003, atol=0.003)


@pytest.mark.parametrize("seed", range(3))
def test_denton_meets_the_years_with_the_smoothest_ratio(cook, seed):
    rng = np.random.default_rng(seed)
    indicator, years = rng.uniform(1, 2, 24), rng.uniform(90, 110, 5)
    text = f"[series]\nguide = {READ}\n" + variable(
        '{ read = "a.csv" }', '{ denton = "sum", indicator = "guide" }'
    )
    made = cook(text, q=series("1999Q3", indicator), a=series("2000", years)).values["v"]
    assert_allclose(made["2000":"2004"].to_numpy().reshape(5, 4).sum(axis=1), years)
    ratio = made.to_numpy() / indicator
    assert_allclose(ratio[[0, 1, 22, 23]], ratio[[2, 2, 21, 21]])
    # At the optimum, the gradient of the squared changes is the same within each year.
    steps = np.diff(np.eye(20), axis=0)
    gradient = (steps.T @ steps @ ratio[2:22] / indicator[2:22]).reshape(5, 4)
    assert_allclose(np.ptp(gradient, axis=1), 0, atol=1e-9)


def test_denton_of_means_without_an_indicator(cook):
    made = cook(
        variable('{ read = "a.csv" }', '{ denton = "mean" }'), a=series("2000", [1.0, 3, 2])
    )
    assert_allclose(made.values["v"].to_numpy().reshape(3, 4).mean(axis=1), [1, 3, 2])


def test_the_hp_trend_solves_its_normal_equations(cook):
    values = np.random.default_rng(1).normal(size=30).cumsum()
    text = variable(READ, "{ hp_trend = 1600, logs = true }")
    made = cook(text, q=series("2000Q1", np.exp(values)))
    curvature = np.diff(np.eye(30), 2, axis=0)
    expected = np.linalg.solve(np.eye(30) + 1600 * curvature.T @ curvature, values)
    assert_allclose(np.log(made.values["v"]), expected, atol=1e-9)


def test_arithmetic_rebasing_and_status(cook):
    made = cook(
        f"""
        [series]
        y = {{ read = "q.csv", column = "y" }}
        base = [{{ take = "y" }}, {{ mean = 2020 }}]
        unused = {{ read = "absent.csv" }}
        [variables]
        ratio = [{{ take = "y" }}, {{ divide = "index" }}, {{ power = 2 }}, {{ subtract = 5 }}]
        index = [{READ}, {{ rebase = "2020" }}]
        like_y = [{{ take = "index" }}, {{ rebase = "2021Q1", to = "y" }}, {{ unit = "base" }}]
        late = [{{ take = 1 }}, {{ add = "y" }}, {{ since = "2021" }}, {{ log = "natural" }}]
        """
    )
    count = np.arange(1, 9)
    assert_allclose(made.values["ratio"], 20)
    assert_allclose(made.values[["index", "like_y"]].T, [count / 2.5] * 2)
    assert_allclose(made.values["late"], np.where(count > 4, np.log(1 + 2 * count), np.nan))
    assert made.status.tolist() == ["derived", "observed", "observed", "derived"]


def test_a_recipe_overrides_and_omits_what_it_includes(cook, tmp_path):
    (tmp_path / "shared.toml").write_text(
        'format = 1\n[series]\nraw = { take = 0 }\n[variables]\nv = { take = "raw" }\n'
        'w = { take = "undefined" }'
    )
    made = cook(f'include = "shared.toml"\nomit = ["w"]\n[series]\nraw = {READ}')
    assert made.values.to_dict("list") == {"v": list(range(1, 9))}


def test_gaps_are_refused_until_interpolated(cook):
    table = series("2020Q1", [1, np.nan, 3]).assign(y=1)
    with pytest.raises(FileError, match="v: there is no value for 2020Q2"):
        cook(variable(READ), q=table)
    made = cook(variable(READ, '{ interpolate = "linear" }'), q=table)
    assert made.values["v"].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "makes no variables"),
        ("[variable]", "Did you mean 'variables'"),
        ("variables = 1", "must be a table"),
        ('[variables]\nv = "__import__(1)"', "not a step"),
        (variable(READ, "{ hp_trnd = 1 }"), "Did you mean 'hp_trend'"),
        (variable(READ, "{ add = 1, divide = 2 }"), "both add and divide"),
        (variable("{ add = 1 }"), "must be read or take"),
        (variable(READ, "{ add = true }"), "must be a number or the name"),
        (variable(READ, "{ add = nan }"), "must be a number or the name"),
        (variable(READ, '{ quarterly = "avg" }'), 'must be "mean" or'),
        (variable(READ, '{ add = "x + 1" }'), r"needs 'x \+ 1', which is not defined"),
        (variable(READ, '{ add = "v" }'), "circle: v needs v"),
        (variable('{ read = "q.csv" }'), "several columns"),
        (variable('{ read = "q.csv", column = "X" }'), "Did you mean 'x'"),
        (variable('{ read = "no.csv" }'), "there is no file"),
        (variable(READ, "{ divide = 0 }"), r"step 2 \(divide\).*not a finite number in 2020Q1"),
        (variable("{ take = -1 }", "{ power = 0.5 }"), "not a finite number"),
        (variable(READ, "{ subtract = 2 }", '{ log = "natural" }'), "needs positive values"),
        (variable(READ, '{ rebase = "2015" }'), "does not cover 2015"),
        (variable(READ, '{ since = "2030" }'), "no value is left"),
        (variable(READ, '{ seasonal = "additive" }'), "needs 3 years"),
        (variable(READ, '{ denton = "sum" }'), "needs an annual series"),
        (variable(READ, '{ annual = "sum" }'), "must be quarterly, and this is annual"),
        (variable("{ take = 1 }"), "this is one number"),
        (
            f'[series]\na = [{READ}, {{ annual = "sum" }}]\n' + variable(READ, '{ add = "a" }'),
            "quarterly and the other annual",
        ),
        (
            f"[series]\na = [{READ}, {{ until = 2020 }}]\n"
            + variable(READ, "{ since = 2021 }", '{ splice = "a" }'),
            "no value in 2021Q1 to link",
        ),
        ('include = "recipe.toml"', "circle"),
        ('include = "other.toml"', "not beside it"),
        ('omit = ["v"]', "unknown key 'v'"),
        ('[files]\nq = { path = "q.csv", shet = 1 }', "Did you mean 'sheet'"),
        ("[files]\nq = { path = 1 }", "path cannot be 1"),
    ],
)
def test_faults_are_named(cook, text, message):
    with pytest.raises(FileError, match=message):
        cook(text)


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "recipe.toml").write_text("format = 99")
    with pytest.raises(FileError, match="has format 99"):
        apply_recipe(tmp_path / "recipe.toml", tmp_path)


def test_the_stored_recipe_with_optional_files_and_one_sided_splices():
    formats = ROOT / "tests/formats"
    made = apply_recipe(formats / "recipe-2.toml", formats / "snapshot-1")
    assert made.values.fillna(0).to_dict("list") == {
        "short_rate": [1.5, 2.5],
        "early": [1.5, 0],
        "late": [1.5, 2.5],
    }
    assert [path.name for path in made.absent] == ["absent.csv"]
