"""Small-multiple charts. Matplotlib is imported on first use."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from base_model.assembly.vocabulary import capitalised, spaced, unit_in_words
from base_model.errors import FileError, ScenarioError
from base_model.files import FilePath, write_file
from base_model.results import legends
from base_model.results.notebook import draw_once

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# One of matplotlib's axes, or as many as there are panels.
GivenAxes: TypeAlias = "Axes | Sequence[Axes] | np.ndarray | None"
Spell = tuple[float, float]

# Okabe and Ito's palette, which stays distinct with colour-blind sight; dashes help in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#B8B000")
_DASHES = ("-", (0, (5, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (8, 1.5)))
INK, QUIET, _PAST, _AT_BOUND = "#1F2933", "#5F6B76", "#F1F3F5", "#FBEFD5"
MOST_PANELS = 64
BASELINE = "baseline"
_BASELINE_STYLE: dict[str, Any] = {"color": INK, "linestyle": "-", "linewidth": 1.1, "zorder": 3}
_LETTERS_PER_INCH, _TITLE_LETTERS_PER_INCH = 11.5, 9.3
_OFF_SCREEN = ContextVar("off_screen", default=False)


@dataclass(frozen=True)
class Panel:
    """One chart of a grid: labelled series over quarters.

    A panel of levels has no line at zero, and is shaded up to quarter 1, which is at `start`.
    `bounds` gives, by their wording and then by case, the spells in which bounds bind.
    """

    title: str
    unit: str
    series: Mapping[str, pd.Series]
    start: float | None = None
    bounds: Mapping[str, Mapping[str, Sequence[Spell]]] = field(default_factory=dict)


def line_chart(
    panels: Sequence[Panel], *, title: str = "", file: FilePath | None = None, ax: GivenAxes = None
) -> Figure:
    figure, axes = grid(panels, on_screen=file is None, ax=ax)
    return finish(figure, draw_lines(panels, axes), title, file, None if ax is None else axes)


def draw_lines(panels: Sequence[Panel], axes: Sequence[Axes]) -> dict[str, Any]:
    """Returns the legend's entries."""
    is_levels = any(panel.start is not None for panel in panels)
    labels = dict.fromkeys(label for panel in panels for label in panel.series)
    cases = [label for label in labels if not (is_levels and label == BASELINE)]
    styles = {BASELINE: _BASELINE_STYLE} if is_levels else {}
    styles |= dict(zip(cases, line_styles(len(cases)), strict=True))
    lines: dict[str, Any] = {}
    shades: dict[str, Any] = {}
    for panel, axis in zip(panels, axes, strict=True):
        for label, series in panel.series.items():
            marker = "o" if len(series) == 1 else None
            at = positions(series.index)
            (lines[label],) = axis.plot(at, series, marker=marker, **styles[label])
        shades |= shade(panel, axis, {label: style["color"] for label, style in styles.items()})
    return (legends.thinned(lines) if len(lines) > 1 else {}) | shades


def shade(panel: Panel, axis: Axes, colours: Mapping[str, Any]) -> dict[str, Any]:
    """The past, and the spells at a bound. Where cases differ in those, each gets a strip."""
    limits, shades = axis.get_xlim(), {}
    first = min(positions(series.index)[0] for series in panel.series.values())
    if panel.start is not None and first < panel.start:
        axis.axvspan(first, panel.start, color=_PAST, linewidth=0, zorder=0)
    for wording, cases in panel.bounds.items():
        differ = len({tuple(spells) for spells in cases.values()}) > 1
        has_strips = differ and len(cases) <= len(COLOURS)
        label = (
            wording
            + " (strips show each case)" * has_strips
            + " in some cases" * (differ and not has_strips)
        )
        for spell in {spell for spells in cases.values() for spell in spells}:
            shades[label] = axis.axvspan(*spell, color=_AT_BOUND, linewidth=0, zorder=0)
        for row, (case, spells) in enumerate(cases.items() if has_strips else ()):
            for spell in spells:
                heights = 0.022 * row, 0.022 * row + 0.015
                axis.axvspan(*spell, *heights, color=colours.get(case, QUIET), linewidth=0)
    axis.set_xlim(limits)
    return shades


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


def given_axes(ax: GivenAxes, count: int) -> tuple[Figure, list[Axes]]:
    from matplotlib.axes import Axes

    axes = list(np.ravel(np.asarray(ax, dtype=object)))
    if not all(isinstance(axis, Axes) for axis in axes):
        raise ScenarioError(
            f"ax must be matplotlib axes, not {ax!r:.60}.", hint="Take them from pyplot.subplots."
        )
    if len(axes) != count:
        raise ScenarioError(
            f"The chart has {count} panels, but ax holds {len(axes)}.",
            hint="Give one of matplotlib's axes for each variable, or name fewer variables.",
        )
    figure = axes[0].figure
    while figure is not figure.figure:  # a subfigure
        figure = figure.figure
    return figure, axes


