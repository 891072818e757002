"""Change a long-run share: the growth path and every backed-out constant follow."""

import pandas as pd

from calibration import euro_area
from scenarios import multipliers

model = euro_area()
models = {
    "default": model,
    "more public investment": model.with_parameters({"spending.investment.share": 0.04}),
}
for label, variant in models.items():
    first = variant.baseline(1).iloc[0]
    shares = pd.Series(first[["government_investment", "exports"]] / first["gdp"])
    multiplier = multipliers(variant, instruments=["government_investment"])["gdp", 4].item()
    print(f"{label}: {shares.round(3).to_dict()}, year-4 multiplier {multiplier:.2f}")
