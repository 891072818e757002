"""Numbers, each with its source, and the ready models that they make."""

from calibration.euro_area_model.build import euro_area

__all__ = ["euro_area"]
