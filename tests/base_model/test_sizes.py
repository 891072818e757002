"""A size means the same on every kind of unit, on any baseline and at any date."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest

from base_model import Block, Exogenous, Hold, Impose, Model, Shock, Variable, log, units
from base_model.errors import DomainError, ScenarioError
from tests.toy_models import asset_price, model_of

# A typical value, and the difference that is reported as 1 (None for a level, which is in percent).
UNITS = {
    "REAL": (2.0, None),
    "NOMINAL": (3.0, None),
    "INDEX": (1.5, None),
    "PERSONS": (40.0, None),
    "PERCENT": (8.0, 1),
    "PERCENT_A_YEAR": (3.0, 1),
    "FRACTION": (0.2, 0.01),
    "AMOUNT": (-7.0, 1),
    "PLAIN": (5.0, 1),
}
# The same persistent variable, with its equation written in ways that scale its residual apart.
FORMS = {
    "linear": lambda x, pull: x == 0.5 * x[-1] + 0.5 * pull,
    "scaled": lambda x, pull: 400 * (x - x[-1]) == 200 * (pull - x[-1]),
    "ratio": lambda x, pull: x / pull == 0.5 + 0.5 * x[-1] / pull,
    "logs": lambda x, pull: log(x / pull) == 0.5 * log(x[-1] / pull),
}
BASELINES = ("steady", "dated", "table", "dated table")
SIZE, QUARTERS = 2.0, 8


@cache
def economy(baseline, feedback):
    """A variable for each unit and form. With `feedback`, other equations amplify its move."""

    def block(unit, form):
        name, typical = f"{unit}_{form}".lower(), UNITS[unit][0]

        def equations(b):
            x, pull = getattr(b, name), getattr(b, f"{name}_pull")
            yield FORMS[form](x, pull).determines(x)
            yield pull == typical + feedback * (x - typical)

        own = {
            n: Variable(n, unit=getattr(units, unit), guess=typical) for n in (name, f"{name}_pull")
        }
        return type(name, (Block,), own | {"equations": equations})()

    class Amounts(Block):
        income = Exogenous("income", unit=units.REAL, value=4.0)
        base = Exogenous("base", unit=units.REAL, value=2.5)

        def equations(b):
            return []

    model = Model([Amounts(), *(block(unit, form) for unit, form in product(UNITS, FORMS))])
    if "table" not in baseline:
        return model.with_baseline(None, start=2026) if baseline == "dated" else model
    steady = model.baseline(1).iloc[0]
    wander = np.random.default_rng(0).uniform(0.7, 1.4, (QUARTERS + 5, len(steady)))
    table = pd.DataFrame(wander * steady.to_numpy(), columns=steady.index)
    if baseline == "table":
        return model.with_baseline(table)
    dates = pd.period_range("2025Q4", periods=len(table), freq="Q")
    return model.with_baseline(table.set_axis(dates), start=2026)


def asked(way, unit, own, before):
    """The options, and the change that a size of 1 then stands for; None if they do not apply."""
    step = UNITS[unit][1]
    is_rate = unit in ("PERCENT", "PERCENT_A_YEAR", "FRACTION")
    if way == "reported":
        return {}, step or own / 100
    if way == "percent":
        return {"unit": "percent"}, own / 100
    if way == "points":
        return step and ({"unit": "points"}, step)
    if way == "percent_of":
        return None if is_rate else ({"percent_of": "income"}, before.income / 100)
    share = before.income / before.base
    return {"percent_of": "income", "per": "base"}, share * (step if is_rate else 0.01)


KINDS = {
    "shock": (Shock, {}, 0.0),
    "on impact": (Shock, {"on_impact": True}, 0.4),
    "path": (Impose, {}, 0.4),
    "on top": (Impose, {"on_top": True}, 0.0),
}
WAYS = ("reported", "percent", "points", "percent_of", "per")


@pytest.mark.parametrize("baseline", BASELINES)
@pytest.mark.parametrize("quarter", [1, 5])
@pytest.mark.parametrize(
    ("kind", "way"), [pair for pair in product(KINDS, WAYS) if pair != ("shock", "reported")]
)
def test_the_variable_moves_by_the_size(baseline, quarter, kind, way):
    item, flags, feedback = KINDS[kind]
    model = economy(baseline, feedback)
    before = model.baseline(QUARTERS).iloc[quarter - 1]
    start = {1: "2026Q1", 5: 2027}[quarter] if "dated" in baseline else quarter
    items, changes = [], {}
    for unit, form in product(UNITS, FORMS):
        name = f"{unit}_{form}".lower()
        if case := asked(way, unit, before[name], before):
            items.append(item(name, SIZE, start=start, **case[0], **flags))
            changes[name] = SIZE * case[1]
    result = model.simulate(sum(items), QUARTERS)
    moved = (result.levels - result.baseline)[list(changes)]
    assert moved.iloc[quarter - 1].to_dict() == pytest.approx(changes, rel=1e-7)
    assert not moved.iloc[: quarter - 1].to_numpy().any()


@pytest.mark.parametrize("baseline", BASELINES)
def test_a_level_is_the_value_itself(baseline):
    model = economy(baseline, 0.4)
    names = [f"{unit}_{form}".lower() for unit, form in product(UNITS, FORMS)]
    wanted = 1.05 * model.baseline(QUARTERS)[names].iloc[2:5]
    result = model.simulate(sum(Impose(n, wanted[n], unit="level") for n in names), QUARTERS)
    np.testing.assert_allclose(result.levels[names].iloc[2:5], wanted)


@pytest.mark.parametrize("size", [-90, -50, 300])
@pytest.mark.parametrize("form", FORMS)
def test_a_large_percentage_is_not_linearised(form, size):
    name = f"real_{form}"
    result = economy("table", 0.0).simulate(Shock(name, size, unit="percent", start=3), 3)
    assert result.deviations[name].iloc[-1] == pytest.approx(size)


def test_each_quarter_of_a_path_is_sized_on_its_own_baseline():
    model = model_of(lambda b: [b.y == b.a], "y", exogenous="a")
    table = pd.DataFrame({"a": [2, 3, 5, 8.0], "y": [2, 3, 5, 8.0]}, index=[1, 2, 3, 4])
    result = model.with_baseline(table).simulate(Shock("y", 10, unit="percent", decay=0.5), 4)
    np.testing.assert_allclose(result.deviations["y"], [0.2, 0.15, 0.125, 0.1])


def test_a_rate_in_percent_and_one_kept_as_a_fraction_are_converted():
    model = economy("steady", 0.0)
    half = Impose("percent_linear", 50, percent_of="fraction_logs")
    half += Impose("fraction_linear", 50, percent_of="percent_logs")
    moved = model.simulate(half, 1).deviations.iloc[0]
    assert (moved.percent_linear, moved.fraction_linear) == pytest.approx((10, 4))


def test_an_impact_size_ignores_the_quarters_reported_and_leading_zeros():
    model, shock = asset_price(), Shock("x", [0, 0, 2], on_impact=True, surprises=True)
    for quarters in (3, 30):
        assert model.simulate(shock, quarters).deviations["x"][3] == pytest.approx(2)


def test_an_impact_size_holds_under_a_lasting_hold():
    name = "plain_linear"
    scenario = Shock(name, 2, on_impact=True, start=2) + Hold(f"{name}_pull")
    assert economy("table", 0.4).simulate(scenario, 2).deviations[name][2] == pytest.approx(2)


def test_sizes_without_a_meaning_are_refused():
    model = economy("steady", 0.0)
    with pytest.raises(ScenarioError, match="does not move in points"):
        model.simulate(Shock("real_logs", 1, unit="points"))
    with pytest.raises(DomainError, match="real_linear to zero or below"):
        model.simulate(Shock("real_linear", -100, unit="percent"))
    zero = model_of(lambda b: [b.x == b.z], exogenous="z")
    with pytest.raises(ScenarioError, match="baseline of z is zero"):
        zero.simulate(Impose("x", 1, percent_of="x", per="z"))
