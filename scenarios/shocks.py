"""The euro area's standard shocks, as scenarios. Sizes and lengths default to WP 2965's.

A size is a number or a path. All take the timing and shape of `base_model.Shock`: `start`,
`announced`, `cancelled`, `quarters`, `decay`, `permanent`, `surprises` and `label`.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypedDict, Unpack

import numpy as np

from base_model import Hold, Impose, Scenario, Shock
from base_model.checks import check_quarters, is_finite_number
from base_model.errors import unknown_name
from base_model.scenario.items import Move
from scenarios.instruments import INSTRUMENT_NAMES, INSTRUMENTS, instrument_name

__all__ = [
    "asset_purchases",
    "business_investment",
    "consumption",
    "fiscal",
    "fixed",
    "forward_guidance",
    "named",
    "oil_price",
    "policy_rate",
    "productivity",
    "term_premium",
    "world_demand",
]

Size = float | Sequence[float]
_SUSTAINED = {"quarters": 200}
# The fiscal rules look this many quarters back.
_RULE_MEMORY = 3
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


class Timing(TypedDict, total=False):
    start: int | str | None
    announced: int | str | None
    cancelled: int | str | None
    label: str | None


class Shape(Timing, total=False):
    quarters: int | None
    decay: float | None
    permanent: bool
    surprises: bool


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
    return _scaled(Impose("short_rate", basis_points, **options), 1 / 100)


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


def oil_price(percent: Size = 10, **shape: Unpack[Shape]) -> Scenario:
    """A higher oil price in foreign currency, for 200 quarters."""
    return Scenario(
        Impose("oil_price", percent, **_options(shape, "oil_price", percent, _SUSTAINED))
    )


def productivity(percent: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """Productivity that lifts potential output by `percent` directly, for 200 quarters."""
    options = _options(shape, "productivity", percent, _SUSTAINED)
    return Scenario(Impose("productivity_shift", percent, **options))


def world_demand(percent: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """Higher demand for exports, fading by 0.9 a quarter."""
    options = _options(shape, "world_demand", percent, {"decay": 0.9})
    return Scenario(Impose("world_demand", percent, **options))


def consumption(percent_of_gdp: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """A one-quarter residual in consumption, worth this share of GDP before anything reacts."""
    return _demand_shock("consumption", percent_of_gdp, shape)


def business_investment(percent_of_gdp: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """A one-quarter residual in business investment, worth this share of GDP likewise."""
    return _demand_shock("business_investment", percent_of_gdp, shape)


def fiscal(instrument: str, percent_of_gdp: Size = 1, **shape: Unpack[Shape]) -> Scenario:
    """A fiscal expansion (more spending, or a tax cut) of this ex-ante cost, for 200 quarters.

    The path replaces the instrument's rule while it lasts; other instruments keep theirs. A
    measure that is given an end, or is cancelled, stops outright: the instrument returns to its
    baseline before the rule resumes. A negative size is a consolidation.
    """
    name = instrument_name(instrument)
    entry, options = INSTRUMENTS[name], _options(shape, name, percent_of_gdp, _SUSTAINED)
    if options.get("cancelled") or shape.get("quarters") or not is_finite_number(percent_of_gdp):
        options["settle"] = _RULE_MEMORY
    path = Impose(entry.variable, percent_of_gdp, percent_of=entry.gdp, per=entry.per, **options)
    return _scaled(path, entry.sign)


def fixed(*variables: str) -> Scenario:
    """Hold variables on the baseline for good; "spreads" is all six and the term premium."""
    return Scenario(Hold(name, label="fixed") for name in members(variables))


def members(variables: Sequence[str]) -> list[str]:
    """The variables, with each group spelt out."""
    names = (name for variable in variables for name in _FIXED_GROUPS.get(variable, [variable]))
    return list(dict.fromkeys(names))


_BY_NAME: dict[str, Callable[..., Scenario]] = {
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
    )
} | {name: partial(fiscal, name) for name in INSTRUMENT_NAMES}


def named(name: str, size: Size | None = None, **shape: Unpack[Shape]) -> Scenario:
    """A shock or fiscal instrument by name, with `size` in the unit of its function."""
    return _function(name)(**shape) if size is None else _function(name)(size, **shape)


def size_name(name: str) -> str:
    """What a named shock calls its size: "basis_points", "percent" or "percent_of_gdp"."""
    return next(iter(inspect.signature(_function(name)).parameters))


def _function(name: str) -> Callable[..., Scenario]:
    if not isinstance(name, str) or name not in _BY_NAME:
        raise unknown_name("shock", name, _BY_NAME)
    return _BY_NAME[name]


def _rate_shock(variable: str, basis_points: Size, label: str, shape: Shape) -> Scenario:
    options = _options(shape, label, basis_points)
    shock = Shock(variable, basis_points, unit="points", on_impact=True, **options)
    return _scaled(shock, 1 / 100)


def _scaled(move: Move, factor: float) -> Scenario:
    """Scale after the move has checked its size, so that a bad one gets a clear error."""
    return Scenario(replace(move, size=np.multiply(move.size, factor).tolist()))


def _demand_shock(variable: str, size: Size, shape: Shape) -> Scenario:
    return Scenario(Shock(variable, size, percent_of="gdp", **_options(shape, variable, size)))


def _options(
    shape: Shape, label: str, size: Size, default: dict[str, Any] | None = None
) -> dict[str, Any]:
    """The caller's options, with the default shape where they give none."""
    for key in shape:
        if key not in Shape.__optional_keys__:
            error = unknown_name("option", key, sorted(Shape.__optional_keys__))
            if key in ("size", "percent", "percent_of_gdp", "basis_points"):
                error.hint = f"This shock calls its size {size_name(label)}."
            raise error
    given = {key: value for key, value in shape.items() if value is not None}
    has_shape = {"quarters", "decay"} & given.keys() or given.get("permanent")
    use_default = not has_shape and is_finite_number(size)
    return {"label": label, **((default or {}) if use_default else {}), **given}
