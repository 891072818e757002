"""First-order analysis of any model, with or without Markov switching."""

from base_model.linear.filter_result import FilterResult
from base_model.linear.innovations import Innovation
from base_model.linear.predictions import Prediction
from base_model.linear.solution import Solution, first_order
from base_model.linear.switching import SwitchingModel

__all__ = ["FilterResult", "Innovation", "Prediction", "Solution", "SwitchingModel", "first_order"]
