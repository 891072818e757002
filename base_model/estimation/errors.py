"""The error of an estimation that has no answer."""

from base_model.errors import BaseModelError


class EstimationError(BaseModelError):
    """Data that cannot determine the parameters asked for, or a search that failed."""
