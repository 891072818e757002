"""A prefixed block reads its own group, however it came into the model."""

import pytest

from base_model import Block, Exogenous, Impose, Input, Model, Variable, prefixed


class Supply(Block):
    gdp, push = Variable("output"), Exogenous("push")

    def equations(b):
        yield b.gdp == b.push


def reader(slope, name="Jobs", own="jobs", reads="gdp"):
    def equations(b):
        yield getattr(b, own) == slope * getattr(b, reads)

    return type(name, (Block,), {own: Variable(own), reads: Input(), "equations": equations})()


def impact(model):
    pushes = Impose("push", 100) + Impose("de_push", 1) + Impose("fr_push", 10)
    return model.simulate(pushes, 1).deviations.iloc[0]


def members():
    return [Supply(), *(b for m in ("de", "fr") for b in prefixed(m, [Supply(), reader(1)]))]


def test_a_lone_replacement_reads_its_members_variable():
    moved = impact(Model(members()).replace(*prefixed("de", [reader(2)])))
    assert (moved.de_jobs, moved.fr_jobs) == pytest.approx((2, 10))


def test_a_lone_addition_reads_its_members_variable():
    added = prefixed("fr", [reader(3, "Taxes", "taxes")])
    assert impact(Model(members()).add(*added)).fr_taxes == pytest.approx(30)
    assert impact(Model([*added, *members()])).fr_taxes == pytest.approx(30)


def test_a_group_reads_a_variable_that_it_gains_later():
    blocks = [
        *members(),
        reader(1, "Rates", "rate"),
        *prefixed("de", [reader(1, "B", "b", "rate")]),
    ]
    assert impact(Model(blocks)).de_b == pytest.approx(100)
    own_rate = prefixed("de", [reader(5, "Rates", "rate")])
    assert impact(Model(blocks).add(*own_rate)).de_b == pytest.approx(5)


def test_a_replacement_leaves_the_first_model_as_it_was():
    model = Model(members())
    model.replace(*prefixed("de", [reader(2)]))
    assert impact(model).de_jobs == pytest.approx(1)
