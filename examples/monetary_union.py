"""A fiscal expansion in one member of a monetary union.

These members do not trade, so the north feels only the higher common interest rate, and loses.
"""

from base_model import Impose
from calibration import monetary_union
from scenarios import compare

union = monetary_union({"north": 0.75, "south": 0.25})
stimulus = Impose("south_government_purchases", 1, percent_of="south_gdp", quarters=8)
results = compare(union, stimulus, expectations=["var", "full"], quarters=16)
print(results.summary(["south_gdp", "north_gdp", "short_rate"]).round(2))
