import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model import BaseModelWarning, Hold, Impose, Shock, Variable, exp, log, maximum
from base_model.errors import (
    ConvergenceError,
    DeterminacyError,
    DomainError,
    ScenarioError,
    SingularError,
)
from base_model.units import INDEX
from tests.toy_models import asset_price, autoregression, model_of, new_keynesian

CLOSE = {"atol": 1e-9, "rtol": 0}


def test_purely_backward():
    result = autoregression(0.5).simulate(Shock("x", 1), 20)
    assert_allclose(result.deviations["x"], 0.5 ** np.arange(20), **CLOSE)
    assert result.convergence.terminal_condition == "none needed"


def test_static_single_equation():
    model = model_of(lambda b: [b.x + b.x**3 == b.z], exogenous="z")
    assert_allclose(model.simulate(Impose("z", [2, 10, 0]), 3).levels["x"], [1, 2, 0], **CLOSE)


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ({"permanent": True}, 1 / (1 - 0.99)),
        ({"decay": 0.98}, 1 / (1 - 0.99 * 0.98)),
        ({"quarters": 300}, (1 - 0.99**300) / (1 - 0.99)),
    ],
)
def test_the_terminal_condition_carries_shocks_beyond_the_horizon(shape, expected):
    result = asset_price(0.99).simulate(Impose("z", 1, **shape), 1, horizon=3)
    assert result.deviations["x"][1] == pytest.approx(expected, rel=1e-10)


def test_a_lead_with_a_zero_coefficient():
    assert_allclose(
        asset_price(0.0).simulate(Impose("z", [1, 2]), 3).levels["x"], [1, 2, 0], **CLOSE
    )


def test_long_lags_and_leads_of_an_exogenous_variable():
    model = model_of(lambda b: [b.x == b.z[-7] + 10 * b.z[+5]], exogenous="z", modality="mce")
    assert not model.simulate(quarters=20).deviations.any().any()
    found = model.simulate(Impose("z", 1, start=8, announced=1), 20).levels["x"]
    assert found[found.abs() > 1e-12].to_dict() == pytest.approx({3: 10, 15: 1})


def test_new_keynesian_model_has_its_closed_form():
    rho = 0.8
    inflation_per_output = 0.1 / (1 - 0.99 * rho)
    output = 1 / (1 - rho + (1.5 - rho) * inflation_per_output)
    result = new_keynesian().simulate(Impose("demand", 1, decay=rho), 30)
    assert_allclose(result.levels["y"], output * rho ** np.arange(30), **CLOSE)


def brock_mirman():
    def equations(b):
        yield 1 / b.c == 0.95 * 0.3 * b.k**-0.7 / b.c[+1]
        yield b.k == b.k[-1] ** 0.3 - b.c

    levels = {name: Variable(name, unit=INDEX, guess=0.3) for name in "ck"}
    return model_of(equations, levels, modality="mce")


@pytest.mark.parametrize("fall", [-5, -90, -99.9, 120])
def test_optimal_growth_has_its_closed_form_far_from_the_baseline(fall):
    levels = brock_mirman().simulate(Impose("k", fall), 12).levels
    assert_allclose(levels["k"][1:], 0.95 * 0.3 * levels["k"][:-1] ** 0.3, rtol=1e-8)


@pytest.mark.parametrize("seed", range(15))
def test_random_linear_models_equal_a_dense_solve(seed):
    random = np.random.default_rng(seed)
    size, quarters, names = 3, 150, ["a", "b", "c"]
    offsets = [0, -int(random.integers(1, 5)), int(random.integers(1, 5))]
    matrices = [random.uniform(-0.1, 0.1, (size, size)) for _ in offsets]

    def equations(block):
        x = [getattr(block, name) for name in names]
        for i in range(size):
            pairs = zip(offsets, matrices, strict=True)
            yield x[i] == sum(m[i, j] * x[j][k] for k, m in pairs for j in range(size))

    shocks, path = random.normal(size=6), random.normal(size=3)
    scenario = Shock("a", shocks) + Impose("b", path, start=3, announced=1)
    lasting = seed % 2 == 1
    if lasting:
        scenario += Hold("c", start=5, announced=1)
    found = model_of(equations, "a b c", modality="mce").simulate(scenario, 20).levels

    stacked = np.eye(size * quarters)
    for offset, matrix in zip(offsets, matrices, strict=True):
        stacked -= np.kron(np.eye(quarters, k=offset), matrix)
    forcing = np.zeros((quarters, size))
    forcing[:6, 0], forcing[2:5, 1] = shocks, path
    held = [size * t + 1 for t in range(2, 5)] + [
        size * t + 2 for t in range(4, quarters)
    ] * lasting
    stacked[held] = np.eye(size * quarters)[held]
    expected = np.linalg.solve(stacked, forcing.ravel()).reshape(quarters, size)
    assert_allclose(found, expected[:20], **CLOSE)


def test_strong_nonlinearity_falls_back_on_the_exact_jacobian():
    def equations(b):
        yield exp(b.x) == 1 + b.z + 0.5 * b.x[+1] + 0.2 * b.x[-1]

    z = np.random.default_rng(1).uniform(0, 400, 30)
    result = model_of(equations, exogenous="z", modality="mce").simulate(Impose("z", z), 31)
    x = np.r_[0, result.levels["x"]]
    assert_allclose(np.exp(x[1:-1]), 1 + z + 0.5 * x[2:] + 0.2 * x[:-2], rtol=1e-10)
    assert result.convergence.factorisations > 0


