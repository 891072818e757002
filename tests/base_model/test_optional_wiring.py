"""Blocks keep assembling when their neighbours lack a variable that came later."""

import pytest

from base_model import Block, Exogenous, Impose, Input, Model, Variable
from base_model.errors import DefinitionError


class Reader(Block):
    x = Variable("x")
    extra = Input(default=3)

    def equations(self):
        yield self.x == 2 * self.extra


class Owner(Block):
    extra = Exogenous("extra", value=1)


def test_an_input_takes_its_default_only_where_no_block_owns_it():
    assert Model([Reader()]).simulate(None, 1).levels["x"].iloc[0] == pytest.approx(6)
    owned = Model([Reader(), Owner()]).simulate(Impose("extra", 1), 1)
    assert owned.levels["x"].iloc[0] == pytest.approx(4)


def test_a_block_that_took_a_default_connects_in_a_later_model():
    reader = Reader()
    Model([reader])
    assert Model([reader, Owner()]).simulate(None, 1).levels["x"].iloc[0] == pytest.approx(2)


def test_an_input_without_a_default_must_be_owned():
    class Strict(Reader):
        extra = Input()

    with pytest.raises(DefinitionError, match="no block owns"):
        Model([Strict()])


def test_an_optional_variable_without_an_equation_stays_put():
    class Older(Reader):
        later = Variable("later", optional=True)

    result = Model([Older(), Owner()]).simulate(Impose("extra", 1), 1)
    assert result.deviations.loc[1, ["x", "later"]].tolist() == pytest.approx([2, 0])
