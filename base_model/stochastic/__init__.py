"""Stochastic simulation: draws of residuals, and the fan of paths they give."""
