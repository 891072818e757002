"""What charts say, and what they leave room for."""

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from base_model import Loss, OptimalPolicy, Result, Shock, simulate_draws
from base_model.errors import ScenarioError, UnknownNameError
from base_model.results.charts import off_screen
from base_model.results.completion import completions
from scenarios import compare, decompose, shocks
from tests.toy_models import autoregression


@pytest.fixture(autouse=True)
def no_windows():
    with off_screen():
        yield


@pytest.fixture(scope="module")
def result(models):
    return models["var"].simulate(shocks.policy_rate(100), 8)


def headings(figure):
    return [(axis.get_title("left"), " ".join(axis.get_ylabel().split())) for axis in figure.axes]


def legend(figure):
    return [text.get_text().strip() for text in figure.legends[0].get_texts()]


def test_panels_are_headed_in_words_and_a_saved_run_keeps_them(result, tmp_path):
    names = ["gdp", "euro", "debt_ratio"]
    assert headings(result.plot(names)) == [
        ("Real GDP", "% from baseline"),
        ("Euro exchange rate", "% from baseline; up is a weaker euro"),
        ("Public debt", "points of GDP from baseline"),
    ]
    loaded = Result.load(result.save(tmp_path / "run.zip"))
    assert headings(loaded.plot(names)) == headings(result.plot(names))


def test_everyday_words_find_their_variable_but_never_with_the_wrong_sign(result):
    words = ["cpi", "Unemployment", "deficit"]
    assert result.model.select(words) == ["hicp", "unemployment_rate", "balance_ratio"]
    assert result.deviations["cpi"].equals(result.deviations["hicp"])
    with pytest.raises(UnknownNameError, match=r"'balance_ratio'.*opposite sign"):
        result.deviations["deficit"]


def test_a_chart_goes_on_the_axes_that_are_given(result):
    figure = Figure()
    left, right = figure.subplots(1, 2)
    open_before = pyplot.get_fignums()
    assert result.plot("gdp", ax=left) is figure
    assert result.explain("consumption").plot(ax=right) is figure
    np.testing.assert_array_equal(left.lines[-1].get_ydata(), result.deviations["gdp"])
    assert right.get_title("left") == "Private consumption"
    assert (len(figure.axes), pyplot.get_fignums()) == (2, open_before)
    with pytest.raises(ScenarioError, match="2 panels, but ax holds 1"):
        result.plot(["gdp", "hicp"], ax=left)


def test_small_parts_are_gathered_and_the_plot_keeps_its_room():
    groups = [Shock("x", size, label=f"group {size}") for size in range(1, 26)]
    split = decompose(autoregression(), sum(groups), quarters=4)
    figure = split.plot("x")
    figure.draw_without_rendering()
    assert legend(figure)[:8] == [*(f"group {n}" for n in range(19, 26)), "18 smaller parts"]
    (axis,) = figure.axes
    assert sum(bars[0].get_height() for bars in axis.containers) == pytest.approx(sum(range(26)))
    assert axis.get_position().height * figure.get_figheight() > 2.3


def test_a_sweep_has_rounded_labels():
    values = np.arange(0.7, 0.95, 0.1)
    sweep = compare(autoregression(), Shock("x", 1), parameters={"toy.rho": values}, quarters=4)
    assert legend(sweep.plot("x")) == ["toy.rho=0.7", "toy.rho=0.8", "toy.rho=0.9"]
    assert sweep[f"toy.rho={values[-1]}"] is sweep["toy.rho=0.9"]


def test_a_fan_opens_from_history():
    model = autoregression().with_baseline(None, start=2026)
    (axis,) = simulate_draws(model, {"x": 1}, draws=20, quarters=4).plot("x", history=6).axes
    assert min(line.get_xdata()[0] for line in axis.lines) == 2024.5
    for band in axis.collections:
        at, values = band.get_paths()[0].vertices.T
        assert (at.min(), np.ptp(values[at == at.min()])) == (2025.75, 0)


def test_the_lower_bound_is_shaded_under_optimal_policy(models):
    loss = Loss({"output_gap": 1}, change_weights={"short_rate": 0.1}, quarters=16)
    slump = Shock("consumption", -0.04, quarters=4)
    result = OptimalPolicy("short_rate", loss, quarters=8).solve(models["var"], slump, 12)
    rate = result.levels["short_rate"]
    at_bound = rate.index[np.isclose(rate, rate.min(), atol=1e-5)]
    figure = result.plot("gdp")
    (shade,) = figure.axes[0].patches
    assert len(at_bound) > 1
    assert (shade.get_x(), shade.get_width()) == (at_bound[0] - 0.5, len(at_bound))
    assert legend(figure) == ["Short-term interest rate at its lower bound"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('r.plot(["gdp", "unemployment_r', ["unemployment_rate"]),
        ("r.levels.unemployment_r", ["unemployment_rate"]),
        ("Shock('oil_p", ["oil_price"]),
        ('r.model.parameters["monetary_policy.smoo', ["monetary_policy.smoothing"]),
        ('r.save("unem', []),
        ('r.plot("gdp") + unem', []),
        ('other.plot("unem', []),
    ],
)
def test_names_complete_only_where_they_are_wanted(result, line, expected):
    assert completions(line, {"r": result, "other": 1})[1] == expected