def grid(
    panels: Sequence[Panel], on_screen: bool, zero_line: bool = True, ax: GivenAxes = None
) -> tuple[Figure, list[Axes]]:
    """Styled, empty axes, headed by their titles and units."""
    if not 1 <= len(panels) <= MOST_PANELS:
        raise ScenarioError(f"A chart has 1 to {MOST_PANELS} panels, not {len(panels)}.")
    columns = {4: 2, 5: 3, 6: 3, 9: 3}.get(len(panels), min(4, len(panels)))
    if ax is None:
        rows = math.ceil(len(panels) / columns)
        size = (max(9.0 if columns > 1 else 6.4, 3.2 * columns), max(3.6, 2.5 * rows + 0.3))
        figure = new_figure(size, on_screen)
        figure.get_layout_engine().set(w_pad=0.1, h_pad=0.08)  # type: ignore[union-attr, call-arg]
        axes = [figure.add_subplot(rows, columns, i + 1) for i in range(len(panels))]
    else:
        figure, axes = given_axes(ax, len(panels))
    for i, (panel, axis) in enumerate(zip(panels, axes, strict=True)):
        style_axis(panel, axis, zero_line)
        inches = axis.get_position().width * figure.get_figwidth()
        _head(panel, axis, figure.get_figwidth() / columns - 0.6 if ax is None else inches)
        if ax is None and i < len(panels) - columns:
            axis.set_xlabel("")
    for first in range(0, len(axes) if ax is None else 0, columns):
        _level_titles(axes[first : first + columns])
    return figure, axes


def style_axis(panel: Panel, axis: Axes, zero_line: bool = True) -> None:
    from matplotlib.ticker import MaxNLocator, MultipleLocator

    axis.spines[["top", "right", "left"]].set_visible(False)
    axis.spines["bottom"].set_color("#9AA5AF")
    axis.grid(axis="y", color="#E3E7EA", linewidth=0.7)
    axis.set_axisbelow(True)
    axis.tick_params(labelsize=8.5, labelcolor=QUIET, color="#9AA5AF", left=False)
    axis.margins(x=0.01, y=0.07)
    axis.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    # An offset or a power of ten would sit where the unit does, and be easy to miss.
    axis.ticklabel_format(useOffset=False, style="plain")
    if zero_line and panel.start is None:
        axis.axhline(0, color="#7B8794", linewidth=0.8, zorder=1)
    if all(series.abs().max() < 1e-8 for series in panel.series.values()):
        axis.set_ylim(-1, 1)  # rounding noise is not a response
    index = max((series.index for series in panel.series.values()), key=len, default=pd.Index([]))
    if not isinstance(index, pd.PeriodIndex):
        steps = [1, 2, 4, 8, 10]
        axis.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=steps, min_n_ticks=1))
        axis.set_xlabel("quarter", fontsize=8.5, color=QUIET)
    elif len(index) > 8:
        axis.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    else:
        axis.xaxis.set_major_locator(MultipleLocator(0.25 if len(index) <= 4 else 0.5))
        axis.xaxis.set_major_formatter(_quarter_at)


def _quarter_at(position: float, _: object) -> str:
    year, quarter = divmod(round(4 * position), 4)
    return f"{year}Q{quarter + 1}"


def _head(panel: Panel, axis: Axes, inches: float) -> None:
    """The unit is the label of the vertical axis, set level beneath the title."""
    letters = max(16, int(_LETTERS_PER_INCH * inches))
    unit, width = unit_in_words(panel.unit), int(1.38 * letters)
    lines = unit.split("; ", 1) if len(unit) > width else [unit]
    unit = "\n".join(textwrap.fill(line, width) for line in lines)
    axis.set_ylabel(unit, fontsize=8.5, color=QUIET, parse_math=False)
    axis.yaxis.label.set(rotation=0, ha="left", va="bottom")
    axis.yaxis.set_label_coords(0, 1.02)
    title = textwrap.fill(heading(panel.title), int(1.05 * letters))
    _set_title(axis, title)


def _level_titles(row: Sequence[Axes]) -> None:
    """The titles of a row stand at one height, however many lines their units take."""
    most = max(axis.get_ylabel().count("\n") for axis in row)
    for axis in row:
        axis.yaxis.label.set_text(axis.get_ylabel() + "\n" * (most - axis.get_ylabel().count("\n")))
        _set_title(axis, axis.get_title("left"))


def _set_title(axis: Axes, title: str) -> None:
    pad = 8 + 10.5 * (1 + axis.get_ylabel().count("\n"))
    style = {"fontsize": 10, "fontweight": "bold", "color": INK}
    axis.set_title(title, style, loc="left", pad=pad, y=1, parse_math=False)


def heading(title: str) -> str:
    return capitalised(spaced(title))


def finish(
    figure: Figure,
    handles: Mapping[str, Any],
    title: str,
    file: FilePath | None,
    given: Sequence[Axes] | None = None,
) -> Figure:
    """Add the title and one legend, and save the chart if asked. `given` axes are the user's."""
    if title and given is not None and len(given) == 1:
        _set_title(given[0], title)
    elif title:
        style: dict[str, Any] = {"fontsize": 12.5, "fontweight": "bold", "color": INK}
        letters = int(_TITLE_LETTERS_PER_INCH * figure.get_figwidth())
        text = "\n".join(textwrap.fill(line, letters) for line in str(title).splitlines())
        figure.suptitle(text, x=0.01, ha="left", parse_math=False, **style)
    if handles and given is None:
        legends.beneath(figure, handles)
    elif handles and given:
        legends.on_axis(given[0], handles)
    if file is not None:
        write_file(file, render(figure, Path(file).suffix.lstrip(".").lower() or "png"))
    draw_once(figure)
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


def line_styles(count: int) -> list[dict[str, Any]]:
    """More lines than there are colours run from dark to light, in the order of their cases."""
    if count > len(COLOURS):
        from matplotlib import colormaps

        ramp = colormaps["viridis"](np.linspace(0, 0.9, count))
        return [{"color": tuple(colour), "linestyle": "-", "linewidth": 1.2} for colour in ramp]
    pairs = zip(COLOURS[:count], cycle(_DASHES))
    return [{"color": colour, "linestyle": dashes, "linewidth": 1.9} for colour, dashes in pairs]
