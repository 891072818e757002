"""The UK model of Norges Bank Working Paper 4/2020: its estimates, and real data."""

from calibration.small_open_economy_model.build import (
    CALIBRATIONS,
    small_open_economy,
    switching_economy,
)

__all__ = ["CALIBRATIONS", "small_open_economy", "switching_economy"]
