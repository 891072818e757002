"""The Federal Reserve Board's FRB/US, read from the user's own copy of its files."""

from calibration.frbus_model.build import frbus, frbus_in_folder, frbus_residuals

__all__ = ["frbus", "frbus_in_folder", "frbus_residuals"]
