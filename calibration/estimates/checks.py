"""Whether a set of parameter values still makes a usable model."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from base_model import BaseModelError, Model

# As in the solver, which warns of an explosive model only beyond this.
_LARGEST_ROOT = 1.003


def check_settings(model: Model, settings: Sequence[str]) -> pd.DataFrame:
    """By setting: whether there is a growth path, and exactly one stable way back to it."""
    rows = []
    for setting in settings:
        row = {"setting": setting, "growth_path": False, "determinate": False, "problem": ""}
        try:
            switched = model.with_expectations(setting)
            switched.baseline(1)
            row["growth_path"] = True
            # A backward-looking model has one path whatever its roots, so this does not raise.
            root = switched.roots().largest_stable
            row["determinate"] = root <= _LARGEST_ROOT
            if root > _LARGEST_ROOT:
                row["problem"] = f"The model is explosive: its largest root is {root:.4f}."
        except BaseModelError as error:
            row["problem"] = error.message
        rows.append(row)
    return pd.DataFrame(rows).set_index("setting")
