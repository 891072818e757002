"""Whether a set of parameter values still makes a usable model."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from base_model import BaseModelError, Model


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
            roots = switched.roots()
            row["determinate"], root = roots.is_stable, roots.largest_stable
            if not roots.is_stable:
                row["problem"] = f"The model is explosive: its largest root is {root:.4f}."
        except BaseModelError as error:
            row["problem"] = error.message
        rows.append(row)
    return pd.DataFrame(rows).set_index("setting")
