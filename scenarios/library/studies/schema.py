"""The keys of a scenario file, and the check of a table against them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from base_model import Hold, Impose, Initial, SetParameter, Shock, Switch
from base_model.checks import is_finite_number
from base_model.errors import FileError, unknown_name

FORMAT = 1


@dataclass(frozen=True)
class Kind:
    described: str
    accepts: Callable[[Any], bool]


def _one_or_many(kind: Kind, described: str) -> Kind:
    return Kind(described, lambda v: all(map(kind.accepts, v if isinstance(v, list) else [v])))


TEXT = Kind("text in quotes", lambda v: isinstance(v, str))
FLAG = Kind("true or false, without quotes", lambda v: isinstance(v, bool))
COUNT = Kind("a whole number, without quotes", lambda v: type(v) is int)
NUMBER = Kind("a finite number, without quotes", is_finite_number)
DATE = Kind('a quarter, such as 5 or "2022Q1", or a year', lambda v: type(v) in (int, str))
TABLE = Kind("a table", lambda v: isinstance(v, dict))
TABLES = _one_or_many(TABLE, "a table, headed in double brackets")
NAMES = _one_or_many(TEXT, "a name in quotes, or a list of them")
NUMBERS = _one_or_many(NUMBER, "a finite number without quotes, or a list of them")
SIZE = Kind(
    f'{NUMBERS.described}, or {{ 2026 = 1, 2027 = 2 }}, or {{ file = "...", series = "..." }}',
    lambda v: NUMBERS.accepts(v) or TABLE.accepts(v),
)
SHARES = Kind(
    "an instrument in quotes, or shares such as { indirect_tax = 0.5, subsidies = 0.5 }",
    lambda v: TEXT.accepts(v) or TABLE.accepts(v),
)

ITEM_TABLES = {
    "shock": Shock,
    "impose": Impose,
    "hold": Hold,
    "switch": Switch,
    "initial": Initial,
    "set_parameter": SetParameter,
}
STUDY = {
    **dict.fromkeys(("title", "description", "model", "data", "terminal"), TEXT),
    "forecast": Kind("a file in quotes, or a table", lambda v: isinstance(v, str | dict)),
    "baseline": TABLE,
    "originals": TABLE,
    "share_remainder": FLAG,
    "explain": NAMES,
    "start": Kind('a quarter or a year, such as "2026Q1" or 2026', DATE.accepts),
    **dict.fromkeys(("members", "calibration", "blocks", "expectations", "variables"), NAMES),
    **dict.fromkeys(("background", "fix", "annual"), NAMES),
    **dict.fromkeys(("separately", "decompose", "attribute"), FLAG),
    **dict.fromkeys(("modalities", "parameters", "debt_rule", "optimal_policy"), TABLE),
    **dict.fromkeys(ITEM_TABLES, TABLES),
    **dict.fromkeys(("quarters", "horizon"), COUNT),
}
ITEM = {
    **dict.fromkeys(("billions", "usd_per_barrel", "usd_per_eur"), SIZE),
    **dict.fromkeys(("name", "variable", "block", "modality", "parameter", "label"), TEXT),
    **dict.fromkeys(("unit", "percent_of", "per", "scale", "by"), TEXT),
    **dict.fromkeys(("start", "announced", "cancelled"), DATE),
    **dict.fromkeys(("permanent", "surprises", "on_impact", "on_top"), FLAG),
    **dict.fromkeys(("size", "basis_points", "points", "percent", "percent_of_gdp"), SIZE),
    "financed_by": SHARES,
    "financing": TEXT,
    "quarters": COUNT,
    "settle": COUNT,
    "member": NAMES,
    **dict.fromkeys(("decay", "value"), NUMBER),
}
SERIES = dict.fromkeys(("file", "series", "sheet", "decimal", "encoding"), TEXT) | {
    "day_first": FLAG
}
FORECAST = dict.fromkeys(("file", "sheet", "decimal", "encoding", "frequency"), TEXT) | {
    "since": COUNT,
    "member": TEXT,
    "rows": Kind(
        'a table such as { BIP = "gdp" }',
        lambda v: isinstance(v, dict) and all(map(TEXT.accepts, v.values())),
    ),
}
DEBT_RULE = {"instrument": SHARES, "speed": NUMBER, "delay": COUNT}
OPTIMAL_POLICY = {"instruments": NAMES, "loss": TABLE, "limits": TABLE, "quarters": COUNT}
BASELINE = {"file": TEXT, "fill": NAMES, "scales": TABLE, "notes": NAMES}
LOSS = dict.fromkeys(("weights", "change_weights", "targets"), TABLE)
LOSS |= {"discount": NUMBER, "quarters": COUNT}
# Keys that people try, with the key that serves instead and how to use it.
_INSTEAD = {
    **dict.fromkeys(
        ("end", "until", "years", "duration", "length"),
        ("quarters", "Give the length in quarters: three years are quarters = 12."),
    ),
    **dict.fromkeys(("country", "countries"), ("member", 'Name it as in member = "de".')),
    **dict.fromkeys(
        ("amount", "cost", "euro", "eur", "bn", "millions"),
        ("billions", "Give a fiscal measure's cost in billions, as in billions = { 2026 = 40 }."),
    ),
    **dict.fromkeys(
        ("points", "percent", "rate"),
        (
            "percent_of_gdp",
            "Give the size as percent_of_gdp. That of a tax measure is its cost, not the change in "
            "the rate, and a tax rise is negative.",
        ),
    ),
}


def check_table(
    table: Mapping[str, Any], kinds: Mapping[str, Kind], required: tuple[str, ...] = ()
) -> None:
    for key, value in table.items():
        if key not in kinds:
            error = unknown_name("key", key, kinds)
            if key in STUDY and kinds is not STUDY:
                error.hint = f"Move {key} to the top of the file, above the first [table]."
            elif key in _INSTEAD and _INSTEAD[key][0] in kinds:
                error.hint = _INSTEAD[key][1]
            raise error
        check_value(key, value, kinds[key])
    for key in required:
        if key not in table:
            raise FileError(f"The key {key!r} is missing.", hint=f"Give it {kinds[key].described}.")


def check_value(key: str, value: object, kind: Kind) -> None:
    if not kind.accepts(value):
        raise FileError(f"The key {key!r} is {value!r:.60}.", hint=f"Give it {kind.described}.")
