"""Which instruments steer debt to its target, and how fast."""

from __future__ import annotations

from base_model.checks import is_finite_number
from base_model.errors import ScenarioError, unknown_name
from scenarios.library.instruments import INSTRUMENT_NAMES, Shares, shares

_RULES = {
    "household_direct_tax": "tax_rates.household_direct_tax",
    "firm_direct_tax": "tax_rates.firm_direct_tax",
    "indirect_tax": "tax_rates.indirect_tax",
    "household_social_contribution": "tax_rates.household_contribution",
    "firm_social_contribution": "tax_rates.firm_contribution",
    "social_transfers": "spending.benefits",
    "subsidies": "spending.subsidy",
    "government_purchases": "spending.purchases",
    "government_investment": "spending.investment",
    "government_employment": "spending.compensation",
    "other_revenue": "debt_closure",
}
_SHARES = {"household_levy": "debt_closure.levy_share"} | {
    name: f"{rule}.debt_rule_share" for name, rule in _RULES.items()
}
PAYERS = tuple(_SHARES)


def debt_rule(instrument: Shares | None = None, speed: float | None = None) -> dict[str, float]:
    """Parameter values for a debt rule, for `Model.with_parameters` or a `Study`.

    `instrument` is a fiscal instrument, "household_levy" (as under the calibration "policy"),
    "other_revenue" (which nobody pays, as in the papers), or a mapping of these to shares.
    `speed` is the rise in the balance, in points of GDP, per point of debt above target; WP 2802
    has 0.04. What is left out stays as it is. `shocks.debt_rule_delay` puts off the rule's start.
    """
    values = {}
    if instrument is not None:
        payers = shares("the debt rule", instrument, _payer, whole=True)
        values = {parameter: payers.get(name, 0.0) for name, parameter in _SHARES.items()}
    if speed is not None:
        if not (is_finite_number(speed) and 0 <= speed <= 1):
            raise ScenarioError(
                f"The speed of the debt rule must be between 0 and 1, not {speed!r}.",
                hint="At 0.05, the rule removes a twentieth of the excess debt each year.",
            )
        values["debt_closure.debt_feedback"] = speed / 4
    return values


def _payer(name: str) -> str:
    own = INSTRUMENT_NAMES.get(name, name)
    if own not in _SHARES:
        raise unknown_name("instrument of the debt rule", name, _SHARES)
    return own
