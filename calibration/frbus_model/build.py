"""FRB/US as a ready model, and the past residuals that its stochastic simulations draw."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from base_model import Model, ParameterValue
from base_model.baselines.calendar import parse_date
from base_model.errors import BaselineError, FileError, ScenarioError, unknown_name
from base_model.files import FilePath, as_path
from base_model.language.collector import collector_paused
from calibration.frbus_model.database import as_in_demos, read_database
from calibration.frbus_model.model_file import GROUPS, Listed, read_model_file
from calibration.frbus_model.sectors import ImportedBlock, Sector, sector_block
from calibration.frbus_model.units import unit_of

CALIBRATIONS = ("demos", "longbase")
DEMOS_START = "2040Q1"

_CONSISTENT = {
    "var": (),
    "mcap": ("mcap",),
    "wp": ("mcwp",),
    "mcap_wp": ("mcap", "mcwp"),
    "full": tuple(GROUPS),
}
_SETTINGS = {name: {"*": "var"} | dict.fromkeys(own, "mce") for name, own in _CONSISTENT.items()}
_HEADLINE = ("xgdp", "ecnia", "ebfi", "eh", "lur", "picxfe", "rff", "rg10", "fpxr")
_FILES = ("model.xml", "LONGBASE.TXT")
_SOURCE = "Federal Reserve Board, FRB/US, as in the user's model file"


@collector_paused()
def frbus(
    model_file: FilePath,
    data: FilePath | pd.DataFrame,
    *,
    expectations: str = "var",
    start: str | int = DEMOS_START,
    calibration: str = "demos",
) -> Model:
    """FRB/US from its `model.xml`, around `LONGBASE.TXT` or a table of the same series.

    `expectations` is "var", "mcap" (model-consistent in asset prices), "wp" (in wages and prices),
    "mcap_wp" or "full". `start` is the first quarter simulated. The "demos" calibration sets the
    policy switches as the Board's demonstration programs do; "longbase" leaves the data as it is.
    """
    if calibration not in CALIBRATIONS:
        raise unknown_name("calibration of FRB/US", calibration, CALIBRATIONS)
    first = parse_date(start)
    listed = read_model_file(model_file)
    table = read_database(data, [variable.name for variable in listed])
    if first not in table.index:
        raise BaselineError(
            f"The data cover {table.index[0]} to {table.index[-1]}, and not {first}.",
            hint="Choose another start.",
        )
    sectors: dict[str, list[Listed]] = {}
    for variable in listed:
        sectors.setdefault(variable.block, []).append(variable)
    blocks = [
        sector_block(Sector(tuple((v, unit_of(v, table[v.name], first)) for v in members)))()
        for members in sectors.values()
    ]
    parameters = {
        f"{variable.block}.{name}": ParameterValue(value, "published", _SOURCE)
        for variable in listed
        for form in variable.forms
        for name, value in form.coefficients
    }
    model = Model(
        blocks,
        parameters,
        name="FRB/US",
        settings=_SETTINGS,
        expectations=expectations,
        headline=[name for name in _HEADLINE if name in table],
    )
    table = as_in_demos(table, first) if calibration == "demos" else table
    return model.with_baseline(table, start=str(first))


def frbus_in_folder(
    folder: FilePath | None, start: str | int | None = None, calibration: str = "demos"
) -> Model:
    """From the folder that holds the two files, itself or in its `models` and `data`."""
    if folder is None:
        raise ScenarioError(
            "FRB/US is read from your own copy of model.xml and LONGBASE.TXT.",
            hint='Name their folder: --data DIR, or data = "DIR" in a scenario file.',
        )
    model_file, data = (_find(as_path(folder), name) for name in _FILES)
    return frbus(model_file, data, start=start or DEMOS_START, calibration=calibration)


def _find(folder: Path, name: str) -> Path:
    for place in (folder, folder / "models", folder / "data"):
        try:
            found = sorted(file for file in place.iterdir() if file.name.lower() == name.lower())
        except (OSError, ValueError):
            continue
        if found:
            return place / name if place / name in found else found[0]
    raise FileError(
        f"There is no {name} in {folder}.",
        hint=f"Name the folder that holds FRB/US's {' and '.join(_FILES)}.",
    )


def frbus_residuals(
    model: Model, first: str | int = "1975Q1", last: str | int = "2018Q4"
) -> pd.DataFrame:
    """Past add-factors of the equations that the file marks as stochastic, for `simulate_draws`."""
    given = model.specification.table if isinstance(model, Model) else None
    blocks = [b for b in model.blocks.values() if isinstance(b, ImportedBlock)] if given else []
    if given is None or not blocks:
        raise ScenarioError(f"{model!r:.60} is not FRB/US on its data.", hint="Pass frbus(...).")
    start, end = parse_date(first), parse_date(last) + 3 * ("Q" not in str(last).upper())
    quarters = end.ordinal - start.ordinal + 1
    if quarters < 1:
        raise ScenarioError(f"The last quarter, {end}, is before the first, {start}.")
    leads = model.specification.system.timing.leads
    past = model.with_baseline(given.table.loc[: end + leads], start=str(start))
    residuals = past.baseline_residuals(quarters)
    if len(residuals) < quarters:
        raise BaselineError(f"The data give residuals up to {residuals.index[-1]}, not {end}.")
    return pd.DataFrame(residuals[[name for block in blocks for name in block.drawn_variables()]])
