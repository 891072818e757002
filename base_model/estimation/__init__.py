"""Estimates parameters from a model's own equations and a table of data."""

from base_model.estimation.equations import estimate, variables_read
from base_model.estimation.estimates import Estimates
from base_model.estimation.var_rows import Minnesota, estimate_var, var_rows

__all__ = [
    "Estimates",
    "Minnesota",
    "estimate",
    "estimate_var",
    "var_rows",
    "variables_read",
]
