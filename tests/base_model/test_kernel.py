"""The compiled sums against a plain walk over the same trees."""

import numpy as np
import pytest

from base_model.assembly.kernel import Kernel
from base_model.assembly.translation import Layout
from base_model.language import nodes
from base_model.language.nodes import Node

LAYOUT = Layout(("x", "y", "level"), ("scale",), frozenset({"level", "scale"}))
PARAMETERS = {"a": 0.7, "b": -1.3}
X, Y, LEVEL = map(nodes.variable, LAYOUT.variables)
A = nodes.parameter("a")


def node(op, *args):
    return Node(op, args)


def random_tree(random, depth):
    if not depth:
        leaves = [nodes.variable(name, -random.integers(2).item()) for name in LAYOUT.variables]
        leaves += [*map(nodes.parameter, ("a", "b", "scale")), nodes.number(random.integers(4))]
        return leaves[random.integers(len(leaves))]
    a, b, c = (random_tree(random, random.integers(depth)) for _ in range(3))
    positive = node("add", nodes.number(0.5), node("mul", b, b))
    choices = [
        node("add", a, node("neg", b), c),
        node("mul", a, b),
        node("div", a, positive),
        node("log", node("mul", LEVEL, node("pow", positive, A))),
        node("log", node("div", node("exp", a), LEVEL)),
        node("max", node("add", a, nodes.number(0.123)), b),
        node("where", node("less", X, A), a, b),
    ]
    return choices[random.integers(len(choices))]


def inputs_of(kernel, references):
    given = [nodes.evaluate(c, lambda leaf: PARAMETERS[leaf.name]) for c in kernel.coefficients]
    fixed = np.array([0.2, *given])
    return np.hstack([references, np.tile(fixed, (len(references), 1))]), fixed


def walked(kernel, formulas, row):
    names = [LAYOUT.variables[i] for i in kernel.variables]
    stored = dict(zip(zip(names, kernel.offsets, strict=True), row, strict=False))
    stored["scale", 0] = row[len(names)]

    def lookup(leaf):
        if leaf.name in PARAMETERS:
            return PARAMETERS[leaf.name]
        value = stored[leaf.name, leaf.offset]
        return np.exp(value) if leaf.name in LAYOUT.in_logs else value

    return np.array([nodes.evaluate(formula, lookup) for formula in formulas])


@pytest.mark.parametrize("seed", range(30))
def test_values_and_derivatives_of_random_formulas(seed):
    random = np.random.default_rng(seed)
    # Three formulas are a whole model, which is compiled; any other number is interpreted.
    formulas = [node("add", X, random_tree(random, 4)) for _ in range(3 + seed % 2)]
    kernel = Kernel(formulas, LAYOUT)
    references = random.uniform(-1, 1, (4, len(kernel.variables)))
    inputs, fixed = inputs_of(kernel, references)
    expected = np.array([walked(kernel, formulas, row) for row in inputs])
    assert kernel.residuals(inputs) == pytest.approx(expected, rel=1e-12, abs=1e-12)
    assert kernel.specialised(fixed)(references) == pytest.approx(expected, rel=1e-12, abs=1e-12)

    jacobian = np.zeros((len(formulas), len(kernel.variables) + 1))
    jacobian[kernel.rows, kernel.columns] = kernel.derivatives(inputs)[0]
    steps = 1e-6 * np.eye(inputs.shape[1])[: jacobian.shape[1]]
    ups, downs = ([walked(kernel, formulas, inputs[0] + s) for s in d] for d in (steps, -steps))
    assert jacobian == pytest.approx(np.subtract(ups, downs).T / 2e-6, rel=1e-6, abs=1e-6)
    assert kernel.derivatives_for(10_000)(inputs) == pytest.approx(kernel.derivatives(inputs))

    cells = np.arange(len(kernel.variables))[::-1]
    for evaluator in (kernel.residuals, kernel.derivatives):
        assert (evaluator.reading(cells, fixed)(references[:, ::-1]) == evaluator(inputs)).all()


def test_new_coefficients_take_effect_and_old_ones_come_back():
    kernel = Kernel([node("add", node("mul", A, X), node("div", Y, A))], LAYOUT)
    found = [kernel.residuals(np.array([[3.0, 8.0, 0.0, a]]))[0, 0] for a in (2, 4, 2)]
    assert found == [10, 14, 10]


def test_terms_that_cancel_have_no_derivative():
    kernel = Kernel([node("add", X, Y, node("neg", X))], LAYOUT)
    assert [LAYOUT.variables[i] for i in kernel.variables[kernel.columns]] == ["y"]
    empty = Kernel([node("add", X, node("neg", X))], LAYOUT)
    assert empty.residuals(np.ones((2, 2))).tolist() == [[0], [0]]
    assert empty.derivatives(np.ones((2, 2))).shape == (2, 0)


def test_an_undefined_part_spoils_its_own_formula_even_with_no_weight():
    kernel = Kernel([node("mul", A, node("log", X)), node("div", Y, A), Y, X], LAYOUT)
    found = kernel.residuals(np.array([[-1.0, 5.0, 0.0, 0.0]]))[0]
    assert np.isnan(found[0])
    assert found[1:].tolist() == [np.inf, 5, -1]


def test_a_long_path_is_read_in_pieces():
    kernel = Kernel([node("mul", X, node("exp", Y))], LAYOUT)
    rows = np.random.default_rng(0).normal(size=(150_000, 2))
    found = kernel.residuals.reading(np.array([0, 1]), np.zeros(1))(rows)[:, 0]
    assert np.allclose(found, rows[:, 0] * np.exp(rows[:, 1]), rtol=1e-14, atol=0)
