"""Why the data, or a forecast, came out as they did."""
