"""The default parameters, and the named calibrations and alternative blocks laid over them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from base_model import Block, Model, ParameterValue, read_parameters
from base_model.errors import unknown_name
from base_model.files import FilePath, is_file
from blocks import euro_area as library

_FOLDER = Path(__file__).parent

# Each calibration's form of the consumption deflator.
CALIBRATIONS: Mapping[str, type[Block]] = {
    "default": library.ConsumerDeflator,
    "wp2802": library.EstimatedConsumerDeflator,
    "wp2965": library.ConsumerDeflator,
}
ALTERNATIVE_BLOCKS: Mapping[str, type[Block]] = {
    "hicp_with_food": library.HicpWithFood,
    "taylor": library.InertialTaylorRule,
    "first_difference": library.FirstDifferenceRule,
    "average_inflation": library.AverageInflationTargeting,
    "price_level": library.PriceLevelTargeting,
    "countercyclical_spending": library.CountercyclicalSpending,
}


@cache
def default_parameters() -> Mapping[str, ParameterValue]:
    files = sorted((_FOLDER / "default").glob("*.toml"))
    return {name: value for file in files for name, value in read_parameters(file).items()}


def with_calibration(model: Model, calibration: FilePath) -> Model:
    """Apply a parameter file, or move a euro area model to a named calibration.

    A name resets whatever any named calibration changes, and leaves the rest of the model alone.
    """
    if calibration not in CALIBRATIONS:
        if Path(calibration).suffix or is_file(calibration):
            return model.with_parameters(read_parameters(calibration))
        raise unknown_name("calibration", calibration, CALIBRATIONS)
    touched = {name for other in CALIBRATIONS for name in _read("overlays", other)}
    values = {name: value for name, value in default_parameters().items() if name in touched}
    values = {name: value for name, value in values.items() if name in model.parameters}
    deflator = CALIBRATIONS[str(calibration)]()
    return model.replace(deflator, parameters=values | _read("overlays", str(calibration)))


def with_blocks(model: Model, *names: str) -> Model:
    """Swap in alternative blocks of the euro area library, each with its own parameters."""
    for name in names:
        if name not in ALTERNATIVE_BLOCKS:
            raise unknown_name("alternative block", name, ALTERNATIVE_BLOCKS)
        model = model.replace(ALTERNATIVE_BLOCKS[name](), parameters=_read("alternatives", name))
    return model


def _read(folder: str, name: str) -> dict[str, ParameterValue]:
    file = _FOLDER / folder / f"{name}.toml"
    return read_parameters(file) if file.exists() else {}


def residual_sizes() -> dict[str, float]:
    """Standard deviations of the main behavioural residuals over 2000-2019, by variable."""
    return {name: size.value for name, size in read_parameters(_FOLDER / "residuals.toml").items()}
