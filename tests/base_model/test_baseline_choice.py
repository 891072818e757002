"""Baselines respect bounds and guesses, and do not depend on what was asked before."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from base_model import (
    BaseModelWarning,
    Exogenous,
    Impose,
    Initial,
    Shock,
    Variable,
    growth,
    maximum,
)
from base_model.units import AMOUNT, INDEX, NOMINAL, REAL
from calibration import euro_area
from tests.toy_models import model_of


def test_the_growth_path_does_not_depend_on_earlier_calls():
    def markup(value):
        def equations(b):
            yield growth(b.w) == 0.005 + 0.5 * (growth(b.p)[-1] - 0.005)
            yield b.p == b.markup * b.w
            yield b.profit == b.p - b.w

        units = {"p": INDEX, "w": NOMINAL, "profit": AMOUNT}
        return model_of(equations, {n: Variable(n, unit=u) for n, u in units.items()}, markup=value)

    used = markup(1.2)
    used.simulate()
    assert used.with_parameters({"toy.markup": 2}).baseline().equals(markup(2).baseline())


def test_nor_does_a_large_model_s(models):
    change = {"long_run.inflation_target": 3}
    models["var"].simulate()
    used = models["var"].with_parameters(change).baseline()
    assert_allclose(used, euro_area().with_parameters(change).baseline(), rtol=1e-10, atol=1e-10)


def smoothing_rule(wanted, bounds):
    variables = {"rate": Variable("rate", bounds=bounds), "wanted": Exogenous("w", value=wanted)}
    return model_of(lambda b: [b.rate == 0.5 * b.rate[-1] + 0.5 * b.wanted], variables)


@pytest.mark.parametrize(("side", "bounds"), [(1, (0, None)), (-1, (None, 0))])
def test_a_bound_may_bind_on_the_growth_path(side, bounds):
    model = smoothing_rule(-side, bounds)
    assert (model.baseline(2)["rate"] == 0).all()
    result = model.simulate(Impose("wanted", 3 * side), 3)
    assert_allclose(result.levels["rate"], [side, 0, 0], atol=1e-12)
    assert result.binding["rate"].iloc[[0, 2]].tolist() == [False, True]


def test_a_bound_may_be_what_stops_a_drift():
    def equations(b):
        return [b.stock == b.stock[-1] - 1 + b.z]

    model = model_of(equations, {"stock": Variable("stock", bounds=(2, None))}, exogenous="z")
    assert_allclose(model.simulate(Impose("z", 3), 4).levels["stock"], [4, 3, 2, 2])


def two_steady_states(guess):
    def equations(b):
        yield b.y == b.y[+1] - (b.i - b.pi[+1] - 0.5) / 4
        yield b.pi - 2 == 0.99 * (b.pi[+1] - 2) + 0.1 * b.y
        yield b.i == maximum(0, 2.5 + 1.5 * (b.pi - 2))

    variables = {"y": Variable("y"), "pi": Variable("pi", guess=guess), "i": Variable("i")}
    return model_of(equations, variables, modality="mce")


def test_of_two_steady_states_the_one_off_the_floor_is_taken_unless_guessed():
    assert two_steady_states(None).simulate(Shock("y", 0.1)).baseline["pi"][1] == pytest.approx(2)
    assert two_steady_states(-1).baseline(1)["pi"][1] == pytest.approx(-0.5)


SHARE, DISCOUNT, KEPT = 0.33, 0.99, 0.975
CAPITAL = ((1 / DISCOUNT - KEPT) / SHARE) ** (1 / (SHARE - 1))


def ramsey():
    def equations(b):
        yield 1 / b.c == DISCOUNT * (SHARE * b.a[+1] * b.k ** (SHARE - 1) + KEPT) / b.c[+1]
        yield b.k == b.a * b.k[-1] ** SHARE + KEPT * b.k[-1] - b.c

    variables = {"c": Variable("c", unit=REAL, guess=2.3), "k": Variable("k", unit=REAL, guess=28)}
    return model_of(equations, variables | {"a": Exogenous("a", unit=INDEX)}, modality="mce")


def saddle_path(capital, growth=0.0):
    """First consumption, by shooting."""

    def excess(c):
        k, a = capital, 1 + growth
        for _ in range(500):
            if (k := a * k**SHARE + KEPT * k - c) <= 0:
                return -1
            a *= 1 + growth
            c *= DISCOUNT * (SHARE * a * k ** (SHARE - 1) + KEPT)
        return 1

    return brentq(excess, 0.1, 5, xtol=1e-10)


@pytest.mark.parametrize("growth", [0, 0.003])
def test_filling_a_short_table_finds_the_saddle_path(growth):
    table = pd.DataFrame({"k": np.nan, "c": np.nan, "a": (1 + growth) ** np.arange(20)})
    table.loc[0, "k"] = CAPITAL / 2
    first = ramsey().with_baseline(table, fill=["k", "c"]).baseline(1)["c"][1]
    assert first == pytest.approx(saddle_path(CAPITAL / 2, growth), rel=2e-5)


def test_initial_values_find_it_too():
    result = ramsey().simulate(Initial("k", -50), 4)
    assert result.levels["c"][1] == pytest.approx(saddle_path(CAPITAL / 2), rel=2e-5)


def test_filling_warns_if_it_rests_on_what_follows_the_table():
    table = pd.DataFrame({"k": np.nan, "c": np.nan, "a": np.exp(1e-4 * np.arange(20) ** 2)})
    table.loc[0, "k"] = CAPITAL
    with pytest.warns(BaseModelWarning, match="depends on what follows the baseline table"):
        ramsey().with_baseline(table, fill=["k", "c"]).simulate(None, 4)


def test_filling_respects_bounds():
    table = pd.DataFrame({"rate": [1.0] + [np.nan] * 5, "wanted": [0, 0, -3, -3, 2, 2]})
    model = smoothing_rule(0, (0, None)).with_baseline(table, fill=["rate"])
    assert_allclose(model.baseline(5)["rate"], [0.5, 0, 0, 1, 1.5], atol=1e-12)
    # The rule asks for -1.25 in quarter 2, so a push of 1 leaves the rate at its floor.
    assert_allclose(model.simulate(Shock("rate", 2, start=2), 2).levels["rate"], [0.5, 0.75])
