"""From blocks and parameter values to one checked system of equations."""
