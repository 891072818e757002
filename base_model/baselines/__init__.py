"""The paths that deviations are measured from."""
