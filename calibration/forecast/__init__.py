"""An annual forecast as a baseline of the model."""

from calibration.forecast.forecast import AnnualForecast, load_forecast

__all__ = ["AnnualForecast", "load_forecast"]
