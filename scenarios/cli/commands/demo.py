"""Print the fiscal multipliers and draw a 100bp policy shock."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from calibration import euro_area
from scenarios.cli.commands import multipliers
from scenarios.cli.output import note, some_quarters
from scenarios.library import shocks
from scenarios.library.comparisons import compare
from scenarios.library.fiscal_multipliers import lasting
from scenarios.library.fiscal_multipliers import multipliers as multiplier_table

_TITLE = "A 100bp rise in the policy rate"
_VARIABLES = [
    "gdp",
    "consumption",
    "business_investment",
    "inflation",
    "short_rate",
    "exchange_rate",
]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="FILE", default="policy_shock.png", help="(%(default)s)")


def run(options: Namespace) -> None:
    model = euro_area()
    print(
        multipliers.readable(
            multiplier_table(model), model.setting, "rule", "yearly", lasting(4, None)
        )
    )
    comparison = compare(model, shocks.policy_rate(100), expectations=["var", "hybrid", "full"])
    print(f"\n{_TITLE}: deviations from the baseline\n\n{some_quarters(comparison, _VARIABLES)}")
    comparison.plot(_VARIABLES, title=_TITLE, file=options.plot)
    note(f"Wrote {options.plot}")
