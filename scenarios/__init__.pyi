from . import shocks
from .comparisons import compare
from .fiscal_multipliers import multipliers

__all__ = ["compare", "multipliers", "shocks"]
