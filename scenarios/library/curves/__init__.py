"""Interest rate paths from market curves."""
