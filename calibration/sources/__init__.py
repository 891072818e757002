"""The statistics behind the model: which series, and how to download them."""
