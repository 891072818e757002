"""The engine: blocks become a `Model`, and a model turns a `Scenario` into a `Result`."""

from typing import TYPE_CHECKING

import lazy_loader

from base_model.assembly.parameters import ParameterValue, read_parameters, write_parameters
from base_model.errors import BaseModelError, BaseModelWarning
from base_model.files.versions import __version__
from base_model.language.annual import AnnualRow, Scale, own_move
from base_model.language.block import AnnualRows, Block, Equations, Forecasts
from base_model.language.declarations import (
    Constant,
    Exogenous,
    Input,
    Parameter,
    ParameterGroup,
    Variable,
)
from base_model.language.expectations import (
    Forecast,
    expected_sum,
    mean_ahead,
    next_quarter,
    present_value,
)
from base_model.language.expressions import (
    Expression,
    amend,
    diff,
    exp,
    growth,
    identity,
    in_base_quarter,
    log,
    maximum,
    minimum,
    where,
)
from base_model.language.pac import Pac
from base_model.language.prefixes import prefixed
from base_model.language.wording import Wording
from base_model.model import Model
from base_model.planning.items import Hold, Impose, Initial, Scenario, SetParameter, Shock, Switch
from base_model.results.comparison import Comparison
from base_model.results.decomposition import Decomposition
from base_model.results.explanation import Explanation
from base_model.results.result import Result

# What a plain simulation does not need loads on first use.
if TYPE_CHECKING:
    from base_model.policy.loss import Loss
    from base_model.policy.optimal_policy import OptimalPolicy
    from base_model.series import read_series
    from base_model.stochastic.draws import simulate_draws
    from base_model.stochastic.fan import Fan
else:
    __getattr__, *_ = lazy_loader.attach(
        __name__,
        submod_attrs={
            "policy.loss": ["Loss"],
            "policy.optimal_policy": ["OptimalPolicy"],
            "series": ["read_series"],
            "stochastic.draws": ["simulate_draws"],
            "stochastic.fan": ["Fan"],
        },
    )


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


__all__ = [
    "AnnualRow",
    "AnnualRows",
    "BaseModelError",
    "BaseModelWarning",
    "Block",
    "Comparison",
    "Constant",
    "Decomposition",
    "Equations",
    "Exogenous",
    "Explanation",
    "Expression",
    "Fan",
    "Forecast",
    "Forecasts",
    "Hold",
    "Impose",
    "Initial",
    "Input",
    "Loss",
    "Model",
    "OptimalPolicy",
    "Pac",
    "Parameter",
    "ParameterGroup",
    "ParameterValue",
    "Result",
    "Scale",
    "Scenario",
    "SetParameter",
    "Shock",
    "Switch",
    "Variable",
    "Wording",
    "__version__",
    "amend",
    "diff",
    "exp",
    "expected_sum",
    "growth",
    "identity",
    "in_base_quarter",
    "log",
    "maximum",
    "mean_ahead",
    "minimum",
    "next_quarter",
    "own_move",
    "prefixed",
    "present_value",
    "read_parameters",
    "read_series",
    "simulate_draws",
    "where",
    "write_parameters",
]
