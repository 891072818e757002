"""Options that several subcommands share, and the model they ask for."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from multiprocessing import get_context
from typing import Any

from base_model import Impose, Model, Scenario, Shock
from base_model.checks import check_count
from base_model.errors import ScenarioError
from calibration import named_model
from calibration.catalogue import ALL_MODELS
from calibration.euro_area_model.copies import chosen_members
from scenarios.library import shocks
from scenarios.library.debt_rules import debt_rule
from scenarios.library.holds import holds_around

_SHOCKS = (
    "policy_rate (100bp), oil_price (10%%), productivity (1%% of potential), world_demand (1%%), "
    "term_premium (100bp), forward_guidance (-25bp), asset_purchases (10%% of GDP), "
    "gas_price (10%%), exchange_rate (-10%%), sovereign_spread (100bp), population (1%%), "
    "inflation_target (1 point), neutral_rate (-1), debt_target (-10), export_tariff (10), "
    "import_tariff (10), or, at 1%% of GDP, consumption, business_investment or any fiscal "
    "instrument that `multipliers` lists; with --model, any variable"
)
_REAL_SIZES = {
    "billions": "a fiscal measure's cost in euro a year",
    "usd_per_barrel": "the price, for oil_price",
    "usd_per_eur": "the rate, for exchange_rate",
}
_MOST_WORKERS = 61  # the limit on Windows
_SETTINGS = "var (default), financial, hybrid or full; for frbus, var, mcap, wp, mcap_wp or full"


def add_model_options(
    parser: ArgumentParser, several: bool = False, any_model: bool = False
) -> None:
    add = parser.add_argument
    if several:
        add("--expectations", type=names, metavar="S,S", help=_SETTINGS)
    else:
        add("--expectations", metavar="S", help=_SETTINGS)
    add(
        "--set",
        type=_assignments,
        action="extend",
        default=[],
        metavar="BLOCK=MODALITY",
        help="switch a block on top of the setting (consumption=mce), or change a parameter "
        "(monetary_policy.smoothing=0.9); may be repeated",
    )
    add(
        "--calibration",
        metavar="NAME",
        help="default, policy (for lasting measures), joint, wp2802, wp2965, or a parameter file",
    )
    add(
        "--members",
        type=names,
        metavar="M,M",
        help="split the euro area: de, fr, it, es, nl, rest, all, or a member's .toml file",
    )
    parser.set_defaults(member=None)
    add("--blocks", type=names, default=[], metavar="B,B", help="alternative blocks to swap in")
    add("--debt-rule", type=shares, metavar="I", help="instrument that steers debt, or I=0.5,I=0.5")
    add("--debt-rule-speed", type=float, metavar="X", help="share of excess debt removed a year")
    if any_model:
        add("--model", default="euro_area", metavar="NAME", help=", ".join(ALL_MODELS))
        add("--data", dest="model_files", metavar="DIR", help="frbus: the folder of its two files")
        add("--first-quarter", metavar="Q", help="frbus: the first one simulated (2040Q1)")
    else:
        parser.set_defaults(model="euro_area", model_files=None, first_quarter=None)


def add_shock_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("shock", metavar="SHOCK", help=_SHOCKS)
    add("--size", type=float, metavar="X", help="in the shock's own unit; may be negative")
    add("--start", type=date, metavar="Q", help="first quarter of the shock (default: 1)")
    add("--announced", type=date, metavar="Q", help="when it is known (default: its start)")
    add("--duration", type=int, metavar="N", help="quarters it lasts (default: as in WP 2965)")
    add("--decay", type=float, metavar="X", help="factor by which it then fades each quarter")
    add("--permanent", action="store_true", help="it lasts for good")
    add("--on-top", action="store_true", help="add a fiscal measure to its instrument's rule")
    add_financing_options(parser)
    add_member_option(parser, "the members that the shock hits (default: all)")


def add_member_option(parser: ArgumentParser, meaning: str) -> None:
    parser.add_argument("--member", type=names, metavar="M,M", help=meaning)


def add_financing_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--financed-by", type=shares, metavar="I", help="instrument that pays, or I=0.5,I=0.5")
    add(
        "--financing",
        metavar="ex_ante|balance",
        help="match the cost (default), or hold the balance",
    )
    add("--debt-rule-delay", type=int, default=0, metavar="N", help="quarters before the rule acts")


def add_response_options(parser: ArgumentParser, quarters: int = 40) -> None:
    add = parser.add_argument
    add("--fix", type=names, default=[], metavar="V,V", help="hold for good: exchange_rate,spreads")
    add("--quarters", type=int, default=quarters, metavar="N", help="reported (%(default)s)")
    add("--variables", type=names, metavar="V,V", help="(default: the headline ones), or all")
    add("--plot", metavar="FILE", help="save a chart as .png, .svg or .pdf")
    add_csv_option(parser, "every quarter")


def add_data_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--data", required=True, metavar="DIR", help="snapshots from `data fetch`, or other files")
    add("--recipe", metavar="FILE", help="maps your own files to the model's variables")


def add_csv_option(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("--csv", metavar="FILE", help=f"write {what} as tidy CSV; - for the screen")


def names(text: str) -> list[str]:
    listed = [name.strip() for name in text.split(",") if name.strip()]
    if not listed:
        raise ArgumentTypeError("expected one or more names, separated by commas")
    return listed


def shares(text: str) -> str | dict[str, float]:
    parts = [part.partition("=") for part in names(text)]
    if len(parts) == 1 and not parts[0][1]:
        return parts[0][0]
    try:
        found = {name.strip(): float(share) for name, _, share in parts}
    except ValueError:
        found = {}
    if len(found) < len(parts):
        raise ArgumentTypeError(
            f"expected one instrument, or shares such as vat=0.5,subsidies=0.5, not {text!r}"
        )
    return found


def amounts(text: str) -> float | dict[str, float]:
    parts = [part.rpartition("=") for part in names(text)]
    try:
        found = {when.strip(): float(amount) for when, _, amount in parts}
    except ValueError:
        found = {}
    if len(found) < len(parts) or ("" in found and len(parts) > 1):
        raise ArgumentTypeError(f"expected a number, or 2026=40,2027=80, not {text!r}")
    return found.get("", found)


def add_real_size_options(parser: ArgumentParser) -> None:
    for name, meaning in _REAL_SIZES.items():
        flag = f"--{name.replace('_', '-')}"
        parser.add_argument(flag, type=amounts, metavar="X", help=f"{meaning}, or 2026=X,2027=Y")


def real_sizes(options: Namespace) -> dict[str, Any]:
    return {n: size for n in _REAL_SIZES if (size := getattr(options, n, None)) is not None}


def date(text: str) -> int | str:
    try:
        return int(text)
    except ValueError:
        return text


def _assignments(text: str) -> list[tuple[str, str | float]]:
    pairs: list[tuple[str, str | float]] = []
    for part in names(text):
        name, equals, value = (piece.strip() for piece in part.partition("="))
        try:
            if not equals:
                raise ValueError(part)
            pairs.append((name, float(value) if "." in name else value))
        except ValueError:
            raise ArgumentTypeError(
                f"expected BLOCK=MODALITY or BLOCK.PARAMETER=NUMBER, not {part!r}"
            ) from None
    return pairs


def workers(options: Namespace) -> AbstractContextManager[Executor | None]:
    """The processes that --workers asks for; one means this process."""
    count = check_count("--workers", options.workers, 1, _MOST_WORKERS)
    return ProcessPoolExecutor(count, get_context("spawn")) if count > 1 else nullcontext()


def modalities(options: Namespace) -> dict[str, str]:
    return {name: value for name, value in options.set if isinstance(value, str)}


def chosen_model(options: Namespace, setting: str | None) -> Model:
    for name, value in options.set:
        if (last := dict(options.set)[name]) != value:
            raise ScenarioError(f"--set gives {name} both {value} and {last}.", hint="Keep one.")
    parameters = {name: value for name, value in options.set if isinstance(value, float)}
    for name, value in debt_rule(options.debt_rule, options.debt_rule_speed).items():
        if parameters.setdefault(name, value) != value:
            raise ScenarioError(f"Both --set and the debt rule give {name}.", hint="Keep one.")
    model = named_model(
        options.model,
        options.calibration,
        options.blocks,
        data=options.model_files,
        start=options.first_quarter,
        members=options.members or options.member or (),
    )
    return model.with_expectations(setting, **modalities(options)).with_parameters(parameters)


def chosen_scenario(options: Namespace, model: Model) -> Scenario:
    """The shock with the holds of --fix, but for a member of a group that is itself the shock."""
    shock = _shock(options, model)
    return (
        shock + holds_around(shock, options.fix) + shocks.debt_rule_delay(options.debt_rule_delay)
    )


def _shock(options: Namespace, model: Model) -> Scenario:
    """A euro area shock by name; in other models, a unit move of the variable named."""
    shape: dict[str, Any] = {
        "start": options.start,
        "announced": options.announced,
        "quarters": options.duration,
        "decay": options.decay,
    }
    if options.permanent:
        shape["permanent"] = True
    fiscal = {key: getattr(options, key) for key in ("on_top", "financed_by", "financing")}
    given: Any = {key: value for key, value in fiscal.items() if value} | real_sizes(options)
    if options.model == "euro_area":
        if options.member:
            chosen_members(model, options.member)
        return shocks.named(options.shock, options.size, member=options.member, **shape, **given)
    if given:
        raise ScenarioError(
            f"Only the euro area's fiscal measures take {', '.join(given)}.", hint="Leave it out."
        )
    (name,) = model.select(options.shock)
    kind = Impose if model.variable_table().exogenous[name] else Shock
    return Scenario(kind(name, 1.0 if options.size is None else options.size, **shape))
