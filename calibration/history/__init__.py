"""The euro area's history as a baseline of the model."""

from calibration.history.history import History, load_history

__all__ = ["History", "load_history"]
