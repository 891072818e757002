"""What a `Model` holds: equations, numbers and a baseline, as one value."""
