import pickle

import numpy as np
import pytest

from base_model import (
    Block,
    Constant,
    Input,
    Model,
    Pac,
    Parameter,
    Shock,
    Variable,
    amend,
    growth,
    log,
    next_quarter,
)
from base_model.errors import DefinitionError, ParameterError, UnknownNameError
from tests.toy_models import autoregression, model_of


class Demand(Block):
    quantity = Variable("Quantity")
    price = Input()
    slope = Parameter("Slope", bounds=(0, 10))

    def equations(self):
        yield self.quantity == 10 - self.slope * self.price


class Supply(Block):
    price = Variable("Price")
    revenue = Variable("Revenue")
    quantity = Input()

    def equations(self):
        yield (self.quantity == 2 + 3 * self.price).determines(self.price)
        yield self.revenue == self.price * self.quantity


def market():
    return Model([Supply(), Demand()], {"demand.slope": 1})


def test_blocks_may_share_a_left_hand_side_and_form_a_cycle():
    assert market().simultaneous_groups() == [["price", "quantity"]]
    assert market().baseline(1).iloc[0].to_dict() == pytest.approx(
        {"price": 2, "revenue": 16, "quantity": 8}
    )


def test_changes_make_a_new_model_without_recompiling():
    first = market()
    second = first.with_parameters({"demand.slope": 5})
    assert (first.baseline(1)["price"][1], second.baseline(1)["price"][1]) == pytest.approx((2, 1))
    assert second.specification.system.kernel is first.specification.system.kernel
    assert second.parameter_table().loc["demand.slope", "status"] == "assumed"


def test_a_model_survives_pickling():
    model = market()
    expected = model.simulate(Shock("quantity", 1), 2).levels
    assert (
        pickle.loads(pickle.dumps(model)).simulate(Shock("quantity", 1), 2).levels.equals(expected)
    )


def test_unowned_input():
    with pytest.raises(DefinitionError, match="'demand' reads 'price', which no block owns"):
        Model([Demand()], {"demand.slope": 1})


def test_two_owners():
    class Rival(Supply):
        name = "rival"

    with pytest.raises(DefinitionError, match="'supply' and 'rival' both own 'price'"):
        Model([Supply(), Rival(), Demand()], {"demand.slope": 1})


@pytest.mark.parametrize(
    ("values", "error", "message"),
    [
        ({}, ParameterError, "'demand.slope' has no value"),
        ({"demand.slope": 11}, ParameterError, "is 11; it must be at least 0 and at most 10"),
        ({"demand.slope": np.nan}, ParameterError, "finite number"),
        ({"demand.slope": "1"}, ParameterError, "finite number"),
        ({"demand.slop": 1}, UnknownNameError, "Did you mean 'demand.slope'"),
    ],
)
def test_bad_parameters(values, error, message):
    with pytest.raises(error, match=message):
        Model([Supply(), Demand()], values)


@pytest.mark.parametrize(
    ("equations", "modality", "message"),
    [
        (lambda b: [b.x == b.x[+1] / 2, b.y == 0], "var", r"x\[\+1\] is a bare lead"),
        (lambda b: [b.x == growth(b.y)[+1], b.y == 1], None, r"y\[\+1\] is a bare lead"),
        (lambda b: [b.x == 1], None, "'y' has no equation"),
        (lambda b: [b.x == 1, b.x == 2], None, "'x' has two equations"),
        (lambda b: [b.x + b.y == 1, b.y == 2], None, "determines: x or y"),
        (lambda b: [b.x == b.yy], None, "uses self.yy.*\n.*\n.*Did you mean 'y'"),
        (lambda b: [b.x == b.y(-1)], None, r"Write a lag as x\[-1\]"),
        (lambda b: [b.x == np.exp(b.y) ^ 2], None, "take log and exp from base_model"),
        (lambda b: [b.x - 1], None, "which is no Equation"),
        (lambda b: [b.x == next_quarter(b.y), b.y == 0], None, "has no modality"),
        (lambda b: [b.x == next_quarter(b.y), b.y == 0], "var", "VAR has no row for y"),
    ],
)
def test_faults_name_their_block(equations, modality, message):
    with pytest.raises(DefinitionError, match=message) as caught:
        model_of(equations, "x y", modality=modality)
    assert caught.value.block == "toy"


def test_a_class_in_place_of_an_instance():
    with pytest.raises(DefinitionError, match=r"add \(\) after the class name"):
        Model([Demand])


def test_derived_parameter_without_a_value():
    model = model_of(lambda b: [b.x == log(b.a - 1)], a=0.5)
    with pytest.raises(ParameterError, match=r"log\(toy.a - 1\) has no finite value; toy.a is 0.5"):
        model.simulate()


def test_a_backed_out_constant_cannot_be_set():
    model = model_of(lambda b: [b.x == b.k], {"x": Variable("x"), "k": Constant("k")})
    with pytest.raises(ParameterError, match="backed out from the growth path"):
        model.with_parameters({"toy.k": 2})


def test_amend_adds_a_term_to_one_inherited_equation():
    class Taxed(Supply):
        def equations(self):
            yield from amend(super().equations(), self.price, plus=-4)

    assert market().replace(Taxed()).baseline(1)["price"][1] == pytest.approx(3)
    assert sorted(market().block_graph().edges) == [("demand", "supply"), ("supply", "demand")]


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: Variable("x", unit="percent"), "is not a unit"),
        (lambda: Variable("x", bounds=0), "a lowest and a highest"),
        (lambda: type("Toy", (Block,), {"x": Variable}), "the class Variable itself"),
    ],
)
def test_bad_declarations(declare, message):
    with pytest.raises(DefinitionError, match=message):
        declare()


def test_pac_order_is_checked():
    with pytest.raises(DefinitionError, match="1 or more"):
        Pac(order=0)


def test_replace_needs_something_to_replace_and_add_does_not():
    class Tax(Block):
        tax = Variable("Tax")
        revenue = Input()
        rate = Parameter("Rate")

        def equations(self):
            yield self.tax == self.rate * self.revenue

    with pytest.raises(DefinitionError, match=r"Use add\(\)"):
        market().replace(Tax())
    assert market().add(Tax(), parameters={"tax.rate": 0.25}).baseline(1)["tax"][
        1
    ] == pytest.approx(4)


def test_switching_a_block_without_expectations():
    with pytest.raises(DefinitionError, match="forms no expectations"):
        autoregression().with_expectations(toy="mce")
