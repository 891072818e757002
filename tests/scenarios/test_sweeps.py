"""Comparisons with workers and progress, and what a sweep reuses."""

import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

from base_model import Block, Loss, Model, OptimalPolicy, Parameter, Shock, Variable
from base_model.assembly.values import Values
from base_model.assembly.var import VarExpectation
from base_model.errors import DeterminacyError, ScenarioError
from scenarios import Study, compare, shocks
from scenarios.library import comparisons
from tests.toy_models import autoregression

SMOOTHING = "monetary_policy.smoothing"


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        yield pool


@pytest.fixture(params=["threads", "processes"])
def executor(request):
    if request.param == "processes":
        yield request.getfixturevalue("processes")
    else:
        with ThreadPoolExecutor(2) as pool:
            yield pool


def heard(job):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = job()
    return found, [(str(warning.message), warning.filename) for warning in caught]


def test_workers_change_neither_results_nor_warnings(models, executor):
    def job(executor=None):
        scenarios = {"rate": shocks.policy_rate(), "late": Shock("short_rate", 1, start=20)}
        options = {"expectations": ["var", "hybrid"], "parameters": {SMOOTHING: [0.7, 0.9]}}
        return compare(models["var"], scenarios, quarters=8, executor=executor, **options)

    (alone, said), (shared, said_by_workers) = heard(job), heard(lambda: job(executor))
    assert said_by_workers == said
    ((caution, file),) = said
    assert "(Case: var, monetary_policy.smoothing=0.7, late;" in caution
    assert file == __file__
    assert list(shared) == list(alone)
    assert shared.cases.equals(alone.cases)
    for label, result in shared.items():
        assert result.warnings == alone[label].warnings
        np.testing.assert_allclose(result.levels, alone[label].levels, rtol=1e-12, atol=1e-12)
    last = shared["hybrid, monetary_policy.smoothing=0.9, rate"]
    assert (last.model.setting, last.model.parameters[SMOOTHING]) == ("hybrid", 0.9)
    assert last.rerun().deviations.to_numpy() == pytest.approx(last.deviations.to_numpy(), abs=1e-9)
    assert last.annual()["difference"].abs().max() > 0


class Price(Block):
    expectations = "mce"
    x, r = Variable("Price"), Variable("Rate")
    beta = Parameter("Discount factor", default=0.5)

    def equations(self):
        yield self.x == self.beta * self.x[+1] - self.r
        yield self.r == 0


def test_a_long_sweep_keeps_its_order(executor):
    """Tasks then hold several cases, and the last one fewer."""
    betas, news = np.linspace(0.1, 0.9, 35), Shock("x", 1, start=2, announced=1)
    sweep = compare(Model([Price()]), news, parameters={"price.beta": betas}, executor=executor)
    assert sweep.deviations("x").iloc[0].to_numpy() == pytest.approx(betas)


def test_workers_solve_for_optimal_policy_on_the_model_given(processes):
    model, policy = Model([Price()]), OptimalPolicy("r", Loss({"x": 1}), quarters=4)
    cases = compare(model, Shock("x", 1), optimal_policy=policy, quarters=4, executor=processes)
    assert cases.deviations("x").iloc[0].to_dict() == pytest.approx(
        {"rule": 1, "optimal": 0}, abs=1e-4
    )
    assert cases["rule"].model.specification is model.specification


def test_a_failing_case_is_named_as_without_workers(executor):
    def message(executor):
        values = {"price.beta": [0.5, 2, 3]}
        with pytest.raises(DeterminacyError) as caught:
            compare(Model([Price()]), Shock("x", 1), parameters=values, executor=executor)
        return str(caught.value)

    assert "(Case: price.beta=2.)" in message(None)
    assert message(executor) == message(None)


def test_blocks_that_cannot_travel_get_a_plain_error(processes):
    class Local(Price):
        pass

    for model in (autoregression(), Model([Local()])):
        with pytest.raises(ScenarioError, match=r"(?s)another process.*top level of a module"):
            compare(model, Shock("x", 1), executor=processes)


@pytest.mark.parametrize("wrong", [2, ThreadPoolExecutor])
def test_only_an_executor_will_do(wrong):
    with pytest.raises(ScenarioError, match="is not an executor"):
        compare(autoregression(), Shock("x", 1), executor=wrong)


@pytest.mark.parametrize("progress", [True, False, None])
def test_the_bar_counts_cases(capsys, progress):
    values = {"toy.rho": np.linspace(0, 0.5, 20)}
    with ThreadPoolExecutor(1) as pool:
        compare(
            autoregression(), Shock("x", 1), parameters=values, executor=pool, progress=progress
        )
    out, err = capsys.readouterr()
    assert out == ""
    assert ("Cases" in err and "/20" in err) if progress else err == ""


def test_a_study_hands_its_cases_to_the_executor():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *task):
            self.tasks += 1
            return super().submit(*task)

    with Counting(1) as pool:
        Study(shocks.policy_rate(), parameters={SMOOTHING: [0.7, 0.8]}).run(executor=pool)
    assert pool.tasks == 2


def test_the_command_takes_workers(command, tmp_path):
    file = Study(shocks.policy_rate(), parameters={SMOOTHING: [0.7, 0.8]}).save(tmp_path / "s.toml")
    alone = command("run", file)
    assert alone[0] == 0
    assert command("run", file, "--workers", 2) == alone
    assert command("run", file, "--workers", 0)[0] == 2


def test_a_sweep_builds_each_calibration_once(models, monkeypatch):
    calls, original = [], comparisons.with_calibration
    monkeypatch.setattr(
        comparisons, "with_calibration", lambda *given: calls.append(given) or original(*given)
    )
    values = {SMOOTHING: [0.7, 0.8]}
    sweep = compare(models["var"], shocks.policy_rate(), calibration="wp2965", parameters=values)
    first, second = (result.model.specification for result in sweep.values())
    assert len(calls) == 1
    assert first.structure is second.structure


def test_only_the_var_weights_that_read_a_parameter_are_derived_again(models, monkeypatch):
    derived, original = [], VarExpectation.weights
    monkeypatch.setattr(
        VarExpectation, "weights", lambda e, value: derived.append(e.block) or original(e, value)
    )
    models["var"].with_parameters({SMOOTHING: 0.7})
    assert derived == []
    name = next(n for n in models["var"].parameters if n.startswith("consumption.") and "a0" in n)
    models["var"].with_parameters({name: 0.05})
    assert set(derived) == {"consumption"}


def test_reused_weights_equal_those_derived_afresh(models):
    random, model = np.random.default_rng(0), models["var"]
    read = sorted({n for d in model.specification.values.derivations.values() for n in d.read})
    for step, name in enumerate(random.choice(read, 12).tolist()):
        model = model.with_parameters({name: 0.99 * model.parameters[name] + 1e-4})
        model = model.with_expectations({4: "hybrid", 8: "var"}.get(step))
        calibrated = model.specification.calibrated
        assert calibrated.values == Values(calibrated.structure, calibrated.figures)
