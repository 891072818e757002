"""The euro area model: parameter files, growth path, named calibrations and alternative blocks."""

from calibration.euro_area_model.build import euro_area
from calibration.euro_area_model.variants import with_blocks, with_calibration

__all__ = ["euro_area", "with_blocks", "with_calibration"]
