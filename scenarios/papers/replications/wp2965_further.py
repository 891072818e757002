"""Thirteen more statements of WP 2965's section 3, on the experiments of the thirty claims.

They show how far a fit to the claims carries, so never fit a calibration to them.
"""

from __future__ import annotations

from functools import partial

from scenarios.papers.replications import wp2965_claims as paper
from scenarios.papers.replications.wp2965_claims import (
    FIN,
    FULL,
    HYB,
    VAR,
    Claim,
    Evidence,
    listed_in,
)
from scenarios.papers.replications.wp2965_runs import Experiment

STATEMENTS: list[Claim] = []
_statement = partial(listed_in, STATEMENTS)


def _hybrid_less_financial(
    e: Evidence, experiment: Experiment, variable: str, first: int, last: int
) -> float:
    means = e.of("mean", experiment, variable, (first, last), (FIN, HYB))
    return means[HYB] - means[FIN]


@_statement("3.2.1")
def borrowing_cost(e: Evidence) -> list[bool]:
    """After a rate rise, households' borrowing cost rises less when markets look ahead."""
    cost = e.mean(paper.RATE, "consumer_credit_rate", 8, (VAR, FIN))
    return [cost[FIN] < cost[VAR]]


@_statement("3.2.1")
def announced_rise_and_wealth(e: Evidence) -> list[bool]:
    """An announced rate rise lowers financial wealth at once."""
    return [e.signs(paper.RATE_LATE, 1, "", "financial_wealth")]


@_statement("3.2.2")
def purchases_and_consumption(e: Evidence) -> list[bool]:
    """Asset purchases lower consumption, under full too."""
    return [e.signs(paper.BONDS, 40, "", "consumption")]


@_statement("3.2.2")
def purchases_and_investment(e: Evidence) -> list[bool]:
    """They raise business investment most under hybrid."""
    investment = e.mean(paper.BONDS, "business_investment", 40)
    return [investment[HYB] > max(investment[FIN], investment[FULL])]


@_statement("3.2.2")
def delayed_purchases(e: Evidence) -> list[bool]:
    """Delayed purchases do more for GDP under hybrid and full."""
    gdp = e.mean(paper.BONDS_LATE, "gdp", 40)
    return [min(gdp[HYB], gdp[FULL]) > gdp[FIN]]


@_statement("3.3")
def productivity_and_employment(e: Evidence) -> list[bool]:
    """Higher productivity lowers employment in the first year."""
    return [e.signs(paper.SUPPLY, 4, "", "employment", (FIN,))]


@_statement("3.3")
def productivity_and_investment(e: Evidence) -> list[bool]:
    """It does less for business investment under hybrid."""
    return [_hybrid_less_financial(e, paper.SUPPLY, "business_investment", 1, 20) < 0]


@_statement("3.3")
def announced_productivity_and_wages(e: Evidence) -> list[bool]:
    """Foreseen productivity raises wage growth more beforehand under hybrid."""
    return [_hybrid_less_financial(e, paper.SUPPLY_LATE, "wage_inflation", 1, 19) > 0]


@_statement("3.3")
def oil_and_gdp(e: Evidence) -> list[bool]:
    """Dearer oil lowers GDP more under hybrid."""
    return [_hybrid_less_financial(e, paper.OIL, "gdp", 1, 40) < 0]


@_statement("3.3")
def announced_oil_and_inflation(e: Evidence) -> list[bool]:
    """Once foreseen dearer oil arrives, inflation is highest under hybrid, and next under full."""
    inflation = e.of("mean", paper.OIL_LATE, "inflation", (20, 23))
    return [inflation[HYB] > inflation[FULL] > inflation[FIN]]


@_statement("3.4")
def spending_and_financing(e: Evidence) -> list[bool]:
    """After government purchases, finance is cheaper and later GDP higher under hybrid."""
    return [
        _hybrid_less_financial(e, paper.SPEND, "firm_financing_cost", 1, 20) < 0,
        _hybrid_less_financial(e, paper.SPEND, "gdp", 21, 40) > 0,
    ]


@_statement("3.4")
def announced_spending_and_consumption(e: Evidence) -> list[bool]:
    """Under full, foreseen government purchases raise consumption beforehand."""
    return [e.signs(paper.SPEND_LATE, 19, "consumption", "", (FULL,))]


@_statement("3.4")
def demand_and_inflation(e: Evidence) -> list[bool]:
    """Consumption, investment and world demand shocks are each less inflationary under hybrid."""
    return [_hybrid_less_financial(e, shock, "inflation", 1, 20) < 0 for shock in paper.DEMAND]
