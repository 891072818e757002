"""A model, its baseline and a scenario, written out for other tools."""

from base_model.export.dynare import to_dynare

__all__ = ["to_dynare"]