def test_a_kink():
    model = model_of(lambda b: [b.x == maximum(-1, 0.9 * b.x[-1] + b.z)], exogenous="z")
    z, expected = np.random.default_rng(0).normal(size=60), [0.0]
    for value in z:
        expected.append(max(-1, 0.9 * expected[-1] + value))
    assert_allclose(model.simulate(Impose("z", z), 60).levels["x"], expected[1:], **CLOSE)


def slow_nonlinear(discount=0.985):
    def equations(b):
        return [b.x == discount * b.x[+1] + b.z**2]

    return model_of(equations, exogenous="z", modality="mce")


@pytest.mark.parametrize("discount", [0.985, 0.9995])
def test_a_lasting_shock_is_valued_where_the_path_ends(discount):
    result = slow_nonlinear(discount).simulate(Impose("z", 0.1, permanent=True), 4)
    assert result.levels["x"][1] == pytest.approx(0.01 / (1 - discount), rel=1e-9)


def test_the_horizon_grows_until_it_does_not_matter():
    result = slow_nonlinear().simulate(Impose("z", 0.3, decay=0.995), 4)
    assert result.levels["x"][1] == pytest.approx(0.09 / (1 - 0.985 * 0.995**2), rel=5e-4)
    assert result.convergence.horizon > 150


def test_a_path_that_never_settles_draws_a_warning():
    def equations(b):
        return [b.x == 0.9998 * b.x[+1] + b.stock**2, b.stock == b.stock[-1] + b.z]

    model = model_of(equations, "x stock", exogenous="z", modality="mce")
    with pytest.warns(BaseModelWarning, match="has not settled"):
        model.simulate(Impose("z", 0.001, permanent=True), 4)


def test_indeterminacy():
    with pytest.raises(DeterminacyError, match=r"indeterminate.*involves (y, pi|pi, y)"):
        new_keynesian(phi=0.8).simulate(Shock("r", 1))


def test_no_stable_path():
    model = model_of(lambda b: [b.x == 0.2 * b.x[+1] + 1.2 * b.x[-1]], modality="mce")
    with pytest.raises(DeterminacyError, match=r"no stable path.*root is 2\.0000"):
        model.simulate(Shock("x", 1))


def test_an_explosive_and_a_stable_root_in_the_wrong_places_do_not_cancel():
    model = model_of(lambda b: [b.x == 2 * b.x[-1], b.y == 2 * b.y[+1]], "x y", modality="mce")
    with pytest.raises(DeterminacyError, match=r"indeterminate.*involves y"):
        model.simulate(Shock("x", 1))


def test_an_explosive_backward_model_is_solved_with_a_warning():
    with pytest.warns(BaseModelWarning, match="explosive"):
        assert autoregression(1.1).simulate(Shock("x", 1), 3).levels["x"][3] == pytest.approx(1.21)


def test_dependent_equations_are_named():
    model = model_of(lambda b: [b.x == b.y, b.y == b.x, b.w == 0], "x y w")
    with pytest.raises(SingularError, match=r"equations of (x, y|y, x) are not independent"):
        model.simulate(Shock("x", 1))


def test_nan_names_the_operation_and_quarter():
    model = model_of(lambda b: [b.x == log(1 + b.z)], exogenous="z")
    with pytest.raises(DomainError, match=r"gives NaN: log\(1 \+ z\) is undefined") as caught:
        model.simulate(Impose("z", [0, 0, -2]))
    error = caught.value
    assert (error.block, error.variable, error.quarter) == ("toy", "x", 3)
    assert error.equation == "x = log(1 + z)"


def test_max_does_not_hide_a_nan():
    model = model_of(lambda b: [b.x == maximum(-1, log(1 + b.z))], exogenous="z")
    with pytest.raises(DomainError, match="gives NaN"):
        model.simulate(Impose("z", -2))


def test_a_level_that_would_turn_negative():
    model = model_of(lambda b: [b.x == 1 + b.z], {"x": Variable("x", unit=INDEX)}, exogenous="z")
    with pytest.raises(DomainError, match="x would not stay positive") as caught:
        model.simulate(Impose("z", [0, -2]))
    assert caught.value.quarter == 2
    with pytest.raises(DomainError, match="takes x to zero or below"):
        model.simulate(Impose("x", -100))


def test_no_solution():
    model = model_of(lambda b: [b.x + b.x**2 == b.z], exogenous="z")
    with pytest.raises(ConvergenceError, match=r"Beyond 2\d% .* the equation of x") as caught:
        model.simulate(Impose("z", [0, -1]))
    assert caught.value.quarter == 2


def test_a_temporary_hold_must_end_within_a_given_horizon():
    with pytest.raises(ScenarioError, match="ends after the last quarter"):
        new_keynesian().simulate(Hold("r", quarters=20), 5, horizon=10)


@pytest.mark.parametrize("quarters", [1, 2, 7, 16, 45])
def test_one_step_solves_a_linear_model_whose_end_is_fixed(quarters):
    def equations(b):
        yield b.x == 0.3 * b.x[-1] + 0.2 * b.x[+1] + 0.1 * b.x[+2] + 0.2 * b.y[-2]
        yield b.y == 0.9 * b.y[+1] + 0.1 * b.x

    model = model_of(equations, "x y", modality="mce")
    result = model.simulate(Shock("x", 1), quarters, horizon=quarters, terminal="baseline")
    # Steps are in single precision, so a second one takes away the rounding.
    assert result.convergence.iterations <= 2
    assert result.levels["y"].iloc[-1] == pytest.approx(0.1 * result.levels["x"].iloc[-1])
