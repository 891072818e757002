"""Moves that come on top of a variable's equation."""

import pytest
from numpy.testing import assert_allclose

from base_model import Hold, Impose, Shock
from base_model.errors import ScenarioError
from tests.toy_models import asset_price, autoregression, model_of

CLOSE = {"atol": 1e-9, "rtol": 0}
SHAPES = [
    ({"quarters": 2}, [2, 2, 0, 0, 0]),
    ({"quarters": 2, "start": 3, "announced": 1}, [0, 0, 2, 2, 0]),
    ({"permanent": True}, [2, 2, 2, 2, 2]),
    ({"decay": 0.5}, [2, 1, 0.5, 0.25, 0.125]),
    ({"quarters": 3, "surprises": True}, [2, 2, 2, 0, 0]),
    ({"permanent": True, "cancelled": 3}, [2, 2, 0, 0, 0]),
    ({"quarters": 2, "cancelled": 3}, [2, 2, 0, 0, 0]),
]


@pytest.mark.parametrize("build", [autoregression, asset_price])
@pytest.mark.parametrize(("shape", "expected"), SHAPES)
def test_the_move_adds_to_what_the_equation_gives(build, shape, expected):
    model, other = build(), Impose("z", 1, quarters=3)
    alone = model.simulate(other, 5).deviations["x"]
    both = model.simulate(other + Impose("x", 2, on_top=True, **shape), 5)
    assert_allclose(both.deviations["x"] - alone, expected, **CLOSE)
    assert not both.warnings


def test_size_zero_changes_nothing():
    model, other = autoregression(), Shock("x", 1)
    both = model.simulate(other + Impose("x", 0, quarters=3, on_top=True), 5)
    assert_allclose(both.deviations, model.simulate(other, 5).deviations, **CLOSE)


def test_it_adds_to_a_hold_a_path_and_an_exogenous_variable():
    move = Impose("x", 2, quarters=2, on_top=True)
    for other, expected in [(Hold("x"), [2, 2, 0]), (Impose("x", 1, quarters=2), [3, 3, 0.5])]:
        result = autoregression().simulate(move + other, 3)
        assert_allclose(result.deviations["x"], expected, **CLOSE)
    result = autoregression().simulate(Impose("z", 2, on_top=True), 2)
    assert_allclose(result.deviations["x"], [2, 1], **CLOSE)


def test_it_is_refused_while_the_equation_delivers_another_variable():
    model = model_of(lambda b: [b.x == 0.5 * b.x[-1], b.y == b.x], "x y")
    with pytest.raises(ScenarioError, match="would do nothing"):
        model.simulate(Impose("x", 1, on_top=True) + Hold("y", by="x", quarters=1), 3)


@pytest.mark.parametrize("option", [{"by": "y"}, {"settle": 2}, {"unit": "level"}])
def test_it_cannot_also_set_the_path(option):
    with pytest.raises(ScenarioError, match="Leave out on_top"):
        Impose("x", 1, on_top=True, **option)
