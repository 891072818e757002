"""A tax package announced a year ahead, under three settings, to a report.

The two taxes nearly offset each other, so GDP stays within 0.3% of its baseline. It dips after the
start, because the policy rule answers the year of higher prices.
"""

from scenarios import Study, shocks

timing = {"announced": 1, "start": 5, "quarters": 20}
package = shocks.fiscal("indirect_tax", -1, **timing) + shocks.fiscal(
    "household_direct_tax", 1, **timing
)
study = Study(
    package,
    title="Higher VAT pays for lower income tax",
    expectations=["var", "hybrid", "full"],
    variables=["gdp", "consumption", "consumption_inflation_yoy", "balance_ratio"],
    quarters=24,
)
report = study.run()
print(report.comparison.summary("gdp").round(2))
print(*report.save("tax_package"), sep="\n")
