"""Contributions as stacked bars, with their total as a line."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle, product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from base_model.files import FilePath
from base_model.results import charts

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def stacked_bars(
    panels: Sequence[charts.Panel],
    totals: Sequence[pd.Series],
    *,
    grey: str = "",
    title: str = "",
    file: FilePath | None = None,
) -> Figure:
    """`grey` names the part that is left over."""
    figure, axes = charts.grid(panels, on_screen=file is None)
    labels = dict.fromkeys(label for panel in panels for label in panel.series)
    fills = cycle(product(("", "////", "...."), charts.COLOURS))
    styles: dict[str, dict[str, Any]] = {
        label: {"color": colour, "hatch": hatch}
        for label, (hatch, colour) in zip(labels, fills, strict=False)
    } | {grey: {"color": "#BBBBBB"}}
    handles: dict[str, Any] = {}
    for panel, total, axis in zip(panels, totals, axes, strict=True):
        at = np.asarray(charts.positions(total.index), dtype=float)
        width = 0.85 * (at[1] - at[0] if len(at) > 1 else 1)
        above, below = np.zeros((2, len(at)))
        axis.use_sticky_edges = False
        for label, series in panel.series.items():
            values = series.to_numpy()
            bottom = np.where(values >= 0, above, below)
            handles[label] = axis.bar(at, values, width, bottom, linewidth=0, **styles[label])
            above, below = above + values.clip(min=0), below + values.clip(max=0)
        (line,) = axis.plot(at, total, color="black", linewidth=1.3)
    return charts.finish(figure, {**handles, "all together": line}, title, file)
