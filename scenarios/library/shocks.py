"""The euro area's standard shocks, as scenarios. Those of WP 2965 default to its sizes and lengths.

A size is a number or a path. All take the timing and shape of `base_model.Shock`: `start`,
`announced`, `cancelled`, `quarters`, `decay`, `permanent`, `surprises` and `label`. A shock that
lasts for good by default stays at a path's last value, unless `permanent` is False.

In a model of members, a national shock hits `member`: one, a list of them, or by default "all".
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypedDict, Unpack, cast

import numpy as np

from base_model import Hold, Impose, Scenario, Shock
from base_model.checks import check_quarters, is_finite_number
from base_model.errors import ScenarioError, unknown_name
from scenarios.library.instruments import INSTRUMENT_NAMES, Shares, instrument_name
from scenarios.library.measures import RULE_MEMORY, finance, measure, measure_in_euro, scaled
from scenarios.library.members import Member, national
from scenarios.library.suggestions import unknown_shock

__all__ = [
    "asset_purchases",
    "business_investment",
    "consumption",
    "debt_rule_delay",
    "debt_target",
    "exchange_rate",
    "export_tariff",
    "fiscal",
    "fixed",
    "forward_guidance",
    "gas_price",
    "import_tariff",
    "inflation_target",
    "named",
    "neutral_rate",
    "oil_price",
    "policy_rate",
    "population",
    "productivity",
    "sovereign_spread",
    "term_premium",
    "world_demand",
]

Size = float | Sequence[float]
# Also by year or quarter, as in {2026: 40, 2027: 80}.
Amounts = Size | Mapping[Any, float]
_SUSTAINED = {"quarters": 200}
_FOR_GOOD = {"permanent": True}
_FIXED_GROUPS = {
    "spreads": (
        "term_premium",
        "consumer_credit_spread",
        "mortgage_spread",
        "deposit_spread",
        "firm_loan_spread",
        "corporate_bond_spread",
        "equity_spread",
    )
}


class _Default(int):
    """A size that the caller did not give."""


_ONE, _TEN, _MINUS_TEN = _Default(1), _Default(10), _Default(-10)
# The shocks that take their size in a real unit instead, and their word for it.
_REAL_SIZES = {"oil_price": "usd_per_barrel", "exchange_rate": "usd_per_eur"}
_REAL_SIZES |= dict.fromkeys(INSTRUMENT_NAMES, "billions")


class Timing(TypedDict, total=False):
    start: int | str | None
    announced: int | str | None
    cancelled: int | str | None
    label: str | None
    member: Member


class Shape(Timing, total=False):
    quarters: int | None
    decay: float | None
    permanent: bool
    surprises: bool


class Options(Shape, total=False):
    """A shape, and what fiscal measures take besides."""

    on_top: bool | None
    financed_by: Shares | None
    financing: str | None
    billions: Amounts | None


def policy_rate(basis_points: Size = 100, **shape: Unpack[Shape]) -> Scenario:
    """A residual in the policy rule that, as a surprise, moves the short rate this much at once.

    Residuals in several quarters build on each other; `forward_guidance` sets the rate's path.
    """
    return _rate_shock("short_rate", basis_points, "policy_rate", shape)


def term_premium(basis_points: Size = 100, **shape: Unpack[Shape]) -> Scenario:
    """A jump in the term premium, which then fades by its own equation."""
    return _rate_shock("term_premium", basis_points, "term_premium", shape)


def forward_guidance(basis_points: Size = -25, **shape: Unpack[Shape]) -> Scenario:
    """A promise to keep the short rate this far from the baseline, for 8 quarters."""
    options = _options(shape, "forward_guidance", basis_points, {"quarters": 8})
    return Scenario(scaled(Impose("short_rate", basis_points, **options), 1 / 100))


def asset_purchases(percent_of_gdp: Size = 10, **shape: Unpack[Shape]) -> Scenario:
    """Bond holdings build up evenly over `quarters` (8), then run off by `decay` (31/32).

    A path gives the holdings themselves. They act only where markets are forward-looking.
    """
    options = _options(shape, "asset_purchases", percent_of_gdp)
    if not options.get("permanent"):
        options.setdefault("decay", 31 / 32)
    holdings = percent_of_gdp
    if is_finite_number(percent_of_gdp):
        quarters = check_quarters("quarters", options.pop("quarters", 8))
        holdings = np.linspace(0, percent_of_gdp, quarters + 1)[1:].tolist()
    return Scenario(Impose("asset_holdings", holdings, **options))


def oil_price(
    percent: Size = _TEN, *, usd_per_barrel: Amounts | None = None, **shape: Unpack[Shape]
) -> Scenario:
    """A higher oil price in foreign currency, for 200 quarters; or the price in dollars itself."""
    if usd_per_barrel is not None:
        dollars = _instead("oil_price", percent, usd_per_barrel)
        options = _options(shape, "oil_price", dollars, _SUSTAINED)
        return Scenario(Impose("oil_usd", dollars, unit="level", by="oil_price", **options))
    return _path("oil_price", percent, "oil_price", shape, _SUSTAINED)


@national
def productivity(percent: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """Productivity that lifts potential output by `percent` directly, for 200 quarters."""
    return _path("productivity_shift", percent, "productivity", shape, _SUSTAINED)


def world_demand(percent: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """Higher demand for exports, fading by 0.9 a quarter."""
    return _path("world_demand", percent, "world_demand", shape, {"decay": 0.9})


@national
def consumption(percent_of_gdp: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """A one-quarter residual in consumption, worth this share of GDP before anything reacts."""
    return _demand_shock("consumption", percent_of_gdp, shape)


@national
def business_investment(percent_of_gdp: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """A one-quarter residual in business investment, worth this share of GDP likewise."""
    return _demand_shock("business_investment", percent_of_gdp, shape)


def inflation_target(points: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """A higher inflation target, for good. Policy follows it at once and expectations slowly."""
    return _path("inflation_target_shift", points, "inflation_target", shape, _FOR_GOOD)


def neutral_rate(points: Size = -1, **shape: Unpack[Shape]) -> Scenario:
    """A change in the world's neutral real rate, for good: in the policy rule and abroad."""
    options = _options(shape, "neutral_rate", points, _FOR_GOOD)
    rates = ("neutral_rate_shift", "foreign_short_rate", "foreign_long_rate")
    return Scenario(Impose(rate, points, on_top=True, **options) for rate in rates)


