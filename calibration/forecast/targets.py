"""What a fitted path is held to: the table's figures, loose rows, and smoothness."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from base_model.arrays import Floats
from calibration.forecast.design import Design
from calibration.forecast.rows import Quarters, Row
from calibration.regions import Region

# A tolerance at which a figure is in effect only checked.
_NOT_FITTED = 1.0
_RECENT_QUARTERS = 6


class Targets:
    """Misses over their tolerances, for paths given as (variable, quarter, path).

    The quarters are `span`: whole years, from the one before any that is read. `figures` are to
    be met, and the quarters from `start` on are free. `anchors` gives for each level row the year
    and the figure that set its scale, or None and the scale itself. Rows in `implied` follow from
    the others, so they are checked and not fitted.
    """

    def __init__(
        self,
        figures: pd.DataFrame,
        rows: Mapping[str, Row],
        anchors: Mapping[str, tuple[int | None, float]],
        implied: list[str],
        design: Design,
        region: Region,
        start: pd.Period,
    ) -> None:
        self.figures, self.start, self.implied = figures, start, implied
        self._rows, self._anchors, self._design, self._region = rows, anchors, design, region
        first = min([start.year - 1, *(year for year, _ in anchors.values() if year)]) - 1
        # Smoothness counts for a year past the table, too.
        self.span = pd.period_range(f"{first}Q1", f"{figures.index[-1] + 1}Q4", freq="Q")
        self._years = pd.RangeIndex(first + 1, figures.index[-1] + 2)
        self.labels = [(row, year) for row in figures for year in figures[row].dropna().index]
        self.tolerances = np.array(
            [_NOT_FITTED if row in implied else design.tolerance for row, _ in self.labels]
        )
        self._smooth = {
            name: size
            for name, size in design.roughness.items()
            if name in region and (name in figures or name not in design.smooth_if_given)
        }
        self.loose = {
            name: years for name in design.loose if name in rows and (years := self._lacking(name))
        }
        read = [*figures, *self.loose, *(design.loose[name]["like"] for name in self.loose)]
        names = [*self._smooth, *(variable for row in read for variable in rows[row].variables)]
        self.variables = list(dict.fromkeys(map(region, names)))

    def __call__(self, paths: Floats) -> Floats:
        """One row per target, those of `labels` first."""

        def quarters(name: str) -> Floats:
            return paths[self.variables.index(self._region(name))].reshape(-1, 4, paths.shape[-1])

        own = np.vstack([self._misses(name, quarters) for name in self.figures])
        parts = [own / self.tolerances[:, None]]
        for name, years in self.loose.items():
            rule = self._design.loose[name]
            gap = self._rows[name].figures(quarters) - self._rows[rule["like"]].figures(quarters)
            parts.append(gap[self._years.get_indexer(years)] / rule["tolerance"])
        for name, size in self._smooth.items():
            path = paths[self.variables.index(self._region(name))]
            path = 100 * np.log(path) if self._region.is_level(name) else path
            past, ahead = np.split(np.diff(path, 2, axis=0), [(self.start - self.span[2]).n])
            noise = np.sqrt(np.mean(past[-_RECENT_QUARTERS:] ** 2, axis=0))
            parts += [ahead[:1] / np.hypot(size, noise), ahead[1:] / size]
        return np.vstack(parts)

    def roughness(self, misses: Floats) -> pd.Series:
        """The root mean square of each smooth series' share of `misses`."""
        quarters = (self.span[-1] - self.start).n + 1
        own = misses[-quarters * len(self._smooth) :].reshape(-1, quarters)
        return pd.Series(np.sqrt((own**2).mean(axis=1)), list(self._smooth))

    def _misses(self, name: str, quarters: Quarters) -> Floats:
        row, given = self._rows[name], self.figures[name].dropna()
        values = row.figures(quarters)
        found, wanted = values[self._years.get_indexer(given.index)], given.to_numpy()[:, None]
        if row.kind != "level":
            return found - wanted
        year, figure = self._anchors[name]
        scale = figure if year is None else figure / values[self._years.get_loc(year)]
        return 100 * np.log(scale * found / wanted)

    def _lacking(self, name: str) -> list[int]:
        stand_ins = [name, *self._design.loose[name].get("unless", [])]
        years = pd.RangeIndex(self.figures.index[0], self.figures.index[-1] + 1)
        return list(years[self.figures.reindex(years, columns=stand_ins).isna().all(axis=1)])
