"""Contributions as stacked bars, with their total as a line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from base_model.files import FilePath
from base_model.results import charts

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TOTAL = "all together"
_FILLS = (*charts.COLOURS[:6], charts.COLOURS[7], "#6B4C9A")
_GATHERED, _LEFT_OVER = "#7B8794", "#CBD2D9"


def stacked_bars(
    panels: Sequence[charts.Panel],
    totals: Sequence[pd.Series],
    *,
    grey: str = "",
    title: str = "",
    file: FilePath | None = None,
    ax: charts.GivenAxes = None,
) -> Figure:
    """`grey` names the part that is left over."""
    figure, axes = charts.grid(panels, on_screen=file is None, ax=ax)
    handles = draw_bars(panels, totals, axes, grey)
    return charts.finish(figure, handles, title, file, None if ax is None else axes)


def gathered(panels: Sequence[charts.Panel], grey: str = "") -> tuple[list[charts.Panel], str]:
    """The panels with no more parts than there are colours, and the label of the rest's sum.

    A part's weight is its largest share of any one panel's bars, since panels differ in unit.
    """
    sizes = pd.DataFrame([{k: s.abs().sum() for k, s in p.series.items()} for p in panels])
    shares = sizes.div(sizes.sum(axis=1).clip(lower=1e-9), axis=0).max()
    ranked = shares.drop(grey, errors="ignore").sort_values(ascending=False, kind="stable")
    if len(ranked) <= len(_FILLS):
        return list(panels), ""
    small = set(ranked.index[len(_FILLS) - 1 :])
    label, found = f"{len(small)} smaller parts", []
    for panel in panels:
        kept = {k: part for k, part in panel.series.items() if k not in small and k != grey}
        if rest := [part for k, part in panel.series.items() if k in small]:
            kept[label] = sum(rest[1:], rest[0])
        last = {grey: panel.series[grey]} if grey in panel.series else {}
        found.append(replace(panel, series=kept | last))
    return found, label


def draw_bars(
    panels: Sequence[charts.Panel], totals: Sequence[pd.Series], axes: Sequence[Axes], grey: str
) -> dict[str, Any]:
    """Returns the legend's entries."""
    panels, rest = gathered(panels, grey)
    labels = dict.fromkeys(k for panel in panels for k in panel.series if k not in (grey, rest))
    colours = dict(zip(labels, _FILLS, strict=False)) | {rest: _GATHERED, grey: _LEFT_OVER}
    handles: dict[str, Any] = {}
    shades: dict[str, Any] = {}
    for panel, total, axis in zip(panels, totals, axes, strict=True):
        at = np.asarray(charts.positions(total.index), dtype=float)
        width = 0.85 * (at[1] - at[0] if len(at) > 1 else 0.25)
        above, below = np.zeros((2, len(at)))
        axis.use_sticky_edges = False
        for label, series in panel.series.items():
            values = series.to_numpy()
            bottom = np.where(values >= 0, above, below)
            bars = axis.bar(at, values, width, bottom, linewidth=0, color=colours[label])
            handles[label] = bars[0]
            above, below = above + values.clip(min=0), below + values.clip(max=0)
        marker = "o" if len(at) == 1 else None
        (line,) = axis.plot(at, total, color=charts.INK, linewidth=1.5, marker=marker)
        shades |= charts.shade(panel, axis, {})
    return {**handles, TOTAL: line, **shades}
