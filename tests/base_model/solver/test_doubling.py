"""Large models find their manifold by doubling. Here small ones are made to."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model import Shock
from base_model.errors import DeterminacyError
from base_model.solver import roots
from tests.toy_models import model_of


@pytest.fixture(autouse=True)
def every_model_is_large(monkeypatch):
    monkeypatch.setattr(roots, "_LARGE_STATE", 1)


def hybrid(back, ahead):
    def equations(b):
        yield b.x == b.back * b.x[-1] + b.ahead * b.x[+1]

    return model_of(equations, modality="mce", back=back, ahead=ahead)


def quick(model):
    system = model.specification.system
    return roots.quick_manifold(system.jacobian, system.timing)


@pytest.mark.parametrize("seed", range(8))
def test_the_manifold_is_the_stable_root(seed):
    stable, unstable = np.random.default_rng(seed).uniform([-0.99, 1.02], [1, 5])
    total = stable + unstable
    assert_allclose(quick(hybrid(stable * unstable / total, 1 / total)), [[stable]], atol=1e-11)


@pytest.mark.parametrize("setting", ["hybrid", "full"])
def test_it_agrees_with_the_schur_form(models, setting):
    system = models[setting].specification.system
    expected, _ = roots.stable_manifold(system.jacobian, system.timing, roots.LARGEST_STABLE_ROOT)
    assert_allclose(quick(models[setting]), expected, atol=1e-8)


@pytest.mark.parametrize(("first", "second"), [(0.5, 0.9), (1.1, 1.6)])
def test_it_leaves_a_faulty_model_to_the_diagnosis(first, second):
    model = hybrid(first * second / (first + second), 1 / (first + second))
    assert quick(model) is None
    with pytest.raises(DeterminacyError):
        model.simulate(Shock("x", 1))


def test_the_roots_are_still_reported():
    found = hybrid(0.5 * 1.5 / 2, 1 / 2).roots()
    assert_allclose([found.largest_stable, found.smallest_unstable], [0.5, 1.5])
