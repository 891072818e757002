"""Read assumptions from an Excel file, and draw a fan chart around them."""

import pandas as pd

from base_model import Impose, read_series, simulate_draws
from calibration import euro_area, residual_sizes

# A stand-in for your own workbook: deviations from the baseline, in percent.
pd.DataFrame(
    {
        "quarter": ["2026 Q1", "2026 Q2", "2026 Q3", "2026 Q4"],
        "oil_price": [15, 30, 30, 20],
        "world_demand": [0, -1, -2, -2],
    }
).to_excel("assumptions.xlsx", index=False)

assumptions = read_series("assumptions.xlsx")
scenario = sum(Impose(name, path, decay=0.8) for name, path in assumptions.items())
model = euro_area().with_baseline(None, start="2026Q1")
fan = simulate_draws(model, residual_sizes(), scenario, draws=200, quarters=16)
fan.plot(["gdp", "consumption_inflation_yoy", "short_rate", "debt_ratio"], file="fan.png")
print(fan)
