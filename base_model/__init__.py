"""The engine."""

from base_model.errors import BaseModelWarning

__all__ = ["BaseModelWarning"]
