"""The euro area as member countries that trade: their figures, and the model that they make."""

from calibration.members_model.build import euro_area_members

__all__ = ["euro_area_members"]
