"""The papers' results, recomputed. Each paper's module has `replicate(calibration=None)`."""
