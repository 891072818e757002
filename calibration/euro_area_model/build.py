"""Builds the euro area model from its blocks and parameter files."""

from __future__ import annotations

from functools import lru_cache

from base_model import Block, Model
from base_model.files import FilePath
from blocks.euro_area import STANDARD_BLOCKS
from calibration.euro_area_model.cautions import Cautions
from calibration.euro_area_model.growth_path import CommonGrowthPath, GrowthPath
from calibration.euro_area_model.variants import default_parameters, with_calibration

BLOCKS: tuple[type[Block], ...] = (*STANDARD_BLOCKS, GrowthPath, CommonGrowthPath, Cautions)
_FINANCIAL = dict.fromkeys(("bonds", "equity", "wealth", "exchange_rate"), "mce")
# WP 2965, table 1. Spreads use the VAR in all four.
SETTINGS = {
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


def euro_area(expectations: str = "var", calibration: FilePath = "default") -> Model:
    """The euro area model, on its balanced growth path.

    Args:
        expectations: Who looks ahead. Under "var" nobody does; under "financial", financial
            markets; under "hybrid", wage and price setters too; and under "full", households and
            firms as well.
        calibration: "default", "policy" (for lasting measures), "wp2802", "wp2965", "joint", or a
            parameter file to lay over the default.

    Examples:
        >>> from calibration import euro_area
        >>> model = euro_area("hybrid", calibration="policy")
        >>> model.modalities["prices"], model.modalities["consumption"]
        ('mce', 'var')
    """
    model = _default(str(expectations))
    return model if calibration == "default" else with_calibration(model, calibration)


@lru_cache(maxsize=8)
def _default(expectations: str) -> Model:
    blocks = [block() for block in BLOCKS]
    return Model(
        blocks,
        default_parameters(),
        name="Euro area",
        settings=SETTINGS,
        expectations=expectations,
        headline=_HEADLINE,
    )
