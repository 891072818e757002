"""What a user calls: shocks, multipliers, comparisons, scenario files and reports."""
