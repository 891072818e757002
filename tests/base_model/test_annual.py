"""Annual tables and real units on a model small enough to work by hand."""

import numpy as np
import pandas as pd
import pytest

from base_model import (
    AnnualRow,
    BaseModelWarning,
    Block,
    Comparison,
    Exogenous,
    Hold,
    Impose,
    Initial,
    Model,
    Scale,
    Shock,
    Variable,
    growth,
    identity,
    own_move,
    prefixed,
)
from base_model.errors import BaselineError, DefinitionError, ScenarioError, UnknownNameError
from base_model.results.annual import by_year, tidy
from base_model.units import INDEX, NOMINAL, PERCENT, REAL

CROWNS, PENCE = Scale("crowns", "Give the crowns."), Scale("pence")


class Shop(Block):
    volume = Variable("Volume", unit=REAL)
    sales = Variable("Sales", unit=NOMINAL)
    savings = Variable("Savings", unit=NOMINAL, annual="end")
    price = Exogenous("Price", unit=INDEX)
    share = Exogenous("Share saved", unit=PERCENT)

    def equations(self):
        yield growth(self.volume) == 0.5 * growth(self.volume)[-1]
        yield identity(self.sales == self.volume * self.price)
        yield self.savings == self.savings[-1] + self.share / 100 * self.sales

    def annual_rows(self):
        money = {"unit": "crowns", "quarters": "sum", "scale": CROWNS}
        yield AnnualRow("savings_ratio", "Savings", 100 * self.savings / self.sales, unit="%")
        yield AnnualRow("takings", "Sales", self.sales, **money)
        yield AnnualRow("cost", "Ex ante", own_move(self.volume) * self.sales, **money)
        ticket = self.price * self.volume**0.5
        yield AnnualRow("ticket", "Ticket", ticket, unit="pence", quarters="mean", scale=PENCE)


def table(first="2022Q1"):
    quarters = pd.period_range(first, "2045Q4", freq="Q")
    steps = np.random.default_rng(1).normal(0.005, 0.01, (len(quarters), 3))
    volume, price, savings = np.exp(steps.cumsum(axis=0)).T * [[100], [1], [300]]
    columns = {"volume": volume, "price": price, "sales": volume * price, "savings": savings}
    return pd.DataFrame(columns | {"share": 2.0}, quarters)


def shop(start="2025Q1", first="2022Q1", **scales):
    return Model([Shop()]).with_baseline(table(first), start=start, scales=scales)


@pytest.mark.parametrize("start", ["2025Q1", "2025Q2", "2025Q4"])
def test_figures_are_those_by_hand_with_history_completing_the_first_year(start):
    result = shop(start, crowns=3).simulate(Shock("volume", 0.02), 13 - int(start[-1]))
    levels = pd.concat([table()[: pd.Period(start) - 1], result.levels])
    years = levels.groupby(levels.index.year)
    sums, last, means = years.sum(), years.last(), years.mean()
    expected = {
        "volume_growth": 100 * (sums.volume / sums.volume.shift() - 1),
        "savings_ratio": 100 * last.savings / sums.sales,
        "takings": 3 * sums.sales,
        "savings": last.savings,
        "price": means.price,
        "sales_level": 100 * sums.sales / table().sales.groupby(table().index.year).sum(),
    }
    annual = result.annual(list(expected))
    for name, figures in expected.items():
        np.testing.assert_allclose(annual.loc[name, "scenario"], figures.loc[2025:2027], 1e-12)
    assert (annual.difference == annual.scenario - annual.baseline).all()
    assert (annual.quarters == 4).all()


def test_a_year_cut_short_is_marked_and_set_against_the_same_quarters():
    result = shop(crowns=1).simulate(Shock("volume", 0.02), 6)
    annual, levels = result.annual(["volume_growth", "takings", "savings_ratio"]), result.levels
    half, before = levels.iloc[4:].sum(), levels.iloc[:2].sum()
    ratio = 100 * levels.savings.iloc[-1] / (2 * half.sales)
    expected = [100 * (half.volume / before.volume - 1), half.sales, ratio]
    assert list(annual.xs(2026, level="year").scenario) == pytest.approx(expected)
    assert list(by_year(annual)) == ["2025", "2026 Q1-Q2"]
    assert list(tidy(annual).unit[:2]) == ["%", "% (Q1-Q2 only)"]


