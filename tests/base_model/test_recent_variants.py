"""A switch of expectations that was made before gives the model that was made then."""

import gc
import weakref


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
