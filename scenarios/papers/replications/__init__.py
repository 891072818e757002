"""The papers' results, recomputed. Each subject's module has `replicate(calibration=None)`."""
