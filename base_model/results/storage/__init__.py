"""Saved runs: a model, a scenario and their outcome in one file of open formats."""
