import numpy as np
import pytest
from numpy.testing import assert_allclose

from base_model import Impose, Switch, Variable, growth, mean_ahead, next_quarter, present_value
from base_model.errors import DefinitionError, ParameterError, ScenarioError, UnknownNameError
from base_model.units import REAL
from scenarios import shocks
from tests.toy_models import model_of

CLOSE = {"atol": 1e-10, "rtol": 0}
Z = np.random.default_rng(0).normal(size=10)
NEXT = np.append(Z[1:], 0)


def forecaster(modality):
    def equations(b):
        yield b.x == next_quarter(b.z)
        yield b.mean == mean_ahead(b.z, 4)
        yield b.value == present_value(b.z, 0.9)

    return model_of(equations, "x mean value", exogenous="z", modality=modality)


def learnt(gain):
    return np.convolve(Z, gain * (1 - gain) ** np.arange(10))[:10]


def test_adaptive_expectations_are_a_running_average():
    model = forecaster("adaptive").with_parameters({"toy.gain.z": 0.4})
    found = model.simulate(Impose("z", Z), 10).levels
    assert_allclose(found["x"], learnt(0.4), **CLOSE)
    assert_allclose(found["mean"], Z / 4 + 3 / 4 * learnt(0.4), **CLOSE)
    assert_allclose(found["value"], 0.1 * Z + 0.9 * learnt(0.4), **CLOSE)


def test_a_mix_weights_the_modalities():
    model = forecaster("mce").with_expectations(toy={"adaptive": 0.3, "mce": 0.7})
    found = model.simulate(Impose("z", Z), 10).levels["x"]
    assert_allclose(found, 0.7 * NEXT + 0.3 * learnt(0.2), **CLOSE)
    with pytest.raises(ParameterError, match=r"sum to 1\.2"):
        model.with_parameters({"toy.weight.mce": 0.9})


def test_a_switch_takes_up_a_forecast_that_kept_learning():
    scenario = Impose("z", Z) + Switch("toy", "adaptive", start=4, quarters=3)
    result = forecaster("mce").simulate(scenario, 10)
    assert_allclose(result.levels["x"], [*NEXT[:3], *learnt(0.2)[3:6], *NEXT[6:]], **CLOSE)
    assert result.news == [1, 4, 7]


def test_bad_switches():
    with pytest.raises(UnknownNameError, match="Did you mean 'toy'"):
        forecaster("mce").simulate(Switch("toys", "adaptive"))
    with pytest.raises(ScenarioError, match="nobody foresees"):
        Switch("toy", "adaptive", start=3, announced=1)


def test_a_growing_level_cannot_be_forecast_adaptively():
    variables = {name: Variable(name, unit=REAL) for name in "xy"}
    with pytest.raises(DefinitionError, match="lag behind its trend"):
        model_of(
            lambda b: [b.x == next_quarter(b.y), growth(b.y) == 0.01],
            variables,
            modality="adaptive",
        )


@pytest.mark.parametrize("modality", ["adaptive", {"var": 0.2, "mce": 0.5, "adaptive": 0.3}])
def test_the_euro_area_keeps_its_growth_path(models, modality):
    blocks = ["wages", "prices", "consumption", "employment", "house_prices", "permanent_income"]
    blocks += ["business_investment", "residential_investment", "property_income"]
    model = models["financial"].with_expectations(**dict.fromkeys(blocks, modality))
    assert model.baseline_residuals(200).abs().max().max() < 1e-10
    assert_allclose(model.baseline()["gdp"], models["var"].baseline()["gdp"], rtol=1e-10)
    assert -1 < model.simulate(shocks.policy_rate(), 8).deviations["gdp"].min() < -0.1


def test_switching_from_the_start_equals_the_other_setting(models):
    switches = Switch("wages", "mce") + Switch("prices", "mce")
    shock = shocks.oil_price(quarters=8)
    found = models["financial"].simulate(shock + switches).deviations["inflation"]
    assert_allclose(found, models["hybrid"].simulate(shock).deviations["inflation"], atol=1e-8)
