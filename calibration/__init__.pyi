from .catalogue import named_model
from .euro_area_model import (
    euro_area,
    monetary_union,
    residual_sizes,
    with_blocks,
    with_calibration,
)
from .forecast import load_forecast
from .frbus_model import frbus, frbus_residuals
from .history import load_history
from .members_model import euro_area_members
from .new_keynesian_model import new_keynesian
from .safe_assets_model import safe_assets
from .small_open_economy_model import small_open_economy, switching_economy

__all__ = [
    "euro_area",
    "euro_area_members",
    "frbus",
    "frbus_residuals",
    "load_forecast",
    "load_history",
    "monetary_union",
    "named_model",
    "new_keynesian",
    "residual_sizes",
    "safe_assets",
    "small_open_economy",
    "switching_economy",
    "with_blocks",
    "with_calibration",
]
