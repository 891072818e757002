"""The safe-asset model of NBB Working Paper 433: its six estimated variants, and real data."""

from calibration.safe_assets_model.build import CALIBRATIONS, safe_assets
from calibration.safe_assets_model.data import euro_area_observables
from calibration.safe_assets_model.estimation import euro_area_posterior

__all__ = ["CALIBRATIONS", "euro_area_observables", "euro_area_posterior", "safe_assets"]