def test_growth_that_reads_before_the_table_is_left_out_with_a_warning():
    with pytest.warns(BaseModelWarning, match="volume_growth has no figure for year 2025"):
        annual = shop(first="2024Q3").simulate(quarters=8).annual("volume_growth")
    assert list(annual.index) == [("volume_growth", 2026)]


def test_initial_values_move_the_year_before():
    annual = shop().simulate(Initial("volume", 5), 4).annual("volume_growth")
    assert annual.difference.iloc[0] == pytest.approx(0, abs=1e-9)


def test_rows_without_their_scale_are_left_out_unless_asked_for():
    result = shop().simulate(quarters=4)
    assert list(result.annual().index.unique("variable")) == ["savings_ratio"]
    with pytest.raises(BaselineError, match="Give the crowns"):
        result.annual("takings")
    with pytest.raises(BaselineError, match="Give the crowns"):
        shop().simulate(Impose("volume", 1, scale="crowns", per="sales"))
    with pytest.raises(UnknownNameError, match="savings_ratio"):
        result.annual("saving_ratio")


def test_a_model_without_rows_shows_its_headline_variables():
    class Plain(Shop):
        def annual_rows(self):
            return ()

    model = Model([Plain()], headline=["volume", "share"]).with_baseline(table(), start=2025)
    assert list(model.simulate().annual().index.unique("variable")) == ["volume_growth", "share"]


@pytest.mark.parametrize("on_top", [False, True])
def test_money_buys_what_it_says_until_it_is_cancelled(on_top):
    amounts = {2025: 12, 2026: 24, 2027: 36}
    path = Impose("volume", amounts, scale="crowns", per="sales", on_top=on_top, cancelled="2026Q4")
    result = shop(crowns=3).simulate(path, 12)
    assert list(result.annual("cost").scenario) == pytest.approx([12, 18, 0])
    assert result.annual("takings").difference.iloc[0] == pytest.approx(12)


def test_a_shock_costs_what_its_own_equation_carries_forward():
    annual = shop(crowns=3).simulate(Shock("volume", 0.02), 12).annual(["cost", "takings"])
    np.testing.assert_allclose(annual.difference["cost"], annual.difference["takings"], 1e-8)


def test_money_needs_an_amount_at_current_prices():
    with pytest.raises(ScenarioError, match="per="):
        shop(crowns=3).simulate(Impose("volume", 1, scale="crowns"))
    with pytest.raises(UnknownNameError, match="crowns"):
        shop(crowns=3).simulate(Impose("savings", 1, scale="crown"))


def test_a_row_in_real_units_is_imposed_whatever_else_moves():
    model, boom = shop(pence=7), Shock("volume", 0.05, start=3)
    result = model.simulate(Impose("ticket", {2025: 80}, unit="level", by="price") + boom, 8)
    np.testing.assert_allclose((7 * result.levels.price * result.levels.volume**0.5)[:4], 80)
    held = model.simulate(Hold("ticket", by="price") + boom, 8)
    np.testing.assert_allclose(held.annual("ticket").difference, 0, atol=1e-8)


def test_a_prefixed_block_has_its_own_rows_and_may_have_its_own_scale():
    model = Model([*prefixed("a", [Shop()]), *prefixed("b", [Shop()])])
    both = pd.concat([table().add_prefix("a_"), table().add_prefix("b_")], axis=1)
    model = model.with_baseline(both, start=2025, scales={"crowns": 1, "b_crowns": 10})
    result = model.simulate(Impose("b_volume", {2025: 40}, scale="crowns", per="b_sales"), 4)
    annual = result.annual().xs(2025, level="year")
    assert annual.baseline["b_takings"] == pytest.approx(10 * annual.baseline["a_takings"])
    assert list(annual.difference[["a_cost", "b_cost", "b_takings"]]) == pytest.approx([0, 40, 40])


