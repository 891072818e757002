"""Builds the safe-asset model from its blocks and parameter files."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from base_model import Model, read_parameters
from base_model.errors import unknown_name
from blocks.safe_assets import standard_blocks

FOLDER = Path(__file__).parent
# How many quarters ahead policy shocks are known and forward rates observed.
HORIZONS = {
    f"{preferences}_{curve}": horizon
    for preferences in ("noposa", "posa")
    for curve, horizon in (("nostiex", 0), ("h8", 8), ("h12", 12))
}
CALIBRATIONS = tuple(HORIZONS)
_HEADLINE = (
    "gdp",
    "consumption",
    "investment",
    "employment",
    "real_wage",
    "inflation",
    "short_rate",
    "debt",
)


def safe_assets(calibration: str = "posa_h12") -> Model:
    """The model at the posterior means of one of the paper's six estimations.

    "posa" has preferences over safe assets and "noposa" has not; "h8" and "h12" were estimated
    on forward rates up to that many quarters, and "nostiex" on none.
    """
    if calibration not in CALIBRATIONS:
        raise unknown_name("calibration", calibration, CALIBRATIONS)
    return _variant(calibration)


@cache
def _variant(calibration: str) -> Model:
    files = (FOLDER / "common.toml", FOLDER / "variants" / f"{calibration}.toml")
    return Model(
        standard_blocks(HORIZONS[calibration]),
        {name: figure for file in files for name, figure in read_parameters(file).items()},
        name="Safe assets",
        settings={"rational": {"*": "mce"}},
        headline=_HEADLINE,
    )
