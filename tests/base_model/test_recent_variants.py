"""A switch of expectations that was made before gives the model that was made then."""

import gc
import weakref

from base_model import Shock
from tests.toy_models import new_keynesian


def test_the_same_switch_shares_its_solver_and_another_does_not(models):
    model = models["var"].with_parameters({"monetary_policy.smoothing": 0.8})

    def mixed(weight):
        return model.with_expectations(wages={"mce": weight, "var": 1 - weight})

    first = mixed(0.25)
    assert mixed(0.25).specification is first.specification
    assert mixed(0.5).parameters["wages.weight.mce"] == 0.5
    assert first.parameters["wages.weight.mce"] == 0.25


def test_variants_go_with_their_model(models):
    model = models["var"].with_parameters({"monetary_policy.smoothing": 0.8})
    made = [weakref.ref(model.with_expectations(s).specification) for s in ("var", "financial")]
    del model
    gc.collect()
    assert [reference() for reference in made] == [None, None]


def test_a_solver_is_freed_as_soon_as_it_is_dropped():
    """A sweep sets up thousands, and cannot wait for the garbage collector."""
    model = new_keynesian()
    result = model.simulate(Shock("y", 1))
    solution = weakref.ref(model.specification.system.first_order())
    steps = weakref.ref(model.specification.system.first_order().rough)
    gc.disable()
    try:
        kept = [model.with_parameters({"toy.phi": phi}) for phi in range(2, 12)]
        for other in kept:
            other.simulate(Shock("y", 1))
        assert solution() is None
        assert steps() is None
    finally:
        gc.enable()
    assert result.rerun().levels.equals(result.levels)
