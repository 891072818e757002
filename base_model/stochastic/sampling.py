"""Draws of residuals, from their history or from a normal distribution."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from base_model.checks import is_finite_number
from base_model.errors import ScenarioError, unknown_name

METHODS = ("bootstrap", "normal")


@dataclass(frozen=True, eq=False)
class Sampler:
    """`rows` are demeaned residuals to resample in blocks, or else a root of their covariance."""

    variables: list[str]
    rows: Floats
    block_length: int | None

    def draw(self, seed: int, number: int, quarters: int) -> Floats:
        """Each draw has its own stream, so it does not matter which worker makes it."""
        random = np.random.default_rng([seed, number])
        if self.block_length is None:
            return random.standard_normal((quarters, len(self.rows))) @ self.rows
        # Blocks wrap around, which gives every quarter of history the same chance.
        starts = random.integers(len(self.rows), size=-(-quarters // self.block_length))
        chosen = (starts[:, None] + np.arange(self.block_length)).ravel()[:quarters]
        return self.rows.take(chosen, axis=0, mode="wrap")


def sampler(
    residuals: pd.DataFrame | Mapping[str, float], method: str | None, block_length: int
) -> Sampler:
    if method is not None and method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if not isinstance(residuals, pd.DataFrame):
        sizes = dict(residuals) if isinstance(residuals, Mapping | pd.Series) else {}
        if (
            method == "bootstrap"
            or not sizes
            or not all(is_finite_number(s) and s >= 0 for s in sizes.values())
        ):
            raise ScenarioError(
                "residuals must be a table of past residuals or, for normal draws, map variables "
                "to standard deviations."
            )
        return Sampler(list(sizes), np.diag(np.array(list(sizes.values()), float)), None)

    history = residuals.apply(pd.to_numeric, errors="coerce").to_numpy(float)
    for row, column in np.argwhere(~np.isfinite(history))[:1]:
        raise ScenarioError(
            "A past residual is missing or not a number.",
            hint="Drop those quarters or that variable.",
            variable=str(residuals.columns[column]),
            quarter=str(residuals.index[row]),
        )
    if len(history) < max(2, block_length) or not history.size:
        raise ScenarioError(f"Drawing needs {max(2, block_length)} or more quarters of residuals.")
    history = history - history.mean(axis=0)
    if method == "normal":
        root = np.linalg.qr(history, mode="r") / np.sqrt(len(history) - 1)
        return Sampler(list(residuals), root, None)
    return Sampler(list(residuals), history, block_length)
