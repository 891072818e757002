import os

import matplotlib
import pytest
from threadpoolctl import threadpool_limits

from blocks.euro_area import Spending
from calibration import euro_area

matplotlib.use("Agg")
# Tests run side by side, so BLAS threads would only get in each other's way.
threadpool_limits(1)
os.environ["OPENBLAS_NUM_THREADS"] = "1"
SETTINGS = ("var", "financial", "hybrid", "full")


@pytest.fixture(scope="session")
def models():
    """The euro area under each setting; sharing them shares their first-order solutions."""
    return {setting: euro_area(setting) for setting in SETTINGS}


@pytest.fixture(scope="session")
def policy_models():
    return {setting: euro_area(setting, "policy") for setting in SETTINGS}


@pytest.fixture(scope="session")
def prototype_models(models):
    """As in the independent prototype, whose trend of public labour reads the actual wage bill."""

    class PrototypeSpending(Spending):
        def trend_wage_bill(self):
            return self.government_compensation

    return {setting: model.replace(PrototypeSpending()) for setting, model in models.items()}


@pytest.fixture(params=SETTINGS)
def model(request, models):
    return models[request.param]


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs `base-model ...` in an empty folder; gives the exit code, output and error output."""
    from scenarios.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return (code, *capsys.readouterr())

    return run
