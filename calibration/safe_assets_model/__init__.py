"""The safe-asset model of NBB Working Paper 433: its six estimated variants, and real data."""

from calibration.safe_assets_model.build import CALIBRATIONS, safe_assets

__all__ = ["CALIBRATIONS", "safe_assets"]