def test_an_unknown_way_to_aggregate_is_refused():
    with pytest.raises(DefinitionError, match='"end" for a stock'):
        Variable("Debt", annual="last")


def test_charts_show_levels_and_growth_after_their_history(tmp_path):
    result = shop().simulate(Shock("volume", 0.02), 8)
    axis = result.plot("volume", show="growth", history=6, file=tmp_path / "a.png").axes[0]
    baseline, scenario = axis.lines[:2]
    expected = 100 * table().volume.pct_change(4)["2023Q3":"2026Q4"]
    np.testing.assert_allclose(baseline.get_ydata(), expected)
    assert (baseline.get_xdata()[0], scenario.get_xdata()[0]) == (2023.5, 2024.75)
    cases = Comparison({"a": result, "baseline": result})
    axis = cases.plot("volume", show="levels", history=0, file=tmp_path / "b.png").axes[0]
    np.testing.assert_allclose(axis.lines[2].get_ydata(), result.levels.volume)
    with pytest.raises(ScenarioError, match="no history"):
        result.plot(history=4)


@pytest.mark.parametrize("start", ["2025Q1", "2025Q3"])
@pytest.mark.parametrize(
    ("variable", "unit", "row", "figures"),
    [
        ("volume", "annual_growth", "volume_growth", {2025: 3, 2026: -1, 2027: 2}),
        ("volume", "annual_growth", "volume_growth", {2027: 5}),
        ("volume", "annual", "volume", {2026: 450}),
        ("share", "annual", "share", {2025: 3, 2026: 4}),
        ("savings", "annual", "savings", {2026: 340, 2027: 360}),
    ],
)
def test_an_annual_target_is_met_whatever_came_before(start, variable, unit, row, figures):
    scenario = Impose(variable, figures, unit=unit) + Impose("price", 3, permanent=True)
    scenario += Shock("volume", 0.03) if 2025 not in figures else Shock("savings", 0.01)
    result = shop(start).simulate(scenario, 12)
    assert dict(result.annual(row).scenario[row][list(figures)]) == pytest.approx(figures, 1e-7)
    assert result.scenario == scenario


def test_the_path_to_a_target_is_the_one_with_the_least_squared_changes():
    moves = shop().simulate(Impose("share", {2025: 3}, unit="annual"), 4).deviations.share
    # Each change is in proportion to the quarters that it still counts in.
    np.testing.assert_allclose(moves, np.cumsum([4, 3, 2, 1]) / 7.5)


def test_a_target_that_is_cancelled_or_reported_in_part_starts_alike():
    target = {"size": {2025: 3, 2026: 5}, "unit": "annual_growth"}
    whole = shop().simulate(Impose("volume", **target), 8).deviations.volume
    cut = shop().simulate(Impose("volume", **target, cancelled=4), 8).deviations.volume
    short = shop().simulate(Impose("volume", **target), 3).deviations.volume
    np.testing.assert_allclose([cut[:3], short], [whole[:3]] * 2, 1e-6)
    assert cut.iloc[-1] != pytest.approx(whole.iloc[-1], abs=0.1)


@pytest.mark.parametrize(
    ("item", "message"),
    [
        (Impose("volume", [1, 2, 3, 4], unit="annual_growth"), "each whole year"),
        (Impose("volume", 2, start=2, quarters=4, unit="annual_growth"), "each whole year"),
        (Impose("volume", {2024: 2}, unit="annual_growth"), "ends before"),
        (Impose("share", {2025: 2}, unit="annual_growth"), "no growth rate"),
        (Impose("savings_ratio", {2025: 2}), "row of the annual table"),
        (
            Impose("share", {2025: 3}, unit="annual") + Impose("share", {2025: 4}, unit="annual"),
            "two targets",
        ),
    ],
)
def test_a_target_that_cannot_be_meant_is_refused(item, message):
    with pytest.raises(ScenarioError, match=message):
        shop().simulate(item, 8)
