"""Builds the euro area model from its blocks and parameter files."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from base_model import Model, ParameterValue, read_parameters
from base_model.errors import unknown_name
from blocks.euro_area import STANDARD_BLOCKS
from calibration.euro_area_model.growth_path import GrowthPath

_FOLDER = Path(__file__).parent

_FINANCIAL = dict.fromkeys(("bonds", "equity", "wealth", "exchange_rate"), "mce")
# WP 2965, table 1. Spreads use the VAR in all four.
_SETTINGS = {
    "var": {"*": "var"},
    "financial": {"*": "var", **_FINANCIAL},
    "hybrid": {"*": "var", **_FINANCIAL, "wages": "mce", "prices": "mce"},
    "full": {"*": "mce", "spreads": "var"},
}
_HEADLINE = (
    "gdp",
    "consumption",
    "business_investment",
    "employment",
    "inflation",
    "consumption_inflation_yoy",
    "short_rate",
    "long_rate",
    "exchange_rate",
    "unemployment_rate",
    "balance_ratio",
    "debt_ratio",
)
CALIBRATIONS = ("default",)


def euro_area(expectations: str = "var", calibration: str = "default") -> Model:
    """The euro area model under "var", "financial", "hybrid" or "full" expectations."""
    if calibration not in CALIBRATIONS:
        raise unknown_name("calibration", calibration, CALIBRATIONS)
    return _default().with_expectations(expectations)


@cache
def _default() -> Model:
    parameters: dict[str, ParameterValue] = {}
    for file in sorted((_FOLDER / "default").glob("*.toml")):
        parameters |= read_parameters(file)
    blocks = [block() for block in (*STANDARD_BLOCKS, GrowthPath)]
    return Model(blocks, parameters, name="Euro area", settings=_SETTINGS, headline=_HEADLINE)
