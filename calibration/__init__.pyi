from .catalogue import named_model
from .euro_area_model import euro_area, monetary_union, with_blocks, with_calibration
from .new_keynesian_model import new_keynesian

__all__ = [
    "euro_area",
    "monetary_union",
    "named_model",
    "new_keynesian",
    "with_blocks",
    "with_calibration",
]
