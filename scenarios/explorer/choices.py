"""What the page offers, read from the library's own tables and from the model."""

from __future__ import annotations

import inspect
from typing import Any

from base_model import Model
from base_model.assembly.vocabulary import capitalised
from base_model.errors import ScenarioError
from base_model.language.block import MODALITIES
from base_model.specification.description import summary
from blocks.euro_area.annual import EUR_BN, OIL_USD, USD_PER_EUR
from calibration.euro_area_model.variants import ALTERNATIVE_BLOCKS, CALIBRATIONS
from calibration.members_model.figures import TITLES
from scenarios.explorer.words import block_title, in_words, variable_words
from scenarios.library import shocks
from scenarios.library.debt_rules import PAYERS
from scenarios.library.instruments import INSTRUMENT_NAMES, INSTRUMENTS
from scenarios.library.measures import FINANCING
from scenarios.library.studies import schema
from scenarios.library.studies.assumptions import INSTRUMENT_TITLES

_SPENDING, _TAXES, _OTHERS = "Public spending", "Tax cuts", "Monetary policy and other shocks"
_FISCAL = {
    _SPENDING: "More spending, at this cost before the economy reacts. Negative is a cut.",
    _TAXES: "A tax cut, at this cost before the economy reacts. Negative is a tax rise.",
}
# For the others, the first line of the docstring serves.
_ABOUT = {
    "policy_rate": "A surprise move of the short rate, after which the policy rule takes over.",
    "forward_guidance": "A promise to keep the short rate this far from the baseline.",
    "asset_purchases": "The central bank builds up bond holdings of this size, which then run "
    "off. They act only where financial markets look ahead.",
    "oil_price": "A higher price of oil in foreign currency, or the price in dollars itself.",
    "productivity": "Higher productivity, which lifts potential output directly.",
    "world_demand": "Higher demand for the euro area's exports.",
    "consumption": "Households spend this much more, before anything reacts.",
    "business_investment": "Firms invest this much more, before anything reacts.",
    "exchange_rate": "The price of foreign currency. A negative percentage is a stronger euro.",
    "gas_price": "A higher price of imported gas, at an unchanged oil price.",
    "sovereign_spread": "A default premium in the ten-year yield, and so in lending rates.",
}


def library_choices() -> dict[str, Any]:
    """Those that hold for any model of the euro area."""
    others = [name for name in shocks.BY_NAME if name not in INSTRUMENT_NAMES]
    return {
        "measures": [_measure(name) for name in (*INSTRUMENTS, *others)],
        "groups": [_SPENDING, _TAXES, _OTHERS],
        "aliases": {alias: name for name, one in INSTRUMENTS.items() for alias in one.aliases},
        "payers": {name: _title(name) for name in INSTRUMENTS},
        "financing": FINANCING,
        "debt_payers": {name: _title(name) for name in PAYERS},
        "calibrations": list(CALIBRATIONS),
        "alternatives": {name: summary(block()) for name, block in ALTERNATIVE_BLOCKS.items()},
        "members": {name: capitalised(title) for name, title in TITLES.items()},
        "modalities": MODALITIES,
        "items": list(schema.ITEM_TABLES),
    }


def model_choices(model: Model) -> dict[str, Any]:
    """Its settings, the blocks that form expectations, its parameters and its variables."""
    table, structure = model.parameter_table(), model.specification.structure
    everyday: dict[str, list[str]] = {}
    for word, (variable, _) in structure.everyday.items():
        everyday.setdefault(variable, []).append(word)
    return {
        "name": model.name,
        "settings": model.settings,
        "setting": model.setting.partition("+")[0],
        "blocks": [
            {
                "name": name,
                "title": block_title(model, name),
                "modality": modality,
                "about": summary(model.blocks[name]),
            }
            for name, modality in model.modalities.items()
        ],
        "parameters": table.loc[list(model.parameters)].to_dict("index"),
        "variables": {
            name: about | {"names": everyday.get(name, [])}
            for name, about in variable_words(model).items()
            if not structure.entry(name).auxiliary
        },
    }


def _title(name: str) -> str:
    return INSTRUMENT_TITLES.get(name) or in_words(name)


def _measure(name: str) -> dict[str, Any]:
    function, size = shocks.BY_NAME[name], shocks.size_name(name)
    default = inspect.signature(function).parameters[size].default
    item = next(iter(shocks.named(name)))
    if name in INSTRUMENTS:
        group = _SPENDING if INSTRUMENTS[name].sign > 0 else _TAXES
        about = _FISCAL[group]
    else:
        group, first = _OTHERS, (function.__doc__ or "").partition("\n")[0]
        about = _ABOUT.get(name) or first.replace("`", "")
    return {
        "name": name,
        "title": _title(name),
        "group": group,
        "about": about,
        "sizes": list(filter(None, (size, shocks.real_size_name(name)))),
        "size": default,
        "lasts": _lasts(item.settings()),
        "scale": _scale(name),
        "fiscal": name in INSTRUMENTS,
        "national": _is_national(name),
    }


def _scale(name: str) -> str | None:
    """What the baseline must know for a size in euro or dollars."""
    real = shocks.real_size_name(name)
    return (
        {"billions": EUR_BN, "usd_per_barrel": OIL_USD, "usd_per_eur": USD_PER_EUR}[real].name
        if real
        else None
    )


def _is_national(name: str) -> bool:
    try:
        shocks.named(name, member=next(iter(TITLES)))
    except ScenarioError:
        return False
    return True


def _lasts(settings: dict[str, Any]) -> str:
    if settings.get("permanent"):
        return "for good"
    size = settings.get("size")
    quarters = settings.get("quarters") or (len(size) if isinstance(size, tuple) else 1)
    return f"{quarters} quarter{'s' * (quarters > 1)}" + ", then fades" * ("decay" in settings)
