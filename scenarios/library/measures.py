"""A fiscal measure as a scenario item, and the items that pay for it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from base_model import Impose, Scenario, Shock
from base_model.checks import is_finite_number
from base_model.errors import ScenarioError, unknown_name
from blocks.euro_area.annual import EUR_BN
from scenarios.library.instruments import INSTRUMENTS, Shares, instrument_name, shares

FINANCING = ("ex_ante", "balance")
BALANCE = "balance_ratio"
# The fiscal rules look this many quarters back.
RULE_MEMORY = 3

Move = TypeVar("Move", Shock, Impose)


def scaled(move: Move, factor: float) -> Move:
    """Scale after the move has checked its size, so that a bad one gets a clear error."""
    return replace(move, size=np.multiply(move.size, factor).tolist())


def measure(instrument: str, percent_of_gdp: float | Sequence[float], **options: Any) -> Impose:
    """An expansion of this ex-ante cost; `options` are those of `Impose`."""
    entry = INSTRUMENTS[instrument]
    path = Impose(entry.variable, percent_of_gdp, percent_of=entry.gdp, per=entry.per, **options)
    return scaled(path, entry.sign)


def measure_in_euro(instrument: str, billions: float | Sequence[float], **options: Any) -> Impose:
    """The same in billions: those of each year or quarter of a path, or one figure a year."""
    entry = INSTRUMENTS[instrument]
    path = Impose(entry.variable, billions, scale=EUR_BN.name, per=entry.amount, **options)
    return scaled(path, entry.sign / (4 if is_finite_number(billions) else 1))


def payers(financed_by: Shares | None, financing: str | None) -> dict[str, float]:
    """The share of the cost that each instrument pays. What they leave is borrowed."""
    if financing is not None and financing not in FINANCING:
        raise unknown_name("financing", financing, FINANCING)
    if financed_by is not None:
        return shares("financed_by", financed_by, instrument_name, whole=financing == "balance")
    if financing is not None:
        raise ScenarioError("financing needs financed_by.", hint="Name the instrument that pays.")
    return {}


def balancing(paying: dict[str, float], financing: str | None) -> str | None:
    """The variable that gives way to hold the balance: that of the largest share."""
    if financing != "balance":
        return None
    return INSTRUMENTS[max(paying, key=paying.__getitem__)].variable


def finance(
    instrument: str, path: Impose, financed_by: Shares | None, financing: str | None, settle: int
) -> Scenario:
    """What pays for the measure `path`, with its timing and label, on top of the payers' rules.

    To hold the balance, each payer takes its share of the ex-ante cost, and the one with the
    largest share also makes up what the economy's response adds or saves, for `settle` more
    quarters than the measure lasts.
    """
    paying = payers(financed_by, financing)
    if instrument in paying:
        raise ScenarioError(f"{instrument} cannot pay for itself.", hint="Name another instrument.")
    cost = scaled(replace(path, settle=0, by=None), INSTRUMENTS[instrument].sign)
    items = []
    if largest := balancing(paying, financing):
        held = replace(cost, variable=BALANCE, percent_of=None, per=None, scale=None, on_top=False)
        items.append(replace(scaled(held, 0), by=largest, settle=settle))
    for name, share in paying.items():
        entry = INSTRUMENTS[name]
        if entry.variable != largest:
            whole, per = (None, entry.amount) if cost.scale else (entry.gdp, entry.per)
            paid = replace(cost, variable=entry.variable, percent_of=whole, per=per)
            items.append(replace(scaled(paid, -share * entry.sign), on_top=True))
    return Scenario(items)
