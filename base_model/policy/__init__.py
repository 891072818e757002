"""Optimal policy, and the responses to announced shocks that it is built from."""