@national
def debt_target(points: Size = -10, **shape: Unpack[Shape]) -> Scenario:
    """A new target for the debt rule, in points of annual GDP, for good."""
    return _path("debt_target_shift", points, "debt_target", shape, _FOR_GOOD)


def exchange_rate(
    percent: Size = _MINUS_TEN, *, usd_per_eur: Amounts | None = None, **shape: Unpack[Shape]
) -> Scenario:
    """The price of foreign currency is this far from baseline for 12 quarters, then drifts back.

    A negative size is a stronger euro, as in results. `usd_per_eur` gives the dollar rate itself,
    and keeps the dollar price of oil on its baseline meanwhile.
    """
    if usd_per_eur is not None:
        dollars = _instead("exchange_rate", percent, usd_per_eur)
        options = _options(shape, "exchange_rate", dollars, {"quarters": 12})
        rate = Impose("usd_per_eur", dollars, unit="level", by="exchange_rate_shock", **options)
        return rate + scaled(replace(rate, variable="oil_usd", unit=None, by="oil_price"), 0)
    options = _options(shape, "exchange_rate", percent, {"quarters": 12})
    return Scenario(Impose("exchange_rate", percent, by="exchange_rate_shock", **options))


def gas_price(percent: Size = 10, **shape: Unpack[Shape]) -> Scenario:
    """A higher price of imported gas at an unchanged oil price, for 200 quarters."""
    return _path("gas_price_shift", percent, "gas_price", shape, _SUSTAINED)


@national
def sovereign_spread(basis_points: Size = 100, **shape: Unpack[Shape]) -> Scenario:
    """A default premium in the ten-year yield, and so in lending rates, for 12 quarters."""
    options = _options(shape, "sovereign_spread", basis_points, {"quarters": 12})
    return Scenario(scaled(Impose("sovereign_premium", basis_points, **options), 1 / 100))


@national
def export_tariff(points: Size = 10, **shape: Unpack[Shape]) -> Scenario:
    """A rise in the average tariff that the rest of the world puts on all exports, for good."""
    return _path("export_tariff_rate", points, "export_tariff", shape, _FOR_GOOD)


@national
def import_tariff(points: Size = 10, **shape: Unpack[Shape]) -> Scenario:
    """A rise in the average tariff on all extra-area imports, for good. The budget gets it."""
    return _path("import_tariff_rate", points, "import_tariff", shape, _FOR_GOOD)


