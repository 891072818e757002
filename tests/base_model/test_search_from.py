"""A model whose search for a growth path starts from other parameter values."""

import pytest

from base_model import Block, Model, Parameter, Variable
from base_model.errors import BaselineError
from base_model.units import INDEX


class Pie(Block):
    whole, remainder = Variable("The pie", unit=INDEX), Variable("What is left", unit=INDEX)
    eaten, spilt = Parameter("Share eaten"), Parameter("Share spilt")

    def equations(b):
        yield b.whole == 1
        yield b.remainder == b.whole - b.eaten - b.spilt


def pie():
    given, start = {"pie.eaten": 0.5, "pie.spilt": 0.1}, {"pie.eaten": 0.2, "pie.spilt": 0}
    return Model([Pie()], given, search_from=start)


def test_the_path_is_that_of_the_models_own_values():
    assert pie().baseline(1)["remainder"].iloc[0] == pytest.approx(0.4)


def test_a_change_with_no_path_is_blamed_and_the_stand_ins_are_not():
    with pytest.raises(BaselineError, match=r"remainder would .* change in pie\.eaten\."):
        pie().with_parameters({"pie.eaten": 0.95}).baseline(1)
