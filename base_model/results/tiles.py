"""A chart as one small picture for each panel, which a page lays out to fit any width."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from base_model.results import charts, legends

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SIZE, _KEY_SIZE = (3.2, 1.95), (0.34, 0.13)
_INCHES_PER_DIGIT = 0.075


@dataclass(frozen=True)
class Tile:
    """`image` is an SVG picture, as a data address."""

    title: str
    unit: str
    image: str


@dataclass(frozen=True)
class Tiles:
    """`legend` has the picture of each entry, by its text."""

    panels: list[Tile]
    legend: dict[str, str]


def tiles(
    panels: Sequence[charts.Panel], draw: Callable[[Sequence[Axes]], dict[str, Any]]
) -> Tiles:
    """`draw` fills the panels' axes, and returns the legend's entries."""
    from matplotlib.figure import Figure

    figures = [Figure(figsize=_SIZE) for _ in panels]
    axes = [figure.add_subplot() for figure in figures]
    for panel, axis in zip(panels, axes, strict=True):
        charts.style_axis(panel, axis)
    handles = draw(axes)
    # One margin for all, so that the plots line up.
    digits = max(len(label.get_text()) for axis in axes for label in axis.get_yticklabels())
    left = (0.14 + _INCHES_PER_DIGIT * digits) / _SIZE[0]
    for figure, axis in zip(figures, axes, strict=True):
        figure.subplots_adjust(left, 0.21 if axis.get_xlabel() else 0.125, 0.95, 0.97)
    shown = legends.readable(handles)
    return Tiles(
        [
            Tile(charts.heading(panel.title), panel.unit, _address(figure))
            for panel, figure in zip(panels, figures, strict=True)
        ],
        {shown[label]: _address(_key(handle)) for label, handle in handles.items()},
    )


def _key(handle: Any) -> Figure:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.patches import Rectangle

    figure = Figure(figsize=_KEY_SIZE)
    key: Line2D | Rectangle
    if isinstance(handle, Line2D):
        key = Line2D([0, 1], [0.5, 0.5])
        key.update_from(handle)
    else:
        key = Rectangle((0.2, 0), 0.8, 1, color=handle.get_facecolor())
    key.set(transform=figure.transFigure, clip_on=False)
    figure.add_artist(key)
    return figure


def _address(figure: Figure) -> str:
    from matplotlib import rc_context

    image = io.BytesIO()
    # Text stays text, and the same run gives the same bytes.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "base-model"}):
        figure.savefig(image, format="svg", metadata={"Date": None}, transparent=True)
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
