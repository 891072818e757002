"""The euro area model: parameter files, growth path, named calibrations and alternative blocks."""

from calibration.euro_area_model.build import euro_area
from calibration.euro_area_model.union import monetary_union
from calibration.euro_area_model.variants import residual_sizes, with_blocks, with_calibration

__all__ = ["euro_area", "monetary_union", "residual_sizes", "with_blocks", "with_calibration"]
