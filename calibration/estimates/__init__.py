"""Re-estimates the euro area model on history."""

from calibration.estimates.reestimation import Reestimation, reestimate

__all__ = ["Reestimation", "reestimate"]
