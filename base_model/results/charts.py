"""Small-multiple charts. Matplotlib is imported on first use."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from base_model.errors import FileError, ScenarioError
from base_model.files import FilePath, write_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct with colour-blind sight; dashes help in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#B8B000")
_DASHES = ("-", (0, (5, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (8, 1.5)))
MOST_PANELS = 64
BASELINE = "baseline"
_BASELINE_STYLE = {"color": "#333333", "linestyle": "-", "linewidth": 1.1, "zorder": 3}
_OFF_SCREEN = ContextVar("off_screen", default=False)


@dataclass(frozen=True)
class Panel:
    """One chart of a grid: labelled series over quarters.

    A panel of levels has no line at zero, and is shaded up to quarter 1, which is at `start`.
    """

    title: str
    unit: str
    series: Mapping[str, pd.Series]
    start: float | None = None


def line_chart(panels: Sequence[Panel], *, title: str = "", file: FilePath | None = None) -> Figure:
    figure, axes = grid(panels, on_screen=file is None)
    is_levels = any(panel.start is not None for panel in panels)
    cases = [label for label in _labels(panels) if not (is_levels and label == BASELINE)]
    styles = {BASELINE: _BASELINE_STYLE} if is_levels else {}
    styles |= dict(zip(cases, _styles(), strict=False))
    for panel, axis in zip(panels, axes, strict=True):
        for label, series in panel.series.items():
            marker = "o" if len(series) == 1 else None
            axis.plot(positions(series.index), series, marker=marker, **styles[label])
        first = min(positions(series.index)[0] for series in panel.series.values())
        if panel.start is not None and first < panel.start:
            axis.axvspan(first, panel.start, color="#F2F2F2", linewidth=0, zorder=0)
    handles = {label: axes[0].plot([], [], **style)[0] for label, style in styles.items()}
    return finish(figure, handles if len(handles) > 1 else {}, title, file)


@contextmanager
def off_screen() -> Iterator[None]:
    """Charts made within this open no window, even if they are given no file."""
    token = _OFF_SCREEN.set(True)
    try:
        yield
    finally:
        _OFF_SCREEN.reset(token)


def new_figure(size: tuple[float, float], on_screen: bool) -> Figure:
    """Only a chart meant for the screen goes through pyplot."""
    from matplotlib.figure import Figure

    if on_screen and not _OFF_SCREEN.get():
        from matplotlib import pyplot

        return pyplot.figure(figsize=size, layout="constrained")
    return Figure(figsize=size, layout="constrained")


def grid(
    panels: Sequence[Panel], on_screen: bool, zero_line: bool = True
) -> tuple[Figure, list[Axes]]:
    """Styled, empty axes."""
    from matplotlib.ticker import MaxNLocator

    if not 1 <= len(panels) <= MOST_PANELS:
        raise ScenarioError(f"A chart has 1 to {MOST_PANELS} panels, not {len(panels)}.")
    columns = {4: 2, 5: 3, 6: 3, 9: 3}.get(len(panels), min(4, len(panels)))
    rows = math.ceil(len(panels) / columns)
    size = (max(9.0 if columns > 1 else 6.0, 3.0 * columns), max(3.4, 2.3 * rows + 0.7))
    figure = new_figure(size, on_screen)
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(len(panels))]
    for i, (panel, axis) in enumerate(zip(panels, axes, strict=True)):
        axis.set_title(_heading(panel.title), fontsize=10, loc="left", parse_math=False)
        axis.set_ylabel(panel.unit, fontsize=8, color="#555555", parse_math=False)
        axis.spines[["top", "right"]].set_visible(False)
        axis.grid(axis="y", color="#E8E8E8", linewidth=0.7)
        axis.set_axisbelow(True)
        axis.tick_params(labelsize=8)
        axis.margins(x=0.01)
        axis.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 4, 5, 10]))
        if zero_line and panel.start is None:
            axis.axhline(0, color="#999999", linewidth=0.7, zorder=1)
        if all(series.abs().max() < 1e-8 for series in panel.series.values()):
            axis.set_ylim(-1, 1)  # rounding noise is not a response
        is_dated = any(isinstance(s.index, pd.PeriodIndex) for s in panel.series.values())
        if i >= len(panels) - columns and not is_dated:
            axis.set_xlabel("quarter", fontsize=8, color="#555555")
    return figure, axes


def finish(figure: Figure, handles: Mapping[str, Any], title: str, file: FilePath | None) -> Figure:
    """Add the title and one legend, and save the chart if asked."""
    if title:
        figure.suptitle(title, x=0.01, ha="left", fontsize=12, parse_math=False, wrap=True)
    if handles:
        width = max(len(label) for label in handles) + 8
        legend = figure.legend(
            list(handles.values()),
            [f" {label}" for label in handles],  # a leading underscore would hide an entry
            loc="outside lower center",
            ncols=max(1, min(len(handles), int(figure.get_figwidth() * 13 / width))),
            frameon=False,
            fontsize=9,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    if file is not None:
        write_file(file, render(figure, Path(file).suffix.lstrip(".").lower() or "png"))
    return figure


def render(figure: Figure, kind: str) -> bytes:
    if kind not in ("png", "svg", "pdf", "jpg", "jpeg", "eps"):
        raise FileError(f"Cannot save a chart as .{kind}.", hint="Use .png, .svg or .pdf.")
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=130)
    return image.getvalue()


def positions(index: pd.Index) -> pd.Index:
    """Quarter numbers, or calendar quarters as fractions of years."""
    return index.year + (index.quarter - 1) / 4 if isinstance(index, pd.PeriodIndex) else index


def _heading(name: str) -> str:
    return name.replace("_", " ")


def _labels(panels: Sequence[Panel]) -> list[str]:
    return list(dict.fromkeys(label for panel in panels for label in panel.series))


def _styles() -> Iterator[dict[str, Any]]:
    for colour, dashes in zip(cycle(COLOURS), cycle(_DASHES)):
        yield {"color": colour, "linestyle": dashes, "linewidth": 1.7}
