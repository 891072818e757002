import math

import numpy as np
import pytest

from base_model import Impose, Shock, Variable, diff, exp, growth, log, maximum, minimum
from base_model.errors import DefinitionError
from base_model.language import nodes
from base_model.language.expressions import Expression
from base_model.units import INDEX
from tests.toy_models import model_of

x, y = (Expression(nodes.variable(name)) for name in "xy")


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (x - (y - 1), "x - (y - 1)"),
        (x / (y * 2), "x / (y * 2)"),
        (-(x**2), "-x^2"),
        ((-x) ** 2, "(-x)^2"),
        ((x + y)[-2] * x[+1], "(x + y)[-2] * x[+1]"),
        (growth(x)[-1] + diff(y), "growth(x)[-1] + diff(y)"),
        (np.float64(2) * x, "2 * x"),
        (x == maximum(0, y), "x = max(0, y)"),
    ],
)
def test_prints_as_algebra(expression, text):
    assert repr(expression) == text


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: bool(x == y), "no truth value"),
        (lambda: max(x, y), "maximum and minimum"),
        (lambda: math.log(x), "base_model's log"),
        (lambda: x[0.5], "whole number"),
        (lambda: x + "y", "cannot stand in an equation"),
        (lambda: x * math.nan, "cannot stand in an equation"),
    ],
)
def test_misuse_is_explained(misuse, message):
    with pytest.raises(DefinitionError, match=message):
        misuse()


def test_long_sums_do_not_nest():
    model = model_of(lambda b: [b.x == sum(b.z[-k] for k in range(400)) / 400], exogenous="z")
    result = model.simulate(Impose("z", 400), 402)
    np.testing.assert_allclose(result.levels["x"], [1] * 400 + [0, 0], atol=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_compiled_formulas_equal_python(seed):
    random = np.random.default_rng(seed)
    ours = {"log": log, "exp": exp, "max": maximum, "min": minimum}
    theirs = {"log": np.log, "exp": np.exp, "max": np.maximum, "min": np.minimum}
    forms = [
        lambda f, a, b: a + b,
        lambda f, a, b: a * b,
        lambda f, a, b: a / b,
        lambda f, a, b: a**0.7 * b**-0.3,
        lambda f, a, b: f["log"](1 + a) + f["exp"](-b),
        lambda f, a, b: f["max"](a, 0.9 * b),
        lambda f, a, b: f["min"](a, 1.1 * b),
        lambda f, a, b: 1 + abs(a - 1.2 * b),
    ]
    outer, left, right = (forms[i] for i in random.integers(len(forms), size=3))

    def formula(f, a, b):
        return outer(f, left(f, a, b), right(f, b, a))

    def equations(b):
        yield b.a == 1.0
        yield b.b == 2.0
        yield b.x == formula(ours, b.a, b.b)

    levels = {name: Variable(name, unit=INDEX) for name in "abx"}
    shocks = Shock("a", random.uniform(-0.9, 0.9, 6)) + Shock("b", random.uniform(-0.9, 0.9, 6))
    found = model_of(equations, levels).simulate(shocks, 6).levels
    np.testing.assert_allclose(found["x"], formula(theirs, found["a"], found["b"]), rtol=1e-9)
