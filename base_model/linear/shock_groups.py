"""Adds up the columns of a decomposition by groups of shocks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase

import pandas as pd

from base_model.errors import ScenarioError, unknown_name

Groups = Mapping[str, str | Sequence[str]] | None


def grouped(table: pd.DataFrame, groups: Groups) -> pd.DataFrame:
    """Members are names, or patterns with `*`. A shock in no group keeps its own column."""
    if groups is not None and not isinstance(groups, Mapping):
        raise ScenarioError('groups must be a mapping, such as {"news": "policy_shock_*"}.')
    labels: dict[str, str] = {}
    for label, members in (groups or {}).items():
        for pattern in [members] if isinstance(members, str) else members:
            found = [shock for shock in table.columns if fnmatchcase(shock, str(pattern))]
            if not found:
                raise unknown_name("shock", pattern, table.columns)
            for shock in found:
                if labels.setdefault(shock, label) != label:
                    raise ScenarioError(f"{shock} is in both {labels[shock]!r} and {label!r}.")
    labels |= {shock: shock for shock in table.columns if shock not in labels}
    by_shock = table[list(labels)].T
    return by_shock.groupby(labels, sort=False).sum().T.rename_axis(columns="shock")
