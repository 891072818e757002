"""Builds the small open economy from its blocks and parameter files."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from base_model import Model, ParameterValue, read_parameters
from base_model.errors import unknown_name
from base_model.linear import SwitchingModel
from blocks.small_open_economy import STANDARD_BLOCKS

FOLDER = Path(__file__).parent
CALIBRATIONS = ("sample_2016", "sample_2019")
_SETTINGS = {
    "rational": {"beliefs": "mce", "monetary_policy": "mce"},
    "adaptive": {"beliefs": "adaptive", "monetary_policy": "adaptive"},
}
_HEADLINE = (
    "gdp",
    "consumption",
    "inflation",
    "import_inflation",
    "short_rate",
    "real_exchange_rate",
    "terms_of_trade",
    "foreign_assets",
)


def small_open_economy(expectations: str = "rational", calibration: str = "sample_2016") -> Model:
    """The model in one regime that is believed to last, at the switching model's estimates."""
    return _published(calibration)[0].with_expectations(expectations)


def switching_economy(calibration: str = "sample_2016") -> SwitchingModel:
    """The paper's model: expectations switch between "rational" and "adaptive"."""
    model, transitions = _published(calibration)
    return SwitchingModel(model, _SETTINGS, transitions)


@cache
def _published(calibration: str) -> tuple[Model, dict[tuple[str, str], float]]:
    if calibration not in CALIBRATIONS:
        raise unknown_name("calibration", calibration, CALIBRATIONS)
    figures: dict[str, ParameterValue] = read_parameters(FOLDER / f"{calibration}.toml")
    transitions = {
        (origin, target): figures.pop(f"transition.{origin}.{target}").value
        for origin, target in (("rational", "adaptive"), ("adaptive", "rational"))
    }
    # Only the adaptive model has all the parameters.
    adaptive = _SETTINGS["adaptive"]
    blocks = [block() for block in STANDARD_BLOCKS]
    blocks = [b.with_expectations(adaptive[b.name]) if b.name in adaptive else b for b in blocks]
    model = Model(
        blocks, figures, name="Small open economy", settings=_SETTINGS, headline=_HEADLINE
    )
    return model, transitions
