"""Fan charts: bands of quantiles that open from the last quarter of history."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from base_model.files import FilePath
from base_model.results import charts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

QUANTILES = (0.05, 0.15, 0.25, 0.5, 0.75, 0.85, 0.95)
# A growth path and a forecast without data have a past too, which is no history.
MEDIAN, CENTRAL, HISTORY = "median", "no shocks drawn", "baseline before the start"
_SHADES = ("#D6E8F3", "#ADD2E6", "#80B8D8")
_STYLES: dict[str, dict[str, Any]] = {
    MEDIAN: {"color": charts.COLOURS[0], "linewidth": 1.7},
    CENTRAL: {"color": charts.INK, "linewidth": 1, "linestyle": "--"},
    HISTORY: {"color": charts.INK, "linewidth": 1.7},
}


def fan_chart(
    panels: Sequence[charts.Panel],
    quantiles: Sequence[pd.DataFrame],
    title: str,
    file: FilePath | None,
    ax: charts.GivenAxes,
) -> Figure:
    """Each panel's lines, over its table of `QUANTILES` by quarter."""
    figure, axes = charts.grid(panels, on_screen=file is None, ax=ax)
    handles: dict[str, Any] = {}
    for panel, bands, axis in zip(panels, quantiles, axes, strict=True):
        for label, line in panel.series.items():
            (handles[label],) = axis.plot(charts.positions(line.index), line, **_STYLES[label])
        if HISTORY in panel.series:
            last = panel.series[HISTORY].iloc[-1:]
            bands = pd.concat([pd.DataFrame(dict.fromkeys(bands, last)), bands])
            joint = bands[0.5].iloc[:2]
            axis.plot(charts.positions(joint.index), joint, **_STYLES[MEDIAN])
        at = charts.positions(bands.index)
        for rank, shade in enumerate(_SHADES):
            low, high = bands.iloc[:, rank], bands.iloc[:, -1 - rank]
            label = f"{1 - 2 * QUANTILES[rank]:.0%} of draws"
            handles[label] = axis.fill_between(at, low, high, color=shade, linewidth=0)
        handles |= charts.shade(panel, axis, {})
    return charts.finish(figure, handles, title, file, None if ax is None else axes)
