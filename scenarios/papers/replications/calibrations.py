"""The euro area's calibrations side by side, on both ECB papers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd

from base_model import Model
from calibration import euro_area, with_blocks
from scenarios.papers.replications import wp2802, wp2965
from scenarios.papers.replications.findings import Check, Replication
from scenarios.papers.replications.wp2965_runs import Runs

# Each case is a calibration, then any alternative blocks.
_CASES = (
    ("default",),
    ("wp2802",),
    ("wp2965",),
    ("joint",),
    ("joint", "wp2802_rule"),
    ("joint", "wp2965_rule"),
    ("policy",),
)
_SHORT = {"gdp": "GDP", "consumption_inflation_yoy": "inflation"}
_NOTES = (
    wp2802.ERRORS_NOTE,
    "The multiplier errors are in sample, and so are the claims of "
    f"{' and '.join(wp2965.FITTED_TO_CLAIMS)}. Nothing was fitted to the further statements.",
)


def replicate(calibration: str | None = None, blocks: Sequence[str] = ()) -> Replication:
    """The named calibrations, or just the one given, which may be a parameter file."""
    cases = [(calibration or "default", *blocks)] if calibration or blocks else _CASES
    models = {
        " + ".join(map(str, case)): with_blocks(euro_area(calibration=case[0]), *case[1:])
        for case in cases
    }
    errors = {label: wp2802.errors(wp2802.cells(model)) for label, model in models.items()}
    claims, further = {}, {}
    for label, model in models.items():
        runs = Runs(model)
        claims[label] = _verdicts(wp2965.claims(runs))
        further[label] = _verdicts(wp2965.further_statements(runs))
    tables = {
        "WP 2802: mean absolute errors on tables 6 (rule) and D.5 (fixed)": _mean_errors(errors),
        "WP 2965: claims": _by_calibration(claims),
        "WP 2965: further statements": _by_calibration(further),
    }
    for label, (_, *swapped) in zip(models, cases, strict=True):
        if not swapped and not (replaced := _replaced(models[label])).empty:
            tables[f"Published and backed-out figures that {label} replaces"] = replaced
    return Replication("Calibrations of the euro area model", [], _NOTES, tables=tables)


def _mean_errors(errors: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    def row(table: pd.DataFrame, column: str) -> dict[str, float]:
        counted, gdp = table[column], table[f"{column}, all cells"].xs("gdp", level="variable")
        return {
            **{f"{_SHORT[name]} {number}": counted[number, name] for number, name in counted.index},
            **{f"GDP {number}, all cells": error for number, error in gdp.items()},
        }

    rows = {label: row(table, "mean") for label, table in errors.items()}
    rows["no response"] = row(next(iter(errors.values())), "no response")
    return _by_calibration(rows)


def _verdicts(checks: Sequence[Check]) -> dict[str, str]:
    missed = [str(number) for number, check in enumerate(checks, start=1) if not check.holds]
    held = len(checks) - len(missed)
    return {
        "hold": f"{held} of {len(checks)} ({held / len(checks):.0%})",
        "miss": ", ".join(missed) or "none",
    }


def _by_calibration(rows: Mapping[str, Mapping[str, object]]) -> pd.DataFrame:
    return pd.DataFrame.from_dict(dict(rows), orient="index").rename_axis(columns="calibration")


def _replaced(model: Model) -> pd.DataFrame:
    """The default's figures that rest on a publication, where the model has others that do not."""
    default, own = euro_area().parameter_table(), model.parameter_table()
    default, own = default.align(own, join="inner", axis=0)
    public = ["published", "backed out"]
    changed = default["status"].isin(public) & ~own["status"].isin(public)
    table = pd.DataFrame({"default": default["value"], "replaced by": own["value"]})[changed]
    return table.map("{:g}".format).rename_axis(index=None, columns="parameter")
