"""The UK model of Norges Bank Working Paper 4/2020: its estimates, and real data."""

from calibration.small_open_economy_model.build import (
    CALIBRATIONS,
    small_open_economy,
    switching_economy,
)
from calibration.small_open_economy_model.data import uk_observables
from calibration.small_open_economy_model.estimation import uk_posterior

__all__ = [
    "CALIBRATIONS",
    "small_open_economy",
    "switching_economy",
    "uk_observables",
    "uk_posterior",
]