@national
def population(percent: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """More people, for good, who look for work as the others do. A path phases them in."""
    return _path("population", percent, "population", shape, _FOR_GOOD)


@national
def fiscal(
    instrument: str,
    percent_of_gdp: Size = _ONE,
    *,
    billions: Amounts | None = None,
    on_top: bool | None = None,
    financed_by: Shares | None = None,
    financing: str | None = None,
    **shape: Unpack[Shape],
) -> Scenario:
    """A fiscal expansion (more spending, or a tax cut) of this ex-ante cost, for 200 quarters.

    Args:
        instrument: One of the 13 instruments, such as "government_investment" or "vat".
        percent_of_gdp: The cost, in percent of baseline GDP. A negative size is a consolidation.
        billions: The cost in euro instead, at the baseline's prices: by year or by quarter, or as
            one figure for each year that the measure lasts.
        on_top: Whether the measure is added to what the instrument's rule gives, as it is by
            default when it is financed. Otherwise its path replaces the rule while it lasts, and if
            it is given an end or is cancelled, the instrument returns to its baseline before the
            rule resumes.
        financed_by: The instrument that pays, or a mapping of several to their shares of the cost.
        financing: "ex_ante" (the default), or "balance" for whatever keeps the budget balance on
            its baseline.
        **shape: The shape and timing of a `Shock`, such as `quarters` and `announced`; and in a
            model of members, `member`.

    Examples:
        >>> from scenarios import shocks
        >>> stimulus = shocks.fiscal("government_purchases", 1, quarters=8, on_top=True)
        >>> plan = shocks.fiscal(
        ...     "government_investment", billions={2026: 40, 2027: 80}, financed_by={"vat": 0.5}
        ... )
    """
    name = instrument_name(instrument)
    size = percent_of_gdp if billions is None else _instead(name, percent_of_gdp, billions)
    options = _options(shape, name, size, _SUSTAINED)
    on_top = financed_by is not None if on_top is None else on_top
    ends = options.get("cancelled") or shape.get("quarters") or not is_finite_number(size)
    settle = RULE_MEMORY if ends else 0
    sized = measure if billions is None else measure_in_euro
    path = sized(name, size, on_top=on_top, settle=0 if on_top else settle, **options)
    return path + finance(name, path, financed_by, financing, settle)


@national
def debt_rule_delay(quarters: int, **timing: Unpack[Timing]) -> Scenario:
    """The debt rule starts to answer the scenario's debt only after this many quarters."""
    options = _options(cast(Shape, timing), "debt_rule_delay", 0)
    if quarters == 0:
        return Scenario()
    return Scenario(Hold("debt_rule_yield", quarters=check_quarters("delay", quarters), **options))


def fixed(*variables: str) -> Scenario:
    """Hold variables on the baseline for good; "spreads" is all six and the term premium."""
    return Scenario(Hold(name, label="fixed") for name in members(variables))


def members(variables: Sequence[str]) -> list[str]:
    """The variables, with each group spelt out."""
    names = (name for variable in variables for name in _FIXED_GROUPS.get(variable, [variable]))
    return list(dict.fromkeys(names))


BY_NAME: dict[str, Callable[..., Scenario]] = {
    shock.__name__: shock
    for shock in (
        policy_rate,
        term_premium,
        forward_guidance,
        asset_purchases,
        oil_price,
        productivity,
        world_demand,
        consumption,
        business_investment,
        debt_target,
        exchange_rate,
        export_tariff,
        gas_price,
        import_tariff,
        inflation_target,
        neutral_rate,
        population,
        sovereign_spread,
    )
} | {name: partial(fiscal, name) for name in INSTRUMENT_NAMES}


def named(name: str, size: Size | None = None, **shape: Unpack[Options]) -> Scenario:
    """A shock or fiscal instrument by name, with `size` in the unit of its function."""
    return _function(name)(**shape) if size is None else _function(name)(size, **shape)


def size_name(name: str) -> str:
    """A named shock's word for its size, such as "basis_points" or "percent_of_gdp"."""
    return next(iter(inspect.signature(_function(name)).parameters))


def real_size_name(name: str) -> str | None:
    """Its word for a size in euro or dollars, if it takes one."""
    return _REAL_SIZES.get(name)


def _instead(name: str, usual: Size, real: Amounts) -> Size:
    if not isinstance(usual, _Default):
        raise ScenarioError(
            f"{name} has both {size_name(name)} and {real_size_name(name)}.", hint="Keep one."
        )
    return cast(Size, real)


def _function(name: str) -> Callable[..., Scenario]:
    if not isinstance(name, str) or name not in BY_NAME:
        raise unknown_shock("shock", name, BY_NAME)
    return BY_NAME[name]


def _rate_shock(variable: str, basis_points: Size, label: str, shape: Shape) -> Scenario:
    options = _options(shape, label, basis_points)
    shock = Shock(variable, basis_points, unit="points", on_impact=True, **options)
    return Scenario(scaled(shock, 1 / 100))


def _path(variable: str, size: Size, label: str, shape: Shape, default: dict[str, Any]) -> Scenario:
    return Scenario(Impose(variable, size, **_options(shape, label, size, default)))


def _demand_shock(variable: str, size: Size, shape: Shape) -> Scenario:
    return Scenario(Shock(variable, size, percent_of="gdp", **_options(shape, variable, size)))


def _options(
    shape: Shape, label: str, size: Size, default: dict[str, Any] | None = None
) -> dict[str, Any]:
    """The caller's options, with the default shape where they give none."""
    for key in shape:
        if key not in Shape.__optional_keys__:
            error = unknown_name("option", key, sorted(Shape.__optional_keys__))
            if key in ("size", "percent", "percent_of_gdp", "basis_points", "points"):
                error.hint = f"This shock calls its size {size_name(label)}."
            elif key in _REAL_SIZES.values() and (own := real_size_name(label)):
                error.hint = f"This shock takes {own}."
            elif key in Options.__optional_keys__:
                error.hint = f"Only fiscal measures take {key}."
            raise error
    if shape.get("member") is not None:
        raise ScenarioError(f"All members share {label}.", hint="Leave out member.")
    given = {key: value for key, value in shape.items() if value is not None}
    has_shape = {"quarters", "decay"} & given.keys() or given.get("permanent")
    # What lasts for good stays where a path leaves it; anything else ends with its path.
    use_default = not has_shape and (is_finite_number(size) or default is _FOR_GOOD)
    return {"label": label, **((default or {}) if use_default else {}), **given}
